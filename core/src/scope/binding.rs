//! A name's meaning, and its two forms: in a cell, and as an entry of a dictionary.

use crate::value::{Flags, Repr};
use crate::{Budget, Op, Quot, Result, Value};

/// What a name means.
#[derive(Clone)]
pub(crate) struct Binding {
    /// Ready to be fed to the VM: a quotation that runs is a `Word`.
    pub value: Value,
    /// Exactly `WRAPPED` for all that `define` stores, which lets `bind` test just once.
    pub flags: Flags,
    /// The scope that it belongs to, while it is in a cell or on the trail.
    pub depth: u32,
}

impl Binding {
    pub const ABSENT: Binding = Binding { value: Value::ABSENT, flags: Flags::NONE, depth: 0 };

    /// What `define` and `bind` store.
    pub fn defined(value: Value) -> Binding {
        Binding { value: Binding::stored(value, false), flags: Flags::WRAPPED, depth: 0 }
    }

    /// The value of a definition; if `quoted`, of one that `quote-define` makes.
    #[inline]
    pub fn stored(value: Value, quoted: bool) -> Value {
        match value.0 {
            Repr::Quot(quot) if !quoted => match &quot[..] {
                // To run this is to push its element.
                [only] if only.is_data() => only.clone(),
                _ => Value(Repr::Word(quot)),
            },
            Repr::Symbol(_) => {
                core::hint::cold_path();
                Value(Repr::Word(Quot::of(value)))
            }
            _ => value,
        }
    }

    pub fn builtin(op: &'static Op) -> Binding {
        let flags = Flags::NONE.with(Flags::SEALED, op.is_sealed());
        Binding { value: Value(Repr::Builtin(op)), flags, depth: 0 }
    }

    /// The binding for an entry of a dictionary.
    #[inline]
    pub fn of_entry(value: Value, flags: Flags) -> Binding {
        match value.0 {
            Repr::Quot(quot) if !flags.has(Flags::WRAPPED) => {
                let flags = flags.with(Flags::WRAPPED, true);
                Binding { value: Value(Repr::Word(quot)), flags, depth: 0 }
            }
            _ => Binding { value, flags, depth: 0 },
        }
    }

    /// The reverse of [`Binding::of_entry`].
    pub fn into_entry(self) -> (Value, Flags) {
        match self.value.0 {
            Repr::Word(quot) => (quot.into(), self.flags.with(Flags::WRAPPED, false)),
            _ => (self.value, self.flags),
        }
    }

    /// The value as programs see it stored.
    pub fn into_stored(self, budget: &Budget) -> Result<Value> {
        let (mut value, flags) = self.into_entry();
        value.settle(budget)?;
        Ok(if flags.has(Flags::WRAPPED) { Quot::of(value).into() } else { value })
    }

    /// Whether this holds data, and `bind` has only to replace that.
    #[inline]
    pub fn is_variable(&self) -> bool {
        self.flags == Flags::WRAPPED && self.value.is_data()
    }

    #[inline]
    pub fn is_sealed(&self) -> bool {
        self.flags.has(Flags::SEALED)
    }
}

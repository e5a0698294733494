//! Values: what a script can put on the stack.
//!
//! A value is two words. Numbers live in it; strings, quotations and dictionaries are
//! reference-counted and copied only when someone writes to one that has another holder. So a
//! clone is always cheap, and no holder ever sees another's change. The copy of a long one is put
//! off, and most often never made (`draft`). Modules are the exception:
//! they are references to a table, and only a [`Vm`](crate::Vm) can look inside one.
//!
//! Nothing here recurses over a value, not even `Drop`: a script can nest as deep as memory allows.

mod debug;
mod dict;
mod draft;
mod edit;
pub(crate) mod fields;
mod frame;
mod graph;
mod heat;
#[cfg(feature = "speed")]
mod key_index;
mod keys;
pub(crate) mod kinds;
mod merge_sort;
mod module;
mod operator;
mod pattern;
mod quot;
mod string;
mod symbol;
mod teardown;

use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::string::String;
use core::any::Any;

pub use dict::Dict;
pub(crate) use dict::KeySet;
use draft::Draft;
pub(crate) use edit::Key;
pub(crate) use heat::Heat;
pub(crate) use keys::Flags;
pub(crate) use merge_sort::MergeSort;
pub use module::Module;
pub(crate) use module::{Contested, Published, Storage, Table};
pub(crate) use operator::{Operator, Parameter, QuickCheck, Type};
pub use quot::Quot;
pub use string::Str;
pub use symbol::{Position, Symbol};

use crate::Op;
use crate::tuning::SPEED;

/// Any min value. Make one with `From`, and look at it with [`Value::view`].
#[derive(Clone, Default)]
pub struct Value(pub(crate) Repr);

/// Every payload is one integer or pointer, which lets the compiler keep a value in two
/// registers. That is why a float is held as its bits, and a bool as two variants.
#[derive(Clone, Default)]
pub(crate) enum Repr {
    Int(i64),
    Float(u64),
    False,
    True,
    #[default]
    Null,
    Str(Str),
    Quot(Quot),
    Dict(Dict),
    Module(Module),
    /// Stands for a string, a quotation or a plain dictionary.
    Draft(Rc<Draft>),
    // A name that is bound to one of the variants above pushes it. A symbol is evaluated instead,
    // and the variants below it are never on the stack.
    Symbol(Symbol),
    /// A quotation that runs when its name is evaluated. Only in bindings.
    Word(Quot),
    Operator(Rc<Operator>),
    Published(Rc<Published>),
    /// An operator that the host has registered, whose type only the VM knows; or a sorter.
    Opaque(Rc<Box<dyn Any>>),
    Builtin(&'static Op),
    /// A name's cell that does not have the answer; see `scope`.
    Absent,
}

/// A borrowed look at a [`Value`], for matching.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum View<'a> {
    /// `null`.
    Null,
    /// `true` or `false`.
    Bool(bool),
    /// A 64-bit integer.
    Int(i64),
    /// A double.
    Float(f64),
    /// A string of bytes.
    Str(&'a Str),
    /// A symbol, as found inside a quotation.
    Symbol(&'a Symbol),
    /// A quotation.
    Quot(&'a Quot),
    /// A plain dictionary.
    Dict(&'a Dict),
    /// A dictionary of type `module`; [`Vm::contents`](crate::Vm::contents) reads it.
    Module(&'a Module),
    /// An operator held by a dictionary. It is never on the stack.
    Native,
}

impl Value {
    /// The value `null`.
    pub const NULL: Value = Value(Repr::Null);
    pub(crate) const ABSENT: Value = Value(Repr::Absent);

    /// What kind of value this is, with its contents.
    #[inline]
    pub fn view(&self) -> View<'_> {
        match &self.seen().0 {
            Repr::Null | Repr::Absent | Repr::Draft(_) => View::Null,
            Repr::False => View::Bool(false),
            Repr::True => View::Bool(true),
            Repr::Int(int) => View::Int(*int),
            Repr::Float(bits) => View::Float(f64::from_bits(*bits)),
            Repr::Str(text) => View::Str(text),
            Repr::Symbol(symbol) => View::Symbol(symbol),
            Repr::Quot(quot) | Repr::Word(quot) => View::Quot(quot),
            Repr::Dict(dict) => View::Dict(dict),
            Repr::Module(module) => View::Module(module),
            Repr::Builtin(_) | Repr::Operator(_) | Repr::Published(_) | Repr::Opaque(_) => {
                View::Native
            }
        }
    }

    /// The bool, if this is one.
    #[inline]
    pub fn as_bool(&self) -> Option<bool> {
        match self.0 {
            Repr::False => Some(false),
            Repr::True => Some(true),
            _ => None,
        }
    }

    /// The int, if this is one.
    #[inline]
    pub fn as_int(&self) -> Option<i64> {
        match self.0 {
            Repr::Int(int) => Some(int),
            _ => None,
        }
    }

    /// A float, or an int converted to the nearest one.
    #[inline]
    pub fn as_num(&self) -> Option<f64> {
        match self.0 {
            Repr::Int(int) => Some(int as f64),
            Repr::Float(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }

    /// The string, if this is one.
    #[inline]
    pub fn as_str(&self) -> Option<&Str> {
        match &self.seen().0 {
            Repr::Str(text) => Some(text),
            _ => None,
        }
    }

    /// The symbol, if this is a bare one.
    #[inline]
    pub fn as_symbol(&self) -> Option<&Symbol> {
        match &self.0 {
            Repr::Symbol(symbol) => Some(symbol),
            _ => None,
        }
    }

    /// The text of a `'sym`: a string, a symbol, or a quotation of exactly one symbol.
    #[inline]
    pub fn as_name(&self) -> Option<&Str> {
        match &self.seen().0 {
            Repr::Str(text) => Some(text),
            Repr::Symbol(symbol) => Some(symbol.name()),
            Repr::Quot(quot) => match &quot[..] {
                [only] => only.as_symbol().map(Symbol::name),
                _ => None,
            },
            _ => None,
        }
    }

    /// Whether it is a `'sym`. That takes no copy of a draft.
    pub(crate) fn is_name(&self) -> bool {
        self.is_among(kinds::STRING)
            || self.size() <= 1 && !self.is_among(kinds::DICT) && self.as_name().is_some()
    }

    /// The quotation, if this is one.
    #[inline]
    pub fn as_quot(&self) -> Option<&Quot> {
        match &self.seen().0 {
            Repr::Quot(quot) => Some(quot),
            _ => None,
        }
    }

    /// The dictionary, if this is a plain one. [`Vm::dict`](crate::Vm::dict) reads modules too.
    #[inline]
    pub fn as_dict(&self) -> Option<&Dict> {
        match &self.seen().0 {
            Repr::Dict(dict) => Some(dict),
            _ => None,
        }
    }

    /// The string, to change it in an [`Op::update`].
    #[inline]
    pub fn as_str_mut(&mut self) -> Option<&mut Str> {
        match &mut self.seen_mut().0 {
            Repr::Str(text) => Some(text),
            _ => None,
        }
    }

    /// The quotation, to change it in an [`Op::update`].
    #[inline]
    pub fn as_quot_mut(&mut self) -> Option<&mut Quot> {
        match &mut self.seen_mut().0 {
            Repr::Quot(quot) => Some(quot),
            _ => None,
        }
    }

    /// The plain dictionary, to change it in an [`Op::update`].
    #[inline]
    pub fn as_dict_mut(&mut self) -> Option<&mut Dict> {
        match &mut self.seen_mut().0 {
            Repr::Dict(dict) => Some(dict),
            _ => None,
        }
    }

    /// The type of a typed dictionary or module.
    pub fn dict_type(&self) -> Option<&[u8]> {
        match &self.0 {
            Repr::Dict(dict) => dict.type_name().map(|name| &name[..]),
            Repr::Draft(draft) => draft.type_name.as_deref(),
            Repr::Module(module) if module.shared_dict().is_none() => Some(b"module"),
            _ => None,
        }
    }

    /// What `type` gives, less the `:name` of a typed dictionary.
    pub fn base_type(&self) -> &'static str {
        match self.kind() {
            kinds::BOOL => "bool",
            kinds::INT => "int",
            kinds::FLOAT => "float",
            kinds::STRING => "string",
            kinds::DICT => "dict",
            _ if self.is_among(kinds::QUOT) || matches!(self.0, Repr::Word(_)) => "quot",
            _ if self.as_symbol().is_some() => "sym",
            _ if self.is_data() || self.is_absent() => "null",
            _ => "native",
        }
    }

    /// What `type` gives, for a message.
    pub fn type_name(&self) -> String {
        let mut text = String::from(self.base_type());
        if let Some(name) = self.dict_type() {
            crate::Excerpt(b":").push_to(&mut text);
            crate::Excerpt(name).push_to(&mut text);
        }
        text
    }

    /// Whether this is a quotation of `(key value)` quotations, the older form of a dictionary.
    pub fn is_pair_list(&self) -> bool {
        let is_pair = |item: &Value| {
            matches!(
                item.as_quot().map(|pair| &pair[..]),
                Some([Value(Repr::Str(_) | Repr::Symbol(_)), _])
            )
        };
        self.as_quot().is_some_and(|list| list.iter().all(is_pair))
    }

    /// The test and the body, if this is an element of `case`.
    pub(crate) fn as_case(&self) -> Option<(&Quot, &Quot)> {
        match &self.as_quot()?[..] {
            [test, body] => test.as_quot().zip(body.as_quot()),
            _ => None,
        }
    }

    /// Whether both are the very same thing: the same bits, or the same allocation.
    pub(crate) fn is_identical(&self, other: &Value) -> bool {
        match (&self.0, &other.0) {
            (Repr::Int(a), Repr::Int(b)) => a == b,
            (Repr::Float(a), Repr::Float(b)) => a == b,
            (Repr::Absent, Repr::Absent)
            | (Repr::Null, Repr::Null)
            | (Repr::True, Repr::True)
            | (Repr::False, Repr::False) => true,
            (Repr::Str(a), Repr::Str(b)) => a.is(b),
            (Repr::Quot(a), Repr::Quot(b)) | (Repr::Word(a), Repr::Word(b)) => a.is(b),
            (Repr::Operator(a), Repr::Operator(b)) => Rc::ptr_eq(a, b),
            (Repr::Dict(a), Repr::Dict(b)) => a.is(b),
            (Repr::Module(a), Repr::Module(b)) => a.is(b),
            (Repr::Draft(a), Repr::Draft(b)) => Rc::ptr_eq(a, b),
            (Repr::Symbol(a), Repr::Symbol(b)) => a.is(b),
            (Repr::Builtin(a), Repr::Builtin(b)) => core::ptr::eq(*a, *b),
            _ => false,
        }
    }

    /// Whether a name bound to this just pushes it.
    #[inline(always)]
    pub(crate) fn is_data(&self) -> bool {
        use Repr::*;
        self.is_scalar() || matches!(self.0, Str(_) | Quot(_) | Dict(_) | Module(_) | Draft(_))
    }

    /// Whether this owns nothing.
    #[inline(always)]
    pub(crate) fn is_scalar(&self) -> bool {
        matches!(self.0, Repr::Int(_) | Repr::Float(_) | Repr::False | Repr::True | Repr::Null)
    }

    #[inline(always)]
    pub(crate) fn is_absent(&self) -> bool {
        matches!(self.0, Repr::Absent)
    }

    /// Whether this is a string, list or dictionary that has another holder.
    #[inline(always)]
    pub(crate) fn is_shared(&self) -> bool {
        match &self.0 {
            Repr::Str(text) => text.holders() > 1,
            Repr::Quot(list) => Rc::strong_count(&list.0) > 1,
            Repr::Dict(dict) => Rc::strong_count(&dict.0) > 1,
            _ => false,
        }
    }

    /// Where a string, list or dictionary is in memory.
    #[inline(always)]
    pub(crate) fn address(&self) -> Option<usize> {
        match &self.0 {
            Repr::Str(text) => Some(text.address()),
            Repr::Quot(list) => Some(Rc::as_ptr(&list.0).addr()),
            Repr::Dict(dict) => Some(Rc::as_ptr(&dict.0).addr()),
            _ => None,
        }
    }

    /// The hints of something that can be compiled.
    #[inline(always)]
    pub(crate) fn heat(&self) -> Option<&Heat> {
        match &self.0 {
            Repr::Quot(quot) | Repr::Word(quot) => Some(quot.heat()),
            Repr::Operator(operator) => Some(&operator.heat),
            _ => None,
        }
    }

    /// `drop`, with the test for a number inlined: the generated drop code is a call.
    #[inline(always)]
    pub(crate) fn discard(self) {
        if !SPEED {
            drop(self);
        } else if self.is_scalar() {
            core::mem::forget(self);
        } else {
            self.release();
        }
    }

    /// Takes the value in registers, where the generated drop code wants it in memory.
    #[inline(never)]
    fn release(self) {
        // These are the commonest, and the generated code for all would be another call.
        match self.0 {
            Repr::Quot(quot) | Repr::Word(quot) => drop(quot),
            Repr::Str(text) => drop(text),
            Repr::Dict(dict) => drop(dict),
            other => drop(other),
        }
    }

    #[inline(always)]
    pub(crate) fn discard_all<const COUNT: usize>(mut values: [Value; COUNT]) {
        if SPEED {
            values.iter_mut().for_each(|value| core::mem::take(value).discard());
            core::mem::forget(values);
        }
    }

    /// Assignment that drops the old value as [`Value::discard`] does.
    #[inline(always)]
    pub(crate) fn assign(&mut self, value: Value) {
        if SPEED { core::mem::replace(self, value).discard() } else { *self = value }
    }

    /// `clone`, with numbers inlined if size does not matter.
    #[inline(always)]
    pub(crate) fn share(&self) -> Value {
        Value(match &self.0 {
            _ if !SPEED => return self.clone(),
            Repr::Int(int) => Repr::Int(*int),
            Repr::Float(bits) => Repr::Float(*bits),
            _ => return self.clone(),
        })
    }

    /// A clone of a number, a string, a list or a plain dictionary that is among `kinds`, inlined.
    #[inline(always)]
    pub(crate) fn share_among(&self, kinds: kinds::Kinds) -> Option<Value> {
        // Two short chains of tests are quicker than one jump table.
        let kind = self.settled_kind() & kinds;
        Some(Value(match kind & kinds::NUMBER {
            1.. => match self.0 {
                Repr::Int(int) => Repr::Int(int),
                Repr::Float(bits) => Repr::Float(bits),
                _ => return None,
            },
            0 => match &self.0 {
                _ if kind == 0 => return None,
                Repr::Str(text) => Repr::Str(text.clone()),
                Repr::Quot(list) => Repr::Quot(list.clone()),
                Repr::Dict(dict) => Repr::Dict(dict.clone()),
                _ => return None,
            },
        }))
    }

    /// `clone`, for the few places that copy most.
    #[inline(always)]
    pub(crate) fn share_inline(&self) -> Value {
        if SPEED && let Some(clone) = self.share_among(kinds::DATA) {
            return clone;
        }
        core::hint::cold_path();
        self.clone()
    }
}

macro_rules! value_from {
    ($($type:ty => $make:expr,)*) => {$(
        impl From<$type> for Value {
            #[inline(always)]
            fn from(payload: $type) -> Value {
                Value($make(payload))
            }
        }
    )*};
}

value_from! {
    bool => |truth| if truth { Repr::True } else { Repr::False },
    i64 => Repr::Int,
    f64 => |float: f64| Repr::Float(float.to_bits()),
    Str => Repr::Str,
    &str => |text| Repr::Str(Str::from(text)),
    Symbol => Repr::Symbol,
    Quot => Repr::Quot,
    Dict => Repr::Dict,
    Module => Repr::Module,
}

const _: () = assert!(size_of::<Value>() == 16);

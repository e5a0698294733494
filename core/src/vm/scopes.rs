//! Dynamic scopes by shallow binding.
//!
//! A scope is only a number, its depth. Each name that a program has used has a *cell* with its
//! nearest binding; `define` moves the old binding to the *trail*, and closing the scope moves it
//! back. So a scope that defines nothing costs nothing, and a lookup is one load.
//!
//! The rule that everything rests on: **a cell that is not `Absent` has the right answer.** An
//! absent cell says nothing, and the chain is searched (see `chain`). Modules are never copied into
//! cells: putting one in the chain *masks* the cells that it would contradict.
//!
//! A built-in has no cell until a program uses its name for something else. Compiled code counts
//! on that, so making such a cell starts a new `epoch`, which outdates all code.

use alloc::vec::Vec;
use core::cell::Cell;

use super::builtins::Builtins;
use super::cells::Tenants;
use super::chain::Link;
use crate::value::{Flags, Repr};
use crate::{Budget, Module, Op, Quot, Result, Value};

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
    #[cfg_attr(feature = "speed", inline(always))]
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
    pub fn into_stored(self) -> Value {
        match self.into_entry() {
            (value, flags) if flags.has(Flags::WRAPPED) => Quot::of(value).into(),
            (value, _) => value,
        }
    }

    /// Whether `bind` has only to replace the value.
    #[inline(always)]
    pub fn is_defined(&self) -> bool {
        self.flags == Flags::WRAPPED
    }

    /// Whether compiled code may replace its value, or change that where it is.
    #[cfg(feature = "speed")]
    pub fn is_plain_variable(&self) -> bool {
        self.is_defined() && !matches!(self.value.0, Repr::Module(_))
    }

    #[inline]
    pub fn is_sealed(&self) -> bool {
        self.flags.has(Flags::SEALED)
    }
}

/// A binding that a deeper scope hides.
pub(crate) struct Shadowed {
    pub binding: Binding,
    pub slot: u32,
    /// The scope that hides it. The trail is sorted by this.
    pub scope: u32,
}

#[derive(Default)]
pub(crate) struct Scopes {
    pub cells: Vec<Binding>,
    pub trail: Vec<Shadowed>,
    /// The current scope. The root is 0.
    pub depth: u32,
    /// The deepest scope that is a link or has an anchor: closing it takes more than the trail.
    pub deepest_special: u32,
    #[cfg(feature = "speed")]
    pub epoch: super::compiled::Epoch,
    pub builtins: Builtins,
    /// Set once compiled code has met a module as the target of an update.
    #[cfg(feature = "speed")]
    pub updates_modules: bool,
    /// Counts the assumptions that misses have disproved. Code that misses is compiled again if
    /// this has changed since it was compiled.
    #[cfg(feature = "speed")]
    pub lessons: u32,
    pub(super) tenants: Tenants,
    /// The modules in the chain, by depth.
    pub(super) links: Vec<Link>,
    /// The modules that stand for running scopes, by depth.
    pub(super) anchors: Vec<(u32, Module)>,
    pub(super) heap: super::collect::Heap,
    /// The links, bindings and frames that searches have passed, and that fuel has yet to pay for.
    pub(super) walked: Cell<usize>,
}

impl Scopes {
    /// Counts one element of a search whose length a script controls.
    pub(super) fn count_walk(&self) {
        self.walked.update(|walked| walked.wrapping_add(1));
    }

    /// Gives memory back.
    pub(super) fn shrink(&mut self) {
        self.cells.shrink_to_fit();
        self.trail.shrink_to_fit();
        self.links.shrink_to_fit();
        self.anchors.shrink_to_fit();
        self.tenants.shrink();
    }

    /// Closes every scope deeper than `depth`, and makes that the current one.
    #[cfg_attr(feature = "speed", inline(always))]
    pub fn close_to(&mut self, depth: u32, budget: &Budget) {
        if self.deepest_special > depth {
            self.close_special(depth, budget);
        }
        self.unwind_trail(depth);
        self.depth = depth;
    }

    /// As `close_to`, while there is nothing to drop. After `None`, `close_to` must follow.
    #[cfg(feature = "speed")]
    #[inline(always)]
    pub(super) fn close_numbers(&mut self, depth: u32) -> Option<()> {
        (self.deepest_special <= depth).then_some(())?;
        while let Some(shadowed) = self.trail.last_mut().filter(|shadowed| shadowed.scope > depth) {
            let cell =
                self.cells.get_mut(shadowed.slot as usize).filter(|cell| cell.value.is_scalar())?;
            (cell.flags, cell.depth) = (shadowed.binding.flags, shadowed.binding.depth);
            core::mem::swap(&mut cell.value, &mut shadowed.binding.value);
            core::mem::forget(self.trail.pop());
        }
        Some(())
    }

    #[inline(always)]
    pub(super) fn unwind_trail(&mut self, depth: u32) {
        while self.trail.last().is_some_and(|shadowed| shadowed.scope > depth) {
            let Some(Shadowed { binding, slot, .. }) = self.trail.pop() else { break };
            let cell = &mut self.cells[slot as usize];
            (cell.flags, cell.depth) = (binding.flags, binding.depth);
            cell.value.assign(binding.value);
        }
    }

    /// Defines a name in the deepest scope, which does not have it yet. The trail must have room.
    #[inline(always)]
    pub(crate) fn shadow(&mut self, slot: u32, depth: u32, value: Value) {
        let cell = &mut self.cells[slot as usize];
        let outer = Binding {
            value: core::mem::replace(&mut cell.value, value),
            flags: core::mem::replace(&mut cell.flags, Flags::WRAPPED),
            depth: core::mem::replace(&mut cell.depth, depth),
        };
        self.trail.push(Shadowed { binding: outer, slot, scope: depth });
    }

    /// Defines a name in the deepest scope, over any that is there. The trail must have room.
    #[cfg_attr(feature = "speed", inline(always))]
    pub(crate) fn define_at(&mut self, slot: u32, depth: u32, value: Value) {
        match &mut self.cells[slot as usize] {
            cell if cell.depth == depth => (cell.value, cell.flags) = (value, Flags::WRAPPED),
            _ => self.shadow(slot, depth, value),
        }
    }

    /// Where the trail entries of the scopes deeper than `depth` begin.
    pub(super) fn trail_above(&self, depth: u32) -> usize {
        match self.trail.last() {
            Some(last) if last.scope > depth => self.trail.partition_point(|s| s.scope <= depth),
            _ => self.trail.len(),
        }
    }

    /// Where the binding is that the scope `depth` would see in the cell: on the trail at this
    /// index, or in the cell itself.
    pub(super) fn seen_from(&self, slot: u32, depth: u32) -> Option<usize> {
        if self.cells[slot as usize].depth <= depth {
            return None;
        }
        (self.trail_above(depth)..self.trail.len())
            .inspect(|_| self.count_walk())
            .find(|&index| self.trail[index].slot == slot)
    }

    pub(super) fn binding(&self, slot: u32, index: Option<usize>) -> &Binding {
        index.map_or(&self.cells[slot as usize], |index| &self.trail[index].binding)
    }

    pub(super) fn binding_mut(&mut self, slot: u32, index: Option<usize>) -> &mut Binding {
        index.map_or(&mut self.cells[slot as usize], |index| &mut self.trail[index].binding)
    }

    /// Sets a name in the running scope `depth`, which need not be the current one.
    pub(crate) fn bind_at(
        &mut self,
        slot: u32,
        depth: u32,
        binding: Binding,
        budget: &Budget,
    ) -> Result<()> {
        let index = self.seen_from(slot, depth);
        let is_new = self.binding(slot, index).depth < depth;
        if is_new {
            budget.reserve(&mut self.trail, 1)?;
        }
        let outer = core::mem::replace(self.binding_mut(slot, index), Binding { depth, ..binding });
        if is_new {
            let shadowed = Shadowed { binding: outer, slot, scope: depth };
            self.trail.insert(self.trail_above(depth), shadowed);
        }
        Ok(())
    }
}

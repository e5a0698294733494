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

use super::builtins::{Builtins, Space};
use super::chain::Link;
use crate::value::{Flags, Repr};
use crate::{Budget, Dict, Module, Op, Quot, Result, Str, Value};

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
        let value = match value.0 {
            Repr::Quot(quot) => Value(Repr::Word(quot)),
            Repr::Symbol(_) => Value(Repr::Word(Quot::of(value))),
            _ => value,
        };
        Binding { value, flags: Flags::WRAPPED, depth: 0 }
    }

    pub fn builtin(op: &'static Op) -> Binding {
        let flags = Flags::NONE.with(Flags::SEALED, op.is_sealed);
        Binding { value: Value(Repr::Builtin(op)), flags, depth: 0 }
    }

    /// The binding for an entry of a dictionary.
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
    pub epoch: u64,
    pub builtins: Builtins,
    /// Each name's slot, by `Space`.
    slots: [Dict; 2],
    /// Each slot's name; `None` if the slot is free.
    pub(super) names: Vec<Option<(Space, Str)>>,
    first_free: usize,
    /// Changes whenever a name gets or loses its cell.
    pub(super) version: u64,
    /// The modules in the chain, by depth.
    pub(super) links: Vec<Link>,
    /// The modules that stand for running scopes, by depth.
    pub(super) anchors: Vec<(u32, Module)>,
    pub(super) heap: super::collect::Heap,
}

/// Whether evaluating `name` may come to a built-in sigil.
pub(crate) fn looks_like_sigil(name: &[u8]) -> bool {
    match name {
        [] | [_] => false,
        [first, rest @ ..] => !first.is_ascii_alphanumeric() || rest.contains(&b'"'),
    }
}

impl Scopes {
    /// The cell of a name, if it has one.
    pub fn slot(&self, space: Space, name: &[u8]) -> Option<u32> {
        self.slots[space as usize].get(name)?.as_int().map(|slot| slot as u32)
    }

    /// The cell of a name, which is made if need be.
    pub fn intern(&mut self, space: Space, name: &Str, budget: &Budget) -> Result<u32> {
        if let Some(slot) = self.slot(space, name) {
            return Ok(slot);
        }
        let free = self.names[self.first_free..].iter().position(Option::is_none);
        self.first_free = free.map_or(self.names.len(), |offset| self.first_free + offset);
        let slot = u32::try_from(self.first_free).map_err(|_| budget.exhausted())?;
        if free.is_none() {
            budget.reserve(&mut self.cells, 1)?;
            budget.push(&mut self.names, None)?;
            self.cells.push(Binding::ABSENT);
        }
        self.slots[space as usize].insert(name, i64::from(slot).into(), budget)?;
        self.names[slot as usize] = Some((space, name.clone()));
        self.version += 1;
        self.heap.new_names += 1;
        if let Some(op) = self.builtins.find(space, name) {
            self.cells[slot as usize] = Binding::builtin(op);
            self.outdate_code();
        } else if looks_like_sigil(name) {
            self.outdate_code();
        }
        Ok(slot)
    }

    /// The name of a cell. The cell stays that name's for as long as the clone lives.
    pub fn pin(&self, slot: u32) -> Option<Str> {
        self.names[slot as usize].as_ref().map(|(_, name)| name.clone())
    }

    pub fn outdate_code(&mut self) {
        self.epoch += 1;
    }

    /// Frees the cells that say nothing and that no code refers to.
    pub(super) fn sweep_names(&mut self, budget: &Budget) {
        for slot in (0..self.cells.len()).rev() {
            let (Some((space, name)), cell) = (&self.names[slot], &self.cells[slot]) else {
                continue;
            };
            // The two holders are `slots` and `names`. A linked module may count on the cell.
            if cell.depth > 0
                || !cell.value.is_absent()
                || name.holders() > 2
                || (looks_like_sigil(name) && !self.links.is_empty())
                || self.builtins.find(*space, name).is_some()
                || self.slots[*space as usize].remove(name, budget).is_err()
            {
                continue;
            }
            self.names[slot] = None;
            self.first_free = self.first_free.min(slot);
            self.version += 1;
        }
        while self.names.pop_if(|name| name.is_none()).is_some() {
            self.cells.pop();
        }
    }

    /// Gives memory back.
    pub(super) fn shrink(&mut self) {
        self.cells.shrink_to_fit();
        self.names.shrink_to_fit();
        self.trail.shrink_to_fit();
        self.links.shrink_to_fit();
        self.anchors.shrink_to_fit();
        self.slots.iter_mut().for_each(Dict::shrink);
    }

    /// Closes every scope deeper than `depth`, and makes that the current one.
    #[inline]
    pub fn close_to(&mut self, depth: u32, budget: &Budget) {
        if self.deepest_special > depth {
            self.close_special(depth, budget);
        }
        self.unwind_trail(depth);
        self.depth = depth;
    }

    #[inline]
    pub(super) fn unwind_trail(&mut self, depth: u32) {
        while let Some(shadowed) = self.trail.pop_if(|shadowed| shadowed.scope > depth) {
            let cell = &mut self.cells[shadowed.slot as usize];
            core::mem::replace(cell, shadowed.binding).value.discard();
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
        (self.trail_above(depth)..self.trail.len()).find(|&index| self.trail[index].slot == slot)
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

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
//! on that, so making such a cell starts a new `epoch`, which outdates all code. What else the code
//! assumes, it checks again whenever `version` has changed.
//!
//! `builtins` are the static tables, `slots` gives a name its cell, and `words` tells what a word
//! stands for. `chain` searches when a module is in the way, `links` puts one there, `capture` makes
//! a module of a scope, and `collect` frees modules.

mod binding;
mod builtins;
mod capture;
mod chain;
mod collect;
mod links;
mod slots;
mod words;

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::Cell;

pub(crate) use binding::Binding;
pub(crate) use builtins::{Builtins, Space};
pub(crate) use chain::{Cursor, Owner, Part, Place};
pub(crate) use slots::Lease;
pub(crate) use words::Reading;

use crate::tuning::SPEED;
use crate::value::{Contested, Flags, KeySet};
use crate::{Budget, Module, Result, Value};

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
    /// Changes when a word may have come to stand for something else than a built-in.
    pub epoch: usize,
    /// Changes with the epoch, with a module's revision, and when a watched name gets another
    /// binding or another meaning than one data value for another.
    pub version: usize,
    pub builtins: Builtins,
    slots: slots::Slots,
    words: words::Words,
    /// The modules in the chain, by depth.
    links: Vec<links::Link>,
    recently_contested: Vec<(KeySet, Rc<Contested>)>,
    /// The modules that stand for running scopes, by depth.
    anchors: Vec<(u32, Module)>,
    pub heap: collect::Heap,
    /// The links, bindings and frames that searches have passed, and that fuel has yet to pay for.
    pub walked: Cell<usize>,
}

impl Scopes {
    /// Counts one element of a search whose length a script controls.
    pub fn count_walk(&self) {
        self.walked.update(|walked| walked.wrapping_add(1));
    }

    /// Gives memory back.
    fn shrink(&mut self) {
        self.cells.shrink_to_fit();
        self.trail.shrink_to_fit();
        self.links.shrink_to_fit();
        if SPEED {
            self.recently_contested = Vec::new();
        }
        self.anchors.shrink_to_fit();
        self.slots.shrink();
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
    fn unwind_trail(&mut self, depth: u32) {
        while self.trail.last().is_some_and(|shadowed| shadowed.scope > depth) {
            self.unshadow().discard();
        }
    }

    /// Ends the newest binding on the trail, and gives its value.
    #[inline]
    pub fn unshadow(&mut self) -> Value {
        let Some(Shadowed { binding, slot, .. }) = self.trail.pop() else { return Value::NULL };
        self.touch(slot);
        core::mem::replace(&mut self.cells[slot as usize], binding).value
    }

    /// Defines a name in the deepest scope, over any that is there. The trail must have room.
    #[inline]
    pub fn define_at(&mut self, slot: u32, depth: u32, value: Value) {
        self.touch(slot);
        let new = Binding { value, flags: Flags::WRAPPED, depth };
        let outer = core::mem::replace(&mut self.cells[slot as usize], new);
        if outer.depth != depth {
            self.trail.push(Shadowed { binding: outer, slot, scope: depth });
        }
    }

    /// Has all compiled code check its assumptions again.
    pub fn next_version(&mut self) {
        self.version = self.version.wrapping_add(1);
    }

    /// Outdates all compiled code, and all that is known of words.
    pub fn next_epoch(&mut self) {
        self.epoch = self.epoch.wrapping_add(1);
        self.next_version();
        self.words.forget();
    }

    /// Where the trail entries of the scopes deeper than `depth` begin.
    pub fn trail_above(&self, depth: u32) -> usize {
        match self.trail.last() {
            Some(last) if last.scope > depth => self.trail.partition_point(|s| s.scope <= depth),
            _ => self.trail.len(),
        }
    }

    /// Where the binding is that the scope `depth` would see in the cell: on the trail at this
    /// index, or in the cell itself.
    fn seen_from(&self, slot: u32, depth: u32) -> Option<usize> {
        if self.cells[slot as usize].depth <= depth {
            return None;
        }
        (self.trail_above(depth)..self.trail.len())
            .inspect(|_| self.count_walk())
            .find(|&index| self.trail[index].slot == slot)
    }

    fn binding(&self, slot: u32, index: Option<usize>) -> &Binding {
        index.map_or(&self.cells[slot as usize], |index| &self.trail[index].binding)
    }

    fn binding_mut(&mut self, slot: u32, index: Option<usize>) -> &mut Binding {
        index.map_or(&mut self.cells[slot as usize], |index| &mut self.trail[index].binding)
    }

    /// Sets a name in the running scope `depth`, which need not be the current one.
    fn bind_at(&mut self, slot: u32, depth: u32, binding: Binding, budget: &Budget) -> Result<()> {
        let index = self.seen_from(slot, depth);
        let is_new = self.binding(slot, index).depth < depth;
        if is_new {
            budget.reserve(&mut self.trail, 1)?;
        }
        self.touch(slot);
        let outer = core::mem::replace(self.binding_mut(slot, index), Binding { depth, ..binding });
        if is_new {
            let shadowed = Shadowed { binding: outer, slot, scope: depth };
            self.trail.insert(self.trail_above(depth), shadowed);
        }
        Ok(())
    }
}

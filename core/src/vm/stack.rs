//! The data stack, and the ways to remember it.
//!
//! `if` must put back whatever its condition did, without copying a stack of a million items. So
//! a *snapshot* only raises the `floor` to the top. Items above the floor are free to change; to
//! go below it, the stack first saves clones of the items that it uncovers.

use alloc::vec::Vec;

use crate::{Budget, Error, Result, Value, Vm};

/// The stack of an interpreter.
#[derive(Default)]
pub(crate) struct Stack {
    pub(crate) items: Vec<Value>,
    /// The items below this index are as the newest snapshot needs them.
    floor: usize,
    /// For each snapshot, the items that it has lost, from its top downwards.
    saved: Vec<Value>,
    /// The stacks that `apply` has hidden.
    hidden: Vec<Vec<Value>>,
    marks: Vec<Mark>,
}

struct Mark {
    height: usize,
    outer_floor: usize,
    /// The index of the frame that made it, so that an error can drop it.
    owner: u32,
    /// Whether this has hidden a stack, rather than taken a snapshot.
    isolates: bool,
}

impl Stack {
    #[cfg_attr(feature = "speed", inline(always))]
    pub(crate) fn push(&mut self, value: Value, budget: &Budget) -> Result<()> {
        if !cfg!(feature = "speed") || self.items.len() == self.items.capacity() {
            return self.grow_and_push(value, budget);
        }
        self.items.push(value);
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn grow_and_push(&mut self, value: Value, budget: &Budget) -> Result<()> {
        budget.push(&mut self.items, value)
    }

    /// How many items on top are free to change.
    #[inline(always)]
    pub(super) fn free(&self) -> usize {
        self.items.len() - self.floor
    }

    #[cfg_attr(feature = "speed", inline(always))]
    pub(crate) fn pop(&mut self, budget: &Budget) -> Result<Value> {
        self.uncover(1, budget)?;
        Ok(self.items.pop().unwrap_or_default())
    }

    /// Makes the top `count` items free to change.
    #[cfg_attr(feature = "speed", inline(always))]
    pub(crate) fn uncover(&mut self, count: usize, budget: &Budget) -> Result<()> {
        if self.free() >= count { Ok(()) } else { self.lower_floor(count, budget) }
    }

    #[cold]
    #[inline(never)]
    fn lower_floor(&mut self, count: usize, budget: &Budget) -> Result<()> {
        let floor = self.items.len().checked_sub(count).ok_or_else(Error::empty_stack)?;
        budget.reserve(&mut self.saved, self.floor - floor)?;
        self.saved.extend(self.items[floor..self.floor].iter().rev().map(Value::share));
        self.floor = floor;
        Ok(())
    }

    /// Drops items that are free to change.
    #[cfg_attr(feature = "speed", inline(always))]
    pub(crate) fn drop_top(&mut self, count: usize) {
        if !cfg!(feature = "speed") {
            return self.items.truncate(self.items.len().saturating_sub(count));
        }
        for _ in 0..count {
            self.items.pop().unwrap_or_default().discard();
        }
    }

    #[inline]
    pub(super) fn remember(&mut self, owner: usize, budget: &Budget) -> Result<()> {
        let (height, outer_floor, owner) = (self.items.len(), self.floor, owner as u32);
        budget.push(&mut self.marks, Mark { height, outer_floor, owner, isolates: false })?;
        self.floor = height;
        Ok(())
    }

    fn isolate(&mut self, owner: usize, budget: &Budget) -> Result<()> {
        let (height, outer_floor, owner) = (0, self.floor, owner as u32);
        budget.reserve(&mut self.hidden, 1)?;
        budget.push(&mut self.marks, Mark { height, outer_floor, owner, isolates: true })?;
        self.hidden.push(core::mem::take(&mut self.items));
        self.floor = 0;
        Ok(())
    }

    /// Ends the newest mark, and puts back the stack as it was then.
    #[inline]
    pub(super) fn restore(&mut self) {
        let Some(mark) = self.marks.pop() else { return };
        if mark.isolates {
            self.items = self.hidden.pop().unwrap_or_default();
        } else {
            self.drop_top(self.items.len() - self.floor);
            for _ in self.floor..mark.height {
                self.items.push(self.saved.pop().unwrap_or_default());
            }
        }
        self.floor = mark.outer_floor;
    }

    /// Ends the newest mark. A snapshot is forgotten; an isolated stack is dropped.
    #[inline]
    pub(super) fn release(&mut self) {
        let Some(mark) = self.marks.pop_if(|mark| !mark.isolates) else { return self.restore() };
        if self.floor < mark.height {
            // What was saved from below the outer floor now belongs to the outer snapshot.
            let start = self.saved.len() - (mark.height - self.floor);
            self.saved.drain(start..start + mark.height - self.floor.max(mark.outer_floor));
        }
        self.floor = self.floor.min(mark.outer_floor);
    }

    /// Whether the very items of the newest snapshot are there, and no others.
    #[inline]
    pub(super) fn is_as_remembered(&self) -> bool {
        let touched = self.items.get(self.floor..).unwrap_or_default().iter();
        self.marks.last().is_some_and(|mark| mark.height == self.items.len())
            && touched.zip(self.saved.iter().rev()).all(|(now, before)| now.is_identical(before))
    }

    /// Gives the mark that has `newer` after it to another frame.
    pub(super) fn hand_over_mark(&mut self, newer: usize, owner: usize) {
        if let Some(mark) = self.marks.iter_mut().nth_back(newer) {
            mark.owner = owner as u32;
        }
    }

    /// Releases the marks of the frames from `owner` upwards.
    pub(super) fn abandon(&mut self, owner: usize) {
        while self.marks.last().is_some_and(|mark| mark.owner as usize >= owner) {
            self.release();
        }
    }

    /// Gives memory back, keeping the room that a restore or a catch block needs.
    pub(super) fn shrink(&mut self) {
        let heights = self.marks.iter().map(|mark| mark.height);
        self.items.shrink_to(heights.fold(self.items.len() + 8, usize::max));
        self.saved.shrink_to_fit();
        self.hidden.shrink_to_fit();
        self.marks.shrink_to_fit();
    }
}

/// How the stack differs from the newest snapshot.
pub(crate) struct Changes<'a> {
    /// The items that nothing has touched, bottom first.
    pub untouched: &'a [Value],
    /// What stood above those at the snapshot, top first.
    pub before: &'a [Value],
    /// What stands above them now, bottom first.
    pub now: &'a [Value],
}

impl Vm {
    /// The stack, bottom first.
    #[inline]
    pub fn stack(&self) -> &[Value] {
        &self.stack.items
    }

    /// Pushes a value.
    #[inline]
    pub fn push(&mut self, value: impl Into<Value>) -> Result<()> {
        self.push_value(value.into())
    }

    #[inline]
    fn push_value(&mut self, value: Value) -> Result<()> {
        self.stack.push(value, &self.budget)
    }

    /// Pops a value. An empty stack is an error.
    #[inline]
    pub fn pop(&mut self) -> Result<Value> {
        let mut value = self.pop_draft()?;
        value.settle(&self.budget).map(|()| value)
    }

    /// Pops a value that is only to be passed on, and so may be a draft.
    #[inline]
    pub(crate) fn pop_draft(&mut self) -> Result<Value> {
        self.stack.pop(&self.budget)
    }

    /// Leaves no draft on the stack, for a host that is going to look at it.
    pub(super) fn settle_stack(&mut self) -> Result<()> {
        let items = if self.budget.has_drafted.get() { &mut self.stack.items[..] } else { &mut [] };
        items.iter_mut().try_for_each(|item| item.settle(&self.budget))
    }

    /// Puts `values` in place of the top `count` items. If that fails, nothing has changed.
    pub fn replace_top(&mut self, count: usize, values: &[Value]) -> Result<()> {
        self.stack.uncover(count, &self.budget)?;
        self.budget.reserve(&mut self.stack.items, values.len().saturating_sub(count))?;
        self.stack.drop_top(count);
        self.stack.items.extend_from_slice(values);
        Ok(())
    }

    /// Tries to make room for `count` more items and no more: the usual growth could take all the
    /// headroom.
    pub(crate) fn reserve_stack(&mut self, count: usize) -> bool {
        self.budget.allocate(count * size_of::<Value>()).is_ok()
            && self.stack.items.try_reserve_exact(count).is_ok()
    }

    /// Puts another stack in place, between two programs, and gives the old one.
    pub(crate) fn swap_stack(&mut self, other: Stack) -> Stack {
        core::mem::replace(&mut self.stack, other)
    }

    /// Empties the stack.
    pub fn clear_stack(&mut self) -> Result<()> {
        // Typed at a shell, it must free a stack that is too big to copy. Nothing follows it that
        // could fail, so the shell's snapshot can let go.
        if let [_, super::run::Frame::Plain { quot, next, .. }] = &self.frames[..]
            && *next == quot.len()
            && self.is_in_shell()
            && let [mark] = &mut self.stack.marks[..]
        {
            (mark.height, self.stack.floor) = (0, 0);
            self.stack.saved.clear();
        }
        self.stack.uncover(self.stack().len(), &self.budget)?;
        self.stack.items.clear();
        Ok(())
    }

    /// Takes a snapshot, in constant time. The [`Task`](crate::Task) that is running or being
    /// started must end it with [`Vm::restore_stack`] or [`Vm::release_stack`]; if the task fails,
    /// it is released. Snapshots nest.
    pub fn remember_stack(&mut self) -> Result<()> {
        self.stack.remember(self.frames.len(), &self.budget)
    }

    /// Starts an empty stack, which `restore_stack` or the failure of the task drops.
    pub(crate) fn isolate_stack(&mut self) -> Result<()> {
        self.stack.isolate(self.frames.len(), &self.budget)
    }

    /// Ends the newest snapshot, and puts back the stack as it was then.
    pub fn restore_stack(&mut self) {
        self.stack.restore();
    }

    /// Forgets the newest snapshot, and keeps the stack as it is.
    pub fn release_stack(&mut self) {
        self.stack.release();
    }

    /// What has happened since the newest `remember_stack`.
    pub(crate) fn stack_changes(&self) -> Changes<'_> {
        let Stack { items, floor, saved, marks, .. } = &self.stack;
        let lost = marks.last().map_or(0, |mark| mark.height - floor);
        let before = &saved[saved.len() - lost..];
        Changes { untouched: &items[..*floor], before, now: &items[*floor..] }
    }
}

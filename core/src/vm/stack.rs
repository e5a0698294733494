//! The data stack, and the ways to remember it.
//!
//! `if` must put back whatever its condition did, without copying a stack of a million items. So
//! a *snapshot* only raises the `floor` to the top. Items above the floor are free to change; to
//! go below it, the stack first saves clones of the items that it uncovers.

use alloc::vec::Vec;

use crate::{Budget, Error, Result, Value, Vm};

#[derive(Default)]
pub(crate) struct Stack {
    pub items: Vec<Value>,
    pub floor: usize,
    /// Where the stack that the program sees begins: `apply` hides what is below.
    pub base: usize,
    /// For each snapshot, the items that it has lost, from its top downwards.
    saved: Vec<Value>,
    marks: Vec<Mark>,
}

struct Mark {
    height: usize,
    outer_floor: usize,
    /// Set if this isolates a stack; else it is a snapshot.
    outer_base: Option<usize>,
    /// The index of the frame that made it, so that an error can drop it.
    owner: usize,
}

impl Stack {
    /// Makes the top `count` items free to change.
    #[inline]
    pub fn uncover(&mut self, count: usize, budget: &Budget) -> Result<()> {
        if self.items.len() - self.floor >= count {
            Ok(())
        } else {
            self.lower_floor(count, budget)
        }
    }

    #[inline(never)]
    fn lower_floor(&mut self, count: usize, budget: &Budget) -> Result<()> {
        if self.items.len() - self.base < count {
            return Err(Error::empty_stack());
        }
        let floor = self.items.len() - count;
        budget.reserve(&mut self.saved, self.floor - floor)?;
        self.saved.extend(self.items[floor..self.floor].iter().rev().map(Value::share));
        self.floor = floor;
        Ok(())
    }

    #[inline]
    pub fn mark(&mut self, isolates: bool, owner: usize, budget: &Budget) -> Result<()> {
        let height = self.items.len();
        let outer_base = isolates.then_some(self.base);
        budget
            .push(&mut self.marks, Mark { height, outer_floor: self.floor, outer_base, owner })?;
        self.floor = height;
        if isolates {
            self.base = height;
        }
        Ok(())
    }

    /// Ends the newest mark, and puts back the stack as it was then.
    #[inline]
    pub fn restore(&mut self) {
        let Some(mark) = self.marks.pop() else { return };
        self.items.truncate(self.floor);
        for _ in self.floor..mark.height {
            self.items.extend(self.saved.pop());
        }
        self.floor = mark.outer_floor;
        self.base = mark.outer_base.unwrap_or(self.base);
    }

    /// Ends the newest mark. A snapshot is forgotten; an isolated stack is dropped.
    #[inline]
    pub fn release(&mut self) {
        let Some(mark) = self.marks.pop_if(|mark| mark.outer_base.is_none()) else {
            return self.restore();
        };
        if self.floor < mark.height {
            // What was saved from below the outer floor now belongs to the outer snapshot.
            let start = self.saved.len() - (mark.height - self.floor);
            self.saved.drain(start..start + mark.height - self.floor.max(mark.outer_floor));
        }
        self.floor = self.floor.min(mark.outer_floor);
    }

    /// Releases the marks of the frames from `owner` upwards.
    pub fn abandon(&mut self, owner: usize) {
        while self.marks.last().is_some_and(|mark| mark.owner >= owner) {
            self.release();
        }
    }

    /// Gives memory back, keeping the room that a restore or a catch block needs.
    pub fn shrink(&mut self) {
        let heights = self.marks.iter().map(|mark| mark.height);
        self.items.shrink_to(heights.fold(self.items.len() + 8, usize::max));
        self.saved.shrink_to_fit();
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
        &self.stack.items[self.stack.base..]
    }

    /// Pushes a value.
    #[inline]
    pub fn push(&mut self, value: impl Into<Value>) -> Result<()> {
        self.push_value(value.into())
    }

    fn push_value(&mut self, value: Value) -> Result<()> {
        self.budget.push(&mut self.stack.items, value)
    }

    /// Pops a value. An empty stack is an error.
    pub fn pop(&mut self) -> Result<Value> {
        self.stack.uncover(1, &self.budget)?;
        Ok(self.stack.items.pop().unwrap_or_default())
    }

    /// Empties the stack.
    pub fn clear_stack(&mut self) -> Result<()> {
        self.stack.uncover(self.stack().len(), &self.budget)?;
        self.stack.items.truncate(self.stack.base);
        Ok(())
    }

    /// Takes a snapshot, in constant time. The task that is running or being started must end it
    /// with `restore_stack` or `release_stack`; if the task fails, it is released.
    pub(crate) fn remember_stack(&mut self) -> Result<()> {
        self.stack.mark(false, self.frames.len(), &self.budget)
    }

    /// Starts an empty stack, which `restore_stack` or the failure of the task drops.
    pub(crate) fn isolate_stack(&mut self) -> Result<()> {
        self.stack.mark(true, self.frames.len(), &self.budget)
    }

    /// Goes back to the stack as it was at the newest `remember_stack` or `isolate_stack`.
    pub(crate) fn restore_stack(&mut self) {
        self.stack.restore();
    }

    /// Forgets the newest snapshot, and keeps the stack as it is.
    pub(crate) fn release_stack(&mut self) {
        self.stack.release();
    }

    /// What has happened since the newest `remember_stack`.
    pub(crate) fn stack_changes(&self) -> Changes<'_> {
        let Stack { items, floor, base, saved, marks } = &self.stack;
        let lost = marks.last().map_or(0, |mark| mark.height - floor);
        let before = &saved[saved.len() - lost..];
        Changes { untouched: &items[*base..*floor], before, now: &items[*floor..] }
    }
}

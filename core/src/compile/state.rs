//! The model of the plain path's state, and the registers that it keeps alive.

use alloc::vec::Vec;

use super::{Abort, Compiler};
use crate::Value;
use crate::code::{Entry, Opcode, Operand, Role, mode};
use crate::op::Combinator;
use crate::value::kinds::{DATA, Kinds, NULL};

#[derive(Default)]
pub(super) struct State {
    /// The scopes, frames and tasks, outermost first, and then the items, top last.
    pub entries: Vec<Entry>,
    /// Where the items begin.
    pub base: usize,
    /// Whether a loop would rather start with more items than take them in each round.
    pub preloads: bool,
    /// Whether no run can get here.
    pub is_dead: bool,
}

impl State {
    #[inline(never)]
    pub fn control(&self) -> &[Entry] {
        self.entries.get(..self.base).unwrap_or_default()
    }

    pub fn item_count(&self) -> usize {
        self.entries.len() - self.base
    }

    #[inline(never)]
    pub fn role(&self, index: usize) -> Role {
        self.entries.get(index).map_or(Role::Scratch, |entry| entry.role)
    }

    #[inline(never)]
    pub fn value(&self, index: usize) -> Operand {
        self.entries.get(index).map_or(Operand::NONE, |entry| entry.value)
    }

    #[inline(never)]
    pub fn set_role(&mut self, index: usize, role: Role) {
        self.entries.get_mut(index).into_iter().for_each(|entry| entry.role = role);
    }

    /// Gives the value that the entry had.
    #[inline(never)]
    pub fn set_value(&mut self, index: usize, value: Operand) -> Operand {
        self.entries
            .get_mut(index)
            .map_or(value, |entry| core::mem::replace(&mut entry.value, value))
    }

    pub fn set_kinds(&mut self, index: usize, kinds: Kinds) {
        self.entries.get_mut(index).into_iter().for_each(|entry| entry.value.kinds = kinds);
    }

    /// The index of the item at this depth; the top is at 0.
    pub fn index_of(&self, depth: usize) -> usize {
        self.entries.len().wrapping_sub(depth).wrapping_sub(1)
    }

    /// The index of the innermost scope, frame or task.
    pub fn last_control(&self) -> usize {
        self.base.wrapping_sub(1)
    }

    #[inline(never)]
    pub fn item(&self, depth: usize) -> Operand {
        self.value(self.index_of(depth))
    }

    #[inline(never)]
    pub fn holders(&self, operand: Operand) -> usize {
        let mut count = 0;
        for entry in &self.entries {
            count += usize::from(entry.value == operand);
        }
        count
    }

    /// Whether this is a register that only one entry refers to.
    #[inline(never)]
    pub fn is_private(&self, operand: Operand) -> bool {
        operand.is_register() && self.holders(operand) == 1
    }

    /// Whether this is a register that no entry refers to.
    #[inline(never)]
    pub fn is_spent(&self, operand: Operand) -> bool {
        operand.is_register() && self.holders(operand) == 0
    }

    /// A bit for each register in use.
    #[inline(never)]
    pub fn registers(&self) -> usize {
        let mut bits = 0;
        for entry in &self.entries {
            bits |= entry.value.register_bit();
        }
        bits
    }

    /// The index of the innermost entry that passes a test.
    #[inline(never)]
    pub fn innermost(&self, test: fn(Role) -> bool) -> Option<usize> {
        self.control().iter().rposition(|entry| test(entry.role))
    }

    /// Whether the real stack differs from what the plain path would have below the items.
    #[inline(never)]
    pub fn has_virtual_stack(&self) -> bool {
        self.innermost(|role| matches!(role, Role::Snapshot | Role::Isolation)).is_some()
    }

    /// Notes that a value has turned out to be among `kinds`.
    #[inline(never)]
    pub fn refine(&mut self, operand: Operand, kinds: Kinds) {
        for entry in &mut self.entries {
            if entry.value == operand {
                entry.value.kinds &= kinds;
            }
        }
    }

    #[inline(never)]
    pub fn rename(&mut self, old: Operand, new: Operand) {
        for entry in &mut self.entries {
            if entry.value == old {
                entry.value = Operand { kinds: entry.value.kinds, ..new };
            }
        }
    }

    /// Takes an entry out, whose register the caller must hand on or release.
    #[inline(never)]
    pub fn take(&mut self, index: usize) -> Operand {
        self.base -= usize::from(index < self.base);
        if index < self.entries.len() { self.entries.remove(index).value } else { Operand::NONE }
    }

    #[inline(never)]
    pub fn pop(&mut self) -> Operand {
        self.take(self.index_of(0))
    }

    /// The index of the innermost task's first entry. Its parts are below its snapshot, if it has
    /// one, and then comes the task itself.
    #[inline(never)]
    fn task_start(&self) -> usize {
        use Role::*;
        let mut start = self.last_control();
        while let Part(_) | Saved | Snapshot | Isolation | Mark = self.role(start.wrapping_sub(1)) {
            start -= 1;
        }
        start
    }

    #[inline(never)]
    fn part_index(&self, number: usize) -> Option<usize> {
        let is_it = |index: &usize| matches!(self.role(*index), Role::Part(it) if usize::from(it) == number);
        (self.task_start()..self.base).find(is_it)
    }
}

impl Compiler<'_> {
    #[inline(never)]
    pub(super) fn copy_of_state(&mut self) -> State {
        let Some(mut entries) = self.afford(self.budget.vec(self.state.entries.len() + 2)) else {
            return State::default();
        };
        entries.extend_from_slice(&self.state.entries);
        State { entries, ..self.state }
    }

    #[inline(never)]
    pub(super) fn insert(&mut self, index: usize, role: Role, value: Operand) {
        let room = self.budget.reserve(&mut self.state.entries, 1);
        if self.afford(room).is_some() && index <= self.state.entries.len() {
            self.state.entries.insert(index, Entry { role, value });
            self.state.base += usize::from(!matches!(role, Role::Item | Role::Scratch));
        }
    }

    #[inline(never)]
    pub(super) fn push(&mut self, value: Operand) {
        self.insert(self.state.entries.len(), Role::Item, value);
    }

    #[inline(never)]
    pub(super) fn push_scratch(&mut self, value: Operand) {
        self.insert(self.state.entries.len(), Role::Scratch, value);
    }

    #[inline(never)]
    pub(super) fn push_constant(&mut self, value: &Value) {
        let constant = self.constant(value);
        self.push(constant);
    }

    #[inline(never)]
    pub(super) fn scratch_constant(&mut self, value: Value) {
        let constant = self.constant(&value);
        self.push_scratch(constant);
    }

    #[inline(never)]
    pub(super) fn push_control(&mut self, role: Role, value: Operand) {
        self.insert(self.state.base, role, value);
    }

    /// Removes an entry, and releases its register.
    #[inline(never)]
    pub(super) fn remove(&mut self, index: usize) {
        let value = self.state.take(index);
        self.release(value);
    }

    #[inline(never)]
    pub(super) fn drop_items(&mut self, count: usize) {
        for _ in 0..count {
            self.remove(self.state.index_of(0));
        }
    }

    /// Gives an entry another value.
    #[inline(never)]
    pub(super) fn replace(&mut self, index: usize, value: Operand) {
        let old = self.state.set_value(index, value);
        self.release(old);
    }

    /// Removes the scopes, frames and tasks from this index on.
    #[inline(never)]
    pub(super) fn unwind_to(&mut self, base: usize) {
        for index in (base..self.state.base).rev() {
            if let Role::Mark = self.state.role(index) {
                self.emit_bare(Opcode::Release);
            }
            self.remove(index);
        }
    }

    /// The lowest register that is neither in use nor among `reserved`.
    #[inline(never)]
    pub(super) fn free_register(&mut self, reserved: usize, kinds: Kinds) -> Operand {
        let index = (self.state.registers() | reserved).trailing_ones();
        if index == usize::BITS {
            self.give_up(Abort::Failed);
        }
        Operand::register(index as u16, kinds)
    }

    /// Gives an entry a register of its own.
    #[inline(never)]
    pub(super) fn privatise(&mut self, index: usize) {
        let value = self.state.value(index);
        if !self.state.is_private(value) {
            let own = self.free_register(0, value.kinds);
            self.state.set_value(index, own);
            self.transfer(own, value);
        }
    }

    /// Sees to it that the model has `count` items.
    #[inline(never)]
    pub(super) fn need(&mut self, count: usize) {
        for _ in self.state.item_count()..count {
            if !self.state.is_dead && (self.state.preloads || self.state.has_virtual_stack()) {
                self.give_up(Abort::Underflow);
            }
            self.produce(Opcode::Pop, 0, DATA);
            let popped = self.state.pop();
            self.insert(self.state.base, Role::Item, popped);
        }
    }

    /// Moves all items but the top `kept` to the real stack.
    #[inline(never)]
    pub(super) fn spill(&mut self, kept: usize) {
        let (base, count) = (self.state.base, self.state.item_count().saturating_sub(kept));
        for number in 0..count {
            if self.state.has_virtual_stack() {
                self.give_up(Abort::Opaque);
            }
            let item = self.state.value(base + number);
            let is_last_use = self.hand_over(item);
            let push = self.emit(Opcode::Push, Operand::NONE, item, Operand::NONE);
            // The first makes room for all, so only that can miss.
            (push.mode, *push.index.get_mut()) = (is_last_use, (count - number) as u16);
            self.state.preloads = false;
        }
        for _ in 0..count {
            self.remove(base);
        }
    }

    /// The mode of an instruction that keeps an item's value: if it can, it leaves the register empty.
    #[inline(never)]
    pub(super) fn hand_over(&mut self, item: Operand) -> u8 {
        if !self.state.is_private(item) {
            return 0;
        }
        self.state.refine(item, NULL);
        mode::LAST_USE
    }

    /// Notes that the current word has begun, so that its frame goes on with the next.
    #[inline(never)]
    pub(super) fn start_word(&mut self) {
        let top = self.state.last_control();
        if let Role::Frame { index, .. } = self.state.role(top) {
            self.state.set_role(top, Role::Frame { index, is_started: true });
        }
    }

    #[inline(never)]
    pub(super) fn open_task(&mut self, kind: Combinator, phase: u16) {
        self.start_word();
        self.push_control(Role::Task(kind, phase), Operand::NONE);
    }

    /// Opens a task whose first parts are the top `count` items.
    #[inline(never)]
    pub(super) fn open_task_with(&mut self, kind: Combinator, count: usize) {
        self.open_task(kind, 0);
        for number in (0..count).rev() {
            self.pop_into_part(number);
        }
    }

    /// Opens a task that stands for a call which is yet to be made, in a word that has begun.
    #[inline(never)]
    pub(super) fn open_pending(&mut self, callee: Operand) {
        self.open_task(Combinator::Then, Combinator::ANSWERED);
        self.set_part(1, callee);
    }

    #[inline(never)]
    pub(super) fn set_phase(&mut self, phase: u16) {
        let top = self.state.last_control();
        if let Role::Task(kind, _) = self.state.role(top) {
            self.state.set_role(top, Role::Task(kind, phase));
        }
    }

    /// A part that has no entry is `null`.
    #[inline(never)]
    pub(super) fn part(&mut self, number: usize) -> Operand {
        match self.state.part_index(number) {
            Some(index) => self.state.value(index),
            None => self.constant(&Value::NULL),
        }
    }

    #[inline(never)]
    pub(super) fn set_part(&mut self, number: usize, value: Operand) {
        match self.state.part_index(number) {
            Some(index) => self.replace(index, value),
            None if value.is_constant() && value.kinds == NULL => {}
            None => self.insert(self.state.task_start(), Role::Part(number as u8), value),
        }
    }

    #[inline(never)]
    pub(super) fn pop_into_part(&mut self, number: usize) {
        let value = self.state.pop();
        self.set_part(number, value);
    }

    #[inline(never)]
    pub(super) fn push_part(&mut self, number: usize) {
        let part = self.part(number);
        self.push(part);
    }

    #[inline(never)]
    pub(super) fn scratch_part(&mut self, number: usize) {
        let part = self.part(number);
        self.push_scratch(part);
    }

    /// The register of a part that instructions are to change.
    #[inline(never)]
    pub(super) fn own_part(&mut self, number: usize) -> Operand {
        let index = self.state.part_index(number).unwrap_or_else(|| {
            let (index, null) = (self.state.task_start(), self.part(number));
            self.insert(index, Role::Part(number as u8), null);
            index
        });
        self.privatise(index);
        self.state.value(index)
    }

    #[inline(never)]
    pub(super) fn drop_part(&mut self, number: usize) {
        self.state.part_index(number).into_iter().for_each(|index| self.remove(index));
    }

    #[inline(never)]
    pub(super) fn close_task(&mut self) {
        self.unwind_to(self.state.task_start());
    }
}

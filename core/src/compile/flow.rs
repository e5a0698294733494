//! Branches, and the models that must agree where they meet; attempts that may be taken back.
//!
//! A jump whose target is not known yet is an *edge*. Edges wait on a stack, with the models that
//! they bring, and each construct takes back those that it has put there.

use super::state::State;
use super::{Abort, Compiler};
use crate::code::{Opcode, Operand, Role, mode};
use crate::value::kinds::BOOL;

#[derive(Default)]
pub(super) struct Edge {
    at: usize,
    pub state: State,
    /// For one that leaves any depth of quotations: the depth of its task among the tasks, from 1.
    /// It waits, unseen by other constructs, until that task ends.
    pub escapes_to: usize,
}

pub(super) struct Checkpoint {
    pub state: State,
    instructions: usize,
    nodes: usize,
    edges: usize,
}

/// A quotation that takes more items than this from below is left to the real stack.
pub(super) const MOST_PRELOADS: u8 = 5;

impl Compiler<'_> {
    #[inline(never)]
    pub(super) fn checkpoint(&mut self) -> Checkpoint {
        // What stands before must not be amended.
        self.place_label();
        let (instructions, nodes, edges) = (self.label, self.code.nodes.len(), self.edges.len());
        Checkpoint { state: self.copy_of_state(), instructions, nodes, edges }
    }

    /// Takes back all since a checkpoint, and gives the model that is given up.
    #[inline(never)]
    pub(super) fn roll_back(&mut self, checkpoint: Checkpoint) -> State {
        self.code.instructions.truncate(checkpoint.instructions);
        self.code.sites.truncate(checkpoint.instructions);
        self.code.nodes.truncate(checkpoint.nodes);
        self.edges.truncate(checkpoint.edges);
        self.abort = self.abort.filter(|abort| *abort == Abort::Failed);
        self.place_label();
        core::mem::replace(&mut self.state, checkpoint.state)
    }

    /// Compiles something that must stay within the model, or else takes it back and gives `false`.
    #[inline(never)]
    pub(super) fn attempt(&mut self, compile: &dyn Fn(&mut Self)) -> bool {
        if self.abort.is_some() {
            return true;
        }
        let checkpoint = self.checkpoint();
        let outer_wants_items = self.state.preloads || self.state.has_virtual_stack();
        compile(self);
        let is_done =
            self.abort.is_none() || self.abort == Some(Abort::Underflow) && outer_wants_items;
        if !is_done {
            self.roll_back(checkpoint);
        }
        is_done
    }

    pub(super) fn place_label(&mut self) {
        (self.label, self.producer) = (self.code.instructions.len(), None);
    }

    /// Makes an edge of the latest instruction.
    #[inline(never)]
    pub(super) fn push_edge(&mut self) {
        let edge = Edge { at: self.latest(), state: self.copy_of_state(), escapes_to: 0 };
        self.append(|this| &mut this.edges, edge);
    }

    /// Jumps away for good, by an edge.
    #[inline(never)]
    pub(super) fn leave(&mut self) {
        self.emit_bare(Opcode::Jump);
        self.push_edge();
        self.state.is_dead = true;
    }

    /// Goes on where the first edge from this index on leads, and tells whether there is one. No run
    /// may fall through to here.
    #[inline(never)]
    pub(super) fn land(&mut self, first: usize) -> bool {
        let Some(index) = self.edge_from(first) else { return false };
        let Edge { at, state, .. } = self.edges.remove(index);
        self.place_label();
        if !state.is_dead {
            *self.instruction(at).index.get_mut() = self.label as u16;
        }
        self.state = state;
        true
    }

    fn edge_from(&self, first: usize) -> Option<usize> {
        (first..self.edges.len()).find(|&index| self.edges[index].escapes_to == 0)
    }

    /// How many edges there are from this index on.
    #[inline(never)]
    pub(super) fn edge_count(&self, first: usize) -> usize {
        self.edges.iter().skip(first).filter(|edge| edge.escapes_to == 0).count()
    }

    /// Pops a bool, and jumps by an edge if it is `answer`.
    #[inline(never)]
    pub(super) fn branch_on(&mut self, answer: bool) {
        self.need(1);
        let (test, latest) = (self.state.item(0), self.latest());
        let known = self.literal(test).as_bool();
        let (is_last_use, negated) =
            (self.state.is_private(test), u8::from(!answer) * mode::NEGATED);
        let is_latest = self.producer.take().is_some_and(|it| it.result == test && it.at == latest);
        let instruction = self.instruction(latest);
        match instruction.opcode.as_jump().filter(|_| is_latest && is_last_use) {
            _ if known.is_some() => {}
            Some(jump) => {
                let is_not = instruction.opcode == Opcode::Not;
                instruction.opcode = jump;
                instruction.mode ^= negated ^ (u8::from(is_not) * mode::NEGATED);
            }
            None => {
                self.emit_on(Opcode::JumpIf, 0, 0).mode =
                    negated | (u8::from(is_last_use) * mode::LAST_USE);
            }
        }
        self.state.refine(test, BOOL);
        self.state.pop();
        if known == Some(answer) {
            return self.leave();
        }
        let is_dead = self.state.is_dead;
        self.state.is_dead |= known.is_some();
        self.push_edge();
        self.state.is_dead = is_dead;
    }

    /// Lets the edges from this index on meet the run that falls through. All have the same scopes,
    /// frames and tasks.
    #[inline(never)]
    pub(super) fn join(&mut self, first: usize) {
        for index in (first..self.edges.len()).rev() {
            if self.edges[index].state.is_dead {
                self.edges.remove(index);
            }
        }
        if self.state.is_dead {
            self.land(first);
        }
        if self.edge_from(first).is_none() {
            return;
        }
        let target = self.common_state(first);
        // The jumps to the end are chained through their targets until it is known.
        let mut last_jump = 0;
        loop {
            self.spill(target.item_count());
            self.conform(&target);
            if self.edge_from(first).is_none() {
                break;
            }
            self.emit_bare(Opcode::Jump).index.set(last_jump);
            last_jump = self.latest() as u16;
            self.land(first);
        }
        self.place_label();
        while last_jump != 0 && self.abort.is_none() {
            let end = self.label as u16;
            last_jump = self.instruction(last_jump.into()).index.replace(end);
        }
        self.state = target;
    }

    /// A model that all can be brought to: as many items as the shortest has, and a register of its
    /// own for each value on which they differ.
    fn common_state(&mut self, first: usize) -> State {
        const DISPUTED: Operand = Operand { index: u16::MAX - 1, ..Operand::NONE };
        let mut target = self.copy_of_state();
        let edges = || self.edges.iter().skip(first).filter(|edge| edge.escapes_to == 0);
        let counterpart = |state: &State, target: &State, index: usize| match index < target.base {
            true => state.value(index),
            false => state.item(target.index_of(index)),
        };
        for Edge { state, .. } in edges() {
            for _ in state.item_count()..target.item_count() {
                target.take(target.base);
            }
            target.preloads &= state.preloads;
            for index in 0..target.entries.len() {
                let (own, other) = (target.value(index), counterpart(state, &target, index));
                let value = if own == other { own } else { DISPUTED };
                target.set_value(index, Operand { kinds: own.kinds | other.kinds, ..value });
            }
        }
        for index in 0..target.entries.len() {
            if target.value(index) != DISPUTED {
                continue;
            }
            // An edge's register goes first, since the run that falls through can be amended.
            let taken = target.registers();
            let mut register = taken.trailing_ones() as u16;
            let mut offer = |state: &State| {
                let offer = counterpart(state, &target, index);
                if offer.register_bit() & !taken != 0 {
                    register = offer.index;
                }
            };
            offer(&self.state);
            edges().for_each(|edge| offer(&edge.state));
            if u32::from(register) == usize::BITS {
                self.abort = Some(Abort::Failed);
            }
            let kinds = target.value(index).kinds;
            target.set_value(index, Operand::register(register, kinds));
        }
        target
    }

    /// Moves each value to where `target` has it, which is a register wherever the two differ.
    #[inline(never)]
    pub(super) fn conform(&mut self, target: &State) {
        let count = target.entries.len();
        // The moves that are in no other's way go first.
        for step in 0..2 * count {
            let index = step % count;
            let wanted = target.value(index);
            if self.state.value(index) == wanted {
                continue;
            }
            if !self.state.is_spent(wanted) {
                if step < count {
                    continue;
                }
                let spare = self.free_register(target.registers(), 0);
                self.state.rename(wanted, spare);
                self.transfer(spare, wanted);
            }
            let value = self.state.set_value(index, wanted);
            self.transfer(wanted, value);
        }
    }

    /// The depth among the tasks of the one at this index, from 1.
    pub(super) fn task_depth(&self, index: usize) -> usize {
        (0..=index.min(self.state.base))
            .filter(|&it| matches!(self.state.role(it), Role::Task(..)))
            .count()
    }

    /// Sends the latest edge to the task at this index.
    pub(super) fn escape_to(&mut self, task: usize) {
        let depth = self.task_depth(task);
        self.edges.last_mut().into_iter().for_each(|edge| edge.escapes_to = depth);
    }

    /// Makes ordinary edges of those that have escaped to the innermost task.
    pub(super) fn receive_escapes(&mut self) {
        let depth = self.task_depth(self.state.last_control());
        self.edges.iter_mut().filter(|it| it.escapes_to == depth).for_each(|it| it.escapes_to = 0);
    }
}

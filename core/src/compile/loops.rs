//! Loops. The model at the start of a round must also be that at its end, which is found by trial.

use super::calls::widened;
use super::emit::Producer;
use super::flow::MOST_PRELOADS;
use super::state::State;
use super::{Abort, Compiler};
use crate::Value;
use crate::code::{Opcode, Operand, Role, Storage};
use crate::op::Combinator::{self, *};
use crate::tuning::SPEED;
use crate::value::kinds::{BOOL, CODE, DATA, INT, NULL, QUOT};

/// A board leaves the rarer loops to their tasks.
pub(crate) fn is_lowered(kind: Combinator) -> bool {
    SPEED || !matches!(kind, Linrec | Sort | MapReduce | Find | One | Partition)
}

/// Whether the value of an entry at the end of a round can be moved to where it was at the start.
#[inline(never)]
fn fits(start: &State, end: &State, index: usize) -> bool {
    let (before, after) = (start.value(index), end.value(index));
    after.kinds & !before.kinds == 0 && (before == after || start.is_private(before))
}

impl Compiler<'_> {
    #[inline(never)]
    pub(super) fn start_loop(&mut self, kind: Combinator, count: usize) -> bool {
        if !is_lowered(kind) {
            return false;
        }
        let code = match kind {
            Times => 0b10,
            While | Linrec => 0b1111,
            MapReduce => 0b11,
            _ => 0b1,
        };
        self.require_inputs(count, code);
        match kind {
            While | Linrec => {}
            Times => self.require(self.state.item(0), INT),
            _ => self.require(self.state.item(count - 1), QUOT),
        }
        if SPEED && kind == MapReduce {
            // An empty list is an error, which is the operator's to raise.
            self.push_scratch(self.state.item(2));
            self.scratch_constant(0.into());
            self.produce(Opcode::Get, 2, DATA);
            self.drop_items(1);
        }
        self.open_task_with(kind, count);
        for number in Combinator::COUNT..Combinator::PARTS {
            self.push_constant(&kind.initial(number));
            self.pop_into_part(number);
        }
        self.repeat(kind);
        true
    }

    /// Compiles the innermost task, which is at the start of a round, to its end.
    #[inline(never)]
    pub(super) fn repeat(&mut self, kind: Combinator) {
        self.prepare(kind);
        let (first, outer_preloads) = (self.edges.len(), self.state.preloads);
        let mut preloads_left = if self.caution == 0 { MOST_PRELOADS } else { 0 };
        while self.abort.is_none() {
            self.generalise();
            let start = self.checkpoint();
            let head = self.label;
            self.state.preloads = preloads_left > 0;
            self.round(kind);
            let is_closed = self.jump_back(head, &start.state);
            match self.abort {
                None if !is_closed => {
                    let end = self.roll_back(start);
                    self.make_room_for(&end);
                }
                Some(Abort::Underflow) if preloads_left > 0 => {
                    self.roll_back(start);
                    preloads_left -= 1;
                    self.need(self.state.item_count() + 1);
                }
                _ => break,
            }
        }
        for _ in 0..self.edge_count(first) {
            self.leave();
            self.land(first);
            self.state.preloads &= outer_preloads;
            self.finish(kind);
        }
        self.join(first);
    }

    /// Gives registers to the parts that the rounds change.
    fn prepare(&mut self, kind: Combinator) {
        match kind {
            Times => _ = self.own_part(1),
            Reduce => {
                self.move_part_to_stack(1);
                self.loosen(self.state.index_of(0), 0);
                self.pop_into_part(1);
            }
            MapReduce if SPEED => _ = self.own_part(Combinator::RESULT),
            Partition if SPEED => self.prepare_list(Combinator::OTHERS, false),
            Sort if SPEED && self.part(0).kinds == QUOT => {
                self.scratch_part(0);
                self.produce(Opcode::NewSorter, 1, CODE);
                self.pop_into_part(0);
            }
            _ => {}
        }
        if kind.gives_a_list() {
            self.prepare_list(Combinator::RESULT, kind == Map);
        }
        if kind >= Linrec {
            self.own_part(Combinator::COUNT);
        } else if SPEED && kind == Sort {
            self.own_part(0);
        }
    }

    fn prepare_list(&mut self, part: usize, is_full_size: bool) {
        if self.part(part).kinds == NULL {
            self.scratch_part(0);
            self.produce(Opcode::NewList, 1, QUOT).index.set(is_full_size.into());
            self.pop_into_part(part);
        }
        self.own_part(part);
    }

    /// Makes the model one that a round is likely to lead back to: whatever a round may change has a
    /// register of its own, and nothing is borrowed from a variable.
    fn generalise(&mut self) {
        for index in 0..self.state.entries.len() {
            let value = self.state.value(index);
            let is_named = matches!(self.state.role(index), Role::Local(_) | Role::Item);
            if is_named && !self.is_likely_code(value) {
                self.loosen(index, 0);
            } else if value.storage == Storage::Variable {
                self.privatise(index);
            }
        }
    }

    /// Lets an entry take other values, of `kinds` too.
    #[inline(never)]
    fn loosen(&mut self, index: usize, kinds: u8) {
        self.privatise(index);
        self.state.set_kinds(index, widened(self.state.value(index).kinds | kinds));
    }

    fn make_room_for(&mut self, end: &State) {
        for index in 0..end.entries.len() {
            if !fits(&self.state, end, index) {
                self.loosen(index, end.value(index).kinds);
            }
        }
    }

    /// Ends a round, unless its model does not fit that of its start.
    fn jump_back(&mut self, head: usize, start: &State) -> bool {
        if self.state.is_dead || self.abort.is_some() {
            return true;
        }
        self.set_phase(0);
        self.state.preloads = false;
        self.need(start.item_count());
        self.spill(start.item_count());
        if !(0..start.entries.len()).all(|index| fits(start, &self.state, index)) {
            return false;
        }
        self.conform(start);
        let steps = (self.code.instructions.len() + 1 - head).min(64) as u8;
        let jump = self.emit_bare(Opcode::Loop);
        (jump.mode, *jump.index.get_mut()) = (steps, head as u16);
        self.state.is_dead = true;
        true
    }

    /// Leaves an edge for each way out of the loop.
    fn round(&mut self, kind: Combinator) {
        match kind {
            While | Linrec => {
                self.set_phase(Combinator::ANSWERED);
                self.run_part(0);
                self.branch_on(kind == Linrec);
                self.set_phase(0);
                if SPEED && kind == Linrec {
                    let levels = self.own_part(Combinator::COUNT);
                    self.emit(Opcode::Increment, levels, levels, Operand::NONE).index.set(1);
                }
                self.run_part(if kind == While { 1 } else { 2 });
            }
            Times => {
                let left = self.own_part(1);
                self.emit(Opcode::Countdown, Operand::NONE, left, Operand::NONE);
                self.push_edge();
                self.run_part(0);
            }
            Sort if SPEED => self.compare_pair(),
            _ => {
                self.next_element(kind);
                self.answer_for_element(kind);
            }
        }
    }

    fn compare_pair(&mut self) {
        let (sorter, earlier) = (self.own_part(0), self.free_register(0, DATA));
        let later = self.free_register(earlier.register_bit(), DATA);
        self.emit(Opcode::NextPair, earlier, sorter, later);
        self.push_edge();
        self.push(earlier);
        self.push(later);
        self.set_phase(Combinator::ANSWERED);
        self.run_part(1);
        self.need(1);
        let (sorter, answer) = (self.own_part(0), self.state.item(0));
        self.emit(Opcode::Exchange, sorter, answer, Operand::NONE);
        self.state.refine(answer, BOOL);
        self.drop_items(1);
    }

    /// Pushes the next element, with an edge for the end of the list.
    fn next_element(&mut self, kind: Combinator) {
        let (list, taken) = (self.part(0), self.own_part(Combinator::COUNT));
        let result = self.free_register(0, DATA);
        self.emit(Opcode::Next, result, list, taken);
        self.push_edge();
        let (at, takes_guards) = (self.latest(), self.caution == 0);
        self.producer =
            Some(Producer { at, result, original: None, drops_input: false, takes_guards });
        if kind == Reduce {
            self.move_part_to_stack(1);
        }
        self.push(result);
    }

    fn move_part_to_stack(&mut self, part: usize) {
        self.push_part(part);
        self.push_constant(&Value::NULL);
        self.pop_into_part(part);
    }

    fn answer_for_element(&mut self, kind: Combinator) {
        if kind > Map {
            self.set_part(Combinator::ELEMENT, self.state.item(0));
        }
        self.set_phase(match kind {
            Foreach => 0,
            MapReduce => Combinator::MAPPED,
            _ => Combinator::ANSWERED,
        });
        self.run_part(if kind == Reduce { 2 } else { 1 });
        if kind == Foreach {
            return;
        }
        self.need(1);
        match kind {
            Reduce => self.pop_into_part(1),
            Map => self.keep(Combinator::RESULT),
            MapReduce if SPEED => self.combine(),
            _ if kind.gives_a_list() => self.sift(kind),
            _ => self.decide(kind),
        }
    }

    /// Pops the top item, and adds it to the list in a part.
    #[inline(never)]
    fn keep(&mut self, part: usize) {
        let (list, item) = (self.own_part(part), self.state.item(0));
        let is_last_use = self.hand_over(item);
        self.emit(Opcode::Append, list, item, Operand::NONE).mode = is_last_use;
        self.drop_items(1);
    }

    /// Takes in the answer that `filter`, `reject` or `partition` waits for.
    fn sift(&mut self, kind: Combinator) {
        let first = self.edges.len();
        self.branch_on(!kind.wanted_answer());
        self.keep_element(Combinator::RESULT, kind.wanted_answer());
        self.leave();
        self.land(first);
        if SPEED && kind == Partition {
            self.keep_element(Combinator::OTHERS, false);
        }
        self.drop_part(Combinator::ELEMENT);
        self.set_phase(0);
        self.join(first);
    }

    /// Adds the round's element to the list in a part. After a miss, the task does that for `answer`.
    fn keep_element(&mut self, part: usize, answer: bool) {
        self.push_constant(&answer.into());
        self.scratch_part(Combinator::ELEMENT);
        self.drop_part(Combinator::ELEMENT);
        self.keep(part);
        self.drop_items(1);
        self.set_phase(0);
    }

    /// Takes in the answer that `find`, `any?`, `all?` or `one?` waits for.
    fn decide(&mut self, kind: Combinator) {
        let first = self.edges.len();
        self.branch_on(!kind.wanted_answer());
        match kind {
            Find if SPEED => {
                self.scratch_part(Combinator::COUNT);
                self.produce(Opcode::Increment, 1, INT).index.set(u16::MAX);
            }
            One if SPEED => {
                self.scratch_part(Combinator::RESULT);
                self.produce(Opcode::Not, 1, BOOL);
            }
            _ => self.push_constant(&kind.wanted_answer().into()),
        }
        self.pop_into_part(Combinator::RESULT);
        let goes_on = SPEED && kind == One;
        if goes_on {
            // It is over only at the second, which has made the result `false` again.
            self.push_part(Combinator::RESULT);
            self.branch_on(false);
            self.set_phase(0);
        }
        self.leave();
        self.land(first);
        if goes_on {
            self.set_phase(0);
            self.join(first + 1);
        }
    }

    /// Folds a mapped element into the result of `map-reduce`, unless it is the first.
    fn combine(&mut self) {
        let first = self.edges.len();
        self.scratch_part(Combinator::COUNT);
        self.scratch_constant(1.into());
        self.produce(Opcode::Equal, 2, BOOL);
        self.set_phase(Combinator::ANSWERED);
        self.branch_on(true);
        self.move_part_to_stack(Combinator::RESULT);
        self.run_part(2);
        self.join(first);
        self.need(1);
        self.pop_into_part(Combinator::RESULT);
    }

    /// Ends the task after its last round.
    fn finish(&mut self, kind: Combinator) {
        match kind {
            While | Times | Foreach => {}
            Linrec if SPEED => return self.ascend(),
            Sort if SPEED => {
                let sorted = self.part(0);
                self.push(Operand { kinds: QUOT, ..sorted });
            }
            Reduce => self.push_part(1),
            _ => self.push_part(Combinator::RESULT),
        }
        if SPEED && kind == Partition {
            self.push_part(Combinator::OTHERS);
        }
        self.close_task();
    }

    /// The levels of `linrec` are siblings and all end alike, so its way up is `times`.
    fn ascend(&mut self) {
        for part in [1, 3, Combinator::COUNT] {
            self.push_part(part);
        }
        self.close_task();
        self.open_task_with(Times, 2);
        self.run_top();
        self.repeat(Times);
    }
}

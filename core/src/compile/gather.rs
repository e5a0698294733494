//! `apply`, `=%` and `expect` on a constant, which gather items into a list. A stack of its own exists only in the model.

use core::ops::Range;

use super::combinators::MOST_ELEMENTS;
use super::flow::MOST_PRELOADS;
use super::{Abort, Compiler};
use crate::code::{Opcode, Operand, Role};
use crate::op::Combinator;
use crate::tuning::SPEED;
use crate::value::Repr;
use crate::value::kinds::{self, DICT, Kinds, QUOT, STRING};
use crate::{Dict, Op, Value};

impl Compiler<'_> {
    /// `apply`.
    pub(super) fn apply_literal(&mut self) -> bool {
        self.need(1);
        match self.literal(self.state.item(0)).clone().0 {
            Repr::Quot(_) => self.attempt(&|this| this.gather(None)),
            Repr::Dict(dict) if SPEED => self.attempt(&|this| this.gather_fields(&dict)),
            _ => false,
        }
    }

    /// `=%`.
    pub(super) fn interpolate(&mut self) -> bool {
        self.need(2);
        let fill = self.scopes.builtins.find_core(b"interpolate");
        self.require(self.state.item(1), STRING);
        let is_literal = self.literal(self.state.item(0)).as_quot().is_some();
        is_literal && fill.is_some() && self.attempt(&|this| this.gather(fill))
    }

    /// `expect`, if kinds alone decide.
    pub(super) fn expect(&mut self) -> bool {
        fn kinds(word: &Value) -> Option<Kinds> {
            let words = kinds::alternatives(word.as_symbol()?.name());
            words.map(kinds::named).try_fold(0, |all, kinds| Some(all | kinds?))
        }
        let words = self.literal_list(|word| kinds(word).is_some());
        let Some(words) = words.filter(|words| words.len() <= MOST_PRELOADS.into()) else {
            return false;
        };
        self.need(words.len() + 1);
        for (number, word) in words.iter().enumerate() {
            self.require(self.state.item(number + 1), kinds(word).unwrap_or(0));
        }
        let index = self.gathered(1..words.len() + 1);
        self.produce(Opcode::Gather, words.len() + 1, QUOT).index.set(index);
        true
    }

    /// Replaces a quotation with what it leaves on a stack of its own, or that and a template with
    /// what `fill` makes of the two.
    fn gather(&mut self, fill: Option<&'static Op>) {
        let code = self.literal(self.state.item(0)).as_quot().cloned().unwrap_or_default();
        let has_steps = code.iter().any(|element| element.as_quot().is_some());
        if has_steps && (!SPEED || self.nesting_left == 0 || code.len() > MOST_ELEMENTS) {
            return self.give_up(Abort::Opaque);
        }
        self.open_task_with(Combinator::Apply, 1);
        if let Some(fill) = fill {
            self.pop_into_part(1);
            self.push_constant(&Value(Repr::Builtin(fill)));
            self.pop_into_part(2);
        }
        self.save_items(Role::Isolation);
        self.drop_items(self.state.item_count());
        self.set_phase(Combinator::ANSWERED);
        self.push_part(0);
        if SPEED && has_steps {
            let base = self.state.base;
            self.push_control(Role::Scope, Operand::NONE);
            self.steps(&code, None);
            self.unwind_to(base);
        } else {
            self.run_top();
        }
        // No more items would help: it is the program that has too few.
        self.abort = self.abort.map(|abort| abort.max(Abort::Opaque));
        let index = self.gathered(0..self.state.item_count());
        self.produce(Opcode::Gather, 0, QUOT).index.set(index);
        if let Some(fill) = fill {
            let list = self.state.pop();
            self.scratch_part(1);
            self.push_scratch(list);
            self.call_on_slots(fill);
        }
        self.pop_into_part(3);
        self.end_snapshot(false);
        self.push_part(3);
        self.close_task();
    }

    /// Replaces a dictionary with a copy in which its symbols, all variables, have their values.
    fn gather_fields(&mut self, dict: &Dict) {
        if dict.len() > MOST_ELEMENTS / 8 {
            return self.give_up(Abort::Opaque);
        }
        for value in dict.values() {
            match value.as_symbol() {
                Some(word) if !word.is_inert() => self.scratch_variable(word.name()),
                None if value.is_data() => self.scratch_constant(value.clone()),
                _ => self.give_up(Abort::Opaque),
            }
        }
        let index = self.gathered(0..dict.len());
        self.produce(Opcode::GatherFields, dict.len() + 1, DICT).index.set(index);
    }

    /// Lists the slots of the items at these depths.
    fn gathered(&mut self, depths: Range<usize>) -> u16 {
        let index = self.append(|this| &mut this.code.slot_lists, depths.len() as u16);
        for depth in depths.rev() {
            let slot = self.slot(self.state.item(depth));
            self.append(|this| &mut this.code.slot_lists, slot);
        }
        index
    }
}

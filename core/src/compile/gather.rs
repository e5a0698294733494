//! `apply` and `=%` on a constant: the stack of its own exists only in the model.

use super::combinators::MOST_ELEMENTS;
use super::{Abort, Compiler};
use crate::code::{Opcode, Operand, Role};
use crate::op::Combinator;
use crate::tuning::SPEED;
use crate::value::Repr;
use crate::value::kinds::{DICT, QUOT, STRING};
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
        let index = self.gathered(self.state.item_count());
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
        let index = self.gathered(dict.len());
        self.produce(Opcode::GatherFields, dict.len() + 1, DICT).index.set(index);
    }

    /// Lists the slots of the top `count` items.
    fn gathered(&mut self, count: usize) -> u16 {
        let index = self.append(|this| &mut this.code.slot_lists, count as u16);
        for depth in (0..count).rev() {
            let slot = self.slot(self.state.item(depth));
            self.append(|this| &mut this.code.slot_lists, slot);
        }
        index
    }
}

//! Words that `operator` has defined, compiled in place, and `return`.

use super::words::Found;
use super::{Abort, Compiler};
use crate::code::{Opcode, Operand, Role};
use crate::op::Combinator;
use crate::tuning::SPEED;
use crate::value::kinds::{self, DATA};
use crate::value::{Operator, Parameter, Repr};
use crate::{Quot, Str, Value};

impl Compiler<'_> {
    /// The call is the current word's, or a pending one.
    pub(super) fn inline_operator(&mut self, callee: Operand) {
        let (true, Repr::Operator(operator)) = (SPEED, &self.literal(callee).0) else {
            return self.give_up(Abort::Failed);
        };
        let operator = operator.clone();
        let count = operator.input_count;
        self.need(count);
        let fixed = self.fix_generics(&operator);
        for (number, input) in operator.inputs().iter().enumerate().rev() {
            self.check_parameter(
                self.state.item(count - 1 - number),
                callee,
                input,
                number,
                &fixed,
            );
        }
        if let Role::Task(..) = self.state.role(self.state.last_control()) {
            self.close_task();
        }
        self.start_word();
        let base = self.state.base;
        self.push_control(Role::Scope, Operand::NONE);
        for input in operator.inputs().iter().rev() {
            let slot = self.intern(&input.name);
            self.define(slot);
        }
        for output in operator.outputs() {
            let slot = self.intern(&output.name);
            self.push_constant(&Value::NULL);
            self.define(slot);
        }
        self.open_task(Combinator::Operator, 0);
        self.set_part(0, callee);
        if !fixed.is_empty() {
            self.push_constant(&fixed.clone().into());
            self.pop_into_part(1);
        }
        self.with_snapshot(Combinator::ANSWERED, &|this| {
            let first = this.edges.len();
            this.run(&operator.body.clone().into());
            this.receive_escapes();
            this.join(first);
            this.check_balance();
        });
        for (number, output) in operator.parameters.iter().enumerate().skip(count) {
            let value = self.value_of(output);
            self.require(value, DATA);
            self.check_parameter(value, callee, output, number, &fixed);
        }
        self.end_snapshot(true);
        for output in operator.outputs() {
            let value = self.value_of(output);
            self.push(value);
        }
        self.unwind_to(base);
    }

    /// For each parameter, the alternative that its generic is guessed to be fixed as, or `null`. It
    /// is the first that the topmost input of that generic can have. Without generics it is empty.
    fn fix_generics(&mut self, operator: &Operator) -> Quot {
        let mut fixed = Quot::default();
        if operator.parameters.iter().all(|it| it.wanted.generic.is_none()) {
            return fixed;
        }
        for Parameter { wanted, .. } in &operator.parameters {
            let depth =
                operator.inputs().iter().rev().position(|it| it.wanted.generic == wanted.generic);
            let guess = depth.and_then(|depth| {
                let mut words = kinds::alternatives(&wanted.expression);
                words.find(|word| {
                    kinds::named(word).is_none_or(|it| it & self.state.item(depth).kinds != 0)
                })
            });
            let word = match guess.filter(|word| kinds::named(word).is_some()) {
                _ if wanted.generic.is_none() => Value::NULL,
                Some(word) => Str::from(word).into(),
                None => {
                    self.give_up(Abort::Opaque);
                    break;
                }
            };
            self.afford(fixed.push(word, self.budget));
        }
        fixed
    }

    fn value_of(&mut self, output: &Parameter) -> Operand {
        let slot = self.intern(&output.name);
        if let Found::Local(index) = self.find(slot) {
            self.state.value(index)
        } else {
            Operand::NONE
        }
    }

    fn check_parameter(
        &mut self,
        value: Operand,
        callee: Operand,
        parameter: &Parameter,
        number: usize,
        fixed: &[Value],
    ) {
        if let Some(word) = fixed.get(number).and_then(Value::as_str) {
            let kinds = kinds::named(word).unwrap_or(0);
            let is_first = |other: &&[u8]| *other != &word[..];
            let earlier = kinds::alternatives(&parameter.wanted.expression).take_while(is_first);
            return self.require(
                value,
                earlier.filter_map(kinds::named).fold(kinds, |own, other| own & !other),
            );
        }
        let check = &parameter.quick_check;
        if let Some(class) = &check.class {
            return self.check_class(value, class);
        }
        if !check.takes_names && check.dict_types.is_empty() {
            return self.require(value, check.kinds);
        }
        let number = self.narrow(number);
        self.emit(Opcode::CheckParameter, Operand::NONE, value, callee).index.set(number);
    }

    /// Runs a type class on a value, and has the code miss unless it gives `true`. The plain path has
    /// no place for a miss within that, so it must be free of effects, and is then run anew.
    fn check_class(&mut self, value: Operand, class: &Str) {
        if self.abort.is_some() {
            return;
        }
        let (first, binds, before) = (self.edges.len(), self.binds, self.copy_of_state());
        self.emit_bare(Opcode::Nop);
        let start = self.latest();
        self.push_control(Role::Task(Combinator::Apply, 0), Operand::NONE);
        self.save_items(Role::Isolation);
        self.drop_items(self.state.item_count());
        self.push(value);
        let slot = self.intern(class);
        let is_compiled = self.name(slot);
        self.branch_on(true);
        self.always_miss(value);
        self.join(first);
        self.end_snapshot(false);
        self.close_task();
        let added = self.code.instructions.get(start..).unwrap_or_default();
        let has_loop = added.iter().any(|it| it.opcode == Opcode::Loop);
        let is_pure = is_compiled && self.binds == binds && !has_loop;
        if !is_pure
            || self.abort.is_some()
            || !self.state.is_dead && self.state.entries != before.entries
        {
            self.give_up(Abort::Opaque);
        }
        if let Some([site, rest @ ..]) = self.code.sites.get_mut(start..) {
            rest.fill(*site);
        }
    }

    /// Makes sure that the body has left the stack as it found it.
    fn check_balance(&mut self) {
        if self.state.is_dead {
            return;
        }
        let Some(saved) = self.saved_items() else {
            self.spill(0);
            self.emit_bare(Opcode::CheckBalance);
            return;
        };
        let items = self.state.base..self.state.entries.len();
        if !saved
            .map(|index| self.state.value(index))
            .eq(items.map(|index| self.state.value(index)))
        {
            self.give_up(Abort::Opaque);
        }
    }

    /// `return`, if its operator is in the model and nothing on the way has anything left to do.
    pub(super) fn leave_operator(&mut self) -> bool {
        use Combinator::{Operator, Try};
        let stops =
            |role| matches!(role, Role::Task(Operator, _) | Role::Task(Try, 1..) | Role::Isolation);
        let is_operator =
            |index: &usize| matches!(self.state.role(*index), Role::Task(Operator, _));
        let Some(task) = self.state.innermost(stops).filter(is_operator) else { return false };
        let here = self.copy_of_state();
        self.unwind_to(task + 1);
        self.leave();
        self.escape_to(task);
        self.state = here;
        self.state.is_dead = true;
        true
    }
}

//! The instructions that call a built-in on slots, without the stack.

use core::mem::take;

use super::cells::{UNASKED_BYTES, done, get, get_mut, overwrite, put};
use crate::code::{BuiltinCall, Code, Instruction};
use crate::op::{Body, MOST_INPUTS};
use crate::value::Repr;
use crate::value::kinds::DATA;
use crate::{Args, Op, Value, Vm};

impl Vm {
    /// The input of a built-in, if it has its type.
    #[inline(always)]
    fn input(&self, call: &BuiltinCall, number: usize) -> Option<&Value> {
        #[inline(never)]
        fn checked<'a>(vm: &Vm, op: &Op, number: usize, input: &'a Value) -> Option<&'a Value> {
            done(op.admit(number, input, &vm.budget), &vm.budget)?
        }
        let input = get(&self.scopes.cells, call.inputs[number % MOST_INPUTS])?;
        let is_plain = input.settled_kind() & call.plain_kinds[number % MOST_INPUTS] != 0;
        if is_plain && !input.is_long_text() {
            Some(input)
        } else {
            checked(self, call.op, number, input)
        }
    }

    #[inline(never)]
    pub(super) fn call_pure(&mut self, code: &Code, it: &Instruction) -> Option<()> {
        let call = code.builtins.get(it.index())?;
        let Body::Pure(compute) = call.op.body() else { return None };
        let mut inputs = [const { &Value::NULL }; MOST_INPUTS];
        for number in 0..call.op.input_count() {
            inputs[number % MOST_INPUTS] = self.input(call, number)?;
        }
        done(self.budget.allocate(UNASKED_BYTES), &self.budget)?;
        let result = done(compute(self, Args(&inputs)), &self.budget)?;
        result.is_among(it.mode & DATA).then_some(())?;
        put(&mut self.scopes.cells, it.to, result)
    }

    #[inline(always)]
    pub(super) fn call_update(&mut self, code: &Code, it: &Instruction) -> Option<()> {
        let call = code.builtins.get(it.index())?;
        let Body::Update(target, change) = call.op.body() else { return None };
        let (target, count) = (usize::from(target), call.op.input_count());
        done(self.budget.allocate(UNASKED_BYTES), &self.budget)?;
        // To change a module is to change what names mean.
        let old = self.input(call, target)?;
        (old.is_among(it.mode) && !matches!(old.0, Repr::Module(_))).then_some(())?;
        let is_settled = !old.is_draft();
        // An update gets the whole interpreter, so it cannot borrow its other inputs from the cells.
        let numbers = [0, 1, 2].map(|other| other + usize::from(target <= other));
        let mut others = [const { Value::NULL }; MOST_INPUTS - 1];
        for (other, number) in others.iter_mut().zip(numbers).take(count - 1) {
            overwrite(other, self.input(call, number)?.share());
        }
        let mut inputs = [const { &Value::NULL }; MOST_INPUTS];
        for (other, number) in others.iter().zip(numbers) {
            inputs[number] = other;
        }
        let place = get_mut(&mut self.scopes.cells, it.to)?;
        if is_settled {
            done(place.settle(&self.budget), &self.budget)?;
        }
        let mut value = take(place);
        let outcome = change(self, &mut value, Args(&inputs));
        let [first, second, third] = others;
        first.discard();
        second.discard();
        third.discard();
        put(&mut self.scopes.cells, it.to, value)?;
        done(outcome, &self.budget)
    }
}

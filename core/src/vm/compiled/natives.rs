//! Built-ins whose inputs an instruction names. `None` is a miss.

use crate::compile::{Access, Native, Sink};
use crate::op::Body;
use crate::op::MOST_INPUTS;
use crate::value::Repr;
use crate::vm::scopes::Binding;
use crate::{Args, Op, Value, Vm};

type Inputs<'a> = [&'a Value; MOST_INPUTS];

const NO_INPUTS: Inputs = [&Value::NULL; MOST_INPUTS];

impl Vm {
    #[inline(never)]
    pub(super) fn expect(&self, slot: u32, native: &Native) -> Option<()> {
        let found = &self.scopes.cells.get(slot as usize)?.value.0;
        matches!(found, Repr::Builtin(op) if core::ptr::eq(*op, native.op)).then_some(())
    }

    #[inline(never)]
    pub(super) fn gather(
        &mut self,
        elements: &[(Access, crate::compile::Operand)],
        to: Sink,
    ) -> Option<()> {
        self.fuel -= 1;
        let mut items = self.budget.vec(elements.len()).ok()?;
        for &(access, from) in elements {
            items.push(self.take(access, from)?);
        }
        self.put(to, crate::Quot::from(items).into())
    }

    /// Finds the inputs of a native, if it accepts them. To return the array would copy it just
    /// after its parts are written, which stalls the processor.
    #[inline(always)]
    fn find_inputs<'a>(&'a self, native: &Native, inputs: &mut Inputs<'a>) -> Option<()> {
        let op = native.op;
        for (index, input) in inputs.iter_mut().enumerate().take(op.input_count()) {
            *input = self.fetch(native.inputs[index])?;
            if !op.plainly_accepts(index, input) && !self.accepts_slowly(op, index, input) {
                return None;
            }
        }
        Some(())
    }

    #[cold]
    #[inline(never)]
    fn accepts_slowly(&self, op: &Op, index: usize, input: &Value) -> bool {
        let fits = || op.accepts(index, input, &self.budget);
        input.is_data() && fits().map_err(|error| self.budget.defer(error)) == Ok(true)
    }

    #[inline(always)]
    fn clear_spent(&mut self, native: &Native) {
        let mut spent = native.spent;
        while spent != 0 {
            let temporary = native.inputs[spent.trailing_zeros() as usize % MOST_INPUTS];
            self.take(Access::Take, temporary).unwrap_or_default().discard();
            spent &= spent - 1;
        }
    }

    #[inline(never)]
    pub(super) fn compute(&mut self, native: &Native, to: Sink) -> Option<()> {
        let result = self.result_of(native)?;
        if result.is_data() { self.put(to, result) } else { None }
    }

    #[inline(always)]
    fn result_of(&mut self, native: &Native) -> Option<Value> {
        self.fuel -= 1;
        if let Body::Pure(compute) = native.op.body() {
            let mut inputs = NO_INPUTS;
            self.find_inputs(native, &mut inputs)?;
            let result = compute(self, Args(&inputs));
            self.clear_spent(native);
            return result.map_err(|error| self.budget.defer(error)).ok();
        }
        let mut target = Value::NULL;
        self.update(native, Access::Clone, &mut target)?;
        Some(target)
    }

    /// Gets an update's target by `access`, and changes it. If that fails, `target` is as it came.
    #[inline(always)]
    fn update(&mut self, native: &Native, access: Access, target: &mut Value) -> Option<()> {
        let Body::Update(index, change) = native.op.body() else { return None };
        let (index, mut inputs) = (usize::from(index) % MOST_INPUTS, NO_INPUTS);
        self.find_inputs(native, &mut inputs)?;
        if matches!(inputs[index].0, Repr::Module(_)) {
            // To change a module is an effect, which has no place in a segment.
            let is_news = !core::mem::replace(&mut self.scopes.updates_modules, true);
            self.scopes.lessons = self.scopes.lessons.wrapping_add(is_news.into());
            return None;
        }
        let mut others = [Value::NULL; MOST_INPUTS];
        for other in (0..native.op.input_count()).filter(|other| *other != index) {
            others[other % MOST_INPUTS].assign(inputs[other % MOST_INPUTS].share());
        }
        target.assign(self.take(access, native.inputs[index])?);
        self.clear_spent(native);
        let outcome = change(self, target, Args(&others.each_ref()));
        Value::discard_all(others);
        outcome.map_err(|error| self.budget.defer(error)).ok()
    }

    #[inline(never)]
    pub(super) fn update_variable(&mut self, native: &Native, quoted: bool) -> Option<()> {
        let Body::Update(index, _) = native.op.body() else { return None };
        let slot = native.inputs[usize::from(index) % MOST_INPUTS].0 as usize;
        self.scopes.cells.get(slot).filter(|cell| cell.is_defined())?;
        self.fuel -= 1;
        let mut value = Value::ABSENT;
        let outcome = self.update(native, Access::Take, &mut value);
        if !value.is_absent() {
            self.scopes.cells[slot]
                .value
                .assign(Binding::stored(value, quoted || outcome.is_none()));
        }
        outcome
    }
}

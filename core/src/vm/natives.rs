//! Built-ins whose inputs an instruction names. `None` is a miss.

use super::scopes::Binding;
use crate::compile::{Access, Native, Sink};
use crate::op::Body;
use crate::signature::MOST_INPUTS;
use crate::value::Repr;
use crate::{Args, Value, Vm};

const NULL: &Value = &Value::NULL;

impl Vm {
    #[inline(never)]
    pub(super) fn expect(&self, slot: u32, native: &Native) -> Option<()> {
        let found = &self.scopes.cells.get(slot as usize)?.value.0;
        matches!(found, Repr::Builtin(op) if core::ptr::eq(*op, native.op)).then_some(())
    }

    /// The inputs of a native, if it accepts them.
    #[inline(always)]
    fn inputs(&self, native: &Native) -> Option<[&Value; MOST_INPUTS]> {
        let (mut inputs, signature) = ([NULL; MOST_INPUTS], &native.op.signature);
        for (index, input) in inputs.iter_mut().enumerate().take(signature.count.into()) {
            *input = self
                .fetch(native.inputs[index])
                .filter(|x| x.is_data() && signature.accepts(index, x))?;
        }
        Some(inputs)
    }

    #[inline(always)]
    pub(super) fn clear_spent(&mut self, native: &Native) {
        let mut spent = native.spent;
        while spent != 0 {
            let temporary = native.inputs[spent.trailing_zeros() as usize % MOST_INPUTS];
            self.take(Access::Take, temporary).unwrap_or_default().discard();
            spent &= spent - 1;
        }
    }

    #[inline(never)]
    pub(super) fn compute(&mut self, native: &Native, to: Sink) -> Option<()> {
        #[cfg(feature = "speed")]
        if let Some(result) = self.read_directly(native) {
            self.clear_spent(native);
            return self.put(to, result);
        }
        let result = self.compute_in_general(native)?;
        if result.is_data() { self.put(to, result) } else { None }
    }

    #[inline(never)]
    fn compute_in_general(&mut self, native: &Native) -> Option<Value> {
        self.fuel -= 1;
        if let Body::Pure(compute) = native.op.body {
            let result = compute(self, Args(&self.inputs(native)?));
            self.clear_spent(native);
            return result.map_err(|error| self.budget.defer(error)).ok();
        }
        let mut target = Value::NULL;
        self.update(native, |vm, from| vm.take(Access::Clone, from), &mut target)?;
        Some(target)
    }

    /// Gets an update's target with `get`, and changes it. If that fails, `target` is as it came.
    #[inline(always)]
    fn update(
        &mut self,
        native: &Native,
        get: fn(&mut Vm, crate::compile::Operand) -> Option<Value>,
        target: &mut Value,
    ) -> Option<()> {
        let Body::Update(index, change) = native.op.body else { return None };
        let (index, inputs) = (usize::from(index) % MOST_INPUTS, self.inputs(native)?);
        if matches!(inputs[index].0, Repr::Module(_)) {
            // To change a module is an effect, which has no place in a segment.
            self.scopes.updates_modules = true;
            return None;
        }
        let mut others = [Value::NULL; MOST_INPUTS];
        for other in (0..native.op.signature.count.into()).filter(|other| *other != index) {
            others[other % MOST_INPUTS].assign(inputs[other % MOST_INPUTS].share());
        }
        target.assign(get(self, native.inputs[index])?);
        self.clear_spent(native);
        let outcome = change(self, target, Args(&others.each_ref()));
        Value::discard_all(others);
        outcome.map_err(|error| self.budget.defer(error)).ok()
    }

    #[inline(never)]
    pub(super) fn update_variable(&mut self, native: &Native, quoted: bool) -> Option<()> {
        #[cfg(feature = "speed")]
        if self.write_directly(native, quoted).is_some() {
            return Some(());
        }
        self.update_variable_in_general(native, quoted)
    }

    #[inline(never)]
    fn update_variable_in_general(&mut self, native: &Native, quoted: bool) -> Option<()> {
        let Body::Update(index, _) = native.op.body else { return None };
        let slot = native.inputs[usize::from(index) % MOST_INPUTS].0 as usize;
        self.scopes.cells.get(slot).filter(|cell| cell.is_defined())?;
        self.fuel -= 1;
        let mut value = Value::ABSENT;
        let outcome = self.update(native, |vm, from| vm.take(Access::Take, from), &mut value);
        if !value.is_absent() {
            self.scopes.cells[slot]
                .value
                .assign(Binding::stored(value, quoted || outcome.is_none()));
        }
        outcome
    }
}

/// The commonest reads and writes of lists and dictionaries, without a call to their operators.
/// `None` leaves the case to those.
#[cfg(feature = "speed")]
impl Vm {
    #[inline(always)]
    fn read_directly(&self, native: &Native) -> Option<Value> {
        use crate::compile::Intrinsic;
        let [first, second, ..] = native.inputs;
        let list = || self.fetch(first)?.as_quot();
        let field = || {
            let dict = self.fetch(first)?.as_dict()?;
            Some(
                dict.position_of(self.fetch(second)?.as_str()?)
                    .and_then(|at| dict.values().get(at)),
            )
        };
        match native.intrinsic {
            Intrinsic::Size => Some((list()?.len() as i64).into()),
            Intrinsic::First => list()?.first()?.share_data(),
            Intrinsic::Last => list()?.last()?.share_data(),
            Intrinsic::Get => list()?.get(usize::try_from(self.int(second)?).ok()?)?.share_data(),
            Intrinsic::GetField => field()??.share_data(),
            Intrinsic::HasField => Some(field()?.is_some().into()),
            _ => None,
        }
    }

    #[inline(always)]
    fn write_directly(&mut self, native: &Native, quoted: bool) -> Option<()> {
        use crate::compile::{Intrinsic, Operand};
        fn variable(vm: &mut Vm, Operand(slot): Operand) -> Option<&mut Value> {
            Some(
                &mut vm.scopes.cells.get_mut(slot as usize).filter(|cell| cell.is_defined())?.value,
            )
        }
        let [first, second, third, _] = native.inputs;
        match native.intrinsic {
            Intrinsic::Set if quoted => {
                let index = usize::try_from(self.int(third)?).ok()?;
                let value = self.fetch(second)?.share_data()?;
                variable(self, first)?.as_quot_mut()?.owned_items()?.get_mut(index)?.assign(value);
            }
            Intrinsic::Append if quoted => {
                let value = self.fetch(first)?.share_data()?;
                variable(self, second)?.as_quot_mut()?.push_within_capacity(value)?;
            }
            Intrinsic::SetField => {
                let position =
                    self.fetch(first)?.as_dict()?.position_of(self.fetch(third)?.as_str()?);
                let value = self.fetch(second)?.share_data()?;
                variable(self, first)?.as_dict_mut()?.owned_field(position?)?.assign(value);
            }
            _ => return None,
        }
        self.clear_spent(native);
        Some(())
    }
}

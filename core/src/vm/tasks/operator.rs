//! Calls of words that `operator` has defined.
//!
//! A call whose values all pass their quick checks is one task, [`Call`]. Anything less certain is
//! checked in full by a task before it ([`Expect`]) or after it ([`Outputs`]).

use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::vec::Vec;
use core::mem::take;

use super::types::{Check, Expect, Verdict};
use crate::scope::{Binding, Space};
use crate::value::{Operator, Parameter, Type};
use crate::vm::steps::await_feed;
use crate::{Error, ErrorKind, Next, Result, Step, Symbol, Task, Value, Vm, invalid};

/// The types of all parameters, for one call to fix the generics in.
fn types_of(operator: &Operator, vm: &Vm) -> Result<Vec<Type>> {
    let mut types = vm.budget.vec(operator.parameters.len())?;
    for parameter in &operator.parameters {
        types.push(parameter.wanted.clone());
    }
    Ok(types)
}

/// Those types, if compiled code has fixed the generics as a list of words. Otherwise none.
pub(super) fn fixed_types(operator: &Operator, fixed: &Value) -> Vec<Type> {
    let words = fixed.as_quot().map_or(&[][..], |words| words);
    let fix = |(Parameter { wanted, .. }, word): (&Parameter, &Value)| Type {
        expression: word.as_str().unwrap_or(&wanted.expression).clone(),
        generic: wanted.generic.clone(),
    };
    operator.parameters.iter().zip(words).map(fix).collect()
}

/// Starts a call.
pub(crate) fn call(vm: &mut Vm, operator: Rc<Operator>) -> Result<Next> {
    let (inputs, stack) = (operator.inputs(), vm.stack());
    let is_certain = stack.len().checked_sub(inputs.len()).is_some_and(|start| {
        inputs.iter().zip(&stack[start..]).all(|(input, item)| input.quick_check.passes(item))
    });
    if is_certain {
        return enter(vm, operator, Vec::new());
    }
    Ok(Expect::start(types_of(&operator, vm)?, operator.input_count, Some(operator)))
}

/// Goes on with a call whose inputs are on the stack and have been checked.
#[inline]
pub(super) fn enter(vm: &mut Vm, operator: Rc<Operator>, types: Vec<Type>) -> Result<Next> {
    vm.enter_scope();
    vm.budget.reserve(&mut vm.scopes.trail, operator.parameters.len())?;
    for input in operator.inputs().iter().rev() {
        let item = vm.pop_draft()?;
        let item = if item.is_data() { item } else { Binding::stored(item, true) };
        vm.scopes.define_at(input.slot, vm.scopes.depth, item);
    }
    for output in operator.outputs() {
        vm.scopes.define_at(output.slot, vm.scopes.depth, Value::NULL);
    }
    run_body(vm, operator, types)
}

/// Goes on with a call whose inputs and outputs are bound.
pub(super) fn run_body(vm: &mut Vm, operator: Rc<Operator>, types: Vec<Type>) -> Result<Next> {
    vm.remember_stack()?;
    let body = operator.body.clone();
    vm.await_in(Box::new(Call { operator, types }))?;
    Ok(Next::Run(body))
}

/// A call whose body is running, which is where `return` goes. It lives in the scope of the
/// inputs and outputs, and has a snapshot of the stack.
pub(crate) struct Call {
    operator: Rc<Operator>,
    /// The types with the generics that the inputs have fixed; empty after quick checks.
    types: Vec<Type>,
}

impl Task for Call {
    fn resume(&mut self, vm: &mut Vm) -> Result<Step> {
        let changes = vm.stack_changes();
        let (before, now) = (changes.before.len(), changes.now.len());
        if before != now || (now > 0 && has_foreign_item(vm)?) {
            return Err(invalid!("The operator's body must leave the stack as it found it"));
        }
        vm.release_stack();
        for (index, output) in self.operator.outputs().iter().enumerate() {
            match vm.scopes.slot_entry(output.slot) {
                value if value.is_data() && output.quick_check.passes(&value) => vm.push(value)?,
                _ => return self.check_outputs(vm, index),
            }
        }
        Ok(Step::DONE)
    }

    fn recover(&mut self, vm: &mut Vm, error: Error) -> Result<Step> {
        if error.kind() == ErrorKind::Return { self.resume(vm) } else { Err(error) }
    }
}

impl Call {
    /// One whose body compiled code has begun.
    pub(super) fn in_body(operator: Rc<Operator>, fixed: &Value) -> Call {
        Call { types: fixed_types(&operator, fixed), operator }
    }

    /// Leaves the outputs from number `first` on to a full check.
    #[cold]
    fn check_outputs(&mut self, vm: &Vm, first: usize) -> Result<Step> {
        let operator = self.operator.clone();
        let types =
            if self.types.is_empty() { types_of(&operator, vm)? } else { take(&mut self.types) };
        let index = operator.input_count + first;
        let outputs =
            Outputs { operator, types, index, is_evaluated: false, check: Check::default() };
        Ok(Step::Finish(Next::task(outputs)))
    }
}

/// Evaluates and checks the outputs, from the parameter `index` on.
struct Outputs {
    operator: Rc<Operator>,
    types: Vec<Type>,
    index: usize,
    is_evaluated: bool,
    check: Check,
}

impl Task for Outputs {
    fn resume(&mut self, vm: &mut Vm) -> Result<Step> {
        while let Some(Parameter { name, .. }) = self.operator.parameters.get(self.index) {
            if !self.is_evaluated {
                self.is_evaluated = true;
                let entry = vm.find_entry(Space::Symbol, name);
                let word = entry.unwrap_or_else(|| Symbol::new(name.clone()).into());
                return Ok(Step::Await(Next::Feed(word)));
            }
            match self.check.resume(vm, &mut self.types, self.index)? {
                Verdict::Fits => vm.push_taken(&mut self.check.item)?,
                Verdict::Fails => {
                    let error = Error::invalid("The output '{}' must be {}, but is {}").cite(name);
                    return Err(error
                        .cite(&self.types[self.index].expression)
                        .cite_type(&self.check.item));
                }
                Verdict::Pending => return await_feed(&self.check.class),
            }
            self.index += 1;
            self.is_evaluated = false;
        }
        Ok(Step::DONE)
    }

    fn recover(&mut self, vm: &mut Vm, error: Error) -> Result<Step> {
        self.check.abandon(vm, error)
    }
}

/// Whether the stack has gained an item that equals none of those in the newest snapshot.
pub(crate) fn has_foreign_item(vm: &Vm) -> Result<bool> {
    let changes = vm.stack_changes();
    let mut in_place = changes.before.rchunks(1);
    for item in changes.now {
        let is_among = |earlier: &[Value]| -> Result<bool> {
            for other in earlier {
                vm.budget.work(1)?;
                if item.is_identical(other) || vm.equal(item, other)? {
                    return Ok(true);
                }
            }
            Ok(false)
        };
        // An item is most likely to be back where it was, so that place is tried first.
        let own_place = in_place.next().unwrap_or_default();
        if !(is_among(own_place)? || is_among(changes.before)? || is_among(changes.untouched)?) {
            return Ok(true);
        }
    }
    Ok(false)
}

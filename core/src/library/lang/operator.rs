//! `operator`: words with a checked signature.
//!
//! A call whose values all pass their [`QuickCheck`]s is one task, [`Call`]. Anything less certain
//! is checked in full by a task before it ([`Expect`]) or after it ([`Outputs`]).

use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::Cell;
use core::mem::take;

use super::types::{Check, Expect, QuickCheck, Type, Verdict, not_a_type};
use crate::library::steps::{await_feed, done};
use crate::value::{Flags, Repr};
use crate::vm::scopes::Binding;
use crate::vm::{Space, is_user_name};
use crate::{
    Args, Error, ErrorKind, Next, Op, Quot, Result, Step, Str, Symbol, Task, Value, Vm, invalid,
};

pub(super) static OPS: &[Op] = &[
    Op::new("operator", "quot ->", define)
        .doc(
            "Takes `(symbol NAME (TYPE :input ==> TYPE :output) (body))`, or the same with \
             `sigil`, and defines a word whose inputs and outputs are named and checked. Each side \
             may have any number, the top last, with the types of `expect`. The body sets the \
             outputs with `@`, or `#` for a quotation, and must leave the stack as it was. The \
             type `(int|string :t)` declares a generic `t`.",
        )
        .example("(symbol square (num :n ==> num :r) (n n * @r)) operator 4 square", "(16)"),
    Op::alias("::", "operator")
        .doc("Short for `operator`.")
        .example("(symbol one (==> int :r) (1 @r)) :: one", "(1)"),
];

/// What `operator` defines.
pub(crate) struct Operator {
    pub body: Quot,
    pub visits: Cell<u32>,
    /// As it was written.
    pub signature: Quot,
    /// The inputs in stack order, then the outputs.
    parameters: Vec<Parameter>,
    input_count: usize,
}

pub(crate) struct Parameter {
    /// The very string of the name's cell, which keeps the cell.
    pub name: Str,
    pub slot: u32,
    pub quick_check: QuickCheck,
    wanted: Type,
}

impl Operator {
    #[inline]
    pub fn inputs(&self) -> &[Parameter] {
        &self.parameters[..self.input_count]
    }

    #[inline]
    pub fn outputs(&self) -> &[Parameter] {
        &self.parameters[self.input_count..]
    }

    /// The types of all parameters, for one call to fix the generics in.
    fn types(&self, vm: &Vm) -> Result<Vec<Type>> {
        let mut types = vm.budget.vec(self.parameters.len())?;
        for parameter in &self.parameters {
            types.push(parameter.wanted.clone());
        }
        Ok(types)
    }
}

fn define(vm: &mut Vm, args: Args<'_>) -> Result<Next> {
    let malformed = || invalid!("Expected (symbol|sigil NAME (signature) (body))");
    let [Value(Repr::Symbol(kind)), Value(Repr::Symbol(name)), signature, body] = &args.quot(0)[..]
    else {
        return Err(malformed());
    };
    let (signature, body) = signature.as_quot().zip(body.as_quot()).ok_or_else(malformed)?;
    let (space, flags) = match &kind.name()[..] {
        word if word == b"symbol" => (Space::Symbol, Flags::NONE),
        word if word == b"sigil" => (Space::Sigil, Flags::SEALED),
        _ => return Err(malformed()),
    };
    let name = name.name();
    if !is_user_name(name) {
        return Err(Error::invalid("'{}' is not a valid name").cite(name));
    }
    let (parameters, input_count) = parse_signature(vm, signature)?;
    let (body, signature) = (body.clone(), signature.clone());
    let operator = Operator { body, visits: Cell::new(0), signature, parameters, input_count };
    let shown = operator.signature.clone().into();
    vm.define_entry(space, name, Value(Repr::Operator(Rc::new(operator))), flags)?;
    done(vm.log_action("operator", name, Some(&shown)))
}

/// Gives the parameters, and how many of them are inputs.
fn parse_signature(vm: &mut Vm, signature: &[Value]) -> Result<(Vec<Parameter>, usize)> {
    let mut parameters = vm.budget.vec(signature.len() / 2)?;
    let mut input_count = None;
    let mut items = signature.iter();
    while let Some(item) = items.next() {
        if input_count.is_none() && item.as_symbol().is_some_and(|word| **word.name() == *b"==>") {
            input_count = Some(parameters.len());
        } else {
            let (wanted, quick_check) = parse_type(vm, item, &mut parameters)?;
            let name = parse_name(vm, items.next())?;
            let slot = vm.scopes.intern(Space::Symbol, &name, &vm.budget)?;
            let name = vm.scopes.name(slot).cloned().unwrap_or(name);
            parameters.push(Parameter { name, slot, quick_check, wanted });
        }
    }
    Ok((parameters, input_count.ok_or_else(|| invalid!("A signature needs '==>'"))?))
}

fn parse_type(vm: &Vm, item: &Value, earlier: &mut [Parameter]) -> Result<(Type, QuickCheck)> {
    vm.budget.work(earlier.len())?;
    let mut earlier = earlier.iter_mut().map(|parameter| &mut parameter.wanted);
    let wanted = match (item.as_symbol(), item.as_quot().map(|generic| &generic[..])) {
        (Some(word), _) => {
            match earlier.find(|other| other.generic.as_ref() == Some(word.name())) {
                Some(generic) => generic.clone(),
                None => {
                    let wanted = Type { expression: word.name().clone(), generic: None };
                    return Ok((wanted, QuickCheck::new(vm, word.name())?));
                }
            }
        }
        (_, Some([Value(Repr::Symbol(word)), name])) => {
            // Only to check the words: a generic is always checked in full, which fixes it.
            QuickCheck::new(vm, word.name())?;
            let generic = Some(parse_name(vm, Some(name))?);
            for other in earlier.filter(|other| other.generic == generic) {
                other.expression = word.name().clone();
            }
            Type { expression: word.name().clone(), generic }
        }
        (_, Some(_)) => return Err(invalid!("A generic must be written (TYPE :name)")),
        _ => return Err(not_a_type(item)),
    };
    Ok((wanted, QuickCheck::default()))
}

fn parse_name(vm: &Vm, item: Option<&Value>) -> Result<Str> {
    match item.and_then(Value::as_symbol).map(|word| &word.name()[..]) {
        Some([b':', name @ ..]) if !name.is_empty() => Str::new(name, &vm.budget),
        _ => Err(invalid!("In a signature, a :name must follow each type")),
    }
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
    Ok(Expect::start(operator.types(vm)?, operator.input_count, Some(operator)))
}

/// Goes on with a call whose inputs are on the stack and have been checked.
#[inline]
pub(super) fn enter(vm: &mut Vm, operator: Rc<Operator>, types: Vec<Type>) -> Result<Next> {
    vm.enter_scope();
    vm.budget.reserve(&mut vm.scopes.trail, operator.parameters.len())?;
    for input in operator.inputs().iter().rev() {
        let item = vm.pop()?;
        let item = if item.is_data() { item } else { Binding::stored(item, true) };
        vm.scopes.define_at(input.slot, vm.scopes.depth, item);
    }
    for output in operator.outputs() {
        vm.scopes.define_at(output.slot, vm.scopes.depth, Value::NULL);
    }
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
    /// The task for a call whose inputs have passed their quick checks.
    #[cfg(feature = "speed")]
    pub(crate) fn of(operator: Rc<Operator>) -> Box<Call> {
        Box::new(Call { operator, types: Vec::new() })
    }

    /// Leaves the outputs from number `first` on to a full check.
    #[cold]
    fn check_outputs(&mut self, vm: &Vm, first: usize) -> Result<Step> {
        let operator = self.operator.clone();
        let types = if self.types.is_empty() { operator.types(vm)? } else { take(&mut self.types) };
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
pub(super) fn has_foreign_item(vm: &Vm) -> Result<bool> {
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

//! `operator`: defining words with a checked signature. `vm::tasks::operator` calls them.

use alloc::rc::Rc;
use alloc::vec::Vec;

use crate::scope::Space;
use crate::syntax::names::is_user_name;
use crate::value::{Flags, Operator, Parameter, QuickCheck, Repr, Type};
use crate::vm::steps::done;
use crate::vm::tasks::types::{not_a_type, quick_check};
use crate::{Args, Error, Next, Op, Result, Str, Value, Vm, invalid};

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
    let (visits, heat) = Default::default();
    let operator = Operator { body, visits, heat, signature, parameters, input_count };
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
                    return Ok((wanted, quick_check(vm, word.name())?));
                }
            }
        }
        (_, Some([Value(Repr::Symbol(word)), name])) => {
            // Only to check the words: a generic is always checked in full, which fixes it.
            quick_check(vm, word.name())?;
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

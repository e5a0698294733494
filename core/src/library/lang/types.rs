//! The operators that check types. `vm::tasks::types` reads the type expressions.

use crate::op::Intrinsic;
use crate::scope::Space;
use crate::value::{Flags, Type};
use crate::vm::steps::done;
use crate::vm::tasks::types::{Expect, class_symbol, not_a_type};
use crate::{Args, Error, Next, Op, Result, Vm};

pub(super) static OPS: &[Op] = &[
    Op::new("expect", "quot -> quot", expect)
        .intrinsic(Intrinsic::Expect)
        .doc(
            "Pops one item for each type in the quotation, the first type being for the top item, \
             and gives them as a list in stack order. An item of another type is an error. The \
             types are `a` (anything), `bool`, `int`, `float`, `num`, `string`, `quot`, `dict`, \
             `dict:TYPE`, `sym`, `'sym` (a string or quoted symbol) and those of `typeclass`. `|` \
             joins alternatives, of which `null` may be one.",
        )
        .example(r#""id" 7 (int|null string) expect"#, r#"(("id" 7))"#),
    Op::new("expect-empty-stack", "->", |vm, _| match vm.stack().len() {
        0 => Ok(Next::Done),
        depth => {
            Err(Error::invalid("Expected an empty stack, but its depth is {}").cite_count(depth))
        }
    })
    .doc("Fails unless the stack is empty.")
    .example("1 pop expect-empty-stack", "()"),
    Op::alias("=-=", "expect-empty-stack")
        .doc("Short for `expect-empty-stack`.")
        .example("1 pop =-=", "()"),
    Op::new("typeclass", "quot 'sym ->", typeclass)
        .doc(
            "Takes a test and a name, and defines that name as a type for `expect` and `operator`. \
             A value has the type if the test gives `true` for it.",
        )
        .example("(0 >) 'positive typeclass 5 (positive) expect", "((5))"),
];

fn expect(vm: &mut Vm, args: Args<'_>) -> Result<Next> {
    let words = args.quot(0);
    let mut types = vm.budget.vec(words.len())?;
    for word in words.iter().rev() {
        let word = word.as_symbol().ok_or_else(|| not_a_type(word))?;
        types.push(Type { expression: word.name().clone(), generic: None });
    }
    Ok(Expect::start(types, words.len(), None))
}

fn typeclass(vm: &mut Vm, args: Args<'_>) -> Result<Next> {
    let symbol = class_symbol(vm, args.str(1))?;
    vm.define_entry(Space::Symbol, &symbol, args.value(0).clone(), Flags::NONE)?;
    done(vm.log_action("typeclass", &symbol, Some(args.value(0))))
}

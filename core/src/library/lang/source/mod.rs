//! Source text as an operand: `eval` and `parse`.

mod files;

use alloc::vec::Vec;

use crate::vm::{Reader, Role};
use crate::{Args, Next, Op, Parser, Quot, Result, Vm};

pub(super) static OPS: &[Op] = &[
    Op::new("eval", "string -> ...", eval)
        .doc(
            "Evaluates a string as source text, in the current scope. If it fails, the stack is \
             put back.",
        )
        .example(r#""6 7 *" eval"#, "(42)"),
    Op::pure("parse", "string -> quot", |vm, args| {
        Ok(parse_all(vm, Parser::new(args.str(0).clone(), "<parse>".into()))?.into())
    })
    .doc("Gives the values that the text spells, without evaluating any.")
    .example(r#""1 2 + ; a sum" parse"#, "((1 2 +))"),
];

fn eval(vm: &mut Vm, args: Args<'_>) -> Result<Next> {
    let parser = Parser::new(args.str(0).clone(), "<eval>".into());
    vm.remember_stack()?;
    Ok(Reader::start(parser, Role::Nested, None))
}

fn parse_all(vm: &Vm, mut parser: Parser) -> Result<Quot> {
    let mut values = Vec::new();
    while let Some(value) = parser.next_value(&vm.budget)? {
        vm.budget.work(1)?;
        vm.budget.push(&mut values, value)?;
    }
    Ok(values.into())
}

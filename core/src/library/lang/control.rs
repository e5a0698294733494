//! Quoting, running and branching. The tasks behind these are in `vm::tasks`.

use crate::library::combinator::combinator;
use crate::op::Intrinsic;
use crate::{Args, Next, Op, Quot, Result, Symbol, Value, Vm};

pub(super) static OPS: &[Op] = &[
    Op::pure("quote", "a -> quot", |vm, args| {
        Value::from(Quot::of(args.value(0).clone())).gathered(vm.budget())
    })
    .intrinsic(Intrinsic::TakesDrafts(0b1))
    .doc("Wraps a value in a quotation.")
    .example("5 quote", "((5))"),
    Op::alias("'", "quote").doc("Short for `quote`.").example("5 '", "((5))"),
    Op::pure("'", "string -> quot", quoted_symbol)
        .sigil()
        .intrinsic(Intrinsic::QuoteSymbol)
        .doc("`'x` is a quotation of the one symbol `x`.")
        .example("'dup", "((dup))"),
    Op::new("dequote", "quot -> ...", dequote)
        .intrinsic(Intrinsic::Dequote)
        .doc("Runs a quotation in a fresh scope, so what it defines is gone afterwards.")
        .example("(1 2 +) dequote", "(3)"),
    Op::new("unquote", "quot -> ...", dequote)
        .unsealed()
        .intrinsic(Intrinsic::Dequote)
        .doc("An older name for `dequote`.")
        .example("(1 2 +) unquote", "(3)"),
    Op::alias("->", "dequote").doc("Short for `dequote`.").example("(1 2 +) ->", "(3)"),
    combinator!(If, "if", "quot quot quot -> ...")
        .doc(
            "Takes three quotations: test, then and else. Runs the test, pops its bool, and puts \
             the stack back as it was before the test. Then it runs the branch.",
        )
        .example(r#"5 (3 >) ("big") ("small") if"#, r#"(5 "big")"#),
    combinator!(When, "when", "quot quot -> ...")
        .doc(
            "Takes a test and a body. Runs the test, puts the stack back as `if` does, and runs \
             the body if the test gave `true`.",
        )
        .example("-4 (0 <) (-1 *) when", "(4)"),
    combinator!(Unless, "unless", "quot quot -> ...")
        .doc(
            "Takes a test and a body. Runs the test, puts the stack back as `if` does, and runs \
             the body if the test gave `false`.",
        )
        .example("3 (even?) (succ) unless", "(4)"),
    combinator!(Case, "case", "quot -> ...")
        .doc(
            "Takes a list of `((test) (body))`, and runs the body of the first test that gives \
             `true`. Each test starts from the same stack; the body gets the stack as its test \
             left it.",
        )
        .example("7 (((5 <) (\"low\")) ((5 >=) (\"high\"))) case", "(\"high\")"),
    combinator!(While, "while", "quot quot -> ...")
        .doc(
            "Takes a test and a body, and runs the body for as long as the test gives `true`. \
             Unlike `if`, it only pops the bool and does not put the stack back.",
        )
        .example("1 (dup 100 <) (2 *) while", "(128)"),
    combinator!(Times, "times", "quot int -> ...")
        .doc("Runs a quotation as many times as the top says. A negative count is an error.")
        .example("1 (2 *) 10 times", "(1024)"),
    Op::new("return", "->", |vm, _| Err(vm.return_error()))
        .doc(
            "Leaves the innermost word made by `operator` at once, with its outputs as they are. \
             Outside one it is an error.",
        )
        .example("(symbol one (==> int :n) (1 @n return 2 @n)) :: one", "(1)"),
    Op::new("==>", "->", |_, _| Ok(Next::Done))
        .doc(
            "Separates the inputs from the outputs in the signature of an `operator`. By itself it \
             does nothing.",
        )
        .example("1 ==>", "(1)"),
];

fn quoted_symbol(_: &Vm, args: Args<'_>) -> Result<Value> {
    Ok(Quot::of(Symbol::new(args.str(0).clone()).into()).into())
}

fn dequote(_: &mut Vm, args: Args<'_>) -> Result<Next> {
    Ok(Next::Run(args.quot(0).clone()))
}

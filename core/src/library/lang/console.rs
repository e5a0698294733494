//! The console operators that are in the root scope rather than in `io`.

use crate::host::{Level, Stream};
use crate::library::io::{gets, write_line};
use crate::op::Intrinsic;
use crate::vm::steps::done;
use crate::{Args, Next, Op, Result, Value, Vm};

pub(super) static OPS: &[Op] = &[
    Op::new("puts", "a -> a", |vm, args| {
        write_line(vm, args.value(0))?;
        done(vm.push_copy(args.value(0)))
    })
    .intrinsic(Intrinsic::Leaf)
    .doc("Prints the value and a line feed, and leaves the value on the stack.")
    .example(r#""hello" puts"#, r#"("hello")"#),
    Op::new("puts!", "a ->", |vm, args| done(write_line(vm, args.value(0))))
        .intrinsic(Intrinsic::Leaf)
        .doc("Prints the value and a line feed.")
        .example(r#""hello" puts!"#, "()"),
    Op::new("gets", "-> string", gets)
        .doc(
            "Reads a line, and gives it without its line ending. At the end of the input it fails.",
        )
        .example(r#"((gets) (pop "no input")) try string?"#, "(true)"),
    Op::new("loglevel", "'sym ->", set_log_level)
        .doc(
            "Sets the log level to `debug`, `info`, `notice`, `warn`, `error`, `fatal` or `none`, \
             and prints it. Any other word means `warn`.",
        )
        .example("'error loglevel loglevel?", r#"("error")"#),
    Op::new("loglevel?", "-> string", |vm, _| give(vm, vm.log_level().name().into()))
        .doc("Gives the name of the log level.")
        .example("loglevel?", r#"("notice")"#),
    Op::new("debug?", "-> bool", |vm, _| give(vm, (vm.log_level() == Level::Debug).into()))
        .unsealed()
        .doc("Tells whether the log level is `debug`.")
        .example("debug?", "(false)"),
];

fn give(vm: &mut Vm, value: Value) -> Result<Next> {
    done(vm.push(value))
}

fn set_log_level(vm: &mut Vm, args: Args<'_>) -> Result<Next> {
    let level = Level::named(args.str(0));
    vm.set_log_level(level);
    vm.write(Stream::Stdout, b"Log level: ")?;
    vm.write(Stream::Stdout, level.name().as_bytes())?;
    done(vm.write(Stream::Stdout, b"\n"))
}

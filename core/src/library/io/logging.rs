//! The operators that write a line to the log.

use crate::host::Level;
use crate::vm::steps::done;
use crate::{Args, Error, Next, Op, Result, Vm};

/// The exit code after `fatal`.
const FATAL_EXIT_CODE: i64 = 100;

pub(super) static OPS: &[Op] = &[
    Op::new("debug", "a ... -> a", debug)
        .doc(
            "Logs the value at the level `debug`, and leaves it on the stack. On an empty stack \
             it switches the log level between `debug` and `notice`.",
        )
        .example("1 debug", "(1)"),
    Op::new("debug!", "a ->", |vm, args| log(vm, args, Level::Debug))
        .doc("Logs the value at the level `debug`.")
        .example("1 debug!", "()"),
    Op::new("info", "a -> a", |vm, args| log_and_keep(vm, args, Level::Info))
        .doc("Logs the value at the level `info`, and leaves it on the stack.")
        .example("1 info", "(1)"),
    Op::new("info!", "a ->", |vm, args| log(vm, args, Level::Info))
        .doc("Logs the value at the level `info`.")
        .example("1 info!", "()"),
    Op::new("notice", "a -> a", |vm, args| log_and_keep(vm, args, Level::Notice))
        .doc("Logs the value at the level `notice`, and leaves it on the stack.")
        .example("1 notice", "(1)"),
    Op::new("notice!", "a ->", |vm, args| log(vm, args, Level::Notice))
        .doc("Logs the value at the level `notice`.")
        .example("1 notice!", "()"),
    Op::new("warn", "a -> a", warn)
        .doc("Logs the value to stderr at the level `warn`, and leaves it on the stack.")
        .example("1 warn", "(1)"),
    Op::new("warning", "a -> a", warn)
        .unsealed()
        .doc("The older name of `warn`.")
        .example("1 warning", "(1)"),
    Op::new("warn!", "a ->", |vm, args| log(vm, args, Level::Warn))
        .doc("Logs the value to stderr at the level `warn`.")
        .example("1 warn!", "()"),
    Op::new("error", "a -> a", |vm, args| log_and_keep(vm, args, Level::Error))
        .doc("Logs the value to stderr at the level `error`, and leaves it on the stack.")
        .example("1 error", "(1)"),
    Op::new("error!", "a ->", |vm, args| log(vm, args, Level::Error))
        .doc("Logs the value to stderr at the level `error`. Nothing is raised.")
        .example("1 error!", "()"),
    Op::new("fatal", "a -> a", fatal)
        .doc("Logs the value to stderr, and ends the program with the exit code 100.")
        .example(r#"(1 2 >) ("impossible" fatal) when"#, "()"),
    Op::new("fatal!", "a ->", fatal)
        .doc("The same as `fatal`.")
        .example(r#"(1 2 >) ("impossible" fatal!) when"#, "()"),
];

fn log(vm: &Vm, args: Args<'_>, level: Level) -> Result<Next> {
    done(vm.log_value(level, args.value(0)))
}

fn log_and_keep(vm: &mut Vm, args: Args<'_>, level: Level) -> Result<Next> {
    vm.push_copy(args.value(0))?;
    log(vm, args, level)
}

fn debug(vm: &mut Vm, _: Args<'_>) -> Result<Next> {
    match vm.stack().last() {
        Some(top) => vm.log_value(Level::Debug, top)?,
        None if vm.log_level() == Level::Debug => vm.set_log_level(Level::Notice),
        None => vm.set_log_level(Level::Debug),
    }
    Ok(Next::Done)
}

fn warn(vm: &mut Vm, args: Args<'_>) -> Result<Next> {
    log_and_keep(vm, args, Level::Warn)
}

fn fatal(vm: &mut Vm, args: Args<'_>) -> Result<Next> {
    // A console that fails must not give `try` something to catch instead.
    let _ = log(vm, args, Level::Fatal);
    Err(Error::exit(FATAL_EXIT_CODE))
}

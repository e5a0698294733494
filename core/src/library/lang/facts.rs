//! The root scope's console operators, and what a program can ask about its interpreter.

use crate::host::{Level, Profile, Stream};
use crate::intrinsic::Intrinsic;
use crate::library::io::{gets, write_line};
use crate::library::steps::done;
use crate::library::str::fields::{put, put_text};
use crate::{Args, Budget, Dict, Next, Op, Result, Symbol, Value, Vm};

/// The version of the language, which is not that of this crate.
const LANGUAGE_VERSION: &str = "0.29.1";

pub(super) static OPS: &[Op] = &[
    Op::new("puts", "a -> a", |vm, args| {
        write_line(vm, args.value(0))?;
        done(vm.push_copy(args.value(0)))
    })
    .doc("Prints the value and a line feed, and leaves the value on the stack.")
    .example(r#""hello" puts"#, r#"("hello")"#),
    Op::new("puts!", "a ->", |vm, args| done(write_line(vm, args.value(0))))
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
    Op::new("line-info", "-> dict", line_info)
        .intrinsic(Intrinsic::Opaque)
        .doc("Gives the `filename`, `line` and `column` at which this very word ends.")
        .example("line-info /column", "(9)"),
    Op::pure("version", "-> string", |_, _| Ok(LANGUAGE_VERSION.into()))
        .doc("Gives the version of the min language that this interpreter runs.")
        .example("version", r#"("0.29.1")"#),
    Op::pure("lite?", "-> bool", |vm, _| Ok(profile(vm).lite.into()))
        .doc("Tells whether this build has fewer modules than the full desktop one.")
        .example("lite? type", r#"("bool")"#),
    Op::pure("mini?", "-> bool", |vm, _| Ok(profile(vm).mini.into()))
        .doc("Tells whether this build runs without an operating system.")
        .example("mini? type", r#"("bool")"#),
    Op::pure("compiled?", "-> bool", |vm, _| Ok(profile(vm).compiled.into()))
        .doc("Tells whether the program has been compiled into an executable.")
        .example("compiled?", "(false)"),
    Op::pure("prompt", "-> string", |_, _| Ok("$ ".into()))
        .unsealed()
        .doc("Gives the text that a shell shows before each line. Define it to change that text.")
        .example(r#""> " :prompt prompt"#, r#"("> ")"#),
];

fn give(vm: &mut Vm, value: Value) -> Result<Next> {
    done(vm.push(value))
}

fn profile(vm: &Vm) -> Profile {
    vm.state().map_or(Profile::BOARD, |profile| *profile)
}

fn set_log_level(vm: &mut Vm, args: Args<'_>) -> Result<Next> {
    let level = Level::named(args.str(0));
    vm.set_log_level(level);
    vm.write(Stream::Stdout, b"Log level: ")?;
    vm.write(Stream::Stdout, level.name().as_bytes())?;
    done(vm.write(Stream::Stdout, b"\n"))
}

fn line_info(vm: &mut Vm, _: Args<'_>) -> Result<Next> {
    let info = place(vm.current_token().as_ref(), &vm.budget)?;
    give(vm, info.into())
}

/// The `filename`, `line` and `column` of a word; empty and zero for one made at run time.
pub(super) fn place(word: Option<&Symbol>, budget: &Budget) -> Result<Dict> {
    let position = word.and_then(Symbol::position);
    let (line, column) = position.map_or((0, 0), |position| (position.line, position.column));
    let file = position.map_or(&[][..], |position| &position.file);
    let mut dict = Dict::new();
    put(&mut dict, b"column", i64::from(column).into(), budget)?;
    put_text(&mut dict, b"filename", file, budget)?;
    put(&mut dict, b"line", i64::from(line).into(), budget)?;
    Ok(dict)
}

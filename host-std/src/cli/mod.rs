//! The `min` command.

mod flags;
mod words;

use std::io::{self, IsTerminal};
use std::{env, process};

use flags::Flags;
use min_core::host::{Level, Sources, Stream};
use min_core::{Builder, Error, ErrorKind, Parser, Result, Status, Vm};
pub(crate) use words::Word;
pub use words::Words;

use crate::modules::sys::define_prompt;
use crate::os;
use crate::services::{SourceFiles, source_text};

const FAILURE: u8 = 1;
const UNREADABLE_SCRIPT: i64 = 3;

/// Does what the process's command line asks on the interpreter of `builder`, which runs `fuel`
/// steps at a time, and exits.
pub fn main(builder: Builder, fuel: u64) -> ! {
    let words = Words::new(env::args_os().skip(1));
    let mut vm = builder.state(words.clone()).build();
    let outcome = start(&mut vm, &words).and_then(|()| finish(&mut vm, fuel));
    let code = exit_code(&vm, outcome);
    // Output that was lost must not pass for success.
    let code = match exit_code(&vm, vm.flush()) {
        failure if code == 0 => failure,
        _ => code,
    };
    // The interpreter is not dropped: the system frees its memory faster.
    process::exit(code.into())
}

/// Starts the program that the words ask for, if they ask for one.
fn start(vm: &mut Vm, words: &Words) -> Result<()> {
    let flags = Flags::new(words)?;
    if let Some(answer) = flags.answer {
        return vm.write(Stream::Stdout, answer.as_bytes());
    }
    define_prompt(vm)?;
    if let Some(level) = flags.log_level {
        vm.set_log_level(Level::named(&level));
    }
    match (flags.code, words.parsed().iter().find_map(Word::argument)) {
        (Some(code), _) => vm.start(Parser::new(code.into(), "input".into())),
        (None, Some(script)) => start_script(vm, script),
        (None, None) => start_stdin(vm),
    }
}

fn start_script(vm: &mut Vm, script: &[u8]) -> Result<()> {
    let extension: &[u8] = if script.ends_with(b".min") { b"" } else { b".min" };
    let name = [script, extension].concat();
    let bytes = os::read_file(&name, vm.budget()).map_err(|error| {
        vm.report(&error);
        Error::exit(UNREADABLE_SCRIPT)
    })?;
    let text = source_text(bytes, &name, vm.budget())?;
    let mut location = SourceFiles.locate(&name, None)?;
    location.name = name.into();
    vm.start_file(location, text)
}

fn start_stdin(vm: &mut Vm) -> Result<()> {
    if io::stdin().is_terminal() {
        vm.write(Stream::Stderr, b"Type a program, then Ctrl-D to run it; or see `min --help`.\n")?;
    }
    let mut bytes = Vec::new();
    os::read_to_end(io::stdin().lock(), b"stdin", &mut bytes, vm.budget())?;
    let text = source_text(bytes, b"stdin", vm.budget())?;
    vm.start(Parser::for_file(text, "stdin".into(), vm.budget())?)
}

fn finish(vm: &mut Vm, fuel: u64) -> Result<()> {
    while vm.run(fuel)? != Status::Finished {}
    Ok(())
}

/// Reports the error, if any, and gives the low eight bits of the code that goes with it.
fn exit_code(vm: &Vm, outcome: Result<()>) -> u8 {
    let Err(error) = outcome else { return 0 };
    match error.kind() {
        ErrorKind::Exit(code) => code as u8,
        _ => {
            vm.report(&error);
            FAILURE
        }
    }
}

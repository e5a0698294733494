//! Commands for the system's shell, and waiting.

mod job;
mod search;

use std::io::{self, PipeReader, Read};
use std::process::{Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use min_core::{Args, Budget, Dict, Next, Op, Result, Str, Vm};

use crate::modules::push;
use crate::os::{self, OrFail, platform};
use crate::services::Environment;
use job::Job;
use search::{is_one_program, which};

/// How long a wait may go without a look at the interrupt flag.
const LONGEST_PAUSE: Duration = Duration::from_millis(20);

pub(super) static OPS: &[Op] = &[
    Op::new("system", "'sym -> int", system)
        .doc("Runs a shell command on this program's own streams, and gives its exit code.")
        .example(r#""exit 3" system"#, "(3)"),
    Op::alias("!", "system").doc("Short for `system`.").example(r#""exit 3" !"#, "(3)"),
    Op::alias("!", "system")
        .sigil()
        .doc("`!command` runs that command, and gives its exit code.")
        .example(r#"!"exit 3""#, "(3)"),
    Op::new("system!", "'sym ->", system_quietly)
        .doc("Runs a shell command as `system` does, and leaves nothing.")
        .example(r#""exit 3" system!"#, "()"),
    Op::alias("!!", "system!").doc("Short for `system!`.").example(r#""exit 3" !!"#, "()"),
    Op::new("run", "'sym -> dict", run)
        .doc(
            "Runs a shell command without input, and gives its `code` and its `output`, with that \
             of standard error. CR LF becomes LF and a last line gets an LF, so send binary output \
             to a file.",
        )
        .example(r#""echo hi" run /output strip"#, r#"("hi")"#),
    Op::alias("&", "run").doc("Short for `run`.").example(r#""exit 3" & /code"#, "(3)"),
    Op::alias("&", "run")
        .sigil()
        .doc("`&command` runs that command, and gives its `code` and `output`.")
        .example(r#"&"exit 3" /code"#, "(3)"),
    Op::new("which", "'sym -> string", which)
        .doc("The file that a command's name stands for, found along `PATH`; empty if there is none.")
        .example(r#""no-such-command" which"#, r#"("")"#),
    Op::new("sleep", "int ->", sleep)
        .doc("Waits for that many milliseconds.")
        .example("now 20 sleep now swap - 0.01 >", "(true)"),
];

fn system(vm: &mut Vm, args: Args) -> Result<Next> {
    let code = run_attached(vm, args.str(0))?;
    push(vm, code)
}

fn system_quietly(vm: &mut Vm, args: Args) -> Result<Next> {
    run_attached(vm, args.str(0))?;
    Ok(Next::Done)
}

/// As a state of the interpreter, says that interrupts come from a terminal, which sends them to a
/// running command too.
pub(crate) struct SharedKeyboard;

fn run_attached(vm: &Vm, line: &[u8]) -> Result<i64> {
    vm.budget().check_stop()?;
    if vm.state::<SharedKeyboard>().is_none() {
        return Job::start(&mut shell(vm, line)?, line)?.exit_code(vm.budget());
    }
    // dash stays in between, and ends by a Ctrl-C even if its command has dealt with it.
    let start: &[u8] = if cfg!(unix) && is_one_program(vm, line) { b"exec " } else { b"" };
    Job::start(&mut shell(vm, &[start, line].concat())?, line)?.exit_code_at_keyboard(vm.budget())
}

fn run(vm: &mut Vm, args: Args) -> Result<Next> {
    let line = args.str(0);
    let (reader, writer) = io::pipe().or_fail("run", line)?;
    let errors = writer.try_clone().or_fail("run", line)?;
    // The command is a temporary, so our ends of the pipe are closed before the reading starts.
    let job =
        Job::start(shell(vm, line)?.stdin(Stdio::null()).stdout(writer).stderr(errors), line)?;
    let output = read_all(reader, line, vm.budget())?;
    let code = job.exit_code(vm.budget())?;
    let output = as_lines(output, vm.budget())?;
    push(vm, Dict::of(&[("code", code.into()), ("output", output.into())], vm.budget())?)
}

/// Makes every line end in a bare LF, the last one too.
fn as_lines(mut output: Vec<u8>, budget: &Budget) -> Result<Str> {
    output.dedup_by(|byte, before| {
        let ends_line = (*before, *byte) == (b'\r', b'\n');
        if ends_line {
            *before = b'\n';
        }
        ends_line
    });
    if output.last().is_some_and(|&last| last != b'\n') {
        budget.push(&mut output, b'\n')?;
    }
    Ok(output.into())
}

/// The command that runs `line`. What the script has printed is flushed, so that it comes first.
fn shell(vm: &Vm, line: &[u8]) -> Result<Command> {
    let mut command = platform::shell(os::os_str(line)?);
    vm.flush()?;
    vm.state_or_default::<Environment>().pass_to(&mut command, vm.budget())?;
    Ok(command)
}

fn read_all(mut pipe: PipeReader, line: &[u8], budget: &Budget) -> Result<Vec<u8>> {
    let (mut output, mut piece) = (Vec::new(), [0; 16 << 10]);
    loop {
        budget.check_stop()?;
        if platform::is_readable(&pipe, LONGEST_PAUSE) {
            match pipe.read(&mut piece) {
                Ok(0) => return Ok(output),
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                outcome => {
                    let length = outcome.or_fail("read the output of", line)?;
                    budget.extend(&mut output, &piece[..length])?;
                }
            }
        }
    }
}

fn sleep(vm: &mut Vm, args: Args) -> Result<Next> {
    let (start, length) =
        (Instant::now(), Duration::from_millis(args.int(0).try_into().unwrap_or(0)));
    vm.flush()?;
    while let Some(left) = length.checked_sub(start.elapsed()).filter(|left| !left.is_zero()) {
        vm.budget().check_stop()?;
        thread::sleep(left.min(LONGEST_PAUSE));
    }
    Ok(Next::Done)
}

//! Commands for the system's shell.

use std::io;
use std::process::{Command, ExitStatus, Stdio};

use min_core::{Args, Budget, Dict, Next, Op, Result, Str, Vm};

use crate::os::{self, OrFail};
use crate::services::Environment;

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
        .doc("Runs a shell command without input, and gives its `code` and all its `output`.")
        .example(r#""echo hi" run /output strip"#, r#"("hi")"#),
    Op::alias("&", "run").doc("Short for `run`.").example(r#""exit 3" & /code"#, "(3)"),
    Op::alias("&", "run")
        .sigil()
        .doc("`&command` runs that command, and gives its `code` and `output`.")
        .example(r#"&"exit 3" /code"#, "(3)"),
];

fn system(vm: &mut Vm, args: Args) -> Result<Next> {
    let code = run_attached(vm, args.str(0))?;
    vm.push(code)?;
    Ok(Next::Done)
}

fn system_quietly(vm: &mut Vm, args: Args) -> Result<Next> {
    run_attached(vm, args.str(0))?;
    Ok(Next::Done)
}

fn run_attached(vm: &Vm, line: &[u8]) -> Result<i64> {
    shell(vm, line)?.status().map(exit_code).or_fail("run", line)
}

fn run(vm: &mut Vm, args: Args) -> Result<Next> {
    let line = args.str(0);
    let (reader, writer) = io::pipe().or_fail("run", line)?;
    let errors = writer.try_clone().or_fail("run", line)?;
    // The command is a temporary, so our ends of the pipe are closed before the reading starts.
    let child = shell(vm, line)?.stdin(Stdio::null()).stdout(writer).stderr(errors).spawn();
    let mut child = child.or_fail("run", line)?;
    let mut output = Vec::new();
    let reading = os::read_to_end(reader, line, &mut output, vm.budget());
    if reading.is_err() {
        // It may have ended already, and the failure to read is the one to report.
        _ = child.kill();
    }
    let status = child.wait();
    reading?;
    let code = exit_code(status.or_fail("run", line)?);
    let output = as_lines(output, vm.budget())?;
    vm.push(Dict::of(&[("code", code.into()), ("output", output.into())], vm.budget())?)?;
    Ok(Next::Done)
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
    let line = os::os_str(line)?;
    vm.flush()?;
    let mut command = Command::new(if cfg!(windows) { "cmd" } else { "/bin/sh" });
    #[cfg(windows)]
    std::os::windows::process::CommandExt::raw_arg(command.arg("/c"), line);
    #[cfg(not(windows))]
    command.arg("-c").arg(line);
    vm.state_or_default::<Environment>().pass_to(&mut command);
    Ok(command)
}

/// The code as a shell reports it: 128 + N after signal N.
fn exit_code(status: ExitStatus) -> i64 {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return 128 + i64::from(signal);
    }
    status.code().map_or(1, i64::from)
}

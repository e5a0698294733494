//! Commands for the system's shell, and waiting.

use std::ffi::OsString;
use std::io::{self, PipeReader, Read};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, thread};

use min_core::{Args, Budget, Dict, ErrorKind, Next, Op, Result, Str, Vm};

use crate::os::{self, OrFail, push};
use crate::replace::link_target;
use crate::services::Environment;
use crate::{paths, platform};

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
        .doc("Runs a shell command without input, and gives its `code` and all its `output`.")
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
    vm.push(code)?;
    Ok(Next::Done)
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

/// Whether all that the system's shell would do for `line` is to start one program on `PATH`.
fn is_one_program(vm: &Vm, line: &[u8]) -> bool {
    const BUILT_IN: &str = "[ alias bg cd command echo false fc fg getopts hash jobs kill printf \
                            pwd read test time true type ulimit umask unalias wait";
    let name = line.split(|&byte| byte == b' ').next().unwrap_or_default();
    !line.iter().any(|byte| b";&|()`\n".contains(byte))
        && !BUILT_IN.split(' ').any(|built_in| built_in.as_bytes() == name)
        && os::path(name).is_ok_and(|name| {
            let folders = vm.state_or_default::<Environment>().get("PATH").unwrap_or_default();
            env::split_paths(&folders).any(|folder| executable(folder.join(name)).is_some())
        })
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
    let mut command = platform::shell(os::os_str(line)?);
    vm.flush()?;
    vm.state_or_default::<Environment>().pass_to(&mut command, vm.budget())?;
    Ok(command)
}

/// A running command. If the script stops waiting for it, it is ended.
struct Job<'a> {
    child: Child,
    line: &'a [u8],
}

impl<'a> Job<'a> {
    fn start(command: &mut Command, line: &'a [u8]) -> Result<Job<'a>> {
        Ok(Job { child: command.spawn().or_fail("run", line)?, line })
    }

    /// Leaves Ctrl-C to the command: it stops the script only if it has ended the command.
    fn exit_code_at_keyboard(mut self, budget: &Budget) -> Result<i64> {
        const ENDED_BY_CTRL_C: u32 = if cfg!(windows) { 0xC000_013A } else { 130 };
        let code = platform::exit_code(self.child.wait().or_fail("wait for", self.line)?);
        match budget.check_stop() {
            Err(stop)
                if stop.kind() != ErrorKind::Interrupted || code as u32 == ENDED_BY_CTRL_C =>
            {
                Err(stop)
            }
            _ => Ok(code),
        }
    }

    fn exit_code(mut self, budget: &Budget) -> Result<i64> {
        let start = Instant::now();
        loop {
            if let Some(status) = self.child.try_wait().or_fail("wait for", self.line)? {
                // The Ctrl-C that ended the command is meant for the script too.
                budget.check_stop()?;
                return Ok(platform::exit_code(status));
            }
            budget.check_stop()?;
            // The pauses grow with the wait, so they add only a small share to it.
            thread::sleep((start.elapsed() / 32).min(LONGEST_PAUSE));
        }
    }
}

impl Drop for Job<'_> {
    fn drop(&mut self) {
        // A Ctrl-C has reached the command as well, which may want a moment to clean up.
        const GRACE: Duration = Duration::from_millis(250);
        let start = Instant::now();
        while let Ok(None) = self.child.try_wait() {
            if start.elapsed() > GRACE {
                _ = self.child.kill().and_then(|()| self.child.wait());
                return;
            }
            thread::sleep(LONGEST_PAUSE);
        }
    }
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

fn which(vm: &mut Vm, args: Args) -> Result<Next> {
    let name = args.str(0);
    let path = os::path(name)?;
    let found = if name.iter().copied().any(platform::is_separator) {
        executable(path.to_owned())
    } else {
        let folders = vm.state_or_default::<Environment>().get("PATH").unwrap_or_default();
        let mut folders =
            env::split_paths(&folders).filter(|folder| !folder.as_os_str().is_empty());
        let found = folders.find_map(|folder| executable(folder.join(path)));
        found.map(|found| behind_links(found, vm.budget())).transpose()?
    };
    push(vm, os::path_text(&found.unwrap_or_default()))
}

fn executable(path: PathBuf) -> Option<PathBuf> {
    let mut candidates = platform::EXECUTABLE_ENDINGS
        .iter()
        .map(|ending| PathBuf::from(OsString::from_iter([path.as_os_str(), ending.as_ref()])));
    candidates.find(|path| path.metadata().is_ok_and(|facts| platform::is_executable(&facts)))
}

fn behind_links(path: PathBuf, budget: &Budget) -> Result<PathBuf> {
    let Some(target) = link_target(&path).ok().filter(|target| *target != path) else {
        return Ok(path);
    };
    let tidy = paths::normalised(&os::path_text(&target), budget)?;
    let tidy = os::path(&tidy)?;
    // Cancelling `name/..` leads elsewhere when that name is a link.
    Ok(if platform::is_same_file(tidy, &target) { tidy.to_owned() } else { target })
}

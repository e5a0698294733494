//! Ctrl-C, sent as a signal to a `min` without a terminal.

use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::Duration;

use tempfile::TempDir;

/// Tests that run in the background ignore SIGINT, and `min` would inherit that.
pub fn interruptible_min() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_min"));
    // SAFETY: `signal` is safe after a fork.
    unsafe { command.pre_exec(|| Ok(_ = libc::signal(libc::SIGINT, libc::SIG_DFL))) };
    command
}

struct Running {
    child: Child,
    stdout: BufReader<ChildStdout>,
    _home: TempDir,
}

impl Running {
    fn start(arguments: &[&str]) -> Running {
        let home = tempfile::tempdir().unwrap();
        std::fs::write(home.path().join(".minrc"), r#""> " :prompt"#).unwrap();
        let mut command = interruptible_min();
        command.args(arguments).env("HOME", home.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut child = command.spawn().unwrap();
        Running { stdout: BufReader::new(child.stdout.take().unwrap()), child, _home: home }
    }

    fn interrupt_after(&mut self, mark: u8) {
        self.stdout.read_until(mark, &mut Vec::new()).unwrap();
        // It is on its way from the write to the read.
        std::thread::sleep(Duration::from_millis(300));
        // SAFETY: the child has not been waited for, so the id is still its own.
        unsafe { libc::kill(self.child.id().cast_signed(), libc::SIGINT) };
    }

    fn rest(&mut self) -> String {
        let mut rest = String::new();
        self.stdout.read_to_string(&mut rest).unwrap();
        rest
    }
}

#[test]
fn a_script_ends_by_the_signal_with_its_output_flushed() {
    let pipe = r#"$HOME cd "mkfifo pipe" system! "pipe""#;
    let unread = r#"$HOME cd "x" 9000000 repeat "mkfifo pipe" system!
        "sleep 3 <>pipe >/dev/null &" system! "pipe" fwrite"#;
    let (read, write) = (format!("{pipe} fread"), format!("{pipe} dup fwrite"));
    for wait in ["(true) () while", "gets", r#""/dev/stdin" fread"#, &read, &write, unread] {
        let code = format!(r#""!" print! "" system! "a" print! (({wait}) (1 puts) (2 puts)) try"#);
        let mut min = Running::start(&["-e", &code]);
        min.interrupt_after(b'!');
        assert_eq!(min.rest(), "a");
        assert_eq!(min.child.wait().unwrap().signal(), Some(libc::SIGINT));
    }
}

#[test]
fn the_shell_drops_unfinished_text_and_then_ends() {
    let mut min = Running::start(&["-j"]);
    min.child.stdin.as_ref().unwrap().write_all(b"1 puts (\n").unwrap();
    min.interrupt_after(b'.');
    min.interrupt_after(b'>');
    assert_eq!(min.rest(), " ");
    assert_eq!(min.child.wait().unwrap().code(), Some(0));
}

//! `min --device`, through a pseudo-terminal: to a console in this process, and to the firmware in
//! QEMU.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};
use std::time::Duration;
use std::{env, thread};

use min_core::{Limits, Vm};
use min_embedded::{Activity, Buffers, Console};

use crate::interrupts::interruptible_min;
use crate::pty::Pty;
use crate::scratch_shell::{assert_prints, shell};

const PATIENCE_MS: i32 = 20_000;

impl Pty {
    fn has_input(&self, milliseconds: i32) -> bool {
        let mut wanted =
            libc::pollfd { fd: self.master.as_raw_fd(), events: libc::POLLIN, revents: 0 };
        // SAFETY: the pointer is to one live `pollfd`.
        unsafe { libc::poll(&mut wanted, 1, milliseconds) > 0 }
    }

    #[track_caller]
    fn await_text(&mut self, text: &str) {
        let mut seen = Vec::new();
        while !seen.ends_with(text.as_bytes()) {
            assert!(self.has_input(PATIENCE_MS), "{} lacks {text:?}", seen.escape_ascii());
            let mut byte = [0];
            self.master.read_exact(&mut byte).unwrap();
            seen.push(byte[0]);
        }
    }
}

impl embedded_io::ErrorType for Pty {
    type Error = io::Error;
}

impl embedded_io::ReadReady for Pty {
    fn read_ready(&mut self) -> io::Result<bool> {
        Ok(self.has_input(0))
    }
}

impl embedded_io::Read for Pty {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.master.read(buffer)
    }
}

impl embedded_io::Write for Pty {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.master.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A process that ends with its test.
struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

/// Starts `min --device PORT` with these words, on a terminal of its own.
fn at_terminal(port: &str, words: &[&str]) -> (Process, Pty) {
    let terminal = Pty::open();
    let stream = || terminal.slave.try_clone().unwrap();
    let mut command = interruptible_min();
    command.env_clear().args(["--device", port]).args(words);
    let child = command.stdin(stream()).stdout(stream()).stderr(stream()).spawn().unwrap();
    (Process(child), terminal)
}

fn runs_programs(port: &str) {
    let min = format!("min --device {port}");
    assert_prints(&format!("{min} -e '6 7 * :answer mini? puts'"), "true\n");
    assert_prints(&format!("echo 'answer puts' | {min} --baud 9600"), "42\n");
    let long = "(echo 0; yes '1 +' | head -n 2000; echo puts) >sum.min";
    assert_prints(&format!("{long}; {min} sum"), "2000\n");
    let reader = "gets puts gets length puts ((gets) (/error puts)) try";
    assert_prints(
        &format!(r"printf 'é%%\n\003\036\377\n' | {min} -e '{reader}'"),
        "é%\n3\nIOError\n",
    );

    let run = shell(&format!(r"printf '1 puts!\npop' >bad.min; {min} bad.min"));
    assert_eq!((run.code, &*run.stdout), (Some(1), "1\n"));
    assert!(run.stderr.starts_with("(!) bad.min(2,3) [pop]: Insufficient"), "{}", run.stderr);
    assert_eq!(shell(&format!("{min} -e '7 exit'")).code, Some(7));
    let run = shell(&format!("yes | head -c 5000000 | {min}"));
    assert!(run.code == Some(1) && run.stderr.contains("does not fit"), "{}", run.stderr);
    let run = shell(&format!("{min} -e '(true) (1) while'"));
    assert!(run.code == Some(1) && run.stderr.contains("Out of memory"), "{}", run.stderr);
    assert_prints(&format!("({min} -e '(true) (1 puts!) while' | head -n 1)"), "1\n");
}

fn passes_on_ctrl_c(port: &str) {
    for program in ["(true) () while", "gets"] {
        let (mut min, mut terminal) = at_terminal(port, &["-e", &format!("7 puts {program}")]);
        terminal.await_text("7\r\n");
        // SAFETY: `kill` takes no pointer, and the process is our own child.
        unsafe { libc::kill(min.0.id().cast_signed(), libc::SIGINT) };
        terminal.await_text("Interrupted");
        assert_eq!(min.0.wait().unwrap().signal(), Some(libc::SIGINT));
    }
}

fn opens_the_shell(port: &str) {
    let (mut min, mut terminal) = at_terminal(port, &[]);
    terminal.await_text("$ ");
    terminal.master.write_all(b"answer puts (true) () while\r").unwrap();
    terminal.await_text("42");
    terminal.master.write_all(b"\x03").unwrap();
    terminal.await_text("Interrupted");
    terminal.master.write_all(b"\x1d").unwrap();
    assert!(min.0.wait().unwrap().success());

    let run = shell(&format!("echo 'answer succ' | min --device {port} -i"));
    assert!(run.code == Some(0) && run.stdout.contains("} -> 43"), "{}", run.stdout);
}

fn exercise(port: &str) {
    runs_programs(port);
    passes_on_ctrl_c(port);
    opens_the_shell(port);
}

#[test]
fn a_console_in_this_process() {
    let pty = Pty::open();
    // The terminal must not echo the banner back to the console.
    serial2::SerialPort::open(&pty.path, 115_200).unwrap();
    let path = pty.path.clone();
    let user = thread::spawn(move || exercise(&path));
    let buffers: &mut Buffers = Box::leak(Box::default());
    let builder = Vm::lite_builder().limits(Limits::with_heap(48 << 10));
    let mut console = Console::new(pty, buffers, builder);
    while !user.is_finished() {
        if console.poll(1000) != Activity::Busy {
            thread::sleep(Duration::from_millis(1));
        }
    }
    user.join().unwrap();
}

#[test]
#[ignore = "needs QEMU, and MIN_FIRMWARE naming a built min-mps2; .ci/run has both"]
fn the_firmware_in_qemu() {
    let firmware = env::var_os("MIN_FIRMWARE").expect("MIN_FIRMWARE is not set");
    let options = "-M mps2-an386 -display none -monitor none -nic none -serial pty -kernel";
    let mut command = Command::new("qemu-system-arm");
    command.args(options.split(' ')).arg(firmware).stdin(Stdio::null()).stdout(Stdio::piped());
    let mut qemu = Process(command.spawn().expect("cannot start qemu-system-arm"));
    let mut notice = String::new();
    BufReader::new(qemu.0.stdout.as_mut().unwrap()).read_line(&mut notice).unwrap();
    let path = notice.split(' ').find(|word| word.starts_with("/dev/")).expect(&notice);
    exercise(path);

    let run = shell(&format!("min --device {path} -e reset"));
    assert!(run.code == Some(1) && run.stderr.contains("has restarted"), "{}", run.stderr);
}

#[test]
fn a_silent_board_is_an_error() {
    let pty = Pty::open();
    let run = shell(&format!("min --device {} -e '1 puts'", pty.path));
    let expected = format!("(!) The board does not answer ('{}' at 115200 baud)\n", pty.path);
    assert_eq!((run.code, &*run.stdout, run.stderr), (Some(1), "", expected));
}

#[test]
fn without_a_port_nothing_runs() {
    for (words, message) in [
        ("--device absent", "Cannot open the serial port 'absent'"),
        ("--device ''", "Cannot open the serial port ''"),
        ("--device", "--device needs the name of a serial port"),
        ("--device absent --baud 0", "--baud"),
    ] {
        let run = shell(&format!("min -e '1 puts' {words}"));
        assert_eq!((run.code, &*run.stdout), (Some(1), ""));
        assert!(run.stderr.contains(message), "{}", run.stderr);
    }
}

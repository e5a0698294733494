//! A board in QEMU, at the other end of its serial port.

use std::io::{Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use crate::firmware::Firmware;

/// After this long a board counts as hung.
pub const PATIENCE: Duration = Duration::from_secs(60);
pub const BANNER: &str = "min shell v";
pub const PROMPT: &str = "\n$ ";

pub struct Emulator {
    qemu: Child,
    input: ChildStdin,
    output: Receiver<Vec<u8>>,
    /// Received, and not yet taken.
    unread: Vec<u8>,
}

impl Emulator {
    /// `min-mps2`, at its first prompt.
    pub fn mps2(firmware: &Firmware) -> Emulator {
        Emulator::boot("mps2-an386", &firmware.mps2, &[])
    }

    /// `min-mps2` at its first prompt, with a TMP105 at the I2C address 72.
    pub fn with_thermometer(firmware: &Firmware) -> Emulator {
        Emulator::boot("mps2-an386", &firmware.mps2, &["-device", "tmp105,address=72"])
    }

    /// `min-stm32f405`, at its first prompt.
    pub fn stm32f405(firmware: &Firmware) -> Emulator {
        Emulator::boot("netduinoplus2", &firmware.stm32f405, &[])
    }

    /// A board at its first prompt. `options` are QEMU's.
    pub fn boot(machine: &str, file: &Path, options: &[&str]) -> Emulator {
        let mut board = Emulator::switch_on(machine, file, options);
        board.await_start();
        board
    }

    pub fn switch_on(machine: &str, file: &Path, options: &[&str]) -> Emulator {
        let mut qemu = Command::new("qemu-system-arm");
        qemu.args(["-M", machine, "-display", "none", "-monitor", "none", "-nic", "none"]);
        Emulator::start(qemu.args(["-serial", "stdio", "-kernel"]).arg(file).args(options))
    }

    /// `command` must be or become a QEMU whose serial port is on the standard streams.
    pub fn start(command: &mut Command) -> Emulator {
        let mut qemu = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            // It warns that the network chip has no peer.
            .stderr(Stdio::null())
            .spawn()
            .expect("qemu-system-arm must be installed");
        let (input, mut pipe) = (qemu.stdin.take().unwrap(), qemu.stdout.take().unwrap());
        let (sender, output) = mpsc::channel();
        thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(count @ 1..) = pipe.read(&mut buffer)
                && sender.send(buffer[..count].to_vec()).is_ok()
            {}
        });
        Emulator { qemu, input, output, unread: Vec::new() }
    }

    /// Waits for the banner and the first prompt, and gives what has come between them.
    pub fn await_start(&mut self) -> String {
        self.read_until(BANNER);
        self.read_until(PROMPT)
    }

    pub fn send(&mut self, bytes: impl AsRef<[u8]>) {
        self.input.write_all(bytes.as_ref()).expect("QEMU has stopped");
    }

    /// Adds to `unread` what comes within `time`.
    fn listen(&mut self, time: Duration) {
        match self.output.recv_timeout(time) {
            Ok(bytes) => self.unread.extend(bytes),
            Err(RecvTimeoutError::Timeout) => {}
            Err(_) => panic!("QEMU has stopped after {:?}", String::from_utf8_lossy(&self.unread)),
        }
    }

    /// Reads what has come or comes within a moment, which may be nothing.
    pub fn read(&mut self, buffer: &mut [u8]) -> usize {
        if self.unread.is_empty() {
            self.listen(Duration::from_millis(20));
        }
        let count = buffer.len().min(self.unread.len());
        buffer[..count].copy_from_slice(self.unread.drain(..count).as_slice());
        count
    }

    /// Takes the output up to and with `end`, and gives what is before that, without CRs.
    pub fn read_until(&mut self, end: &str) -> String {
        let started = Instant::now();
        loop {
            let found = self.unread.windows(end.len()).position(|part| part == end.as_bytes());
            let text = String::from_utf8_lossy(&self.unread[..found.unwrap_or(self.unread.len())]);
            if let Some(length) = found {
                let text = text.replace('\r', "");
                self.unread.drain(..length + end.len());
                return text;
            }
            assert!(started.elapsed() < PATIENCE, "no {end:?} after {text:?}");
            self.listen(Duration::from_secs(1));
        }
    }

    /// Types a line, and gives what comes between its echo and the next prompt.
    pub fn enter(&mut self, line: &str) -> String {
        self.send(format!("{line}\r"));
        let text = self.read_until(PROMPT);
        assert!(!text.contains(BANNER), "the board has restarted: {text}");
        text.split_once('\n').map_or("", |(_echo, answer)| answer).into()
    }

    /// The number that `code` gives.
    pub fn number(&mut self, code: &str) -> usize {
        let answer = self.enter(&format!("{code} puts!"));
        answer.lines().next().and_then(|line| line.parse().ok()).expect(&answer)
    }
}

impl Drop for Emulator {
    fn drop(&mut self) {
        let _ = self.qemu.kill();
        let _ = self.qemu.wait();
    }
}

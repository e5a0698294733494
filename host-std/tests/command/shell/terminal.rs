//! The real `min` at a pseudo-terminal, in a scratch home.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};
use std::{mem, thread};

use tempfile::TempDir;

use crate::pty::Pty;

const PATIENCE: Duration = Duration::from_secs(60);
/// The editor turns bracketed paste on once it reads single keys.
const EDITOR_READY: &str = "\x1b[?2004h";

pub struct Terminal {
    pub home: TempDir,
    child: Child,
    master: File,
    slave: File,
    output: Receiver<Vec<u8>>,
    unread: Vec<u8>,
}

impl Terminal {
    pub fn start() -> Terminal {
        Terminal::with(&[], &[("NO_COLOR", "1")])
    }

    pub fn with(files: &[(&str, &str)], variables: &[(&str, &str)]) -> Terminal {
        let mut terminal = Terminal::running(&[env!("CARGO_BIN_EXE_min")], files, variables);
        terminal.expect("min shell v0.29.1");
        terminal.expect_prompt();
        terminal
    }

    /// Starts a command, and waits for nothing.
    pub fn running(words: &[&str], files: &[(&str, &str)], variables: &[(&str, &str)]) -> Terminal {
        let home = TempDir::new().unwrap();
        for (name, text) in files {
            let path = home.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        let Pty { mut master, slave, .. } = Pty::open();
        let mut command = Command::new(words[0]);
        command.args(&words[1..]);
        command.current_dir(&home).env("HOME", home.path()).env("TERM", "xterm");
        command.env_remove("NO_COLOR").envs(variables.iter().copied());
        let end = || slave.try_clone().unwrap();
        command.stdin(end()).stdout(end()).stderr(end());
        // SAFETY: these calls are safe between `fork` and `exec`, and take no pointer.
        unsafe {
            command.pre_exec(|| {
                libc::signal(libc::SIGINT, libc::SIG_DFL);
                libc::setsid();
                libc::ioctl(0, libc::TIOCSCTTY as _, 0);
                Ok(())
            });
        }
        let (child, (sender, output)) = (command.spawn().unwrap(), channel());
        let keyboard = master.try_clone().unwrap();
        thread::spawn(move || {
            let mut piece = [0; 4096];
            while let Ok(length @ 1..) = master.read(&mut piece) {
                _ = sender.send(piece[..length].to_vec());
            }
        });
        Terminal { home, child, master: keyboard, slave, output, unread: Vec::new() }
    }

    pub fn press(&mut self, keys: impl AsRef<[u8]>) {
        self.master.write_all(keys.as_ref()).unwrap();
    }

    /// Waits for `text`, and gives what came before it.
    #[track_caller]
    pub fn expect(&mut self, text: &str) -> String {
        self.expect_any(&[text])
    }

    #[track_caller]
    fn expect_any(&mut self, texts: &[&str]) -> String {
        let longest = texts.iter().map(|text| text.len()).max().unwrap();
        let (deadline, mut searched) = (Instant::now() + PATIENCE, 0);
        loop {
            let find = |text: &&str| {
                let mut windows = self.unread[searched..].windows(text.len());
                Some((windows.position(|window| window == text.as_bytes())?, text.len()))
            };
            if let Some((offset, length)) = texts.iter().filter_map(find).min() {
                let read: Vec<u8> = self.unread.drain(..searched + offset + length).collect();
                return String::from_utf8_lossy(&read[..searched + offset]).into();
            }
            searched = self.unread.len().saturating_sub(longest);
            match self.output.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
                Ok(piece) => self.unread.extend(piece),
                Err(_) => panic!("no {texts:?} in {:?}", String::from_utf8_lossy(&self.unread)),
            }
        }
    }

    #[track_caller]
    pub fn expect_prompt(&mut self) -> String {
        self.expect(EDITOR_READY)
    }

    /// Waits for a reader that shows no sign of having started.
    pub fn expect_untranslated_returns(&self) {
        let deadline = Instant::now() + PATIENCE;
        while self.mode().c_iflag & libc::ICRNL != 0 {
            assert!(Instant::now() < deadline, "the terminal still turns CR into LF");
            thread::sleep(Duration::from_millis(5));
        }
    }

    fn mode(&self) -> libc::termios {
        // SAFETY: all zeros are a valid `termios`, and the pointer is to a live one.
        unsafe {
            let mut mode = mem::zeroed();
            assert_eq!(libc::tcgetattr(self.slave.as_raw_fd(), &mut mode), 0);
            mode
        }
    }

    /// Presses `keys` and Tab, and then waits until both have been dealt with.
    fn press_tab_after(&mut self, keys: &str) {
        const REDRAWN: &str = "\x1b[?2026l";
        const BELL: &str = "\x07";
        if !keys.is_empty() {
            // Ctrl-L shows that the keys before it are done.
            self.press(format!("{keys}\x0c"));
            self.expect("\x1b[H");
            self.expect(REDRAWN);
        }
        self.press("\t");
        self.expect_any(&[REDRAWN, BELL]);
    }

    /// Presses `keys` and Enter, and checks what is printed before the next prompt.
    #[track_caller]
    pub fn enter(&mut self, keys: &str, expected: &str) {
        // A Tab that other keys follow at once would count as pasted.
        let mut pieces: Vec<&str> = keys.split('\t').collect();
        let last = if keys.starts_with("\x1b[200~") {
            pieces.clear();
            keys
        } else {
            pieces.pop().unwrap()
        };
        for piece in pieces {
            self.press_tab_after(piece);
        }
        self.press(format!("{last}\r"));
        self.expect("\x1b[?2004l");
        let printed = self.expect_prompt();
        assert!(printed.contains(expected), "{keys:?} printed {printed:?}, not {expected:?}");
    }

    pub fn signal(&self, signal: i32) {
        // SAFETY: `kill` takes no pointer, and the process is our child.
        assert_eq!(unsafe { libc::kill(self.child.id() as i32, signal) }, 0);
    }

    /// Waits for the end, and checks that the terminal echoes and reads lines again.
    pub fn finish(&mut self) -> ExitStatus {
        let deadline = Instant::now() + PATIENCE;
        while self.child.try_wait().unwrap().is_none() {
            assert!(Instant::now() < deadline, "min is still running");
            _ = self.output.recv_timeout(Duration::from_millis(5));
        }
        let mode = self.mode();
        assert_ne!(mode.c_iflag & libc::ICRNL, 0);
        let usual = libc::ECHO | libc::ICANON | libc::ISIG;
        assert_eq!(mode.c_lflag & usual, usual);
        self.child.wait().unwrap()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

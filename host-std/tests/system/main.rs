//! Files, archives, stored data and limits, against other programs and bad input.

#![cfg(all(unix, feature = "full"))]

mod archives;
mod crashes;
mod datastores;
mod files;
#[cfg(target_os = "linux")]
mod memory;
mod saved_forms;
mod stopping;
mod stores;
mod waiting;
mod yaml;
mod zones;

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};

/// A scratch folder that is both the current folder and the home of what runs in it.
struct Scratch(tempfile::TempDir);

impl Scratch {
    fn new() -> Scratch {
        Scratch(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn command(&self, program: &str, arguments: &[&str]) -> Command {
        let mut command = Command::new(program);
        command.args(arguments).current_dir(&self.0).env("HOME", self.0.path()).env("TZ", "UTC");
        command.stdin(Stdio::null());
        command
    }

    /// The output of a program that must succeed.
    #[track_caller]
    fn run(&self, program: &str, arguments: &[&str]) -> String {
        let output = self.command(program, arguments).output().expect(program);
        assert!(output.status.success(), "{program} {arguments:?}: {output:?}");
        String::from_utf8_lossy(&output.stdout).trim_end().into()
    }

    #[track_caller]
    fn shell(&self, line: &str) -> String {
        self.run("/bin/sh", &["-c", line])
    }

    /// The stack that `code` leaves.
    #[track_caller]
    fn min(&self, code: &str) -> String {
        self.run(MIN, &["-e", &format!("{code} get-stack puts!")])
    }

    /// `NAME: MESSAGE` of the error that `code` raises.
    #[track_caller]
    fn error(&self, code: &str) -> String {
        let catch = r#"(dup /error print! ": " print! /message puts!)"#;
        self.run(MIN, &["-e", &format!("(({code} \"no error\" puts!) {catch}) try")])
    }

    #[track_caller]
    fn assert_no_temporary_files(&self) {
        assert_eq!(self.shell("find . -name '*.tmp'"), "");
    }
}

const MIN: &str = env!("CARGO_BIN_EXE_min");

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| text.contains(part)), "{text:?} lacks one of {parts:?}");
}

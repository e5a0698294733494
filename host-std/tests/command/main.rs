//! The commands `min` and `litemin`, as a user starts them.

#![cfg(all(unix, feature = "full"))]

mod compiling;
mod device;
mod diagnostics;
mod examples;
mod flags;
mod interrupts;
#[cfg(target_os = "linux")]
mod libraries;
mod output;
mod process;
mod pty;
#[path = "../scratch_shell/mod.rs"]
mod scratch_shell;
mod scripts;
mod shell;

#[track_caller]
fn assert_fails(line: &str, code: i32, message: &str) {
    let run = scratch_shell::shell(line);
    assert_eq!(run.code, Some(code), "{}", run.stderr);
    assert!(run.stderr.contains(message), "{}", run.stderr);
}

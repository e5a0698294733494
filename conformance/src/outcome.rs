//! What a program did.

use std::fmt;

use min_core::{Error, ErrorKind};

/// How a program ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    /// At the end of its text, with this stack.
    Stack(String),
    /// In an uncaught error of this name; `syntax` if the program's own text does not parse.
    Error(String),
    /// By `exit` or `fatal`, with this code.
    Exit(i32),
    /// In a way that no program may: a panic, a signal, a hang.
    Crash(String),
}

impl Ending {
    /// How `case.min` has ended if nothing caught `error`.
    pub fn of(error: &Error) -> Ending {
        let is_in_program = error.position().is_some_and(|at| &at.file[..] == b"case.min");
        match error.kind() {
            ErrorKind::Exit(code) => Ending::Exit((code as u8).into()),
            ErrorKind::Interrupted => Ending::Crash("timed out".into()),
            ErrorKind::Syntax | ErrorKind::Unfinished if is_in_program => {
                Ending::Error("syntax".into())
            }
            _ => Ending::Error(error.name().into()),
        }
    }
}

/// All that a host saw of one run.
#[derive(Clone, Debug)]
pub struct Outcome {
    /// How the program ended.
    pub ending: Ending,
    /// What it wrote to standard output.
    pub stdout: String,
    /// What it wrote to standard error.
    pub stderr: String,
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.ending {
            Ending::Stack(stack) => write!(f, "stack {stack}")?,
            Ending::Error(name) => write!(f, "error {name}")?,
            Ending::Exit(code) => write!(f, "exit {code}")?,
            Ending::Crash(how) => write!(f, "crash: {how}")?,
        }
        for (stream, text) in [("stdout", &self.stdout), ("stderr", &self.stderr)] {
            if !text.is_empty() {
                write!(f, "\n          {stream} {text:?}")?;
            }
        }
        Ok(())
    }
}

/// Bytes as the cases write them: what is not UTF-8 becomes `\xNN`.
pub fn text_of(bytes: &[u8]) -> String {
    let pieces = bytes.utf8_chunks();
    pieces.map(|piece| format!("{}{}", piece.valid(), piece.invalid().escape_ascii())).collect()
}

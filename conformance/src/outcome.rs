//! What a program did, and whether its case wanted that.

use std::fmt;

use min_core::{Error, ErrorKind};

use crate::{Case, Host};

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

impl Outcome {
    fn satisfies(&self, case: &Case, expected: &Ending) -> bool {
        let ends_well = match (expected, &self.ending) {
            (Ending::Error(wanted), Ending::Error(name)) => {
                (wanted == "any" || wanted == name) && !self.stderr.trim().is_empty()
            }
            (expected, actual) => expected == actual,
        };
        ends_well && self.stdout == case.stdout && self.stderr.contains(&case.stderr)
    }
}

/// Runs `case` on `host`. A failure shows the program, the expected and the actual result.
pub fn check(host: &dyn Host, case: &Case) -> Result<(), String> {
    let ending = case.ending().ok_or("the case does not say how it ends")?;
    let actual = host.run(case).map_err(|error| format!("the case could not be run: {error}"))?;
    if actual.satisfies(case, &ending) {
        return Ok(());
    }
    let expected = Outcome { ending, stdout: case.stdout.clone(), stderr: case.stderr.clone() };
    let program = case.code.trim_end().replace('\n', "\n          ");
    Err(format!("program:  {program}\nexpected: {expected}\nactual:   {actual}"))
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::InProcess;

    fn verdict(yaml: &str) -> Result<(), String> {
        check(&InProcess::PLAIN, &serde_saphyr::from_str(yaml).unwrap())
    }

    #[test]
    fn a_failure_shows_program_expected_and_actual() {
        let report = verdict("{code: 1 2 +, stack: (4)}").unwrap_err();
        assert_eq!(report, "program:  1 2 +\nexpected: stack (4)\nactual:   stack (3)");
    }

    #[test]
    fn every_part_of_a_result_is_compared() {
        assert_eq!(verdict(r#"{code: 1 puts, stack: (1), stdout: "1\n"}"#), Ok(()));
        for wrong in [
            "{code: 1 puts, stack: (1)}",
            "{code: 1 dup, stack: (1 1), stderr: missing}",
            "{code: 1 dup, error: any}",
            "{code: pop, error: MinInvalidError}",
            "{code: pop, error: syntax}",
            "{code: 3 exit, exit: 4}",
        ] {
            assert!(verdict(wrong).is_err(), "{wrong} passed");
        }
    }
}

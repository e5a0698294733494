//! The log: lines on the console that a level can hide.

use core::fmt;

use super::Stream;
use crate::error::{Output, write_word};
use crate::number::int_text;
use crate::{Error, ErrorKind, Excerpt, Form, Result, Value, Vm};

/// How much is logged: a line is written if its level is at or above the current one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    /// Also the stack and each word before it runs.
    Debug,
    /// Also definitions, bindings, modules, imports and loads.
    Info,
    /// Also `notice` lines and the trace of an uncaught error.
    #[default]
    Notice,
    /// Also warnings.
    Warn,
    /// Also errors.
    Error,
    /// Only `fatal`.
    Fatal,
    /// Nothing.
    None,
}

impl Level {
    /// The level of this lower-case name. Any other word means [`Level::Warn`].
    pub fn named(name: &[u8]) -> Level {
        [Level::Debug, Level::Info, Level::Notice, Level::Error, Level::Fatal, Level::None]
            .iter()
            .copied()
            .find(|level| level.name().as_bytes() == name)
            .unwrap_or(Level::Warn)
    }

    /// The name that `loglevel` takes.
    pub fn name(self) -> &'static str {
        match self {
            Level::Debug => "debug",
            Level::Info => "info",
            Level::Notice => "notice",
            Level::Warn => "warn",
            Level::Error => "error",
            Level::Fatal => "fatal",
            Level::None => "none",
        }
    }

    fn stream(self) -> Stream {
        if self < Level::Warn { Stream::Stdout } else { Stream::Stderr }
    }

    /// The start of a line, and the last digit of its ANSI colour.
    fn prefix(self) -> (&'static [u8; 4], u8) {
        match self {
            Level::Debug => (b"--- ", b'5'),
            Level::Info => (b"(i) ", b'6'),
            Level::Notice => (b"    ", b'7'),
            Level::Warn => (b"(!) ", b'3'),
            Level::Error => (b"(!) ", b'1'),
            Level::Fatal | Level::None => (b"(x) ", b'1'),
        }
    }
}

/// A line of the log that has been started.
struct Line<'a> {
    vm: &'a Vm,
    stream: Stream,
    /// The first failure, after which nothing more is written.
    outcome: Result<()>,
}

impl Line<'_> {
    fn bytes(&mut self, bytes: &[u8]) {
        if self.outcome.is_ok() {
            self.outcome = self.vm.write(self.stream, bytes);
        }
    }

    fn value(&mut self, value: &Value, form: Form) {
        if self.outcome.is_ok() {
            let written = self.vm.budget.work(1);
            self.outcome =
                written.and_then(|()| self.vm.write_value(self.stream, value, form).map(drop));
        }
    }

    fn text(&mut self, write: &dyn Fn(Output<'_>)) {
        write(&mut |piece| self.bytes(piece.as_bytes()));
    }
}

impl fmt::Write for Line<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.bytes(text.as_bytes());
        if self.outcome.is_ok() { Ok(()) } else { Err(fmt::Error) }
    }
}

impl Vm {
    /// Logs a line from `format_args!`, if `level` is at or above the current one.
    pub fn log(&self, level: Level, text: fmt::Arguments<'_>) -> Result<()> {
        // The line keeps the console's error, for which `fmt::Error` has no room.
        self.log_line(level, level.stream(), &|line| _ = fmt::write(line, text))
    }

    /// Logs an uncaught error at the level `error` and its trace at the level `notice`, both to
    /// stderr. It needs no memory. An `exit` is no failure, and logs nothing.
    pub fn report(&self, error: &Error) {
        if !matches!(error.kind(), ErrorKind::Exit(_)) {
            // If the console fails too, there is nowhere left to say so.
            let _ = self.log_error(error);
        }
        let _ = self.flush();
    }

    fn log_error(&self, error: &Error) -> Result<()> {
        let log = |level: Level, write: &dyn Fn(Output<'_>)| {
            self.log_line(level, Stream::Stderr, &|line| line.text(write))
        };
        log(Level::Error, &|output| error.write(output))?;
        let (callers, omitted) = error.trace();
        for word in error.token().iter().chain(callers.iter()) {
            log(Level::Notice, &|output| write_word(word, "in symbol: ", output))?;
        }
        if omitted > 0 {
            log(Level::Notice, &|output| {
                output("... and ");
                Excerpt(&int_text(omitted as i64)).write(output);
                output(" more");
            })?;
        }
        Ok(())
    }

    /// Logs a value as `puts` shows it.
    pub(crate) fn log_value(&self, level: Level, value: &Value) -> Result<()> {
        self.log_line(level, level.stream(), &|line| line.value(value, Form::Plain))
    }

    /// Logs `[action] name = value` at the level `info`.
    pub(crate) fn log_action(
        &self,
        action: &str,
        name: &[u8],
        value: Option<&Value>,
    ) -> Result<()> {
        self.log_line(Level::Info, Stream::Stdout, &|line| {
            line.bytes(b"[");
            line.bytes(action.as_bytes());
            line.bytes(b"] ");
            line.text(&|output| Excerpt(name).write(output));
            if let Some(value) = value {
                line.bytes(b" = ");
                line.value(value, Form::Source);
            }
        })
    }

    /// Logs the stack and the word that is about to run, at the level `debug`.
    pub(crate) fn log_step(&self, word: &[u8]) -> Result<()> {
        self.log_line(Level::Debug, Stream::Stdout, &|line| {
            line.bytes(b"(");
            for item in self.stack() {
                line.value(item, Form::Source);
                line.bytes(b" ");
            }
            line.bytes(word);
            line.bytes(b")");
        })
    }

    fn log_line(&self, level: Level, stream: Stream, fill: &dyn Fn(&mut Line<'_>)) -> Result<()> {
        if level < self.log_level() || level == Level::None {
            return Ok(());
        }
        let mut line = Line { vm: self, stream, outcome: Ok(()) };
        let (prefix, colour) = level.prefix();
        let is_coloured = self.is_terminal(stream);
        if is_coloured {
            line.bytes(&[0x1b, b'[', b'3', colour, b'm']);
        }
        line.bytes(prefix);
        fill(&mut line);
        // A line that fails halfway is still ended, or its colour would stay on.
        line.outcome.and(self.write(stream, if is_coloured { b"\x1b[0m\n" } else { b"\n" }))
    }
}

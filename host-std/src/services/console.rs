//! The process's standard streams.

use std::io::{self, BufRead, IsTerminal, Read, Write};

use min_core::host::{Console, Input, Request, Stream};
use min_core::{Budget, Error, Result, Str};

use super::Environment;
use crate::os::output::{self, BUFFER_SIZE, Failure};
use crate::os::terminal::{KeyMode, ReturnMode};
use crate::os::{OrFail, keyboard};

/// What a shell reports for a program that wrote to a closed pipe.
const BROKEN_PIPE_CODE: i64 = 141;
const LONGEST_PROMPT: usize = 1024;
const CTRL_C: u8 = 3;
const CTRL_D: u8 = 4;
const BACKSPACE: u8 = 8;
const CTRL_U: u8 = 21;
const DELETE: u8 = 127;
const RUB_OUT: &[u8] = b"\x08 \x08";

/// A [`Console`] on stdin, stdout and stderr.
///
/// Output is buffered: by line for stderr and a terminal, else until the buffer is full, the other
/// stream is written, input is read or this is dropped. A closed pipe ends the program quietly.
/// Under [`cli::main`](crate::cli::main), output also leaves after 50 ms, and on SIGTERM or SIGHUP.
pub struct StandardStreams {
    /// An embedder's buffer, in place of the command's. It serves both streams, to keep their order.
    pending: Vec<u8>,
    pending_stream: Stream,
    is_stdout_terminal: bool,
    /// Asked at the first read.
    is_stdin_terminal: Option<bool>,
    editor: Option<LineEditor>,
    /// The unfinished line on a terminal, which an editor redraws as its prompt.
    row: Vec<u8>,
}

/// Reads a line after a prompt that is on the screen. Gives `None` if there is no terminal for it.
pub(crate) type LineEditor = fn(&[u8]) -> Option<Result<Input>>;

impl StandardStreams {
    /// The console of this process.
    pub fn new() -> StandardStreams {
        let is_stdout_terminal = io::stdout().is_terminal();
        let (pending, row) = Default::default();
        StandardStreams {
            pending,
            pending_stream: Stream::Stdout,
            is_stdout_terminal,
            is_stdin_terminal: None,
            editor: None,
            row,
        }
    }

    pub(crate) fn with_editor(editor: LineEditor) -> StandardStreams {
        let mut streams = StandardStreams::new();
        streams.editor = Some(editor);
        streams
    }

    fn note_row(&mut self, bytes: &[u8]) {
        let start = bytes.iter().rposition(|&byte| byte == b'\n').inspect(|_| self.row.clear());
        let row = &bytes[start.map_or(0, |end| end + 1)..];
        self.row.extend(row.iter().take(LONGEST_PROMPT - self.row.len()));
    }

    fn hold(&mut self, stream: Stream, bytes: &[u8]) -> Result<()> {
        if stream != self.pending_stream || self.pending.len() + bytes.len() > BUFFER_SIZE {
            self.flush()?;
            self.pending_stream = stream;
            if bytes.len() > BUFFER_SIZE {
                return send(stream, bytes);
            }
        }
        self.pending.extend_from_slice(bytes);
        Ok(())
    }

    /// A console of Windows gives no more than a line to a read, so stdin's buffer does no harm.
    fn is_at_keyboard(&mut self) -> bool {
        cfg!(unix) && *self.is_stdin_terminal.get_or_insert_with(|| io::stdin().is_terminal())
    }

    fn read_typed_line(&self, budget: &Budget) -> Result<Option<Vec<u8>>> {
        let is_dumb = self.is_stdout_terminal && std::env::var("TERM").is_ok_and(|it| it == "dumb");
        let mode = is_dumb.then(ReturnMode::enter).flatten();
        let mut line = Vec::new();
        loop {
            match read_typed_byte(budget)? {
                Some(CTRL_D) if line.is_empty() => return Ok(None),
                None => return Ok((!line.is_empty()).then_some(line)),
                // The echo of a CR stays on its row.
                Some(b'\r') if mode.as_ref().is_some_and(ReturnMode::echoes) => {
                    return send(Stream::Stdout, b"\n").map(|()| Some(line));
                }
                Some(b'\r' | b'\n') => return Ok(Some(line)),
                Some(byte) => budget.push(&mut line, byte)?,
            }
        }
    }

    fn read_hidden_line(budget: &Budget) -> Result<Option<Vec<u8>>> {
        let Some(_mode) = KeyMode::enter() else { return read_line(budget) };
        let starts_character = |byte: &u8| byte & 0xC0 != 0x80;
        let mut line = Vec::new();
        loop {
            let echo: &[u8] = match read_key(budget)? {
                None | Some(CTRL_D) if line.is_empty() => return Ok(None),
                None | Some(b'\n') => break,
                Some(CTRL_U) => &RUB_OUT.repeat(line.drain(..).filter(starts_character).count()),
                Some(BACKSPACE | DELETE) => match line.iter().rposition(starts_character) {
                    Some(start) => {
                        line.truncate(start);
                        RUB_OUT
                    }
                    None => b"",
                },
                Some(byte) => {
                    budget.push(&mut line, byte)?;
                    if starts_character(&byte) { b"*" } else { b"" }
                }
            };
            send(Stream::Stdout, echo)?;
        }
        send(Stream::Stdout, b"\n")?;
        Ok(Some(line))
    }
}

impl Default for StandardStreams {
    fn default() -> StandardStreams {
        StandardStreams::new()
    }
}

impl Drop for StandardStreams {
    fn drop(&mut self) {
        // A host that wants to hear of a failure flushes first.
        _ = self.flush();
    }
}

impl Console for StandardStreams {
    fn write(&mut self, stream: Stream, bytes: &[u8]) -> Result<()> {
        if self.is_stdout_terminal && stream == Stream::Stdout {
            self.note_row(bytes);
        }
        match output::hold(stream, bytes) {
            Some(Ok(())) => {}
            Some(Err(failure)) => return unwritable(failure),
            None => self.hold(stream, bytes)?,
        }
        let is_by_line = stream == Stream::Stderr || self.is_stdout_terminal;
        if is_by_line && bytes.contains(&b'\n') { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> Result<()> {
        if self.pending.is_empty() {
            return output::flush().or_else(unwritable);
        }
        let outcome = send(self.pending_stream, &self.pending);
        self.pending.clear();
        outcome
    }

    fn is_terminal(&self, stream: Stream) -> bool {
        // The core asks only to choose colours.
        if Environment::default().refuses_colour() {
            return false;
        }
        match stream {
            Stream::Stdout => self.is_stdout_terminal,
            Stream::Stderr => io::stderr().is_terminal(),
        }
    }

    fn read(&mut self, request: Request, budget: &Budget) -> Result<Input> {
        let row = std::mem::take(&mut self.row);
        if let (Request::Line, Some(edit)) = (request, self.editor)
            && self.is_stdout_terminal
            && let Some(answer) = budget.check_stop().map(|()| edit(&row))?
        {
            return answer;
        }
        let bytes = match request {
            Request::Line if self.is_at_keyboard() => self.read_typed_line(budget)?,
            Request::Line => read_line(budget)?,
            Request::HiddenLine => Self::read_hidden_line(budget)?,
            Request::Key => match KeyMode::enter() {
                Some(_mode) => read_key(budget)?,
                None => read_byte()?,
            }
            .map(|byte| vec![byte]),
        };
        Ok(bytes.map_or(Input::End, |bytes| Input::Ready(Str::from(bytes))))
    }
}

fn send(stream: Stream, bytes: &[u8]) -> Result<()> {
    // What an embedder has printed itself comes first.
    let outcome = if stream == Stream::Stdout { io::stdout().flush() } else { Ok(()) };
    outcome
        .and_then(|()| output::write_all(stream, bytes))
        .or_else(|cause| unwritable((stream, cause)))
}

#[cold]
fn unwritable((stream, cause): Failure) -> Result<()> {
    if cause.kind() == io::ErrorKind::BrokenPipe {
        return Err(Error::exit(BROKEN_PIPE_CODE));
    }
    Err(cause).or_fail("write to", if stream == Stream::Stdout { b"stdout" } else { b"stderr" })
}

fn read_byte() -> Result<Option<u8>> {
    io::stdin().lock().bytes().next().transpose().or_fail("read", b"stdin")
}

fn read_typed_byte(budget: &Budget) -> Result<Option<u8>> {
    crate::os::unless_stopped(budget, keyboard::read_byte)?.or_fail("read", b"stdin")
}

/// A byte from a terminal in [`KeyMode`].
fn read_key(budget: &Budget) -> Result<Option<u8>> {
    match read_typed_byte(budget)? {
        Some(CTRL_C) => Err(Error::interrupted()),
        Some(b'\r') => Ok(Some(b'\n')),
        key => Ok(key),
    }
}

fn read_line(budget: &Budget) -> Result<Option<Vec<u8>>> {
    let mut input = io::stdin().lock();
    let mut line = Vec::new();
    // A Ctrl-C that came while the prompt was written would not wake the read.
    budget.check_stop()?;
    loop {
        let available = match input.fill_buf() {
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {
                budget.check_stop()?;
                continue;
            }
            outcome => outcome.or_fail("read", b"stdin")?,
        };
        if available.is_empty() {
            return Ok((!line.is_empty()).then_some(line));
        }
        let end = available.iter().position(|&byte| byte == b'\n');
        let length = end.unwrap_or(available.len());
        budget.extend(&mut line, &available[..length])?;
        input.consume(length + usize::from(end.is_some()));
        if end.is_some() {
            line.pop_if(|last| *last == b'\r');
            return Ok(Some(line));
        }
    }
}

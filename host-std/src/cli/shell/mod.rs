//! The shell: a loop that prompts, reads, runs and prints. How a line is typed is up to its
//! [`LineSource`].

use min_core::host::{Input, Request, Stream};
use min_core::{Error, ErrorKind, Form, Parser, Result, Str, Vm, invalid};

use super::{LANGUAGE_VERSION, Session, interrupt};

const FALLBACK_PROMPT: &str = "$ ";
const CONTINUATION_PROMPT: &[u8] = b"... ";

/// Where the shell's lines come from.
trait LineSource {
    /// Shows `prompt` and reads a line; `None` at the end of the input. Ctrl-C is an error of the
    /// kind `Interrupted`. No program is in progress, so an editor may run code on `session`.
    fn read_line(&mut self, session: &mut Session, prompt: &[u8]) -> Result<Option<Str>>;
}

/// Reads from the interpreter's console, as `gets` does.
struct ConsoleLines;

impl LineSource for ConsoleLines {
    fn read_line(&mut self, session: &mut Session, prompt: &[u8]) -> Result<Option<Str>> {
        session.vm.write(Stream::Stdout, prompt)?;
        loop {
            match session.vm.read(Request::Line)? {
                Input::Ready(line) => return Ok(Some(line)),
                Input::End => return Ok(None),
                Input::Pending => session.vm.budget().check_stop()?,
            }
        }
    }
}

/// The shell of `-i`.
pub(super) fn full(session: &mut Session) -> Result<()> {
    session.vm.write(Stream::Stdout, format!("min shell v{LANGUAGE_VERSION}\n").as_bytes())?;
    converse(session, &mut ConsoleLines)
}

/// The shell of `-j`.
pub(super) fn plain(session: &mut Session) -> Result<()> {
    converse(session, &mut ConsoleLines)
}

fn converse(session: &mut Session, lines: &mut dyn LineSource) -> Result<()> {
    interrupt::watch_for_shell();
    loop {
        let prompt = evaluate_prompt(session)
            .or_else(|error| survive(&session.vm, error).map(|()| FALLBACK_PROMPT.into()))?;
        let line = match lines.read_line(session, &prompt) {
            Ok(Some(line)) => line,
            Ok(None) => return Ok(()),
            Err(error) if error.kind() == ErrorKind::Interrupted => return Ok(()),
            Err(error) => return Err(error),
        };
        let outcome = match complete(session, lines, line) {
            Ok(text) if text.is_empty() => Ok(()),
            Ok(text) => run_line(session, text).and_then(|()| print_result(&session.vm)),
            Err(error) if error.kind() == ErrorKind::Interrupted => {
                session.vm.write(Stream::Stdout, b"\n")
            }
            Err(error) => Err(error),
        };
        outcome.or_else(|error| survive(&session.vm, error))?;
    }
}

/// Reports the error and lets the shell go on, unless it is an `exit`.
fn survive(vm: &Vm, error: Error) -> Result<()> {
    if let ErrorKind::Exit(_) = error.kind() {
        return Err(error);
    }
    vm.report(&error);
    Ok(())
}

fn evaluate_prompt(session: &mut Session) -> Result<Str> {
    let height = session.vm.stack().len();
    session.vm.start_line(Parser::new("prompt".into(), "<prompt>".into()))?;
    session.finish()?;
    // A prompt that gives nothing must not cost the user a value at every turn.
    let value = if session.vm.stack().len() > height { Some(session.vm.pop()?) } else { None };
    let text = value.as_ref().and_then(|value| value.as_str()).cloned();
    text.ok_or_else(|| invalid!("The symbol 'prompt' must give a string"))
}

fn parser(text: Str) -> Parser {
    Parser::new(text, "<repl>".into())
}

/// Adds lines to `text` until no bracket, string or comment is open.
fn complete(session: &mut Session, lines: &mut dyn LineSource, mut text: Str) -> Result<Str> {
    while let Some(unfinished) = left_open(&session.vm, &text)? {
        let Some(line) = lines.read_line(session, CONTINUATION_PROMPT)? else {
            session.vm.report(&unfinished);
            return Err(Error::exit(0));
        };
        text.append(b"\n", session.vm.budget())?;
        text.append(&line, session.vm.budget())?;
    }
    Ok(text)
}

/// The syntax error of `text`, if more text could mend it.
fn left_open(vm: &Vm, text: &Str) -> Result<Option<Error>> {
    let mut parser = parser(text.clone());
    loop {
        match parser.next_value(vm.budget()) {
            Ok(Some(_)) => {}
            Ok(None) => return Ok(None),
            Err(error) => match error.kind() {
                ErrorKind::Unfinished => return Ok(Some(error)),
                // The values before the fault still run, as in a script.
                ErrorKind::Syntax => return Ok(None),
                _ => return Err(error),
            },
        }
    }
}

fn run_line(session: &mut Session, text: Str) -> Result<()> {
    session.vm.start_line(parser(text))?;
    let outcome = session.finish();
    // A Ctrl-C that the line has not seen must not count as one at the next prompt.
    outcome.and(session.vm.budget().check_stop())
}

fn print_result(vm: &Vm) -> Result<()> {
    let Some(top) = vm.stack().last() else { return Ok(()) };
    vm.write(Stream::Stdout, format!("{{{}}} -> ", vm.stack().len()).as_bytes())?;
    let outcome = vm.write_value(Stream::Stdout, top, Form::Source);
    outcome.and(vm.write(Stream::Stdout, b"\n"))
}

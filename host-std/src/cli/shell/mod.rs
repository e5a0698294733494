//! The shell: a loop that prompts, reads, runs and prints. How a line is typed is up to its
//! [`LineSource`].

mod assistant;
mod colours;
mod completion;
mod editor;
mod history;
mod keys;
mod open_text;

pub(super) use editor::read_answer;

use std::io::{self, IsTerminal};

use editor::Editor;
use history::HistoryFile;
use min_core::host::{Input, Request, Stream};
use min_core::{Error, ErrorKind, Form, Parser, Result, Str, Vm, invalid};
use open_text::OpenText;

use super::{LANGUAGE_VERSION, Session, interrupt};
use crate::modules::sys::SharedKeyboard;
use crate::os::terminal::KeptLine;

const FALLBACK_PROMPT: &str = "$ ";
const CONTINUATION_PROMPT: &[u8] = b"... ";
/// Up to this size, unfinished text is parsed after every line, to show a syntax error at once.
const ALWAYS_PARSED_SIZE: usize = 4 << 10;

/// Where the shell's lines come from.
trait LineSource {
    /// Shows `prompt` and reads a line; `None` at the end of the input. Ctrl-C is an error of the
    /// kind `Interrupted`. No program is in progress, so an editor may run code on `session`.
    fn read_line(
        &mut self,
        session: &mut Session,
        prompt: &[u8],
        open: OpenText,
    ) -> Result<Option<Str>>;

    /// Offers `text` for recall at later prompts.
    fn remember(&mut self, _text: &[u8]) {}
}

/// Reads from the interpreter's console, as `gets` does.
struct ConsoleLines;

impl LineSource for ConsoleLines {
    fn read_line(
        &mut self,
        session: &mut Session,
        prompt: &[u8],
        open: OpenText,
    ) -> Result<Option<Str>> {
        let kept = KeptLine::enter();
        loop {
            session.vm.write(Stream::Stdout, prompt)?;
            let line = console_line(&session.vm);
            let is_interrupt =
                line.as_ref().is_err_and(|error| error.kind() == ErrorKind::Interrupted);
            let was_half_typed = is_interrupt && kept.as_ref().is_some_and(KeptLine::clear);
            if was_half_typed || (open.is_open() && line.is_err()) {
                // The next prompt needs a row of its own.
                session.vm.write(Stream::Stdout, b"\n")?;
            }
            if !was_half_typed || open.is_open() {
                return line;
            }
        }
    }
}

fn console_line(vm: &Vm) -> Result<Option<Str>> {
    loop {
        match vm.read(Request::Line)? {
            Input::Ready(line) => return Ok(Some(line)),
            Input::End => return Ok(None),
            Input::Pending => vm.budget().check_stop()?,
        }
    }
}

/// The shell of `-i`.
pub(super) fn full(session: &mut Session) -> Result<()> {
    session.vm.write(Stream::Stdout, format!("min shell v{LANGUAGE_VERSION}\n").as_bytes())?;
    let history = HistoryFile::in_home();
    match Editor::open(&history) {
        Some(mut editor) => converse(session, &mut editor, Some(&history)),
        None => converse(session, &mut ConsoleLines, Some(&history)),
    }
}

/// The shell of `-j`.
pub(super) fn plain(session: &mut Session) -> Result<()> {
    converse(session, &mut ConsoleLines, None)
}

fn converse(
    session: &mut Session,
    lines: &mut dyn LineSource,
    history: Option<&HistoryFile>,
) -> Result<()> {
    interrupt::watch_for_shell();
    if io::stdin().is_terminal() {
        session.vm.set_state(SharedKeyboard);
    }
    let mut prompt_failure = None;
    loop {
        let prompt = prompt_or_fallback(session, &mut prompt_failure)?;
        let line = match lines.read_line(session, &prompt, OpenText::default()) {
            Ok(Some(line)) => line,
            Ok(None) => return Ok(()),
            Err(error) if error.kind() == ErrorKind::Interrupted => return Ok(()),
            Err(error) => return Err(error),
        };
        let text = complete(session, lines, line);
        if let (Ok(text), Some(history)) = (&text, history)
            && !history::is_blank(text)
        {
            lines.remember(text);
            history.add(text);
        }
        let outcome = match text {
            Ok(text) if text.is_empty() => Ok(()),
            Ok(text) => run_line(session, text).and_then(|()| print_result(&session.vm)),
            Err(error) if error.kind() == ErrorKind::Interrupted => Ok(()),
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
    if error.kind() == ErrorKind::Interrupted && io::stdout().is_terminal() {
        // The terminal has echoed `^C`.
        vm.write(Stream::Stdout, b"\n")?;
    }
    crate::diagnostics::report(vm, &error);
    Ok(())
}

/// A prompt that goes on failing in one way, as in a deleted folder, is reported only once.
fn prompt_or_fallback(session: &mut Session, last_failure: &mut Option<String>) -> Result<Str> {
    let reported = last_failure.take();
    evaluate_prompt(session).or_else(|error| {
        *last_failure = error.kind().is_catchable().then(|| error.message().to_string());
        if reported.is_none() || reported != *last_failure {
            survive(&session.vm, error)?;
        }
        Ok(FALLBACK_PROMPT.into())
    })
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
    let (mut open, mut parsed_size) = (OpenText::default(), 0);
    open.add_line(&text);
    while open.is_open() {
        // Parsing a long paste only when it has doubled keeps the work linear.
        if text.len() <= ALWAYS_PARSED_SIZE || text.len() / 2 >= parsed_size {
            parsed_size = text.len();
            if left_open(&session.vm, &text)?.is_none() {
                break;
            }
        }
        let Some(line) = lines.read_line(session, CONTINUATION_PROMPT, open)? else {
            let Some(unfinished) = left_open(&session.vm, &text)? else { break };
            crate::diagnostics::report(&session.vm, &unfinished);
            return Err(Error::exit(0));
        };
        open.add_line(&line);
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

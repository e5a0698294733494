//! Lines from the line editor.

use std::io::{self, IsTerminal};
use std::{env, mem};

use min_core::host::{Input, Stream};
use min_core::{Error, Result, Str, invalid};
use rustyline::error::ReadlineError;
use rustyline::history::MemHistory;
use rustyline::{CompletionType, Config, Event, EventHandler, Prompt};

use super::assistant::Assistant;
use super::history::{HistoryFile, MOST_LINES};
use super::keys::{AnswerKeys, Departure, Keys};
use super::open_text::OpenText;
use super::{LineSource, Session, survive};
use crate::os::keyboard::{self, Purpose};
use crate::os::terminal;

/// The shell and `gets` use the same type, so that the editor's code is there only once.
type LineEditor = rustyline::Editor<Assistant, MemHistory>;

pub(super) struct Editor {
    editor: LineEditor,
    keys: Keys,
}

impl Editor {
    /// Gives `None` unless the input and output are a terminal that can move its cursor.
    pub fn open(history: &HistoryFile) -> Option<Editor> {
        has_cursor().then_some(())?;
        let config = Config::builder()
            .max_history_size(MOST_LINES)
            .ok()?
            .completion_type(CompletionType::List)
            .check_cursor_position(cfg!(windows))
            .build();
        let lines = MemHistory::with_config(&config);
        let mut editor = rustyline::Editor::with_history(config, lines).ok()?;
        let keys = Keys::default();
        editor.set_helper(Some(Assistant::new(keys.clone())));
        editor.bind_sequence(Event::Any, EventHandler::Conditional(Box::new(keys.clone())));
        for line in history.lines() {
            _ = editor.add_history_entry(line);
        }
        terminal::remember_mode();
        Some(Editor { editor, keys })
    }

    /// Lends the interpreter to the assistant, or takes it back.
    fn exchange(&mut self, session: &mut Session, open: OpenText) {
        if let Some(assistant) = self.editor.helper_mut() {
            mem::swap(&mut assistant.vm, &mut session.vm);
            assistant.open = open;
        }
    }

    /// The editor wipes the row of its prompt, which may hold output without a final newline. A
    /// row's worth of spaces reaches the next row only then, and needs no answer from the terminal.
    fn reach_empty_row(&mut self, session: &Session) -> Result<()> {
        if let Some((columns, _)) = self.editor.dimensions().filter(|_| cfg!(unix)) {
            let spaces = " ".repeat(columns.into());
            session.vm.write(Stream::Stdout, format!("{spaces}\r").as_bytes())?;
        }
        Ok(())
    }
}

impl LineSource for Editor {
    fn read_line(
        &mut self,
        session: &mut Session,
        prompt: &[u8],
        open: OpenText,
    ) -> Result<Option<Str>> {
        let prompt = String::from_utf8_lossy(prompt);
        let (mut line, mut cursor) = (String::new(), 0);
        loop {
            terminal::restore_mode();
            if !open.is_open() {
                self.reach_empty_row(session)?;
            }
            session.vm.flush()?;
            self.keys.start_line(&session.vm);
            self.exchange(session, open);
            let around_cursor = line.split_at_checked(cursor).unwrap_or((&line, ""));
            let outcome = edit(&mut self.editor, Purpose::Code, &prompt, around_cursor);
            self.exchange(session, open);
            line = match outcome {
                Ok(line) => line,
                Err(ReadlineError::Eof) => return Ok(None),
                Err(ReadlineError::Interrupted) => return Err(Error::interrupted()),
                Err(ReadlineError::Io(cause)) if cause.kind() == io::ErrorKind::InvalidData => {
                    survive(&session.vm, invalid!("The terminal sent text that is not UTF-8"))?;
                    continue;
                }
                Err(cause) => return Err(invalid!("Cannot read from the terminal: {cause}")),
            };
            let departure = self.keys.state().departure.take();
            match departure {
                None => return Str::new(line.as_bytes(), session.vm.budget()).map(Some),
                Some(Departure::EndOfInput) => return Ok(None),
                Some(Departure::Interrupt) if line.is_empty() || open.is_open() => {
                    return Err(Error::interrupted());
                }
                Some(Departure::Interrupt) => line.clear(),
                Some(Departure::Bound(key, offset)) => {
                    cursor = offset;
                    let Some(code) = session.vm.key_binding(key) else { continue };
                    let outcome = session.vm.begin(code).and_then(|()| session.finish());
                    outcome.or_else(|error| survive(&session.vm, error))?;
                }
            }
        }
    }

    fn remember(&mut self, text: &[u8]) {
        _ = self.editor.add_history_entry(String::from_utf8_lossy(text.trim_ascii_end()));
    }
}

/// The editor first asks for its prompt when it has set the terminal's mode and read nothing yet.
struct AttachingPrompt<'a>(&'a str);

impl Prompt for AttachingPrompt<'_> {
    fn raw(&self) -> &str {
        keyboard::attach();
        self.0
    }
}

/// Reads one line, and leaves what follows it to the next reader.
fn edit(
    editor: &mut LineEditor,
    purpose: Purpose,
    prompt: &str,
    around_cursor: (&str, &str),
) -> rustyline::Result<String> {
    let prompt = AttachingPrompt(prompt);
    keyboard::feeding(purpose, || editor.readline_with_initial(&prompt, around_cursor))?
}

fn has_cursor() -> bool {
    let is_dumb = env::var("TERM")
        .is_ok_and(|name| ["dumb", "emacs", "cons25"].contains(&&*name.to_ascii_lowercase()));
    !is_dumb && io::stdin().is_terminal() && io::stdout().is_terminal()
}

/// Reads a line for `gets` and its like: editing keys, but no history or completion.
pub(crate) fn read_answer(prompt: &[u8]) -> Option<Result<Input>> {
    has_cursor().then_some(())?;
    let config = Config::builder().check_cursor_position(false).build();
    let lines = MemHistory::with_config(&config);
    let mut editor = LineEditor::with_history(config, lines).ok()?;
    editor.bind_sequence(Event::Any, EventHandler::Conditional(Box::new(AnswerKeys)));
    terminal::remember_mode();
    Some(match edit(&mut editor, Purpose::Answer, &String::from_utf8_lossy(prompt), ("", "")) {
        Ok(line) => Ok(Input::Ready(line.into_bytes().into())),
        Err(ReadlineError::Eof) => Ok(Input::End),
        Err(ReadlineError::Interrupted) => Err(Error::interrupted()),
        Err(cause) => Err(invalid!("Cannot read from the terminal: {cause}")),
    })
}

impl Drop for Editor {
    fn drop(&mut self) {
        terminal::restore_mode();
    }
}

//! Lines from the line editor.

use std::io::{self, IsTerminal};
use std::{env, mem};

use min_core::host::{Input, Stream};
use min_core::{Error, Result, Str, invalid};
use rustyline::error::ReadlineError;
use rustyline::history::MemHistory;
use rustyline::{CompletionType, Config, Event, EventHandler};

use super::assistant::Assistant;
use super::history::{HistoryFile, MOST_LINES};
use super::keys::{Departure, Keys};
use super::open_text::OpenText;
use super::{LineSource, Session, survive};
use crate::os::terminal;

pub(super) struct Editor {
    editor: rustyline::Editor<Assistant, MemHistory>,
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
            let outcome = self.editor.readline_with_initial(&*prompt, around_cursor);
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
                Some(Departure::Interrupt) => return Err(Error::interrupted()),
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

fn has_cursor() -> bool {
    let is_dumb = env::var("TERM").is_ok_and(|name| ["dumb", "emacs"].contains(&&*name));
    !is_dumb && io::stdin().is_terminal() && io::stdout().is_terminal()
}

/// Reads a line for `gets` and its like: editing keys, but no history or completion.
pub(crate) fn read_answer(prompt: &[u8]) -> Option<Result<Input>> {
    has_cursor().then_some(())?;
    let config = Config::builder().check_cursor_position(false).build();
    let lines = MemHistory::with_config(&config);
    // The shell's own type, without its assistant, so that the editor's code is there only once.
    let mut editor = rustyline::Editor::<Assistant, _>::with_history(config, lines).ok()?;
    Some(match editor.readline_with_initial(&*String::from_utf8_lossy(prompt), ("", "")) {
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

//! The keys whose meaning is not the editor's own.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use min_core::Vm;
use min_core::host::Key;
use rustyline::{
    Cmd, ConditionalEventHandler, Event, EventContext, KeyCode, KeyEvent, Modifiers, Movement,
    RepeatCount,
};

use super::completion::word_before;
use crate::os::keyboard;

static NAMED_KEYS: [(KeyCode, Key); 8] = [
    (KeyCode::Up, Key::Up),
    (KeyCode::Down, Key::Down),
    (KeyCode::Left, Key::Left),
    (KeyCode::Right, Key::Right),
    (KeyCode::Home, Key::Home),
    (KeyCode::End, Key::End),
    (KeyCode::Insert, Key::Insert),
    (KeyCode::Delete, Key::Delete),
];

/// Why the editor gave a line back, if not for Enter.
pub(super) enum Departure {
    /// The code of a bound key is to run, and then the editing goes on at this offset.
    Bound(Key, usize),
    EndOfInput,
    Interrupt,
}

#[derive(Default)]
pub(super) struct KeyState {
    bound: Vec<Key>,
    is_overwriting: bool,
    pub tabs_in_a_row: usize,
    pub departure: Option<Departure>,
}

/// Sees every key. The editor wants it `Send`, so it cannot hold the interpreter.
#[derive(Clone, Default)]
pub(super) struct Keys(Arc<Mutex<KeyState>>);

impl Keys {
    pub fn state(&self) -> MutexGuard<'_, KeyState> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn start_line(&self, vm: &Vm) {
        let keys = (b'a'..=b'z').map(Key::Control).chain(NAMED_KEYS.iter().map(|&(_, key)| key));
        let bound = keys.filter(|&key| vm.key_binding(key).is_some()).collect();
        *self.state() = KeyState { bound, ..KeyState::default() };
    }
}

impl ConditionalEventHandler for Keys {
    fn handle(&self, event: &Event, _: RepeatCount, _: bool, line: &EventContext) -> Option<Cmd> {
        let event = *event.get(0)?;
        let command = self.command(event, line);
        release_terminal(event, command.as_ref());
        command
    }
}

/// The editor sets the terminal's mode back after these keys, for which that must be its stdin.
fn release_terminal(event: KeyEvent, command: Option<&Cmd>) {
    let is_enter = event == KeyEvent(KeyCode::Enter, Modifiers::NONE)
        || matches!(bindable(event), Some(Key::Control(b'j' | b'm')));
    if is_enter || command == Some(&Cmd::AcceptLine) {
        keyboard::finish();
    } else if bindable(event) == Some(Key::Control(b'z')) {
        keyboard::detach();
    }
}

fn is_tab(event: KeyEvent) -> bool {
    matches!(event.0, KeyCode::Tab | KeyCode::BackTab)
        || bindable(event) == Some(Key::Control(b'i'))
}

/// The keys of `gets` and its like, where a Tab is text.
pub(super) struct AnswerKeys;

impl ConditionalEventHandler for AnswerKeys {
    fn handle(&self, event: &Event, _: RepeatCount, _: bool, _: &EventContext) -> Option<Cmd> {
        let event = *event.get(0)?;
        release_terminal(event, None);
        is_tab(event).then(|| Cmd::Insert(1, "\t".into()))
    }
}

impl Keys {
    fn command(&self, event: KeyEvent, line: &EventContext) -> Option<Cmd> {
        let (key, mut state) = (bindable(event), self.state());
        let completes = is_tab(event)
            && event.0 != KeyCode::BackTab
            && !word_before(&line.line()[..line.pos()]).is_empty()
            && !keyboard::is_tab_pasted();
        state.tabs_in_a_row = if completes { state.tabs_in_a_row + 1 } else { 0 };
        if is_tab(event) && !completes {
            return Some(Cmd::Insert(1, "\t".into()));
        }
        if let KeyEvent(KeyCode::Char(typed), Modifiers::NONE) = event {
            let overwrites = state.is_overwriting && line.pos() < line.line().len();
            return overwrites.then_some(Cmd::Overwrite(typed));
        }
        match key? {
            key if state.bound.contains(&key) => {
                state.departure = Some(Departure::Bound(key, line.pos()));
                Some(Cmd::AcceptLine)
            }
            // Unlike the editor's own way, this wipes the hint and keeps keys that were typed ahead.
            Key::Control(b'c') => {
                state.departure = Some(Departure::Interrupt);
                Some(Cmd::AcceptLine)
            }
            Key::Control(b'd') => {
                state.departure = Some(Departure::EndOfInput);
                Some(Cmd::AcceptLine)
            }
            Key::Control(b'b') => Some(Cmd::Move(Movement::BeginningOfLine)),
            Key::Control(b'u' | b'x') => Some(Cmd::Kill(Movement::WholeBuffer)),
            Key::Control(b'r') => {
                // The search takes only inserted characters.
                state.is_overwriting = false;
                None
            }
            Key::Insert => {
                state.is_overwriting ^= true;
                Some(Cmd::Noop)
            }
            _ => None,
        }
    }
}

fn bindable(event: KeyEvent) -> Option<Key> {
    match event {
        KeyEvent(KeyCode::Char(letter), Modifiers::CTRL) => {
            Some(Key::Control(u8::try_from(letter).ok()?.to_ascii_lowercase()))
        }
        KeyEvent(code, Modifiers::NONE) => {
            NAMED_KEYS.iter().find(|(known, _)| *known == code).map(|&(_, key)| key)
        }
        _ => None,
    }
}

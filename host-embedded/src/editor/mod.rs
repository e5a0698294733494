//! The line editor. It takes bytes as they come, and needs no heap.

mod completion;
mod history;
mod keys;
mod row;

use core::mem::{replace, take};

use heapless::VecView;
use history::History;
use keys::{Decoder, Stroke};
use min_core::host::Key;
use min_core::{Next, Vm};
use min_protocol::frame::{CONTROL_C, MARKER};
use row::Row;

use crate::port::Port;
use crate::protocol::Damage;

const TOO_LONG: &str = "The line is too long, and was dropped";
const NOISY: &str = "The line holds noise or has lost bytes, and was dropped";

/// What is being read.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mode {
    /// A line for the shell, with history, completion and bound keys.
    Command,
    /// Frames and Ctrl-C. Everything else is dropped.
    Frames,
    /// A line for a program.
    Answer,
    /// The same, shown as stars.
    Secret,
    /// One byte, without echo.
    Byte,
}

/// What has been read. After all but `Pending` and `Bound`, the reader clears the editor.
pub(crate) enum Event {
    Pending,
    /// [`Editor::text`] is complete.
    Line,
    /// A line has ended that must not be used, for this reason.
    Refused(&'static str),
    /// Ctrl-C.
    Interrupt,
    /// Ctrl-D.
    End,
    /// [`Editor::text`] is a frame, unless that is damaged.
    Frame(Option<Damage>),
    /// A key that `mapkey` has bound to this.
    Bound(Next),
}

/// A half-typed command that waits while a bound key's code runs, which may read lines itself.
#[derive(Clone, Copy, Default)]
struct Held {
    length: usize,
    start: usize,
    cursor: usize,
    fault: Option<&'static str>,
}

pub(crate) struct Editor {
    row: Row,
    history: History,
    decoder: Decoder,
    held: Held,
    /// Why the line will be refused.
    fault: Option<&'static str>,
    /// While Tab follows Tab: how much of the name the user typed.
    completing: Option<usize>,
    is_overwriting: bool,
    is_frame: bool,
    previous: u8,
}

impl Editor {
    pub fn new(text: &'static mut VecView<u8>, history: &'static mut VecView<u8>) -> Editor {
        Editor {
            row: Row { text, start: 0, cursor: 0, is_secret: false },
            history: History::new(history),
            decoder: Decoder::Ground,
            held: Held::default(),
            fault: None,
            completing: None,
            is_overwriting: false,
            is_frame: false,
            previous: 0,
        }
    }

    /// All that has been typed, with LF between its rows.
    pub fn text(&self) -> &[u8] {
        self.row.part(self.held.length..self.row.end())
    }

    pub fn clear(&mut self) {
        self.row.text.truncate(self.held.length);
        self.fault = None;
        self.start_row();
    }

    fn start_row(&mut self) {
        (self.row.start, self.row.cursor) = (self.row.end(), self.row.end());
        self.history.rewind();
    }

    /// Keeps the text, and goes on in a new row.
    pub fn continue_text(&mut self) {
        self.push(b'\n');
        self.start_row();
    }

    pub fn is_continuing(&self) -> bool {
        self.row.start > 0
    }

    /// Sets the text aside until [`Editor::release`].
    pub fn hold(&mut self) {
        let Row { start, cursor, .. } = self.row;
        self.held = Held { length: self.row.end(), start, cursor, fault: self.fault };
        self.clear();
    }

    /// Drops what a program has left half read, and takes up the text that was set aside, if any.
    pub fn release(&mut self) {
        self.clear();
        Held { start: self.row.start, cursor: self.row.cursor, fault: self.fault, .. } =
            take(&mut self.held);
    }

    /// Draws the last row after its prompt.
    pub fn redraw(&mut self, port: &Port) {
        self.row.is_secret = false;
        self.row.redraw(port, self.row.start, self.row.cursor);
    }

    fn push(&mut self, byte: u8) {
        if self.row.text.push(byte).is_err() {
            self.fault = Some(TOO_LONG);
        }
    }

    /// Takes some input, up to the first event. `vm` has the names to complete and the bound keys.
    pub fn read(&mut self, port: &Port, mode: Mode, vm: Option<&Vm>) -> Event {
        self.row.is_secret = mode == Mode::Secret;
        for _ in 0..Port::BURST {
            let Some(byte) = port.receive() else { break };
            if let Some(event) = self.feed(port, mode, vm, byte) {
                return event;
            }
        }
        Event::Pending
    }

    fn feed(&mut self, port: &Port, mode: Mode, vm: Option<&Vm>, byte: u8) -> Option<Event> {
        match (replace(&mut self.previous, byte), byte) {
            (b'\r', b'\n') => {}
            (_, CONTROL_C) if take(&mut self.is_frame) || mode != Mode::Command => {
                return Some(Event::Interrupt);
            }
            _ if mode == Mode::Byte => {
                self.push(byte);
                return Some(self.fault.map_or(Event::Line, Event::Refused));
            }
            (_, MARKER) => {
                if replace(&mut self.is_frame, true) {
                    return Some(Event::Frame(Some(Damage::CutShort)));
                }
                self.decoder = Decoder::Ground;
                self.clear();
            }
            (_, b'\r' | b'\n') if take(&mut self.is_frame) => {
                return Some(Event::Frame(self.fault.map(|_| Damage::TooLong)));
            }
            _ if self.is_frame => self.push(byte),
            _ if mode == Mode::Frames => {}
            _ => return self.type_byte(port, vm, byte),
        }
        None
    }

    fn type_byte(&mut self, port: &Port, vm: Option<&Vm>, byte: u8) -> Option<Event> {
        if self.decoder.is_cut_short_by(byte) {
            self.fault = Some(NOISY);
        }
        let completing = self.completing.take();
        match (self.decoder.feed(byte), vm) {
            (Stroke::Nothing, _) => {}
            (Stroke::Noise, _) => self.fault = Some(NOISY),
            (Stroke::Text(bytes, length), _) => self.insert(port, bytes.get(..length)?),
            (Stroke::Key(Key::Control(b'i')), None) => self.insert(port, b"\t"),
            (Stroke::Key(Key::Control(b'i')), Some(vm)) => {
                self.completing = completion::complete(&mut self.row, port, vm, completing);
            }
            (Stroke::Key(key), _) => {
                let bound = vm.and_then(|vm| vm.key_binding(key)).map(Event::Bound);
                return bound.or_else(|| self.press(port, key, vm.is_some()));
            }
        }
        None
    }

    fn insert(&mut self, port: &Port, character: &[u8]) {
        let row = &mut self.row;
        let end = if self.is_overwriting { row.right() } else { row.cursor };
        if !row.replace(port, row.cursor..end, character) {
            self.fault = Some(TOO_LONG);
        }
    }

    fn press(&mut self, port: &Port, key: Key, has_history: bool) -> Option<Event> {
        let Editor { row, history, fault, .. } = self;
        let (start, cursor, end) = (row.start, row.cursor, row.end());
        let (old, new): (_, &[u8]) = match key {
            Key::Control(b'c') => return Some(Event::Interrupt),
            Key::Control(b'd') if start == end && fault.is_none() => return Some(Event::End),
            Key::Control(b'j' | b'm') => {
                port.show(b"\n");
                if has_history && fault.is_none() {
                    history.add(row.part(start..end));
                }
                return Some(fault.map_or(Event::Line, Event::Refused));
            }
            Key::Insert => {
                self.is_overwriting ^= true;
                return None;
            }
            Key::Control(b'h') => (row.left()..cursor, b""),
            Key::Delete => (cursor..row.right(), b""),
            Key::Control(b'u' | b'x') => {
                // An earlier row cannot have a fault, but the break after it may have had no room.
                fault.take_if(|_| start < row.text.capacity());
                (start..end, b"")
            }
            Key::Up | Key::Control(b'p') if has_history => (start..end, history.older()?),
            Key::Down | Key::Control(b'n') if has_history => (start..end, history.newer()?),
            _ => {
                let place = match key {
                    Key::Left => row.left(),
                    Key::Right | Key::Control(b'f') => row.right(),
                    Key::Home | Key::Control(b'a' | b'b') => start,
                    Key::End | Key::Control(b'e') => end,
                    _ => cursor,
                };
                row.move_to(port, place);
                return None;
            }
        };
        row.replace(port, old, new);
        None
    }
}

//! The line editor.

#![allow(dead_code)]

use heapless::VecView;
use min_core::Vm;

use crate::port::{CONTROL_C, Port};
use crate::protocol::{Damage, MARKER};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mode {
    Command,
    Frames,
    Answer,
    Secret,
    Byte,
}

pub(crate) enum Event {
    Idle,
    Busy,
    Line,
    Refused(&'static str),
    Interrupt,
    End,
    Frame(Option<Damage>),
}

pub(crate) struct Editor {
    line: &'static mut VecView<u8>,
    history: &'static mut VecView<u8>,
    is_frame: bool,
    is_too_long: bool,
    previous: u8,
}

impl Editor {
    pub fn new(line: &'static mut VecView<u8>, history: &'static mut VecView<u8>) -> Editor {
        Editor { line, history, is_frame: false, is_too_long: false, previous: 0 }
    }

    pub fn text(&self) -> &[u8] {
        self.line
    }

    pub fn clear(&mut self) {
        self.line.clear();
        self.is_too_long = false;
    }

    pub fn read(&mut self, port: &Port, mode: Mode, _: Option<&Vm>) -> Event {
        for _ in 0..Port::BURST {
            let Some(byte) = port.receive() else { return Event::Idle };
            match (core::mem::replace(&mut self.previous, byte), byte) {
                (b'\r', b'\n') => {}
                (_, CONTROL_C) => {
                    self.is_frame = false;
                    return Event::Interrupt;
                }
                (_, MARKER) => {
                    if core::mem::replace(&mut self.is_frame, true) {
                        return Event::Frame(Some(Damage::CutShort));
                    }
                    self.clear();
                }
                (_, b'\r' | b'\n') if core::mem::take(&mut self.is_frame) => {
                    return Event::Frame(self.is_too_long.then_some(Damage::TooLong));
                }
                _ if mode == Mode::Frames && !self.is_frame => {}
                (_, b'\r' | b'\n') => {
                    port.show(b"\n");
                    let refusal = Event::Refused("The line is too long");
                    return if self.is_too_long { refusal } else { Event::Line };
                }
                _ => {
                    self.is_too_long |= self.line.push(byte).is_err();
                    if !self.is_frame {
                        port.show(&[byte]);
                    }
                }
            }
        }
        Event::Busy
    }
}

//! The serial port, and what has been typed ahead on it.

use alloc::boxed::Box;
use core::cell::{Cell, RefCell};

use embedded_io::{Error as _, ErrorKind::Interrupted, Read, ReadReady, Write};
use heapless::deque::DequeView;
use min_core::{Error, ErrorKind, Result};
use min_protocol::frame::CONTROL_C;

/// Stands in the input where bytes were lost. No text holds it, as it is never part of UTF-8.
pub(crate) const LOST: u8 = 0xff;

/// The firmware's port without its type, so that only these few lines are compiled for it.
pub(crate) trait Serial {
    fn receive(&mut self) -> Option<u8>;
    /// How many of the bytes were sent; 0 after a failure.
    fn send(&mut self, bytes: &[u8]) -> usize;
    fn finish_sending(&mut self);
}

impl<P: Read + ReadReady + Write> Serial for P {
    fn receive(&mut self) -> Option<u8> {
        let mut byte = [0];
        // A driver may report an overrun from either call.
        match self
            .read_ready()
            .and_then(|is_ready| if is_ready { self.read(&mut byte) } else { Ok(0) })
        {
            Ok(0) => None,
            Ok(_) => Some(byte[0]),
            Err(error) if error.kind() == Interrupted => None,
            Err(_) => Some(LOST),
        }
    }

    fn send(&mut self, bytes: &[u8]) -> usize {
        loop {
            match self.write(bytes) {
                Err(error) if error.kind() == Interrupted => {}
                outcome => return outcome.unwrap_or(0),
            }
        }
    }

    fn finish_sending(&mut self) {
        while self.flush().is_err_and(|error| error.kind() == Interrupted) {}
    }
}

pub(crate) struct Port {
    serial: RefCell<Box<dyn Serial>>,
    typed_ahead: RefCell<&'static mut DequeView<u8>>,
    /// A board need not have a clock, so time is counted in looks for Ctrl-C: up to `YOUTH` since
    /// the program started, and beyond that since `typed_ahead` became full.
    age: Cell<u32>,
    has_received: Cell<bool>,
}

impl Port {
    /// A younger program leaves the port alone: a Ctrl-C in a paste is meant for a later line.
    const YOUTH: u32 = 16;
    /// At this age, some seconds, reaching a Ctrl-C matters more than input that has no room.
    const PATIENCE: u32 = 1 << 16;
    /// The bytes that are read in one go, so that endless input cannot hold the firmware up.
    pub const BURST: usize = 64;

    pub fn new(serial: Box<dyn Serial>, typed_ahead: &'static mut DequeView<u8>) -> Port {
        let (age, has_received) = Default::default();
        Port { serial: serial.into(), typed_ahead: typed_ahead.into(), age, has_received }
    }

    fn receive_new(&self) -> Option<u8> {
        self.serial.borrow_mut().receive().inspect(|_| self.has_received.set(true))
    }

    /// The next byte of input, if it has come.
    pub fn receive(&self) -> Option<u8> {
        // Whoever reads the input finds a Ctrl-C in its turn.
        self.reset_age();
        let byte = self.typed_ahead.borrow_mut().pop_front();
        byte.inspect(|_| self.has_received.set(true)).or_else(|| self.receive_new())
    }

    /// Whether any input has been taken since the last call, in which case more may be waiting.
    pub fn take_has_received(&self) -> bool {
        self.has_received.take()
    }

    /// Sends the bytes as they are.
    pub fn send(&self, mut bytes: &[u8]) -> Result<()> {
        while !bytes.is_empty() {
            match self.serial.borrow_mut().send(bytes) {
                0 => return Err(Error::new(ErrorKind::Host, "Cannot write to the console")),
                count => bytes = bytes.get(count..).unwrap_or_default(),
            }
        }
        Ok(())
    }

    /// Sends text to a terminal, which wants CR before each LF.
    pub fn send_text(&self, text: &[u8]) -> Result<()> {
        text.iter().try_for_each(|byte| {
            self.send(if *byte == b'\n' { b"\r\n" } else { core::slice::from_ref(byte) })
        })
    }

    /// Sends the console's own text. If that fails, there is nowhere to say so.
    pub fn show(&self, text: &[u8]) {
        let _ = self.send_text(text);
    }

    pub fn flush(&self) {
        self.serial.borrow_mut().finish_sending();
    }

    /// Notes that a program starts.
    pub fn reset_age(&self) {
        self.age.set(0);
    }

    /// Notes that the program waits, which takes longer than the steps between two looks.
    pub fn note_wait(&self) {
        self.age.update(|age| age.saturating_add(Port::YOUTH));
    }

    /// Whether Ctrl-C has come. Other input is kept for [`Port::receive`].
    pub fn take_interrupt(&self) -> bool {
        let age = self.age.get();
        self.age.set(age.saturating_add(1));
        if age < Port::YOUTH {
            return false;
        }
        let mut queue = self.typed_ahead.borrow_mut();
        for _ in 0..Port::BURST {
            if !queue.is_full() {
                self.age.set(Port::YOUTH);
            } else if self.age.get() < Port::PATIENCE {
                break;
            }
            match self.receive_new() {
                None => break,
                Some(CONTROL_C) => return true,
                Some(byte) => {
                    if let (Err(_), Some(last)) = (queue.push_back(byte), queue.back_mut()) {
                        *last = LOST;
                    }
                }
            }
        }
        false
    }
}

//! The text being typed, and its picture on the terminal.
//!
//! Only the last row of the text can be edited. It is drawn with backspaces and blanks, which any
//! terminal understands, and each character is taken to fill one column.

use core::ops::Range;

use heapless::VecView;

use super::keys::is_continuation;
use crate::port::Port;

pub(super) struct Row {
    pub text: &'static mut VecView<u8>,
    /// Where the last row starts.
    pub start: usize,
    pub cursor: usize,
    /// Whether it shows as stars.
    pub is_secret: bool,
}

/// Puts `new` in place of a part of `text`, and tells whether there was room.
pub(super) fn splice(text: &mut VecView<u8>, old: Range<usize>, new: &[u8]) -> bool {
    if text.len() - old.len() + new.len() > text.capacity() {
        return false;
    }
    // Byte by byte, as that takes the least code.
    for _ in old.clone() {
        text.remove(old.start);
    }
    new.iter().rev().all(|&byte| text.insert(old.start, byte).is_ok())
}

impl Row {
    pub fn end(&self) -> usize {
        self.text.len()
    }

    pub fn part(&self, range: Range<usize>) -> &[u8] {
        self.text.get(range).unwrap_or_default()
    }

    /// Where the character before the cursor starts.
    pub fn left(&self) -> usize {
        let before = self.part(self.start..self.cursor);
        self.start + before.iter().rposition(|&byte| !is_continuation(byte)).unwrap_or(0)
    }

    /// Where the character under the cursor ends.
    pub fn right(&self) -> usize {
        let later = self.part(self.cursor + 1..self.end());
        let length = 1 + later.iter().take_while(|&&byte| is_continuation(byte)).count();
        self.end().min(self.cursor + length)
    }

    /// Sends `filler` for each character of the range, or else the characters themselves.
    fn draw(&self, port: &Port, range: Range<usize>, filler: Option<u8>) {
        for &byte in self.part(range) {
            match filler {
                Some(_) if is_continuation(byte) => {}
                Some(filler) => port.show(&[filler]),
                None => port.show(&[byte.max(b' ')]),
            }
        }
    }

    pub fn move_to(&mut self, port: &Port, place: usize) {
        self.draw(port, place..self.cursor, Some(b'\x08'));
        self.draw(port, self.cursor..place, self.is_secret.then_some(b'*'));
        self.cursor = place;
    }

    /// Draws the row from `from` on, where the terminal's cursor is, and goes to `cursor`.
    pub fn redraw(&mut self, port: &Port, from: usize, cursor: usize) {
        self.cursor = from;
        self.move_to(port, self.end());
        self.move_to(port, cursor);
    }

    /// Puts `new` in place of a part of the row, with the cursor after it, if there is room.
    pub fn replace(&mut self, port: &Port, old: Range<usize>, new: &[u8]) -> bool {
        let Range { start, end } = old;
        self.move_to(port, start);
        if start < end {
            self.draw(port, start..self.end(), Some(b' '));
            self.draw(port, start..self.end(), Some(b'\x08'));
        }
        let fits = splice(self.text, old, new);
        self.redraw(port, start, if fits { start + new.len() } else { end });
        fits
    }
}

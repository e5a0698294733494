//! The bytes of a frame: `RS [1,"op",...,CRC] LF` to a board, `RS {"v":1,...,"crc":CRC} LF` from it.
//!
//! Strings are percent-encoded, so they carry any bytes and never hold a JSON escape. The checksum
//! comes last, so a frame of any length can be written without a buffer.

use core::cell::Cell;

use crate::checksum::crc32;

pub const VERSION: u32 = 1;
/// Starts a frame, which CR or LF ends. A frame is not echoed, and replaces a half-typed line.
pub const MARKER: u8 = 0x1e;
/// Ctrl-C, which is sent bare. It stops a program, and drops an upload.
pub const CONTROL_C: u8 = 3;

const HEX_DIGITS: &[u8; 16] = b"0123456789ABCDEF";

fn checksum(before: u32, bytes: &[u8]) -> u32 {
    bytes.iter().copied().fold(before, crc32)
}

/// What stands before the number that ends a frame's fields, and that number.
fn split_last_number(line: &[u8]) -> Option<(&[u8], u32)> {
    let [rest @ .., b']' | b'}'] = line else { return None };
    let mut rest = rest;
    let (mut number, mut weight) = (0_u32, 1_u32);
    while let [before @ .., digit @ b'0'..=b'9'] = rest {
        number = number.wrapping_add(u32::from(digit - b'0').wrapping_mul(weight));
        weight = weight.wrapping_mul(10);
        rest = before;
    }
    (rest.len() + 1 < line.len()).then_some((rest, number))
}

/// Whether `line` ends as a request does. Noise can cut off a frame's start, and what is left must
/// not run as a command.
pub fn ends_as_frame(line: &[u8]) -> bool {
    line.last() == Some(&b']')
        && matches!(split_last_number(line), Some(([] | [b','] | [.., b'"', b','], _)))
}

/// Whether a frame, without its marker and line ending, ends in `separator` and the checksum of
/// all before that.
pub fn is_intact(line: &[u8], separator: &[u8]) -> bool {
    split_last_number(line).is_some_and(|(rest, sum)| {
        rest.strip_suffix(separator).is_some_and(|body| checksum(0, body) == sum)
    })
}

/// Whether `byte` stands for itself in a string.
pub fn is_plain(byte: u8) -> bool {
    matches!(byte, b' '..=b'~') && !matches!(byte, b'"' | b'\\' | b'%')
}

/// Decodes `text` into `buffer`, unless it is malformed or does not fit.
pub fn decode<'a>(text: &str, buffer: &'a mut [u8]) -> Option<&'a [u8]> {
    let digit = |byte: &u8| HEX_DIGITS.iter().position(|digit| digit == byte);
    let (mut text, mut length) = (text.as_bytes(), 0);
    loop {
        let byte;
        (byte, text) = match text {
            [] => return buffer.get(..length),
            [b'%', high, low, rest @ ..] => ((digit(high)? << 4 | digit(low)?) as u8, rest),
            [b'%' | b'\\', ..] => return None,
            [byte, rest @ ..] => (*byte, rest),
        };
        *buffer.get_mut(length)? = byte;
        length += 1;
    }
}

/// Writes frames, field by field.
pub struct Writer<'a> {
    pub output: &'a dyn Output,
    /// The checksum of the frame so far.
    pub sum: &'a Cell<u32>,
}

/// Where frames go. A failure is not reported: the other end finds it, as it finds any loss.
pub trait Output {
    fn put(&self, bytes: &[u8]);
}

impl Writer<'_> {
    pub fn begin(&self, op: &str, id: u32) {
        self.output.put(&[MARKER]);
        self.sum.set(0);
        self.raw(b"{\"v\":1");
        self.string("op", op.as_bytes());
        self.number("id", id);
    }

    pub fn number(&self, key: &str, number: u32) {
        self.key(key);
        self.digits(number);
    }

    pub fn string(&self, key: &str, bytes: &[u8]) {
        self.open_string(key);
        self.encoded(bytes);
        self.close_string();
    }

    pub fn open_string(&self, key: &str) {
        self.key(key);
        self.raw(b"\"");
    }

    pub fn encoded(&self, bytes: &[u8]) {
        for &byte in bytes {
            let digit = |nibble: u8| HEX_DIGITS[usize::from(nibble & 15)];
            if is_plain(byte) {
                self.raw(&[byte]);
            } else {
                self.raw(&[b'%', digit(byte >> 4), digit(byte)]);
            }
        }
    }

    pub fn close_string(&self) {
        self.raw(b"\"");
    }

    pub fn end(&self) {
        self.number("crc", self.sum.get());
        self.raw(b"}\n");
    }

    fn key(&self, key: &str) {
        self.raw(b",\"");
        self.raw(key.as_bytes());
        self.raw(b"\":");
    }

    fn digits(&self, number: u32) {
        if number >= 10 {
            self.digits(number / 10);
        }
        self.raw(&[b'0' + (number % 10) as u8]);
    }

    #[inline(never)]
    pub fn raw(&self, bytes: &[u8]) {
        self.sum.set(checksum(self.sum.get(), bytes));
        self.output.put(bytes);
    }
}

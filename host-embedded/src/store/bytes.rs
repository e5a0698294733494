//! Flash as plain bytes: read anywhere, and written in blocks that end in a checksum.
//!
//! The first failure is kept in `fault`. From then on nothing is written or erased and all reads
//! as erased, which ends every loop. That takes far less code than a `Result` for each byte.

use embedded_storage::nor_flash::NorFlash;
use min_core::{Error, ErrorKind, Result};
use min_protocol::checksum::crc32;

pub const CHECKSUM_SIZE: u32 = 4;
pub const ERASED: u8 = 0xFF;
const UNWRITABLE: &str = "Cannot write the flash";

/// The bytes that are read at once, and the widest word that can be written.
const LINE: usize = 32;
/// Lines are aligned, so none starts here.
const NO_LINE: u32 = 1;

/// Drivers that use DMA need aligned buffers.
#[repr(align(4))]
struct Buffer([u8; LINE]);

/// The order of the fields keeps the busy ones in reach of short instructions.
#[repr(C)]
pub struct Bytes<'a, F> {
    pub fault: Option<Error>,
    /// Where the next byte is written, and where writing must stop.
    pub cursor: u32,
    pub limit: u32,
    /// Without this, writing only finds out whether there is room.
    pub writes: bool,
    flash: &'a mut F,
    checksum: u32,
    line_start: u32,
    /// The bytes before `cursor` that do not yet make a word.
    word: Buffer,
    line: Buffer,
}

impl<'a, F: NorFlash> Bytes<'a, F> {
    pub const WORD: u32 = {
        assert!(
            LINE.is_multiple_of(F::READ_SIZE)
                && LINE.is_multiple_of(F::WRITE_SIZE)
                && F::ERASE_SIZE.is_multiple_of(LINE),
            "READ_SIZE and WRITE_SIZE must divide 32, and 32 must divide ERASE_SIZE"
        );
        F::WRITE_SIZE as u32
    };

    pub fn new(flash: &'a mut F) -> Self {
        Bytes {
            fault: None,
            cursor: 0,
            limit: 0,
            writes: true,
            flash,
            checksum: 0,
            line_start: NO_LINE,
            word: Buffer([0; LINE]),
            line: Buffer([0; LINE]),
        }
    }

    /// Where the block ends whose checksum is at `checksum`.
    pub const fn block_end(checksum: u32) -> u32 {
        (checksum + CHECKSUM_SIZE + Self::WORD - 1) & !(Self::WORD - 1)
    }

    #[inline(never)]
    pub fn note(&mut self, outcome: Result<()>) {
        if self.fault.is_none() {
            self.fault = outcome.err();
        }
    }

    #[inline(never)]
    pub fn fail(&mut self, message: &'static str) {
        self.note(Err(Error::new(ErrorKind::Host, message)));
    }

    pub fn byte(&mut self, at: u32) -> u8 {
        let start = at - at % LINE as u32;
        if start != self.line_start {
            self.line_start = start;
            if self.flash.read(start, &mut self.line.0).is_err() {
                self.line_start = NO_LINE;
                self.fail("Cannot read the flash");
            }
        }
        if self.fault.is_none() { self.line.0[at as usize % LINE] } else { ERASED }
    }

    pub fn number(&mut self, at: u32) -> u32 {
        (0..4).fold(0, |number, index| number >> 8 | u32::from(self.byte(at + index)) << 24)
    }

    /// Whether the bytes from `start` to `end` are `bytes`.
    pub fn holds(&mut self, start: u32, end: u32, bytes: &[u8]) -> bool {
        (end - start) as usize == bytes.len()
            && (start..).zip(bytes).all(|(at, &byte)| self.byte(at) == byte)
    }

    /// Whether the bytes from `start` to `end` are followed by their checksum.
    pub fn is_intact(&mut self, start: u32, end: u32) -> bool {
        let checksum = (start..end).fold(0, |checksum, at| crc32(checksum, self.byte(at)));
        self.number(end) == checksum
    }

    /// Erases from `start` to `limit`.
    pub fn erase(&mut self, start: u32) {
        self.line_start = NO_LINE;
        if self.writes && self.fault.is_none() && self.flash.erase(start, self.limit).is_err() {
            self.fail(UNWRITABLE);
        }
    }

    /// Starts a block with two numbers.
    pub fn begin(&mut self, first: u32, second: u32) {
        self.checksum = 0;
        self.put_number(first);
        self.put_number(second);
    }

    #[inline(never)]
    pub fn put_number(&mut self, number: u32) {
        self.put_all(&number.to_le_bytes());
    }

    pub fn put_all(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.put(byte));
    }

    /// Writes a word at a time and in order, so that a block's lengths are whole before anything
    /// lies behind them. Each word is read back, as worn flash fails without saying so.
    pub fn put(&mut self, byte: u8) {
        let (index, word) = (self.cursor % Self::WORD, self.cursor - self.cursor % Self::WORD);
        if self.fault.is_some() {
            return;
        } else if self.cursor >= self.limit {
            return self.fail("The flash for symbols is full");
        }
        self.checksum = crc32(self.checksum, byte);
        self.word.0[index as usize] = byte;
        self.cursor += 1;
        if self.writes && index == Self::WORD - 1 {
            let bytes = &Buffer(self.word.0).0[..F::WRITE_SIZE];
            self.line_start = NO_LINE;
            if self.flash.write(word, bytes).is_err() || !self.holds(word, self.cursor, bytes) {
                self.fail(UNWRITABLE);
            }
        }
    }

    /// Ends the block with its checksum, and fills the last word.
    pub fn finish(&mut self) {
        self.put_number(self.checksum);
        for _ in 0..self.cursor.wrapping_neg() % Self::WORD {
            self.put(ERASED);
        }
    }
}

//! The two banks, and the records in the active one.

use alloc::vec::Vec;

use embedded_storage::nor_flash::NorFlash;
use min_core::{Budget, Result};

use super::bytes::{Bytes, CHECKSUM_SIZE, ERASED};

const MAGIC: u32 = u32::from_le_bytes(*b"minS");
const VERSION: u8 = 1;
/// The magic, the layout and the generation. Every version must keep this header and its checksum:
/// they are what tells a later format from a half-erased bank.
const BANK_HEADER: u32 = 12;
/// The kind with the name's length, and the value's length.
const RECORD_HEADER: u32 = 8;
/// A name's length has 24 bits.
pub const LARGEST_BANK: u32 = 1 << 24;

/// The first byte of a record. It is never that of erased flash, so a record shows from its start.
mod kind {
    /// Gives a name its place in the order of first saving.
    pub const ADD: u8 = b'A';
    pub const REPLACE: u8 = b'R';
    pub const DELETE: u8 = b'D';
}

/// Where a record and its parts start.
#[derive(Clone, Copy, Default)]
struct Record {
    start: u32,
    value: u32,
    checksum: u32,
}

/// The store, for the length of one operation. Failures wait for [`Log::close`].
#[repr(C)]
pub struct Log<'a, F> {
    budget: &'a Budget,
    /// The name of the symbol at hand, and its latest record.
    buffer: Vec<u8>,
    latest: Record,
    /// The record that was read last.
    record: Record,
    /// In the active bank: the first record, the room for a new one once a scan has got there, and
    /// the bank's end. All are 0 if there is no store yet.
    first: u32,
    free: u32,
    limit: u32,
    generation: u32,
    spare_bank: u32,
    bank_size: u32,
    /// The symbol that the operation is about, its new value, and whether it has an old one.
    name: &'a [u8],
    packed: &'a [u8],
    existed: bool,
    bytes: Bytes<'a, F>,
}

impl<'a, F: NorFlash> Log<'a, F> {
    const SECTOR: u32 = F::ERASE_SIZE as u32;
    const FIRST_RECORD: u32 = Bytes::<F>::block_end(BANK_HEADER);

    pub fn new(flash: &'a mut F, bank_size: u32, budget: &'a Budget, name: &'a [u8]) -> Self {
        Log {
            budget,
            buffer: Vec::new(),
            latest: Record::default(),
            record: Record::default(),
            first: 0,
            free: 0,
            limit: 0,
            generation: 0,
            spare_bank: 0,
            bank_size,
            name,
            packed: &[],
            existed: false,
            bytes: Bytes::new(flash),
        }
    }

    /// Finds the bank with the newest header, and the symbol in it.
    pub fn open(&mut self, start: u32) {
        if self.bank_size == 0 {
            return self.bytes.fail("Saved symbols need two whole sectors");
        }
        self.spare_bank = start;
        self.consider(start, start + self.bank_size);
        self.consider(start + self.bank_size, start);
        self.existed = self.next_symbol(&mut { self.first }, true);
    }

    fn consider(&mut self, bank: u32, other: u32) {
        if self.bytes.number(bank) != MAGIC || !self.bytes.is_intact(bank, bank + BANK_HEADER) {
            return;
        }
        if self.bytes.number(bank + 4) != self.layout() {
            self.bytes.fail("Unknown version or layout of saved symbols");
        }
        let generation = self.bytes.number(bank + 8);
        if self.limit == 0 || generation.wrapping_sub(self.generation).cast_signed() > 0 {
            (self.first, self.limit) = (bank + Self::FIRST_RECORD, bank + self.bank_size);
            (self.generation, self.spare_bank) = (generation, other);
        }
    }

    /// The version, and what else decides where records lie.
    fn layout(&self) -> u32 {
        u32::from(VERSION) | Bytes::<F>::WORD << 8 | (self.bank_size / Self::SECTOR) << 16
    }

    /// Tells whether the symbol had a value.
    pub fn close(self) -> Result<bool> {
        self.bytes.fault.map_or(Ok(self.existed), Err)
    }

    /// Reads the record at `cursor`, steps over it and gives its kind. Its checksum is left until
    /// the record matters.
    fn next_record(&mut self, cursor: &mut u32) -> Option<u8> {
        self.bytes.note(self.budget.work(1));
        let start = *cursor;
        self.free = self.limit;
        let room = (self.limit - start).checked_sub(RECORD_HEADER + CHECKSUM_SIZE)?;
        let head = self.bytes.number(start);
        if head == u32::MAX {
            self.free = start;
            return None;
        }
        let length = self.bytes.number(start + 4).saturating_add(head >> 8);
        if length > room {
            return None;
        }
        let name = start + RECORD_HEADER;
        self.record = Record { start, value: name + (head >> 8), checksum: name + length };
        *cursor = Bytes::<F>::block_end(name + length);
        Some(head as u8)
    }

    /// Moves to the next symbol in the order of first saving, or with `by_name` to `self.name`.
    ///
    /// A name is followed only until it is deleted, so a whole scan costs at most the length of the
    /// log times the most symbols that it held at once.
    fn next_symbol(&mut self, cursor: &mut u32, by_name: bool) -> bool {
        'symbols: while let Some(kind) = self.next_record(cursor) {
            let Record { start, value, checksum } = self.record;
            if kind != kind::ADD
                || by_name && !self.bytes.holds(start + RECORD_HEADER, value, self.name)
                || !self.bytes.is_intact(start, checksum)
            {
                continue;
            }
            self.read(start + RECORD_HEADER, value);
            self.latest = self.record;
            let mut ahead = *cursor;
            while let Some(kind) = self.next_record(&mut ahead) {
                let Record { start, value, checksum } = self.record;
                if self.bytes.holds(start + RECORD_HEADER, value, &self.buffer)
                    && self.bytes.is_intact(start, checksum)
                {
                    if kind != kind::REPLACE {
                        continue 'symbols;
                    }
                    self.latest = self.record;
                }
            }
            return self.bytes.fault.is_none();
        }
        false
    }

    fn read(&mut self, start: u32, end: u32) {
        self.buffer.clear();
        for at in start..end {
            let outcome = self.budget.extend(&mut self.buffer, &[self.bytes.byte(at)]);
            self.bytes.note(outcome);
        }
    }

    pub fn names(&mut self, each: &mut dyn FnMut(&[u8]) -> Result<()>) {
        let mut cursor = self.first;
        while self.next_symbol(&mut cursor, false) {
            self.bytes.note(each(&self.buffer));
        }
    }

    pub fn load(&mut self, packed: &mut Vec<u8>) {
        if self.existed {
            self.read(self.latest.value, self.latest.checksum);
            core::mem::swap(packed, &mut self.buffer);
        }
    }

    /// Saves a value, or deletes the symbol if `packed` is empty.
    pub fn change(&mut self, packed: &'a [u8]) {
        self.packed = packed;
        let (kind, is_needless) = if !self.existed {
            (kind::ADD, packed.is_empty())
        } else if packed.is_empty() {
            (kind::DELETE, false)
        } else {
            (kind::REPLACE, self.bytes.holds(self.latest.value, self.latest.checksum, packed))
        };
        if is_needless || self.bytes.fault.is_some() {
            return;
        }
        let size = (RECORD_HEADER + CHECKSUM_SIZE) as usize + self.name.len() + packed.len();
        // All the rest must be erased, or this record could link the log to stale ones behind it.
        if size <= (self.limit - self.free) as usize
            && (self.free..self.limit).all(|at| self.bytes.byte(at) == ERASED)
        {
            (self.bytes.cursor, self.bytes.limit) = (self.free, self.limit);
            self.write(kind);
            // If this bank is worn, the other may still be sound.
            if self.bytes.fault.take().is_none() {
                return;
            }
        }
        self.limit = self.free;
        // A rehearsal comes first, so that a change that cannot fit costs no erase.
        self.bytes.writes = false;
        self.compact();
        self.bytes.writes = true;
        self.compact();
    }

    /// Moves the symbols to the spare bank, with one change made.
    fn compact(&mut self) {
        let (bank, mut cursor) = (self.spare_bank, self.first);
        (self.bytes.cursor, self.bytes.limit) = (bank + Self::FIRST_RECORD, bank + self.bank_size);
        self.bytes.erase(bank);
        while self.next_symbol(&mut cursor, false) {
            let Record { start, value, checksum } = self.latest;
            if self.buffer != self.name {
                // Straight from flash to flash, as the value may not fit the heap that is left.
                self.bytes.begin(head(kind::ADD, &self.buffer), checksum - value);
                for at in start + RECORD_HEADER..checksum {
                    let byte = self.bytes.byte(at);
                    self.bytes.put(byte);
                }
                self.bytes.finish();
            } else if !self.packed.is_empty() {
                self.write(kind::ADD);
            }
        }
        if !self.existed {
            self.write(kind::ADD);
        }
        self.bytes.cursor = bank;
        self.bytes.begin(MAGIC, self.layout());
        self.bytes.put_number(self.generation.wrapping_add(1));
        self.bytes.finish();
    }

    fn write(&mut self, kind: u8) {
        self.bytes.begin(head(kind, self.name), self.packed.len() as u32);
        self.bytes.put_all(self.name);
        self.bytes.put_all(self.packed);
        self.bytes.finish();
    }
}

fn head(kind: u8, name: &[u8]) -> u32 {
    u32::from(kind) | (name.len() as u32) << 8
}

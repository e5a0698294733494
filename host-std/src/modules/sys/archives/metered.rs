//! An archive's file. The crate keeps the list of entries in memory without asking, so the budget is
//! asked while that list is read.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};

use min_core::{Budget, Error};

/// How much larger a record is in memory than in the file, at most.
const GROWTH: usize = 16;
/// What the crate sets aside for each announced entry, at most.
const ENTRY_SIZE: u64 = 320;
/// The size in the file of an entry without a name.
const SMALLEST_RECORD: u64 = 46;

pub struct Metered<'a> {
    pub file: BufReader<File>,
    pub budget: &'a Budget,
    pub is_listing: &'a Cell<bool>,
    /// The budget's error, which cannot travel through the crate.
    pub refusal: &'a Cell<Option<Error>>,
}

impl Metered<'_> {
    fn ask(&self, bytes: usize) -> io::Result<()> {
        self.budget.allocate(bytes).map_err(|error| {
            self.refusal.set(Some(error));
            io::ErrorKind::OutOfMemory.into()
        })
    }
}

/// How many entries the end record announces with which `bytes` start, if they do.
fn announced_entries(bytes: &[u8]) -> Option<u64> {
    match bytes {
        [b'P', b'K', 5, 6, ..] => Some(u16::from_le_bytes(*bytes.get(10..)?.first_chunk()?).into()),
        [b'P', b'K', 6, 6, ..] => Some(u64::from_le_bytes(*bytes.get(32..)?.first_chunk()?)),
        _ => None,
    }
}

impl Read for Metered<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.is_listing.get() {
            self.ask(buffer.len().saturating_mul(GROWTH))?;
        }
        self.file.read(buffer)
    }
}

impl Seek for Metered<'_> {
    /// The crate seeks to an end record, and then makes room for all its entries at once.
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        let offset = self.file.seek(position)?;
        if self.is_listing.get()
            && let Some(count) = announced_entries(self.file.fill_buf()?)
        {
            let bytes = count.min(offset / SMALLEST_RECORD).saturating_mul(ENTRY_SIZE);
            self.ask(bytes.try_into().unwrap_or(usize::MAX))?;
        }
        Ok(offset)
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        self.file.stream_position()
    }
}

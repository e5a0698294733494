//! The files at the end of an executable.
//!
//! ```text
//! executable | contents of each file | index | offset of the index | MAGIC
//! ```
//!
//! The index has for each file a role byte, its offset, its size, the length of its name, and the
//! name. Numbers are 64 bits, little-endian. Only the last bytes are read to learn that there is no
//! payload, and a file's contents only when a program asks for them.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};

/// An executable holds this among its constants, but never ends in it.
const MAGIC: &[u8; 16] = b"\0min payload v1\n";
const TRAILER_SIZE: usize = size_of::<u64>() + MAGIC.len();

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Script,
    Module,
    Asset,
    /// A second name of the module or asset before it. It has no contents of its own.
    Alias,
    /// No file: it marks an executable that does not run `.minrc`.
    NoMinrc,
}

#[derive(Clone)]
pub(super) struct Entry {
    pub role: Role,
    pub name: Vec<u8>,
    pub offset: u64,
    pub size: u64,
}

pub(super) fn own_executable() -> io::Result<File> {
    // This name saves a system call, and stays right when the file is replaced.
    #[cfg(target_os = "linux")]
    if let Ok(file) = File::open("/proc/self/exe") {
        return Ok(file);
    }
    File::open(std::env::current_exe()?)
}

/// Adds a payload where `output` stands.
pub(super) struct Writer<W> {
    output: W,
    offset: u64,
    index: Vec<u8>,
}

impl<W: Write + Seek> Writer<W> {
    pub fn new(mut output: W) -> io::Result<Writer<W>> {
        Ok(Writer { offset: output.stream_position()?, output, index: Vec::new() })
    }

    pub fn add(&mut self, role: Role, name: &[u8], mut contents: impl Read) -> io::Result<()> {
        let size = io::copy(&mut contents, &mut self.output)?;
        self.index.push(role as u8);
        self.index.extend([self.offset, size, name.len() as u64].map(u64::to_le_bytes).concat());
        self.index.extend(name);
        self.offset += size;
        Ok(())
    }

    /// Gives the file that was added last a second name, if there is one.
    pub fn add_alias(&mut self, alias: Option<&[u8]>) -> io::Result<()> {
        alias.map_or(Ok(()), |alias| self.add(Role::Alias, alias, &[][..]))
    }

    pub fn finish(mut self) -> io::Result<W> {
        self.output.write_all(&[&self.index[..], &self.offset.to_le_bytes(), MAGIC].concat())?;
        Ok(self.output)
    }
}

/// The files in the payload, or `None` if there is no payload.
pub(super) fn read_index(mut file: &File) -> io::Result<Option<Vec<Entry>>> {
    let index_end = file.seek(SeekFrom::End(-(TRAILER_SIZE as i64)))?;
    let mut trailer = [0; TRAILER_SIZE];
    file.read_exact(&mut trailer)?;
    let Some(mut number) = trailer.strip_suffix(MAGIC) else { return Ok(None) };
    let damaged = || io::Error::new(io::ErrorKind::InvalidData, "its payload is damaged");
    let index_start = take_number(&mut number).filter(|&start| start < index_end);
    let index_start = index_start.ok_or_else(damaged)?;
    let mut index = Vec::new();
    file.seek(SeekFrom::Start(index_start))?;
    file.take(index_end - index_start).read_to_end(&mut index)?;
    let (mut rest, mut entries) = (&index[..], Vec::new());
    while !rest.is_empty() {
        entries.push(take_entry(&mut rest, index_start).ok_or_else(damaged)?);
    }
    Ok(Some(entries))
}

fn take_entry(index: &mut &[u8], contents_end: u64) -> Option<Entry> {
    let roles = [Role::Script, Role::Module, Role::Asset, Role::Alias, Role::NoMinrc];
    let role = *roles.get(usize::from(*index.split_off_first()?))?;
    let (offset, size) = (take_number(index)?, take_number(index)?);
    let length = usize::try_from(take_number(index)?).ok()?;
    let name = index.split_off(..length)?.to_vec();
    (offset.checked_add(size)? <= contents_end).then_some(Entry { role, name, offset, size })
}

fn take_number(bytes: &mut &[u8]) -> Option<u64> {
    Some(u64::from_le_bytes(bytes.split_off(..size_of::<u64>())?.try_into().ok()?))
}

//! Reading and writing within the budget, in a way that Ctrl-C can end.

use std::fs::File;
use std::io::{self, Read, Write};

use min_core::{Budget, Result};

use super::platform::{self, Access};
use super::{OrFail, STRIDE, path};

/// Repeats a system call that a signal has cut short, unless the signal was Ctrl-C. The outer
/// error is the interpreter's, the inner one the system's.
pub fn unless_stopped<T>(
    budget: &Budget,
    mut call: impl FnMut() -> io::Result<T>,
) -> Result<io::Result<T>> {
    loop {
        budget.check_stop()?;
        match call() {
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
            outcome => return Ok(outcome),
        }
    }
}

/// Opens a file. Ctrl-C ends the wait for the other end of a named pipe.
pub fn open(name: &[u8], access: Access, budget: &Budget) -> Result<File> {
    let (path, action) = (path(name)?, if access == Access::Read { "read" } else { "write" });
    unless_stopped(budget, || platform::open(path, access))?.or_fail(action, name)
}

/// All the bytes of a file.
pub fn read_file(name: &[u8], budget: &Budget) -> Result<Vec<u8>> {
    let file = open(name, Access::Read, budget)?;
    let size = file.metadata().map_or(0, |facts| facts.len());
    let mut bytes = budget.vec(usize::try_from(size).unwrap_or(usize::MAX))?;
    read_to_end(file, name, &mut bytes, budget)?;
    Ok(bytes)
}

/// `Read::read_to_end` within the budget, so that an endless source ends in an error. Room that
/// `bytes` already has must be for bytes that need no waiting.
pub fn read_to_end(
    mut source: impl Read,
    name: &[u8],
    bytes: &mut Vec<u8>,
    budget: &Budget,
) -> Result<()> {
    loop {
        let room = (bytes.capacity() - bytes.len()).min(STRIDE) as u64;
        if source.by_ref().take(room).read_to_end(bytes).or_fail("read", name)? < STRIDE {
            break;
        }
        budget.check_stop()?;
    }
    let mut piece = [0; 16 << 10];
    loop {
        match unless_stopped(budget, || source.read(&mut piece))?.or_fail("read", name)? {
            0 => return Ok(()),
            length => budget.extend(bytes, &piece[..length])?,
        }
    }
}

/// `Write::write_all` that Ctrl-C can end, but only once the sink has made it wait: a file that was
/// emptied for these bytes should get them.
pub fn write_all(mut sink: File, name: &[u8], mut bytes: &[u8], budget: &Budget) -> Result<()> {
    while !bytes.is_empty() {
        match sink.write(bytes) {
            Ok(0) => return Err(io::ErrorKind::WriteZero.into()).or_fail("write", name),
            Ok(length) if length == bytes.len() => break,
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
            outcome => bytes = &bytes[outcome.or_fail("write", name)?..],
        }
        budget.check_stop()?;
    }
    Ok(())
}

//! Reading a Unix terminal.

#![allow(unsafe_code)]

use std::os::fd::RawFd;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{io, iter};

pub(super) const PASTE_START: &[u8] = b"\x1b[200~";
pub(super) const PASTE_END: &[u8] = b"\x1b[201~";

/// What came after the line editor's last line. The rest of the queue is still the system's.
pub(super) fn typed_ahead() -> MutexGuard<'static, Vec<u8>> {
    static BYTES: Mutex<Vec<u8>> = Mutex::new(Vec::new());
    BYTES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The next byte, or `None` at the end of the input. A signal ends the wait with an error.
pub fn read_byte() -> io::Result<Option<u8>> {
    if let Some(byte) = next_typed_ahead() {
        return Ok(Some(byte));
    }
    let mut byte = [0];
    Ok((read(libc::STDIN_FILENO, &mut byte)? == 1).then_some(byte[0]))
}

/// All that the system has handed over and no reader has taken, with no room to spare.
pub fn take_typed_ahead() -> Vec<u8> {
    iter::from_fn(next_typed_ahead).collect::<Box<[u8]>>().into()
}

fn next_typed_ahead() -> Option<u8> {
    let mut ahead = typed_ahead();
    while ahead.starts_with(PASTE_START) || ahead.starts_with(PASTE_END) {
        ahead.drain(..PASTE_START.len());
    }
    let byte = (!ahead.is_empty()).then(|| ahead.remove(0))?;
    // The editor's mode has kept the terminal from turning Enter into a line feed.
    Some(if byte == b'\r' { b'\n' } else { byte })
}

/// Unlike the standard library's stdin, this has no buffer of its own.
pub(super) fn read(file: RawFd, buffer: &mut [u8]) -> io::Result<usize> {
    // SAFETY: the pointer and the length are of one slice.
    let count = unsafe { libc::read(file, buffer.as_mut_ptr().cast(), buffer.len()) };
    usize::try_from(count).map_err(|_| io::Error::last_os_error())
}

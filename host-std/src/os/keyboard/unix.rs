//! Reading a Unix terminal.

#![allow(unsafe_code)]

use std::os::fd::RawFd;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{io, iter};

pub(super) const PASTE_START: &[u8] = b"\x1b[200~";
pub(super) const PASTE_END: &[u8] = b"\x1b[201~";
/// What follows a key within this many milliseconds was not typed.
pub(super) const PASTE_GAP: libc::c_int = 10;

/// What came after the last line that was read. The rest of the queue is still the system's.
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
    let byte = (read(libc::STDIN_FILENO, &mut byte)? == 1).then_some(byte[0]);
    if byte == Some(b'\r') {
        queue_rest_of_paste();
    }
    Ok(byte)
}

/// Takes what follows a CR at once, before the terminal's usual mode makes two Enters of CR LF.
fn queue_rest_of_paste() {
    const MOST: usize = 64 << 10;
    const CTRL_D: u8 = 4;
    let (mut bytes, mut piece) = (vec![b'\r'], [0; 4096]);
    let mut request = libc::pollfd { fd: libc::STDIN_FILENO, events: libc::POLLIN, revents: 0 };
    // SAFETY: the pointer is to one live `pollfd`.
    while bytes.len() < MOST && unsafe { libc::poll(&mut request, 1, PASTE_GAP) } > 0 {
        match read(libc::STDIN_FILENO, &mut piece) {
            Ok(length @ 1..) => bytes.extend(&piece[..length]),
            Ok(0) => {
                // The terminal tells of this key only once.
                bytes.push(CTRL_D);
                break;
            }
            Err(_) => break,
        }
    }
    typed_ahead().extend(bytes.windows(2).filter(|pair| pair != b"\r\n").map(|pair| pair[1]));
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
    // The reader's mode has kept the terminal from turning Enter into a line feed.
    Some(if byte == b'\r' { b'\n' } else { byte })
}

/// Unlike the standard library's stdin, this has no buffer of its own.
pub(super) fn read(file: RawFd, buffer: &mut [u8]) -> io::Result<usize> {
    // SAFETY: the pointer and the length are of one slice.
    let count = unsafe { libc::read(file, buffer.as_mut_ptr().cast(), buffer.len()) };
    usize::try_from(count).map_err(|_| io::Error::last_os_error())
}

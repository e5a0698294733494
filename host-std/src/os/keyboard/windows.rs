//! Reading a console of Windows. The line editor takes one event at a time there, so the console's
//! own queue is the only one.

#![allow(unsafe_code)]

use std::io;
use std::os::windows::io::AsRawHandle;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;
use std::{mem, ptr, thread};

use windows_sys::Win32::System::Console::{
    INPUT_RECORD, KEY_EVENT, PeekConsoleInputW, ReadConsoleW,
};

use super::Purpose;

/// The next byte of a console in [`KeyMode`](crate::os::terminal::KeyMode), as UTF-8.
pub fn read_byte() -> io::Result<Option<u8>> {
    static REST_OF_CHARACTER: Mutex<Vec<u8>> = Mutex::new(Vec::new());
    let mut bytes = REST_OF_CHARACTER.lock().unwrap_or_else(PoisonError::into_inner);
    if bytes.is_empty() {
        let mut units = Vec::from_iter(read_unit()?);
        if matches!(units[..], [0xD800..0xDC00]) {
            units.extend(read_unit()?);
        }
        *bytes = String::from_utf16_lossy(&units).replace('\r', "\n").into();
    }
    Ok((!bytes.is_empty()).then(|| bytes.remove(0)))
}

fn read_unit() -> io::Result<Option<u16>> {
    let (console, mut unit, mut count) = (io::stdin().as_raw_handle(), 0_u16, 0);
    // SAFETY: the pointers are to one live unit and one live count, and the last may be null.
    match unsafe { ReadConsoleW(console, (&raw mut unit).cast(), 1, &mut count, ptr::null()) } {
        0 => Err(io::Error::last_os_error()),
        _ => Ok((count == 1).then_some(unit)),
    }
}

/// Whether the Tab that the editor has just read was pasted: other text follows it at once.
pub fn is_tab_pasted() -> bool {
    const PASTE_GAP: Duration = Duration::from_millis(10);
    has_text() || {
        thread::sleep(PASTE_GAP);
        has_text()
    }
}

fn has_text() -> bool {
    const MOST: usize = 64;
    // SAFETY: all zeros are valid records, the pointer is to `MOST` of them, and the union is read
    // as what its tag says.
    unsafe {
        let (mut events, mut count): ([INPUT_RECORD; MOST], u32) = mem::zeroed();
        PeekConsoleInputW(io::stdin().as_raw_handle(), events.as_mut_ptr(), MOST as _, &mut count);
        events.iter().filter(|event| u32::from(event.EventType) == KEY_EVENT).any(|event| {
            let key = event.Event.KeyEvent;
            key.bKeyDown != 0 && ![0, b'\t'.into()].contains(&key.uChar.UnicodeChar)
        })
    }
}

pub fn feeding<T>(_: Purpose, edit: impl FnOnce() -> T) -> io::Result<T> {
    Ok(edit())
}

pub fn attach() {}

pub fn detach() {}

pub fn finish() {}

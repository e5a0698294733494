//! Reading the JSON files that min keeps, and that people also edit.

use std::io;

use min_core::{Budget, ErrorKind, Result};

use crate::os::{self, OrFail};
use crate::services::source_text;

/// What `parse` makes of the text of the file `name`, which may be UTF-16 with a byte order mark.
/// Text that it refuses is a host error that names the file.
pub fn read<T>(name: &[u8], budget: &Budget, parse: impl FnOnce(&[u8]) -> Result<T>) -> Result<T> {
    let refuse = |cause: &str| Err(io::Error::other(cause)).or_fail("read", name);
    let bytes = os::read_file(name, budget)?;
    // JSON starts with an ASCII character, and never with a NUL.
    match bytes[..] {
        [] => return refuse("the file is empty, and should hold at least {}"),
        [0, 0, ..] | [_, 0, 0, 0, ..] | [0xFF, 0xFE, 0, 0, ..] => {
            return refuse("it is UTF-32 or no text at all; save it as UTF-8");
        }
        [0, ..] | [_, 0, ..] => {
            return refuse("it looks like UTF-16 without a byte order mark; save it as UTF-8");
        }
        _ => {}
    }
    match source_text(bytes, name, budget).and_then(|text| parse(&text)) {
        Err(error) if matches!(error.kind(), ErrorKind::Invalid | ErrorKind::Syntax) => {
            refuse(&error.message())
        }
        outcome => outcome,
    }
}

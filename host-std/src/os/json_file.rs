//! Reading the JSON files that min keeps, and that people also edit.

use std::io;

use min_core::{Budget, ErrorKind, Result, Str};

use super::encoding::{source_text, wide_encoding};
use super::{OrFail, read_file};

/// What `parse` makes of the text of the file `name`, which may be UTF-16 with a byte order mark.
/// Text that it refuses is a host error that names the file.
pub fn read<T>(name: &[u8], budget: &Budget, parse: impl FnOnce(Str) -> Result<T>) -> Result<T> {
    let refuse = |cause: &str| Err(io::Error::other(cause)).or_fail("read", name);
    let bytes = read_file(name, budget)?;
    if bytes.is_empty() {
        return refuse("the file is empty, and should hold at least {}");
    } else if let Some(encoding) = wide_encoding(&bytes) {
        return refuse(&format!("it looks like {encoding}; save it as UTF-8"));
    } else if bytes.starts_with(&[0; 4]) {
        return refuse("it starts with NUL bytes, and is no text");
    }
    match source_text(bytes, name, budget).and_then(parse) {
        Err(error) if matches!(error.kind(), ErrorKind::Invalid | ErrorKind::Syntax) => {
            refuse(&error.message())
        }
        outcome => outcome,
    }
}

//! What the services, the modules and the command all need of the system. This file turns min's
//! strings into the system's, and the system's failures into min's errors.

pub mod encoding;
pub mod ending;
mod files;
pub mod json_file;
pub mod keyboard;
pub mod lock;
pub mod output;
pub mod paths;
pub mod platform;
pub mod replace;
pub mod terminal;

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::{env, io};

use min_core::{Error, ErrorKind, Excerpt, Result, Str, invalid};

pub use files::{open, read_file, read_to_end, unless_stopped, write_all};

/// The most bytes that are moved between two looks at the interrupt flag.
pub const STRIDE: usize = 4 << 20;
/// How many bytes that are read or written count as one step.
pub const BYTES_PER_STEP: usize = 64;
/// How many steps it counts to look at one file of many.
pub const STEPS_PER_FILE: usize = 16;

/// A script's bytes as a path, name or command.
pub fn os_str(bytes: &[u8]) -> Result<&OsStr> {
    // No system takes more, and the copies that are made on the way there do not ask the budget.
    const LONGEST: usize = 1 << 20;
    if bytes.len() > LONGEST {
        let cause = io::Error::other("it is longer than 1 MiB");
        return Err(cause).or_fail("give the system", bytes);
    }
    if bytes.contains(&0) {
        return Err(invalid!("The system takes no NUL byte in '{}'", bytes_shown(bytes)));
    }
    #[cfg(unix)]
    return Ok(std::os::unix::ffi::OsStrExt::from_bytes(bytes));
    #[cfg(not(unix))]
    return str::from_utf8(bytes)
        .map(OsStr::new)
        .map_err(|_| invalid!("The system takes only UTF-8, not '{}'", Excerpt(bytes)));
}

fn bytes_shown(bytes: &[u8]) -> String {
    Excerpt(bytes).to_string().replace('\0', "\\u0000")
}

pub fn path(bytes: &[u8]) -> Result<&Path> {
    os_str(bytes).map(Path::new)
}

/// A path as scripts see it: with `/` on every platform.
pub fn path_text(path: &Path) -> Str {
    let bytes = path.as_os_str().as_encoded_bytes();
    if cfg!(windows) {
        bytes.iter().map(|&byte| if byte == b'\\' { b'/' } else { byte }).collect::<Vec<_>>().into()
    } else {
        bytes.into()
    }
}

pub fn current_folder() -> Result<PathBuf> {
    env::current_dir().or_fail("find the folder", b".")
}

pub fn home_folder() -> Option<PathBuf> {
    env::var_os(platform::HOME_VARIABLE).filter(|folder| !folder.is_empty()).map(PathBuf::from)
}

/// Turns the system's failures into catchable errors.
pub trait OrFail<T> {
    /// The message reads `Cannot ACTION 'SUBJECT': CAUSE`.
    fn or_fail(self, action: &str, subject: &[u8]) -> Result<T>;
}

impl<T> OrFail<T> for io::Result<T> {
    fn or_fail(self, action: &str, subject: &[u8]) -> Result<T> {
        self.map_err(|cause| {
            let subject = Excerpt(subject);
            Error::formatted(ErrorKind::Host, format_args!("Cannot {action} '{subject}': {cause}"))
        })
    }
}

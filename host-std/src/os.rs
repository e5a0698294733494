//! Between min's strings and errors, and the system's.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use min_core::{Budget, Error, ErrorKind, Excerpt, Next, Result, Str, Value, Vm, invalid};

/// A script's bytes as a path, name or command.
pub fn os_str(bytes: &[u8]) -> Result<&OsStr> {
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
    std::env::current_dir().or_fail("find the folder", b".")
}

/// Ends an operator with its one result. What depends on the system cannot be an `Op::pure`,
/// which the optimiser may run twice.
pub fn push(vm: &mut Vm, result: impl Into<Value>) -> Result<Next> {
    vm.push(result).map(|()| Next::Done)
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

/// All the bytes of a file.
pub fn read_file(name: &[u8], budget: &Budget) -> Result<Vec<u8>> {
    let file = File::open(path(name)?).or_fail("read", name)?;
    let size = file.metadata().map_or(0, |facts| facts.len());
    let mut bytes = budget.vec(usize::try_from(size).unwrap_or(usize::MAX))?;
    read_to_end(file, name, &mut bytes, budget)?;
    Ok(bytes)
}

/// `Read::read_to_end` within the budget, so that an endless source ends in an error.
pub fn read_to_end(
    mut source: impl Read,
    name: &[u8],
    bytes: &mut Vec<u8>,
    budget: &Budget,
) -> Result<()> {
    const PIECE: usize = 16 << 10;
    loop {
        // Room that is already there is filled directly; more is taken only for bytes that came.
        let room = (bytes.capacity() - bytes.len()) as u64;
        source.by_ref().take(room).read_to_end(bytes).or_fail("read", name)?;
        let mut piece = [0; PIECE];
        match source.read(&mut piece) {
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => budget.check_stop()?,
            result => match result.or_fail("read", name)? {
                0 => return Ok(()),
                length => budget.extend(bytes, &piece[..length])?,
            },
        }
    }
}

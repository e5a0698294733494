//! Between min's strings and errors, and the system's.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use min_core::{Budget, Error, ErrorKind, Excerpt, Next, Result, Str, Value, Vm, invalid};

use crate::platform::{self, Access};

/// The most bytes that are moved between two looks at the interrupt flag.
pub const STRIDE: usize = 4 << 20;
/// How many bytes that are read or written count as one step.
pub const BYTES_PER_STEP: usize = 64;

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

/// Repeats a system call that a signal has cut short, unless the signal was Ctrl-C. The outer
/// error is the interpreter's, the inner one the system's.
fn unless_stopped<T>(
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

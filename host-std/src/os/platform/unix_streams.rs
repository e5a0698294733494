//! Files that are the process's own stdout or stderr. Opened anew, such a file would have an offset
//! of its own, and what is printed and what is written would overwrite each other.

use std::fs::File;
use std::io::{self, Seek, SeekFrom};
use std::os::fd::{AsFd, BorrowedFd};
use std::path::{Path, PathBuf};

use min_core::host::Stream;
use rustix::fs::{FileType, fstat};

use super::{Access, unix};

pub fn open(path: &Path, access: Access) -> io::Result<File> {
    if access == Access::Read {
        return unix::open(path, access);
    }
    let (stdout, stderr) = (io::stdout(), io::stderr());
    let streams = [stdout.as_fd(), stderr.as_fd()];
    let share = |stream: BorrowedFd| stream.try_clone_to_owned().map(File::from);
    if let Some(stream) = named_stream(path) {
        return share(if stream == Stream::Stdout { stdout.as_fd() } else { stderr.as_fd() });
    }
    let file = unix::open(path, access)?;
    let Some(own) = identity(file.as_fd()) else { return Ok(file) };
    match streams.into_iter().find(|&stream| identity(stream) == Some(own)) {
        Some(stream) => {
            let mut shared = share(stream)?;
            shared.seek(SeekFrom::End(0))?;
            Ok(shared)
        }
        None => Ok(file),
    }
}

/// The stream whose name `path` is, or links to.
pub fn named_stream(path: &Path) -> Option<Stream> {
    const MOST_LINKS: usize = 64;
    let follow = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    std::iter::successors(Some(path.to_owned()), follow).take(MOST_LINKS).find_map(
        |step| match step.as_os_str().as_encoded_bytes() {
            b"/dev/stdout" | b"/dev/fd/1" | b"/proc/self/fd/1" => Some(Stream::Stdout),
            b"/dev/stderr" | b"/dev/fd/2" | b"/proc/self/fd/2" => Some(Stream::Stderr),
            _ => None,
        },
    )
}

/// Gives `None` unless it is a regular file.
#[allow(clippy::unnecessary_cast, reason = "the types differ between systems")]
fn identity(file: BorrowedFd) -> Option<(u64, u64)> {
    let facts = fstat(file).ok()?;
    let is_regular = FileType::from_raw_mode(facts.st_mode) == FileType::RegularFile;
    is_regular.then_some((facts.st_dev as u64, facts.st_ino as u64))
}

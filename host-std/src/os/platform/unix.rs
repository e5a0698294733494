//! Linux, macOS and the BSDs.

use std::ffi::OsStr;
use std::fs::{self, File, Metadata, OpenOptions, Permissions};
use std::io::{self, PipeReader};
use std::os::fd::AsRawFd;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Command, ExitStatus};
use std::time::Duration;

use rustix::fs::{Mode, OFlags};

pub use super::unix_removal::remove_tree;
pub use super::unix_streams::named_stream;
use super::{Access, FileFacts};

pub const HOME_VARIABLE: &str = "HOME";
/// What may be added to a command's name to find its file.
pub const EXECUTABLE_ENDINGS: &[&str] = &[""];

pub fn is_separator(byte: u8) -> bool {
    byte == b'/'
}

/// The length of the drive or share that a path starts with.
pub fn prefix_length(_: &[u8]) -> usize {
    0
}

/// Whether a name without separators means only a file of that name in its folder.
#[cfg(feature = "full")]
pub fn is_plain_name(_: &[u8]) -> bool {
    true
}

pub fn file_facts(metadata: &Metadata) -> FileFacts {
    FileFacts {
        mode: metadata.mode() & 0o777,
        accessed: metadata.atime(),
        modified: metadata.mtime(),
        changed: metadata.ctime(),
        links: metadata.nlink(),
        device: metadata.dev(),
        inode: metadata.ino(),
    }
}

/// Whether the file at `path`, whose last name is `name`, is hidden.
pub fn is_hidden(_: &Path, name: &[u8]) -> bool {
    name.starts_with(b".") && name != b"." && name != b".."
}

pub fn is_executable(metadata: &Metadata) -> bool {
    metadata.is_file() && metadata.mode() & 0o111 != 0
}

/// Whether both paths lead to one existing file or folder.
pub fn is_same_file(one: &Path, other: &Path) -> bool {
    let identity = |path| fs::metadata(path).map(|facts| (facts.dev(), facts.ino())).ok();
    identity(one).is_some_and(|one| Some(one) == identity(other))
}

pub fn set_mode(path: &Path, mode: u32) -> io::Result<()> {
    fs::set_permissions(path, Permissions::from_mode(mode))
}

pub fn symlink(target: &Path, link: &Path) -> io::Result<()> {
    std::os::unix::fs::symlink(target, link)
}

pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    fs::rename(from, to)
}

/// Removes a file or a link.
pub fn unlink(path: &Path) -> io::Result<()> {
    fs::remove_file(path)
}

/// Unlike `File::open`, this gives up when a signal comes.
pub fn open(path: &Path, access: Access) -> io::Result<File> {
    let flags = match access {
        Access::Read => OFlags::RDONLY,
        Access::Overwrite => OFlags::WRONLY | OFlags::CREATE | OFlags::TRUNC,
        Access::Append => OFlags::WRONLY | OFlags::CREATE | OFlags::APPEND,
    };
    Ok(rustix::fs::open(path, flags | OFlags::CLOEXEC, Mode::from_raw_mode(0o666))?.into())
}

/// Whether `path` itself names the open `file`.
pub fn is_name_of(path: &Path, file: &File) -> bool {
    let identity = |facts: io::Result<Metadata>| facts.map(|facts| (facts.dev(), facts.ino())).ok();
    identity(file.metadata()).is_some_and(|open| Some(open) == identity(path.symlink_metadata()))
}

/// Opens what a dead process may have left at `path`, to try its lock. It follows no link and waits
/// for no pipe.
pub fn open_leftover(path: &Path) -> io::Result<File> {
    OpenOptions::new().read(true).custom_flags(libc::O_NOFOLLOW | libc::O_NONBLOCK).open(path)
}

/// Creates a file that only its owner may open.
pub fn create_private(path: &Path) -> io::Result<File> {
    OpenOptions::new().write(true).create_new(true).mode(0o600).open(path)
}

/// Creates a file that is to take the place of `old`, and that nobody else may read more of.
pub fn create_like(path: &Path, old: &Metadata) -> io::Result<File> {
    let file = create_private(path)?;
    // Only root may give a file away, and anyone may choose among their own groups.
    _ = std::os::unix::fs::fchown(&file, Some(old.uid()), Some(old.gid()))
        .or_else(|_| std::os::unix::fs::fchown(&file, None, Some(old.gid())));
    // A file system without permissions refuses this, and has none to lose.
    _ = file.set_permissions(Permissions::from_mode(old.mode() & 0o777));
    Ok(file)
}

/// Makes a rename in `folder` last, where the file system can.
pub fn sync_folder(folder: &Path) {
    _ = File::open(folder).and_then(|folder| folder.sync_all());
}

/// What to lock while a file of `folder` is replaced. The file itself will not do, because the
/// lock would stay with the old one.
pub fn open_lock(folder: &Path) -> io::Result<File> {
    File::open(folder)
}

/// The command that has the system's shell run `line`.
pub fn shell(line: &OsStr) -> Command {
    let mut command = Command::new("/bin/sh");
    command.arg("-c").arg(line);
    command
}

/// The code as a shell reports it: 128 + N after signal N.
pub fn exit_code(status: ExitStatus) -> i64 {
    status.code().or(status.signal().map(|signal| 128 + signal)).map_or(1, i64::from)
}

/// Waits until a read will not block, or until `patience` is over or a signal comes.
#[allow(unsafe_code)]
pub fn is_readable(pipe: &PipeReader, patience: Duration) -> bool {
    let mut request = libc::pollfd { fd: pipe.as_raw_fd(), events: libc::POLLIN, revents: 0 };
    let milliseconds = patience.as_millis().try_into().unwrap_or(libc::c_int::MAX);
    // SAFETY: the pointer is to one live `pollfd`, whose descriptor `pipe` keeps open.
    match unsafe { libc::poll(&mut request, 1, milliseconds) } {
        -1 => io::Error::last_os_error().kind() != io::ErrorKind::Interrupted,
        ready => ready > 0,
    }
}

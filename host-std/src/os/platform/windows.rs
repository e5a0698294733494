//! Windows.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, PipeReader};
use std::os::windows::fs::{FileTypeExt, MetadataExt, symlink_dir, symlink_file};
use std::os::windows::process::CommandExt;
use std::path::{Component, Path};
use std::process::{Command, ExitStatus};
use std::time::Duration;

use min_core::host::Stream;
use min_core::{Budget, Result};

use super::{Access, FileFacts};

pub const HOME_VARIABLE: &str = "USERPROFILE";
/// What may be added to a command's name to find its file.
pub const EXECUTABLE_ENDINGS: &[&str] = &[".exe", ".com", ".cmd", ".bat", ""];

pub fn is_separator(byte: u8) -> bool {
    matches!(byte, b'/' | b'\\')
}

/// The length of the drive or share that a path starts with.
pub fn prefix_length(path: &[u8]) -> usize {
    match Path::new(str::from_utf8(path).unwrap_or_default()).components().next() {
        Some(Component::Prefix(prefix)) => prefix.as_os_str().len(),
        _ => 0,
    }
}

/// Whether a name without separators means only a file of that name in its folder.
#[cfg(feature = "full")]
pub fn is_plain_name(name: &[u8]) -> bool {
    let stem = name.split(|&byte| byte == b'.').next().unwrap_or(name);
    let is_device = matches!(
        stem.trim_ascii_end().to_ascii_uppercase().as_slice(),
        b"CON"
            | b"PRN"
            | b"AUX"
            | b"NUL"
            | b"CONIN$"
            | b"CONOUT$"
            | [b'C', b'O', b'M', b'0'..=b'9']
            | [b'L', b'P', b'T', b'0'..=b'9']
    );
    // A colon names a drive or a stream, and the system drops final dots and blanks.
    !is_device && !name.contains(&b':') && !matches!(name.last(), Some(b'.' | b' '))
}

/// The standard library tells neither the links nor the identity of a file here.
pub fn file_facts(metadata: &Metadata) -> FileFacts {
    const TICKS_PER_SECOND: u64 = 10_000_000;
    const SECONDS_FROM_1601_TO_1970: i64 = 11_644_473_600;
    let seconds = |ticks: u64| (ticks / TICKS_PER_SECOND).cast_signed() - SECONDS_FROM_1601_TO_1970;
    FileFacts {
        mode: if metadata.permissions().readonly() { 0o555 } else { 0o777 },
        accessed: seconds(metadata.last_access_time()),
        modified: seconds(metadata.last_write_time()),
        changed: seconds(metadata.creation_time()),
        links: 1,
        device: 0,
        inode: 0,
    }
}

/// Whether the file at `path`, whose last name is `name`, is hidden.
pub fn is_hidden(path: &Path, _: &[u8]) -> bool {
    const HIDDEN: u32 = 2;
    fs::metadata(path).is_ok_and(|metadata| metadata.file_attributes() & HIDDEN != 0)
}

pub fn is_executable(metadata: &Metadata) -> bool {
    metadata.is_file()
}

/// Whether both paths lead to one existing file or folder.
pub fn is_same_file(one: &Path, other: &Path) -> bool {
    // The crate must open both for reading. Real paths need no permission, but miss hard links.
    same_file::is_same_file(one, other).unwrap_or_else(|_| {
        one.canonicalize().is_ok_and(|one| other.canonicalize().is_ok_and(|other| one == other))
    })
}

/// No path names a redirected stdout or stderr here.
pub fn named_stream(_: &Path) -> Option<Stream> {
    None
}

/// Only the owner's permission to write has a meaning here.
pub fn set_mode(path: &Path, mode: u32) -> io::Result<()> {
    let mut permissions = fs::metadata(path)?.permissions();
    permissions.set_readonly(mode & 0o200 == 0);
    fs::set_permissions(path, permissions)
}

pub fn symlink(target: &Path, link: &Path) -> io::Result<()> {
    let is_folder = link.parent().unwrap_or(link).join(target).is_dir();
    if is_folder { symlink_dir(target, link) } else { symlink_file(target, link) }
}

/// As on Unix, a folder takes the place of an empty one, which not every Windows does by itself.
pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    let is_folder =
        |path: &Path| path.components().as_path().symlink_metadata().is_ok_and(|it| it.is_dir());
    fs::rename(from, to).or_else(|cause| {
        let is_in_the_way = cause.kind() != io::ErrorKind::CrossesDevices
            && is_folder(from)
            && is_folder(to)
            && !is_same_file(from, to);
        if !is_in_the_way || fs::remove_dir(to).is_err() {
            return Err(cause);
        }
        fs::rename(from, to).inspect_err(|_| _ = fs::create_dir(to))
    })
}

/// Removes a file or a link.
pub fn unlink(path: &Path) -> io::Result<()> {
    let is_folder_link = fs::symlink_metadata(path)?.file_type().is_symlink_dir();
    if is_folder_link { fs::remove_dir(path) } else { fs::remove_file(path) }
}

/// Creates a file that is to take the place of another. Its access list comes from the folder.
pub fn create_like(path: &Path, _: &Metadata) -> io::Result<File> {
    File::create_new(path)
}

/// Creates a file, which takes its permissions from its folder.
pub fn create_private(path: &Path) -> io::Result<File> {
    File::create_new(path)
}

pub fn open(path: &Path, access: Access) -> io::Result<File> {
    match access {
        Access::Read => File::open(path),
        Access::Overwrite => File::create(path),
        Access::Append => OpenOptions::new().append(true).create(true).open(path),
    }
}

/// Removes a folder with all that it holds. Here that cannot be interrupted once it has begun.
pub fn remove_tree(path: &Path, budget: &Budget) -> Result<io::Result<()>> {
    budget.check_stop().map(|()| fs::remove_dir_all(path))
}

/// Whether `path` still names the `file` that was created there. No min takes it away here.
pub fn is_name_of(_: &Path, _: &File) -> bool {
    true
}

/// Without the identity of a file, a leftover cannot be told from its successor.
pub fn open_leftover(_: &Path) -> io::Result<File> {
    Err(io::ErrorKind::Unsupported.into())
}

/// Windows cannot sync a folder.
pub fn sync_folder(_: &Path) {}

/// What to lock while a file of `folder` is replaced. A folder takes no lock here.
pub fn open_lock(folder: &Path) -> io::Result<File> {
    OpenOptions::new().write(true).create(true).truncate(false).open(folder.join(".min_lock"))
}

/// The command that has the system's shell run `line`.
pub fn shell(line: &OsStr) -> Command {
    let mut command = Command::new("cmd");
    // With `/s`, cmd drops exactly the outer pair of quotes. Without, it may drop the line's own.
    let mut quoted = OsString::from("\"");
    quoted.extend([line, "\"".as_ref()]);
    command.args(["/s", "/c"]).raw_arg(quoted);
    command
}

pub fn exit_code(status: ExitStatus) -> i64 {
    status.code().map_or(1, i64::from)
}

/// An anonymous pipe cannot be waited for here, so the read itself waits.
pub fn is_readable(_: &PipeReader, _: Duration) -> bool {
    true
}

//! The permissions of an entry. Files and folders are created with theirs, so the system applies the
//! umask, and a private one is never open to others.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use zip::System;
use zip::read::ZipFile;

use crate::os::platform;

/// The bits of a Unix mode that tell the type.
const TYPE: u32 = 0o170_000;
const UNIX_FILE: u32 = 0o100_000;
const UNIX_FOLDER: u32 = 0o040_000;
const DOS_READ_ONLY: u32 = 0x01;
const DOS_FOLDER: u32 = 0x10;

pub fn is_from_unix(entry: &ZipFile<impl Read>) -> bool {
    matches!(entry.system(), System::Unix | System::OsDarwin)
}

/// Some tools mark a folder only in its attributes, without a final `/`.
pub fn is_folder(entry: &ZipFile<impl Read>) -> bool {
    let attributes = entry.external_attributes();
    let is_marked = attributes & DOS_FOLDER != 0 || (attributes >> 16) & TYPE == UNIX_FOLDER;
    entry.is_dir() || (is_marked && entry.size() == 0)
}

/// The nine permission bits of `entry`, if it has any that suit what it becomes.
pub fn of(entry: &ZipFile<impl Read>) -> Option<u32> {
    let attributes = entry.external_attributes();
    let mode = if is_from_unix(entry) { attributes >> 16 } else { 0 };
    let is_usable = match (is_folder(entry), mode) {
        // Python gives a file's 600 to a folder for which it is told no mode.
        (true, _) => mode & 0o100 != 0,
        (false, 0) => return (attributes & DOS_READ_ONLY != 0).then_some(0o444),
        // A link becomes a file, and its 777 means nothing.
        (false, _) => matches!(mode & TYPE, 0 | UNIX_FILE),
    };
    is_usable.then_some(mode & 0o777)
}

pub fn is_read_only(mode: u32) -> bool {
    mode & 0o200 == 0
}

pub fn create_file(path: &Path, mode: u32) -> io::Result<File> {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, mode);
    #[cfg(windows)]
    if is_read_only(mode) {
        std::os::windows::fs::OpenOptionsExt::attributes(&mut options, DOS_READ_ONLY);
    }
    options.write(true).create_new(true).open(path)
}

/// The owner may do anything in the new folder until [`close_folder`].
#[cfg_attr(windows, allow(unused_mut, unused_variables))]
pub fn create_folder(path: &Path, mode: u32) -> io::Result<()> {
    let mut builder = fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, mode | 0o700);
    builder.create(path)
}

pub fn close_folder(path: &Path, mode: u32) -> io::Result<()> {
    if cfg!(windows) || mode & 0o700 == 0o700 {
        return Ok(());
    }
    platform::set_mode(path, platform::file_facts(&path.metadata()?).mode & mode)
}

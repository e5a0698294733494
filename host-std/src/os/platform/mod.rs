//! What files and processes need that differs between systems. Each system has the same functions.

#[cfg(unix)]
mod unix;
#[cfg(unix)]
mod unix_removal;
#[cfg(unix)]
mod unix_streams;
#[cfg(windows)]
mod windows;

use std::fs::File;
use std::io;
use std::path::Path;

#[cfg(unix)]
pub use unix::*;
#[cfg(windows)]
pub use windows::*;

/// Opens a file. It may be where the output goes, so what has been printed is sent first.
pub fn open(path: &Path, access: Access) -> io::Result<File> {
    super::output::send_now();
    #[cfg(unix)]
    return unix_streams::open(path, access);
    #[cfg(windows)]
    return windows::open(path, access);
}

/// What `Metadata` tells in a different way on each system. Times are in whole Unix seconds.
pub struct FileFacts {
    /// The nine permission bits.
    pub mode: u32,
    pub accessed: i64,
    pub modified: i64,
    pub changed: i64,
    pub links: u64,
    pub device: u64,
    pub inode: u64,
}

/// What a file is opened for. Writing creates a file that is missing.
#[derive(Clone, Copy, PartialEq)]
pub enum Access {
    Read,
    Overwrite,
    Append,
}

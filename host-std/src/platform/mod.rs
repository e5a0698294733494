//! What files and processes need that differs between systems. Each file has the same functions.

#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

#[cfg(unix)]
pub use unix::*;
#[cfg(windows)]
pub use windows::*;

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

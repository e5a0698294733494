//! Keeping other writers away from a file between reading it and replacing it.

use std::fs::{File, TryLockError};
use std::path::Path;
use std::thread;
use std::time::Duration;

use min_core::{Budget, Result};

use super::platform;
use super::replace::{folder_of, link_target};

/// Waits for other writers of the file at `path`, and keeps them out until the result is dropped.
/// The lock is on the folder, because the file itself is replaced. Where no lock can be had, as on
/// some network file systems, it goes on without: replacing a file never tears it.
pub fn lock_writers(path: &Path, budget: &Budget) -> Result<Option<File>> {
    const PAUSE: Duration = Duration::from_millis(2);
    let Ok(lock) = link_target(path).and_then(|file| platform::open_lock(folder_of(&file))) else {
        return Ok(None);
    };
    while let Err(TryLockError::WouldBlock) = lock.try_lock() {
        budget.check_stop()?;
        thread::sleep(PAUSE);
    }
    Ok(Some(lock))
}

//! Removing a folder with all that it holds, on Unix.

use std::ffi::CString;
use std::io;
use std::os::fd::BorrowedFd;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use min_core::{Budget, Result};
use rustix::fs::{AtFlags, CWD, Dir, Mode, OFlags, openat, unlinkat};
use rustix::io::Errno;

use crate::os;

/// `fs::remove_dir_all` that can be interrupted. Like that, it names everything relative to an open
/// folder, so a link that takes a folder's place meanwhile is not followed. The outer error is the
/// interpreter's, the inner one the system's.
pub fn remove_tree(path: &Path, budget: &Budget) -> Result<io::Result<()>> {
    /// About what an open folder takes, with its buffer.
    const FOLDER_SIZE: usize = 32 << 10;
    let root = CString::new(path.as_os_str().as_bytes()).unwrap_or_default();
    let mut folders = match enter(CWD, root) {
        Ok(root) => vec![root],
        Err(cause) => return Ok(Err(cause.into())),
    };
    while !folders.is_empty() {
        budget.work(os::STEPS_PER_FILE)?;
        budget.check_stop()?;
        match remove_next(&mut folders) {
            Ok(Some(inner)) => {
                budget.allocate(FOLDER_SIZE)?;
                budget.push(&mut folders, inner)?;
            }
            Ok(None) | Err(Errno::NOENT) => {}
            Err(cause) => return Ok(Err(cause.into())),
        }
    }
    Ok(Ok(()))
}

/// An open folder, and its name in the one above.
type OpenFolder = (Dir, CString);

fn enter(above: BorrowedFd, name: CString) -> rustix::io::Result<OpenFolder> {
    let flags = OFlags::RDONLY | OFlags::DIRECTORY | OFlags::NOFOLLOW | OFlags::CLOEXEC;
    Ok((Dir::new(openat(above, &name, flags, Mode::empty())?)?, name))
}

/// Removes the next entry of the last folder, or that folder once it is empty. An entry that is a
/// folder is opened instead.
fn remove_next(folders: &mut Vec<OpenFolder>) -> rustix::io::Result<Option<OpenFolder>> {
    let Some((folder, _)) = folders.last_mut() else { return Ok(None) };
    let Some(entry) = folder.read().transpose()? else {
        let name = folders.pop().map(|(_, name)| name).unwrap_or_default();
        let above = folders.last().map_or(Ok(CWD), |(above, _)| above.fd())?;
        return unlinkat(above, name, AtFlags::REMOVEDIR).map(|()| None);
    };
    let (folder, name) = (folder.fd()?, entry.file_name());
    if name == c"." || name == c".." {
        return Ok(None);
    }
    // Systems differ in how they refuse to unlink a folder.
    match unlinkat(folder, name, AtFlags::empty()) {
        Ok(()) => Ok(None),
        Err(refusal) => match enter(folder, name.to_owned()) {
            Err(Errno::NOTDIR | Errno::LOOP) => Err(refusal),
            entered => entered.map(Some),
        },
    }
}

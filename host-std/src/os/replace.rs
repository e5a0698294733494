//! Replacing a file all at once, so that a failure or a crash leaves the old one whole.

use std::fs::{self, File, OpenOptions, TryLockError};
use std::hash::{DefaultHasher, Hasher};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::platform::{self, Access};

/// The next contents of a file, written beside it. Dropping this leaves no trace.
pub struct Replacement {
    /// The temporary file and the one that it replaces. A stream, device or pipe has none.
    /// It is dropped before `file`, whose lock keeps the name ours.
    rename: Option<(TempPath, PathBuf)>,
    file: File,
}

impl Replacement {
    /// Starts to replace the file that `path` leads to, or to create it.
    pub fn begin(path: &Path) -> io::Result<Replacement> {
        if platform::named_stream(path).is_some() {
            return Ok(Replacement { file: platform::open(path, Access::Append)?, rename: None });
        }
        // A rename asks only the folder's permission, so the file's own is tried here.
        let old = match OpenOptions::new().write(true).open(path) {
            Ok(file) => match file.metadata()? {
                old if old.is_file() => Some(old),
                _ => return Ok(Replacement { file, rename: None }),
            },
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => None,
            Err(cause) => return Err(cause),
        };
        let target = link_target(path)?;
        let create = |path: &Path| match &old {
            Some(old) => platform::create_like(path, old),
            None => File::create_new(path),
        };
        let (file, temporary) = match claim_usual_name(&target, create) {
            Some(claimed) => claimed,
            None => temporary_names().make_in(folder_of(&target), create)?.into_parts(),
        };
        Ok(Replacement { file, rename: Some((temporary, target)) })
    }

    /// Whether the contents go straight to a stream, device or pipe, where seeking may not work.
    #[cfg(feature = "full")]
    pub fn is_direct(&self) -> bool {
        self.rename.is_none()
    }

    /// Where to write the new contents.
    pub fn file(&mut self) -> &mut File {
        &mut self.file
    }

    /// Puts the new contents on the disk, and then in the old file's place.
    pub fn commit(self) -> io::Result<()> {
        let Replacement { file, rename: Some((temporary, target)) } = self else { return Ok(()) };
        file.sync_all()?;
        // Where locks do not reach other machines, one of those may have taken it for a leftover.
        if !platform::is_name_of(&temporary, &file) {
            _ = temporary.keep();
            return Err(io::Error::other("another program is writing it"));
        }
        temporary.persist(&target)?;
        platform::sync_folder(folder_of(&target));
        Ok(())
    }
}

/// Creates the temporary file under a name that follows from the target's, so that what a killed
/// process has left is found by the next one. Only the holder of a file's lock may remove or rename
/// it. Gives `None` if the name is in use.
fn claim_usual_name(
    target: &Path,
    create: impl Fn(&Path) -> io::Result<File>,
) -> Option<(File, TempPath)> {
    let mut hasher = DefaultHasher::new();
    hasher.write(target.file_name()?.as_encoded_bytes());
    let path = folder_of(target).join(format!(".min-{:016x}.tmp", hasher.finish()));
    if let Ok(leftover) = platform::open_leftover(&path)
        && leftover.try_lock().is_ok()
        && platform::is_name_of(&path, &leftover)
    {
        fs::remove_file(&path).ok()?;
    }
    let file = create(&path).ok()?;
    // On a file system without locks, nobody can take the file for a leftover.
    let is_contested = matches!(file.try_lock(), Err(TryLockError::WouldBlock));
    if is_contested || !platform::is_name_of(&path, &file) {
        return None;
    }
    Some((file, TempPath::try_from_path(path).ok()?))
}

/// Replaces or creates a file with `contents`.
pub fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    let mut replacement = Replacement::begin(path)?;
    replacement.file().write_all(contents)?;
    replacement.commit()
}

pub fn temporary_names() -> tempfile::Builder<'static, 'static> {
    let mut names = tempfile::Builder::new();
    names.prefix(".min-").suffix(".tmp");
    names
}

/// Follows `path` for as long as it is itself a link. The last target need not exist.
pub fn link_target(path: &Path) -> io::Result<PathBuf> {
    const MOST_LINKS: usize = 64;
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(target) = fs::read_link(&path) else { return Ok(path) };
        path.pop();
        path.push(target);
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(".".as_ref())
}

//! Telling files apart, whatever paths lead to them.

use std::fs;
use std::path::{Path, PathBuf};

use crate::os::platform;
use crate::os::replace::folder_of;

/// What two names of one file have in common.
#[derive(PartialEq, Eq, Hash)]
pub enum Identity {
    Inode {
        device: u64,
        inode: u64,
    },
    /// The real path, where the system tells no inode.
    Place(PathBuf),
}

impl Identity {
    /// Of what `path` leads to.
    pub fn of_file(path: &Path) -> Option<Identity> {
        Identity::in_facts(&path.metadata().ok()?)
            .or_else(|| path.canonicalize().ok().map(Identity::Place))
    }

    /// Of `path` itself, also if it is a link.
    pub fn of_entry(path: &Path) -> Option<Identity> {
        let facts = path.symlink_metadata().ok()?;
        if !facts.is_symlink() {
            return Identity::of_file(path);
        }
        let place = || Some(folder_of(path).canonicalize().ok()?.join(path.file_name()?));
        Identity::in_facts(&facts).or_else(|| place().map(Identity::Place))
    }

    fn in_facts(metadata: &fs::Metadata) -> Option<Identity> {
        let platform::FileFacts { device, inode, .. } = platform::file_facts(metadata);
        (inode != 0).then_some(Identity::Inode { device, inode })
    }
}

/// Whether `link` is a link that leads to `entry`, or through it to something else.
pub fn leads_to(link: &Path, entry: &Path) -> bool {
    const MOST_LINKS: usize = 64;
    let Some(entry) = Identity::of_entry(entry) else { return false };
    let follow = |path: &Path| -> Option<PathBuf> {
        Some(folder_of(path).join(fs::read_link(path).ok()?).components().collect())
    };
    std::iter::successors(follow(link), |path| follow(path))
        .take(MOST_LINKS)
        .any(|step| Identity::of_entry(&step).as_ref() == Some(&entry))
}

//! The files of `-m` and `-a`, and the names by which a program will ask for them.

use std::io;
use std::path::{Path, PathBuf};

use min_core::{Budget, Result, Str};
use walkdir::WalkDir;

use crate::os::paths::normalised_name;
use crate::os::{self, OrFail};

pub(super) struct Included {
    /// The normalised path, with the folder spelt as on the command line.
    pub name: Str,
    /// The path that a program forms to reach the same file, where that differs.
    pub alias: Option<Str>,
}

/// The regular files below `folder`, for a program whose relative paths begin at `start`. Links
/// are followed.
pub(super) fn files_below(
    folder: Option<&[u8]>,
    start: &Path,
    budget: &Budget,
) -> Result<Vec<Included>> {
    let Some(folder) = folder else { return Ok(Vec::new()) };
    let path = os::path(folder)?;
    // A file in the folder's place would be walked without complaint.
    path.read_dir().or_fail("list", folder)?;
    let current = os::current_folder()?;
    let mut files = Vec::new();
    for entry in WalkDir::new(path).follow_links(true).sort_by_file_name() {
        budget.check_stop()?;
        let entry = entry.map_err(io::Error::from).or_fail("list", folder)?;
        if entry.file_type().is_file() {
            let name = normalised_name(entry.path());
            let alias = way_to(&current.join(entry.path()), start).map(|way| normalised_name(&way));
            let alias = alias.filter(|alias| *alias != name);
            budget.push(&mut files, Included { name, alias })?;
        }
    }
    Ok(files)
}

/// One more name that `file` has if `script` is a link: the way from beside the real script.
pub(super) fn beside_real_script(file: &Included, script: &Path) -> Option<Str> {
    let real = script.is_symlink().then(|| script.canonicalize().ok())??;
    let folder = real.parent()?;
    let way = way_to(&os::current_folder().ok()?.join(os::path(&file.name).ok()?), folder)?;
    let name = normalised_name(&script.parent()?.join(way.strip_prefix(folder).ok()?));
    Some(name).filter(|name| *name != file.name && file.alias.as_ref() != Some(name))
}

/// `start`, then as few `..` as will do, then the names down to the absolute path `file`. Those
/// names stay as they are, because a program reaches a linked folder by the name of the link.
fn way_to(file: &Path, start: &Path) -> Option<PathBuf> {
    let mut way = start.to_owned();
    for fork in start.canonicalize().ok()?.ancestors() {
        let is_fork = |above: &&Path| above.canonicalize().is_ok_and(|real| real == fork);
        if let Some(above) = file.ancestors().skip(1).find(is_fork) {
            return Some(way.join(file.strip_prefix(above).ok()?));
        }
        way.push("..");
    }
    None
}

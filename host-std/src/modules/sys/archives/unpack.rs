//! Reading an archive.

use std::cell::Cell;
use std::fs::{self, File};
use std::io::{self, BufReader, Read, Seek};
use std::path::{Component, Path, PathBuf};
use std::time::SystemTime;

use min_core::{Budget, Excerpt, Result, invalid};
use zip::{CompressionMethod, ZipArchive};

use super::metered::Metered;
use super::{modes, names, plain, times, transfer};
use crate::os::platform::{self, Access};
use crate::os::replace::{Replacement, folder_of, temporary_names};
use crate::os::{self, OrFail, path_text};
use crate::services::LocalZone;

/// What an entry becomes.
struct Target {
    index: usize,
    path: PathBuf,
    mode: Option<u32>,
    modified: Option<SystemTime>,
}

pub fn unpack(archive: &[u8], folder: &[u8], zone: &LocalZone, budget: &Budget) -> Result<()> {
    let mut file = BufReader::new(os::open(archive, Access::Read, budget)?);
    if file.stream_position().is_err_and(|cause| cause.kind() == io::ErrorKind::NotSeekable) {
        let cause = "an archive is read from its end, which a pipe does not allow; save it first";
        return Err(io::Error::other(cause)).or_fail("read", archive);
    }
    let (is_listing, refusal) = (Cell::new(true), Cell::new(None));
    let opened =
        ZipArchive::new(Metered { file, budget, is_listing: &is_listing, refusal: &refusal });
    refusal.take().map_or(Ok(()), Err)?;
    let mut entries = plain(opened).or_fail("read", archive)?;
    is_listing.set(false);

    // Were the folder named through one that is missing, the checks would not see what it holds.
    let root = os::path(folder)?;
    if root.components().any(|part| part == Component::ParentDir) {
        fs::create_dir_all(root).or_fail("make the folder", folder)?;
    }
    let (mut files, mut folders) = (Vec::new(), Vec::new());
    for index in 0..entries.len() {
        let entry = plain(entries.by_index_raw(index)).or_fail("read", archive)?;
        let name = plain(names::decoded(&entry)).or_fail("read", archive)?;
        budget.work(os::STEPS_PER_FILE)?;
        budget.allocate(folder.len() + name.len())?;
        let (shown, is_folder) = (Excerpt(&name), modes::is_folder(&entry));
        let refusal =
            |cause| invalid!("Cannot unpack '{}': the name '{shown}' {cause}", Excerpt(archive));
        let path = names::place(&name, is_folder, root).map_err(refusal)?;
        if platform::is_same_file(&path, os::path(archive)?) {
            return Err(refusal("is that of the archive itself"));
        }
        let obstacle = match entry.compression() {
            _ if entry.encrypted() => Some("is encrypted"),
            CompressionMethod::Stored | CompressionMethod::Deflated => None,
            _ => Some("is neither stored nor deflated"),
        };
        if let Some(obstacle) = obstacle {
            let cause = io::Error::other(format!("the entry '{shown}' {obstacle}"));
            return Err(cause).or_fail("unpack", archive);
        }
        // The folder that the script has named is not the archive's to change.
        if path != root {
            let (mode, modified) = (modes::of(&entry), times::modified(&entry, zone));
            let targets = if is_folder { &mut folders } else { &mut files };
            budget.push(targets, Target { index, path, mode, modified })?;
        }
    }
    // Entries that share their bytes let a small archive fill any disk.
    budget.allocate(entries.len() * size_of::<[u64; 2]>())?;
    if plain(entries.has_overlapping_entries()).or_fail("read", archive)? {
        return Err(io::Error::other("its entries overlap")).or_fail("unpack", archive);
    }

    fs::create_dir_all(root).or_fail("make the folder", folder)?;
    // Each before those inside it, which would otherwise make it without its mode.
    folders.sort_unstable_by(|one, other| one.path.cmp(&other.path));
    for target in &mut folders {
        budget.check_stop()?;
        make_folder(target).or_fail("make the folder", &path_text(&target.path))?;
    }
    for target in &files {
        budget.check_stop()?;
        let folder = folder_of(&target.path);
        fs::create_dir_all(folder).or_fail("make the folder", &path_text(folder))?;
        let mut entry = plain(entries.by_index(target.index)).or_fail("read", archive)?;
        let source = [archive, b":", entry.name_raw()].concat();
        extract((&mut entry, &source), target, budget)?;
    }
    // Last, because filling a folder changes its time. A file system may keep neither.
    for Target { path, mode, modified, .. } in folders.iter().rev() {
        budget.check_stop()?;
        _ = modified.map(|time| times::set_for_folder(path, time));
        _ = mode.map(|mode| modes::close_folder(path, mode));
    }
    Ok(())
}

/// A folder that is already there keeps its mode.
fn make_folder(target: &mut Target) -> io::Result<()> {
    if target.path.is_dir() {
        target.mode = None;
        return Ok(());
    }
    fs::create_dir_all(folder_of(&target.path))?;
    modes::create_folder(&target.path, target.mode.unwrap_or(0o777))
}

/// A damaged entry leaves no fragment. An old file is replaced rather than written to, so its
/// other names, which may lie outside the folder, keep their contents.
fn extract(entry: (&mut dyn Read, &[u8]), target: &Target, budget: &Budget) -> Result<()> {
    let (path, name) = (&target.path, path_text(&target.path));
    let fill = |file: &mut File| -> Result<()> {
        transfer(entry, (file, &name), budget)?;
        // The contents count for more than a time that the file system refuses.
        _ = target.modified.map(|time| file.set_modified(time));
        Ok(())
    };
    match (modes::create_file(path, target.mode.unwrap_or(0o666)), target.mode) {
        (Ok(mut file), _) => fill(&mut file).inspect_err(|_| _ = fs::remove_file(path)),
        (Err(cause), _) if cause.kind() != io::ErrorKind::AlreadyExists => {
            Err(cause).or_fail("write", &name)
        }
        (Err(_), None) => {
            let mut replacement = Replacement::begin(path).or_fail("write", &name)?;
            fill(replacement.file())?;
            replacement.commit().or_fail("write", &name)
        }
        (Err(_), Some(mode)) => {
            // A protected file stays, unless an earlier `unzip` may be what protected it.
            if !modes::is_read_only(mode) {
                File::options().write(true).open(path).or_fail("write", &name)?;
            }
            let create = |path: &Path| modes::create_file(path, mode);
            let mut new =
                temporary_names().make_in(folder_of(path), create).or_fail("write", &name)?;
            fill(new.as_file_mut())?;
            let renamed = new.as_file().sync_all().and_then(|()| Ok(new.persist(path)?));
            renamed.map(drop).or_fail("write", &name)
        }
    }
}

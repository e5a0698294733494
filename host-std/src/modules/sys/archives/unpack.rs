//! Reading an archive, whose names are not to be trusted.

use std::cell::Cell;
use std::fs::{self, File};
use std::io::{self, BufReader, Read};
use std::path::{Component, Path, PathBuf};

use min_core::{Budget, Error, Excerpt, Result, invalid};
use zip::{CompressionMethod, ZipArchive};

use super::metered::Metered;
use super::{plain, transfer};
use crate::os::platform::{self, Access};
use crate::os::replace::{Replacement, folder_of};
use crate::os::{self, OrFail, path_text};

/// Where an entry goes.
struct Target {
    path: PathBuf,
    is_folder: bool,
}

pub fn unpack(archive: &[u8], folder: &[u8], budget: &Budget) -> Result<()> {
    let file = BufReader::new(os::open(archive, Access::Read, budget)?);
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
    let mut targets = budget.vec(entries.len())?;
    for index in 0..entries.len() {
        let entry = plain(entries.by_index_raw(index)).or_fail("read", archive)?;
        // Old archives have names in a code page. Where names are bytes, they stay as they are.
        let decoded = plain(entry.name()).or_fail("read", archive);
        let name = if cfg!(unix) {
            entry.name_raw()
        } else {
            decoded.as_ref().map_err(Error::clone)?.as_bytes()
        };
        budget.work(os::STEPS_PER_FILE)?;
        budget.allocate(folder.len() + name.len())?;
        let shown = Excerpt(name);
        let target = target(name, root).map_err(|cause| {
            invalid!("Cannot unpack '{}': the name '{shown}' {cause}", Excerpt(archive))
        })?;
        let obstacle = match entry.compression() {
            _ if entry.encrypted() => Some("is encrypted"),
            CompressionMethod::Stored | CompressionMethod::Deflated => None,
            _ => Some("is neither stored nor deflated"),
        };
        if let Some(obstacle) = obstacle {
            let cause = io::Error::other(format!("the entry '{shown}' {obstacle}"));
            return Err(cause).or_fail("unpack", archive);
        }
        targets.push(target);
    }
    // Entries that share their bytes let a small archive fill any disk.
    budget.allocate(entries.len() * size_of::<[u64; 2]>())?;
    if plain(entries.has_overlapping_entries()).or_fail("read", archive)? {
        return Err(io::Error::other("its entries overlap")).or_fail("unpack", archive);
    }

    fs::create_dir_all(root).or_fail("make the folder", folder)?;
    for (index, Target { path, is_folder }) in targets.iter().enumerate() {
        budget.check_stop()?;
        let folder = if *is_folder { path } else { folder_of(path) };
        fs::create_dir_all(folder).or_fail("make the folder", &path_text(folder))?;
        if !is_folder {
            let mut entry = plain(entries.by_index(index)).or_fail("read", archive)?;
            let source = [archive, b":", entry.name_raw()].concat();
            extract((&mut entry, &source), path, budget)?;
        }
    }
    Ok(())
}

/// The place of the entry `name` inside `root`, or why it has none.
fn target(name: &[u8], root: &Path) -> std::result::Result<Target, &'static str> {
    let is_separator = |byte: &u8| matches!(byte, b'/' | b'\\');
    if let [b'/' | b'\\', ..] | [b'A'..=b'Z' | b'a'..=b'z', b':', b'/' | b'\\', ..] = name {
        return Err("is absolute");
    }
    let mut parts = Vec::new();
    for part in name.split(is_separator) {
        match part {
            b"" | b"." => {}
            b".." => _ = parts.pop().ok_or("climbs out of the folder")?,
            _ => parts.push(part),
        }
    }
    let is_folder = name.last().is_some_and(is_separator);
    if parts.is_empty() && !is_folder {
        return Err("names no file");
    }
    let (mut path, mut may_exist) = (root.to_owned(), true);
    for part in parts {
        let part = os::path(part).ok().filter(|_| platform::is_plain_name(part));
        path.push(part.ok_or("is not one that this system allows")?);
        match may_exist.then(|| path.symlink_metadata()) {
            Some(Ok(facts)) if facts.is_symlink() => return Err("leads through a link"),
            Some(Ok(facts)) if facts.is_file() || facts.is_dir() => {}
            Some(Ok(_)) => return Err("leads to a device or a pipe"),
            _ => may_exist = false,
        }
    }
    Ok(Target { path, is_folder })
}

/// A damaged entry leaves no fragment. An old file is replaced rather than written to, so its
/// other names, which may lie outside the folder, keep their contents.
fn extract(entry: (&mut dyn Read, &[u8]), path: &Path, budget: &Budget) -> Result<()> {
    let name = path_text(path);
    match File::create_new(path) {
        Err(cause) if cause.kind() == io::ErrorKind::AlreadyExists => {
            let mut replacement = Replacement::begin(path).or_fail("write", &name)?;
            transfer(entry, (replacement.file(), &name), budget)?;
            replacement.commit().or_fail("write", &name)
        }
        created => {
            let outcome = transfer(entry, (&mut created.or_fail("write", &name)?, &name), budget);
            outcome.inspect_err(|_| _ = fs::remove_file(path))
        }
    }
}

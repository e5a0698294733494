//! Writing an archive.

use std::collections::HashMap;
use std::fs::{File, Metadata};
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::Path;

use min_core::{Budget, Excerpt, Result, Str, Value, Vm, invalid};
use zip::result::ZipResult;
use zip::write::FullFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::{path_in, plain, times, transfer, zone};
use crate::modules::sys::identity::Identity;
use crate::os::replace::Replacement;
use crate::os::{self, OrFail, paths, platform};
use crate::services::LocalZone;

/// About what we and the crate keep for each entry, besides copies of its name.
const ENTRY_SIZE: usize = 512;
/// From this size a file may pass 4 GiB once deflated, and needs the 64-bit fields.
const LARGE: u64 = 0xF000_0000;

pub fn pack(vm: &Vm, files: &[Value], archive: &[u8]) -> Result<()> {
    let (path, budget) = (os::path(archive)?, vm.budget());
    let entries = entries(files, path, budget)?;
    let mut replacement = Replacement::begin(path).or_fail("write", archive)?;
    if replacement.is_direct() {
        // The writer goes back to fill in each header.
        let mut whole = tempfile::tempfile().or_fail("make a temporary file for", archive)?;
        write(vm, entries, &mut whole, archive)?;
        whole.rewind().or_fail("write", archive)?;
        transfer((&mut whole, archive), (replacement.file(), archive), budget)?;
    } else {
        write(vm, entries, replacement.file(), archive)?;
    }
    replacement.commit().or_fail("write", archive)
}

fn write(vm: &Vm, entries: Vec<(Vec<u8>, &Str)>, file: &mut File, archive: &[u8]) -> Result<()> {
    let (zone, budget) = (zone(vm), vm.budget());
    let mut writer = ZipWriter::new(BufWriter::new(FailsOnce { file, has_failed: false }));
    for (name, source) in entries {
        budget.allocate(ENTRY_SIZE + name.len())?;
        let mut file = File::open(os::path(source)?).or_fail("read", source)?;
        let options = options(&file.metadata().or_fail("read", source)?, &zone);
        plain(options.and_then(|options| writer.start_file_with_options(options.name(&name))))
            .or_fail("write", archive)?;
        transfer((&mut file, source), (&mut writer, archive), budget)?;
    }
    let finished = plain(writer.finish()).and_then(|buffer| Ok(buffer.into_inner()?));
    if finished.or_fail("write", archive)?.has_failed {
        return Err(io::Error::other("a part of it was lost")).or_fail("write", archive);
    }
    Ok(())
}

/// After a failure the crate still tries to finish the archive, and prints to stderr if that fails
/// too. So from then on this only pretends to write.
struct FailsOnce<'a> {
    file: &'a mut File,
    has_failed: bool,
}

impl Write for FailsOnce<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.has_failed {
            _ = self.file.seek_relative(bytes.len() as i64);
            return Ok(bytes.len());
        }
        // A signal is no failure: the caller would try again, and take the pretence for success.
        let is_final = |cause: &io::Error| cause.kind() != io::ErrorKind::Interrupted;
        self.file.write(bytes).inspect_err(|cause| self.has_failed = is_final(cause))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for FailsOnce<'_> {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.file.seek(position)
    }
}

/// The name and the source of each entry.
fn entries<'a>(
    files: &'a [Value],
    archive: &Path,
    budget: &Budget,
) -> Result<Vec<(Vec<u8>, &'a Str)>> {
    let here = os::current_folder()?;
    let (mut entries, mut sources) = (Vec::new(), HashMap::<Vec<u8>, &Str>::new());
    let (mut listed_archive, mut is_listed_itself) = (None, false);
    for source in files {
        let source = path_in(source)?;
        let path = os::path(source)?;
        budget.work(os::STEPS_PER_FILE)?;
        let facts = path.metadata().or_fail("read", source)?;
        if facts.is_dir() {
            continue;
        } else if platform::is_same_file(path, archive) {
            listed_archive = Some(source).filter(|_| facts.len() > 0);
            is_listed_itself |= Identity::of_entry(path) == Identity::of_entry(archive);
            continue;
        } else if !facts.is_file() {
            return Err(io::Error::other("it is not a regular file")).or_fail("read", source);
        }
        let name = entry_name(path, &here, budget)?;
        if let Some(other) = sources.get(&name) {
            if platform::is_same_file(os::path(other)?, path) {
                continue;
            }
            let (other, source, name) = (Excerpt(other), Excerpt(source), Excerpt(&name));
            return Err(invalid!("Both '{other}' and '{source}' would be packed as '{name}'"));
        }
        budget.allocate(ENTRY_SIZE + name.len())?;
        sources.insert(name.clone(), source);
        budget.push(&mut entries, (name, source))?;
    }
    // A listing of the folder has the archive of an earlier run, which is there to be replaced.
    // One that is so only through a link is an input under another name.
    if let Some(source) = listed_archive
        && (entries.is_empty() || !is_listed_itself || !starts_as_archive(archive))
    {
        let (source, archive) = (Excerpt(source), os::path_text(archive));
        return Err(invalid!("Cannot pack '{source}' onto itself, as '{}'", Excerpt(&archive)));
    }
    Ok(entries)
}

fn starts_as_archive(path: &Path) -> bool {
    let mut start = [0; 4];
    File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && matches!(&start, b"PK\x03\x04" | b"PK\x05\x06")
}

/// The path from `here` if the file lies below it, else only the file's name.
fn entry_name(path: &Path, here: &Path, budget: &Budget) -> Result<Vec<u8>> {
    let normal = paths::normalised(&os::path_text(&here.join(path)), budget)?;
    let whole = os::path(&normal)?;
    // An absolute path may reach the current folder through a link, as `$PWD` often does.
    let through_link = || {
        let base = whole.ancestors().find(|above| platform::is_same_file(above, here))?;
        whole.strip_prefix(base).ok()
    };
    Ok(match whole.strip_prefix(here).ok().or_else(through_link) {
        Some(inner) => os::path_text(inner).to_vec(),
        None => paths::file_name(&normal).to_vec(),
    })
}

fn options<'a>(metadata: &Metadata, zone: &LocalZone) -> ZipResult<FullFileOptions<'a, 'a>> {
    let facts = platform::file_facts(metadata);
    let options = FullFileOptions::default()
        .compression_method(CompressionMethod::Deflated)
        .large_file(metadata.len() >= LARGE)
        .unix_permissions(facts.mode)
        .last_modified_time(times::to_dos(facts.modified, zone).unwrap_or_default());
    match times::to_extended(facts.modified) {
        None => Ok(options),
        modified => options.with_extended_timestamp(modified, None, None),
    }
}

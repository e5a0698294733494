//! The file of a datastore: reading it, and saving to it beside other writers.

use std::cell::RefCell;
use std::fs;
use std::io::ErrorKind::NotFound;
use std::path::{self, Path, PathBuf};

use min_core::{Budget, Dict, Json, Result, Str, Value, Vm};

use super::merge::Changes;
use crate::os::lock::lock_writers;
use crate::os::replace::replace;
use crate::os::{self, OrFail, json_file, platform};

/// The file that a datastore has opened. All copies of the datastore share it.
///
/// It holds no value of the script's, because the collector of cycles cannot see into it.
pub struct OpenFile {
    /// What the script called it.
    name: Str,
    /// Where that led at the time.
    path: PathBuf,
    /// The datastore's own data as it was read or last saved, in JSON.
    saved: RefCell<Str>,
    /// By collection, the ids that have been put since then.
    puts: RefCell<Dict>,
}

impl OpenFile {
    fn new(name: &Str, text: Str) -> Result<OpenFile> {
        let path = resolved(name)?;
        Ok(OpenFile { name: name.clone(), path, saved: text.into(), puts: RefCell::default() })
    }

    /// Opens a file, and gives its data too.
    pub fn read(vm: &Vm, name: &Str) -> Result<(OpenFile, Value)> {
        let parse = |text: Str| Ok((vm.from_json(&text, Json::Stored)?, text));
        let (data, text) = json_file::read(name, vm.budget(), parse)?;
        Ok((OpenFile::new(name, text)?, data))
    }

    /// Writes `data` in place of whatever the file held, and opens that.
    pub fn create(vm: &Vm, name: &Str, data: &Value) -> Result<OpenFile> {
        let (path, text) = (os::path(name)?, readable_json(vm, data)?);
        let _lock = lock_if_replaced(path, vm.budget())?;
        replace(path, &text).or_fail("write", name)?;
        OpenFile::new(name, text)
    }

    /// Whether `name` is what this file was opened as, or leads to it now.
    pub fn is_called(&self, name: &Str) -> Result<bool> {
        Ok(*name == self.name || resolved(name)? == self.path)
    }

    /// A put counts as a change even if it gives an item the value that it had.
    pub fn note_put(&self, collection: &Str, id: &Str, budget: &Budget) -> Result<()> {
        let mut puts = self.puts.borrow_mut();
        if puts.get(collection).is_none() {
            puts.insert(collection, Dict::new().into(), budget)?;
        }
        let ids = puts.get_mut(collection, budget)?.and_then(Value::as_dict_mut);
        ids.map_or(Ok(()), |ids| ids.insert(id, Value::NULL, budget))
    }

    /// Applies what has changed in `data` to what the file holds by now.
    pub fn save(&self, vm: &Vm, data: &Value) -> Result<()> {
        let own = readable_json(vm, data)?;
        let _lock = lock_if_replaced(&self.path, vm.budget())?;
        let merged = self.merged(vm, &own)?;
        replace(&self.path, merged.as_ref().unwrap_or(&own)).or_fail("write", &self.name)?;
        self.saved.replace(own);
        self.puts.take();
        Ok(())
    }

    /// The text to write instead of `own`, if the file holds the work of others.
    fn merged(&self, vm: &Vm, own: &[u8]) -> Result<Option<Str>> {
        match self.path.metadata() {
            Ok(facts) if facts.len() == 0 || is_written_directly(&self.path) => return Ok(None),
            Err(cause) if cause.kind() == NotFound => return Ok(None),
            _ => {}
        }
        let (saved, parse) = (self.saved.borrow(), |text: &[u8]| vm.from_json(text, Json::Stored));
        let if_changed = |text: Str| (text != *saved).then(|| parse(&text)).transpose();
        let name = self.path.as_os_str().as_encoded_bytes();
        let Some(mut current) = json_file::read(name, vm.budget(), if_changed)? else {
            return Ok(None);
        };
        let changes =
            Changes { vm, before: &parse(&saved)?, after: &parse(own)?, puts: &self.puts.borrow() };
        changes.apply(&mut current, &self.name)?;
        vm.to_json(&current, Json::Stored).map(Some)
    }
}

/// A path that neither `cd` nor a changed link can lead elsewhere. A pipe may have none,
/// and a stream's would be that of the file behind it.
fn resolved(name: &Str) -> Result<PathBuf> {
    let path = os::path(name)?;
    if platform::named_stream(path).is_some() {
        return Ok(path::absolute(path).unwrap_or_else(|_| path.into()));
    }
    Ok(fs::canonicalize(path).or_else(|_| path::absolute(path)).unwrap_or_else(|_| path.into()))
}

fn is_written_directly(path: &Path) -> bool {
    platform::named_stream(path).is_some() || path.metadata().is_ok_and(|facts| !facts.is_file())
}

/// A stream, pipe or device may wait for ever: that must not hold up its folder.
fn lock_if_replaced(path: &Path, budget: &Budget) -> Result<Option<fs::File>> {
    if is_written_directly(path) { Ok(None) } else { lock_writers(path, budget) }
}

/// JSON can be written deeper than it can be read, and such a text must not replace a good file.
fn readable_json(vm: &Vm, data: &Value) -> Result<Str> {
    let text = vm.to_json(data, Json::Stored)?;
    // Only a text with a line indented this far is worth reading back.
    if text.split(|&byte| byte == b'\n').any(|line| line.starts_with(&[b' '; 1000])) {
        vm.from_json(&text, Json::Stored)?;
    }
    Ok(text)
}

//! Saved symbols in a JSON file.

use std::io;
use std::path::{self, PathBuf};

use min_core::host::Store;
use min_core::{Error, ErrorKind, Json, Result, Str, Value, Vm};

use crate::os::lock::lock_writers;
use crate::os::platform::HOME_VARIABLE;
use crate::os::replace::replace;
use crate::os::{self, OrFail, json_file};

/// A [`Store`] in the format of min 0.29.1: one JSON object, with a member for each symbol.
///
/// The file is read afresh for each operator and replaced whole, under a lock, so any number of
/// processes may share it. A missing file counts as empty.
pub struct SymbolsFile {
    path: Option<PathBuf>,
}

/// A symbol's name, and the JSON text of its value.
type Member = (Str, Str);

impl SymbolsFile {
    pub(crate) const USUAL_NAME: &str = ".min_symbols";

    /// The symbols in the file at `path`, wherever a script later moves with `cd`.
    pub fn new(path: impl Into<PathBuf>) -> SymbolsFile {
        let path = path.into();
        SymbolsFile { path: Some(path::absolute(&path).unwrap_or(path)) }
    }

    /// The user's own symbols: `.min_symbols` in the home folder. Without one, only saving fails.
    pub fn in_home() -> SymbolsFile {
        match os::home_folder() {
            Some(home) => SymbolsFile::new(home.join(SymbolsFile::USUAL_NAME)),
            None => SymbolsFile { path: None },
        }
    }

    fn name(&self) -> &[u8] {
        self.path
            .as_deref()
            .unwrap_or(SymbolsFile::USUAL_NAME.as_ref())
            .as_os_str()
            .as_encoded_bytes()
    }

    fn members(&self, vm: &Vm) -> Result<Vec<Member>> {
        let Some(path) = &self.path else { return Ok(Vec::new()) };
        match path.metadata().map_err(|cause| cause.kind()) {
            Err(io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) => Ok(Vec::new()),
            _ => json_file::read(self.name(), vm.budget(), |text| vm.json_members(&text)),
        }
    }

    /// Lets `change` edit the members, and writes them back if it says that it did.
    fn edit(&self, vm: &Vm, change: impl FnOnce(&mut Vec<Member>) -> Result<bool>) -> Result<bool> {
        let _lock = self.path.as_deref().map(|path| lock_writers(path, vm.budget())).transpose()?;
        let mut members = self.members(vm)?;
        if !change(&mut members)? {
            return Ok(false);
        }
        let Some(path) = &self.path else {
            let message = format_args!("Cannot save a symbol: {HOME_VARIABLE} is not set");
            return Err(Error::formatted(ErrorKind::Host, message));
        };
        replace(path, &vm.json_object(&members)?).or_fail("write", self.name())?;
        Ok(true)
    }
}

fn position(members: &[Member], name: &Str) -> Option<usize> {
    members.iter().position(|(saved, _)| saved == name)
}

impl Store for SymbolsFile {
    fn names(&mut self, vm: &Vm, each: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()> {
        self.members(vm)?.iter().try_for_each(|(name, _)| each(name))
    }

    fn load(&mut self, vm: &Vm, name: &Str) -> Result<Option<Value>> {
        let members = self.members(vm)?;
        position(&members, name).map(|at| vm.from_json(&members[at].1, Json::Code)).transpose()
    }

    fn save(&mut self, vm: &Vm, name: &Str, value: &Value) -> Result<()> {
        let member = (name.clone(), vm.to_json(value, Json::Code)?);
        // The file nests one level deeper than its values, and must stay readable.
        vm.json_members(&vm.json_object(std::slice::from_ref(&member))?)?;
        self.edit(vm, |members| {
            match position(members, name) {
                Some(at) => members[at] = member,
                None => vm.budget().push(members, member)?,
            }
            Ok(true)
        })?;
        Ok(())
    }

    fn remove(&mut self, vm: &Vm, name: &Str) -> Result<bool> {
        self.edit(vm, |members| Ok(position(members, name).map(|at| members.remove(at)).is_some()))
    }
}

//! Environment variables.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::path::PathBuf;
use std::process::Command;
use std::rc::Rc;

use min_core::{Budget, Result};

/// The process's variables, under those that one interpreter has set.
///
/// `put-env` never writes to the process: that would race with other threads, and two
/// interpreters in one program would meet there.
#[derive(Clone, Default)]
pub struct Environment(Rc<RefCell<BTreeMap<OsString, OsString>>>);

impl Environment {
    /// The value of a variable, if it is set.
    pub fn get(&self, name: impl AsRef<OsStr>) -> Option<OsString> {
        let name = name.as_ref();
        self.0.borrow().get(&key(name)).cloned().or_else(|| std::env::var_os(name))
    }

    /// Sets a variable for every clone of this environment, and for the commands that it starts.
    pub fn set(&self, name: impl AsRef<OsStr>, value: impl Into<OsString>) {
        self.0.borrow_mut().insert(key(name.as_ref()), value.into());
    }

    /// Whether `NO_COLOR` is set to something.
    pub(crate) fn refuses_colour(&self) -> bool {
        self.get("NO_COLOR").is_some_and(|value| !value.is_empty())
    }

    /// The folders of `PATH`. An empty one stands for the current folder.
    pub(crate) fn command_folders(&self) -> Vec<PathBuf> {
        std::env::split_paths(&self.get("PATH").unwrap_or_default()).collect()
    }

    /// The names of all variables, in no order and some twice.
    pub(crate) fn names(&self) -> Vec<OsString> {
        std::env::vars_os().map(|(name, _)| name).chain(self.0.borrow().keys().cloned()).collect()
    }

    pub(crate) fn pass_to(&self, command: &mut Command, budget: &Budget) -> Result<()> {
        /// How often `Command` copies a variable before the command starts, and what it adds.
        const COPIES: usize = 3;
        const OVERHEAD: usize = 128;
        let variables = self.0.borrow();
        let sizes = variables.iter().map(|(name, value)| name.len() + value.len() + OVERHEAD);
        budget.allocate(sizes.sum::<usize>().saturating_mul(COPIES))?;
        command.envs(variables.iter());
        Ok(())
    }
}

fn key(name: &OsStr) -> OsString {
    if cfg!(windows) { name.to_ascii_uppercase() } else { name.into() }
}

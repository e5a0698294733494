//! The console, and the log that is written to it.

use crate::{Result, Value, Vm};

/// How much is logged: a line is written if its level is at or above the current one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    /// Also the stack and each word before it runs.
    Debug,
    /// Also definitions, bindings, modules, imports and loads.
    Info,
    /// Also `notice` lines and the trace of an uncaught error.
    #[default]
    Notice,
    /// Also warnings.
    Warn,
    /// Also errors.
    Error,
    /// Only `fatal`.
    Fatal,
    /// Nothing.
    None,
}

impl Vm {
    /// Logs `[action] name = value` at the level `info`.
    pub(crate) fn log_action(
        &self,
        _action: &str,
        _name: &[u8],
        _value: Option<&Value>,
    ) -> Result<()> {
        Ok(())
    }

    /// Logs the stack and the word that is about to run, at the level `debug`.
    pub(crate) fn log_step(&self, _word: &[u8]) -> Result<()> {
        Ok(())
    }
}

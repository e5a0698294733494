//! What the operating system lends to an interpreter: the traits of [`min_core::host`], filled in,
//! and the process's environment and command line.

mod console;
mod environment;
mod sources;
mod symbols;
mod words;
mod zone;

use std::time::{Duration, SystemTime};

pub use console::StandardStreams;
pub use environment::Environment;
pub use sources::SourceFiles;
pub(crate) use sources::read_source;
pub use symbols::SymbolsFile;
pub use words::Words;
pub(crate) use words::{OwnFlags, Word};
pub use zone::LocalZone;

/// The system's [`Clock`](min_core::host::Clock).
pub fn system_time() -> Duration {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()
}

/// The system's [`Entropy`](min_core::host::Entropy).
pub fn system_entropy() -> Option<u64> {
    getrandom::u64().ok()
}

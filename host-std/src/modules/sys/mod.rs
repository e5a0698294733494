//! `sys`: the environment, folders and other processes.

mod environment;
mod folders;
mod processes;

use min_core::Library;

pub use folders::define_prompt;

/// Environment variables, with the sigil `$`, and the names of the platform. The variables are the
/// interpreter's [`Environment`](crate::services::Environment) state.
pub static ENVIRONMENT: Library = Library::new("sys", environment::OPS)
    .doc("The operating system: environment variables, folders and commands.");

/// The current folder.
pub static FOLDERS: Library = Library::new("sys", folders::OPS);

/// Shell commands, with the sigils `!` and `&`.
pub static PROCESSES: Library = Library::new("sys", processes::OPS);

//! `sys`: the environment, files, folders and other processes.

#[cfg(feature = "full")]
mod archives;
mod changes;
mod copying;
mod environment;
mod folders;
mod identity;
mod listing;
mod processes;

use min_core::Library;

pub(crate) use folders::define_prompt;
pub(crate) use processes::SharedKeyboard;

/// Environment variables, with the sigil `$`, and the names of the platform. The variables are the
/// interpreter's [`Environment`](crate::services::Environment) state.
pub static ENVIRONMENT: Library = Library::new("sys", environment::OPS)
    .doc("The operating system: environment variables, folders and commands.");

/// The current folder.
pub static FOLDERS: Library = Library::new("sys", folders::OPS);

/// Lists folders, tests paths and takes them apart. It changes nothing.
pub static LISTING: Library = Library::new("sys", listing::OPS);

/// Makes, copies, moves and removes files, folders and links.
pub static CHANGES: Library = Library::new("sys", changes::OPS);

/// `zip` and `unzip`.
#[cfg(feature = "full")]
pub static ARCHIVES: Library = Library::new("sys", archives::OPS);

/// Shell commands, with the sigils `!` and `&`; `which` and `sleep`.
pub static PROCESSES: Library = Library::new("sys", processes::OPS);

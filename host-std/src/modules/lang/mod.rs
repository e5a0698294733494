//! The operators of the root scope that only a desktop has.

mod arguments;
mod help;

use min_core::Library;

/// `args`, `opts` and `raw-args`. They read the interpreter's [`Words`](crate::services::Words) state.
pub static ARGUMENTS: Library = Library::new("lang", arguments::OPS);

/// `help`.
pub static HELP: Library = Library::new("lang", help::OPS);

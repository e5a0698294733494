//! The functions of `min.h` that work on a handle, and the ABI of dynamic libraries.
//!
//! The static library for C exports the functions. A host that loads dynamic libraries needs only
//! [`Plugin`]: each handle starts with a table of the same functions, which a library calls through.

#![no_std]
#![warn(missing_docs)]

extern crate alloc;

mod plugin;
#[allow(missing_docs, reason = "hidden below")]
mod state;
mod values;

pub use plugin::{EntryPoint, Operator, Plugin};
// For the static library, which is versioned with this crate.
#[doc(hidden)]
pub use state::{Callback, Failure, Function, Home, Session, State, bytes, status};

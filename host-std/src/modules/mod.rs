//! The operators that need an operating system: one file or folder for each module of min.
//!
//! Each table is given to [`Builder::library`](min_core::Builder::library) by itself, so a script
//! can reach only what its host has chosen.

pub mod dstore;
pub mod fs;
#[cfg(feature = "network")]
pub mod http;
pub mod io;
pub mod lang;
#[cfg(feature = "network")]
pub mod net;
pub mod sys;

use min_core::{Library, Next, Result, Value, Vm};

/// The tables that only the full build has. They are listed apart so that the linker leaves them,
/// and the crates behind them, out of `litemin`.
#[cfg(feature = "full")]
pub static FULL: &[&Library] = &[&sys::ARCHIVES, &net::SOCKETS, &http::CLIENT, &http::SERVER];

/// The tables that every desktop build has.
pub static LITE: &[&Library] = &[
    &lang::ARGUMENTS,
    &lang::HELP,
    &io::FILES,
    &fs::FACTS,
    &sys::ENVIRONMENT,
    &sys::FOLDERS,
    &sys::LISTING,
    &sys::CHANGES,
    &sys::PROCESSES,
    &dstore::DATASTORES,
];

/// Ends an operator with its one result. What depends on the system cannot be an `Op::pure`,
/// which the optimiser may run twice.
fn push(vm: &mut Vm, result: impl Into<Value>) -> Result<Next> {
    vm.push(result).map(|()| Next::Done)
}

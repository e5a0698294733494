//! The operators that need an operating system: one file or folder for each module of min.
//!
//! Each table is given to [`Builder::library`](min_core::Builder::library) by itself, so a script
//! can reach only what its host has chosen.

pub mod fs;
pub mod io;
pub mod lang;
pub mod sys;

use min_core::Library;

/// Every table of the desktop.
pub static ALL: &[&Library] = &[
    &lang::ARGUMENTS,
    &lang::HELP,
    &io::FILES,
    &fs::FACTS,
    &sys::ENVIRONMENT,
    &sys::FOLDERS,
    &sys::PROCESSES,
];

//! The min language on an operating system.
//!
//! This crate uses only the public API of [`min_core`]. An embedder takes what its scripts should
//! reach from [`services`] and [`modules`], one by one, or all of it with `desktop` or [`lite`].
//!
//! ```
//! use min_core::Vm;
//!
//! // Scripts may read the clock and the environment, but no file, and they start no process.
//! let mut vm = Vm::builder()
//!     .clock(min_lang::services::system_time)
//!     .library(&min_lang::modules::sys::ENVIRONMENT)
//!     .build();
//! vm.eval("timestamp 0 > 'fread defined?")?;
//! assert_eq!(vm.pop()?.as_bool(), Some(false));
//! assert_eq!(vm.pop()?.as_bool(), Some(true));
//! # Ok::<(), min_core::Error>(())
//! ```

#![deny(unsafe_code)]
#![warn(missing_docs)]

pub mod cli;
mod diagnostics;
mod dynamic_libraries;
mod memory;
pub mod modules;
mod os;
pub mod services;

use min_core::host::Profile;
use min_core::{Builder, Vm};

pub use memory::{CountingAllocator, machine_limits};
use services::{Environment, LocalZone, SourceFiles, StandardStreams};

/// The examples of the guide run as tests here, where both crates are in reach.
#[cfg(doctest)]
#[doc = include_str!("../../docs/embedding-rust.md")]
struct EmbeddingGuide;

/// An interpreter with every service and module of the desktop, and this machine's limits.
#[cfg(feature = "full")]
pub fn desktop() -> Builder {
    let builder = on_this_machine(Vm::builder()).profile(Profile::DESKTOP);
    modules::FULL.iter().fold(builder, |builder, library| builder.library(library))
}

/// The interpreter of `litemin`: the desktop without `crypto`, `math`, `net`, `http`, `zip` and
/// `unzip`.
pub fn lite() -> Builder {
    on_this_machine(Vm::lite_builder()).profile(Profile { lite: true, ..Profile::DESKTOP })
}

/// Adds what both profiles have.
fn on_this_machine(builder: Builder) -> Builder {
    let environment = Environment::default();
    let builder = builder
        .limits(machine_limits())
        .console(StandardStreams::new())
        .sources(SourceFiles)
        .store(services::SymbolsFile::in_home())
        .clock(services::system_time)
        .zone(LocalZone::new(environment.clone()))
        .entropy(services::system_entropy)
        .state(environment);
    modules::LITE.iter().fold(builder, |builder, library| builder.library(library))
}

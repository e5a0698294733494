//! The behaviour cases of min, and a runner that tries them on any host.
//!
//! A crate that builds a host has a test named `conformance`, which hands its [`Host`]s to
//! `main`. The format of the cases is described in `README.md`.

#![deny(unsafe_code)]
#![warn(missing_docs)]

pub mod bench;
mod case;
mod counting_heap;
pub mod growth;
mod hosts;
mod outcome;
#[cfg(feature = "runner")]
mod runner;
mod screen;
#[cfg(feature = "runner")]
mod verdict;

pub use case::{Case, Need, cases};
pub use counting_heap::{CountingHeap, Usage};
pub use hosts::{Executable, Host, InProcess};
pub use outcome::{Ending, Outcome, text_of};
#[cfg(feature = "runner")]
pub use runner::main;
pub use screen::Screen;

//! The terminal's input, which the shell and all reading operators take from one queue. No reader
//! takes a byte beyond its own line or key.

#[cfg(unix)]
mod feed;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

#[cfg(windows)]
pub use windows::*;
#[cfg(unix)]
pub use {feed::*, unix::*};

/// What the line editor reads for.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// A paste that the terminal marks as one is a single text.
    Code,
    /// Each pasted line is an answer of its own.
    Answer,
}

//! min's serial protocol, which `docs/serial-protocol.md` describes.
//!
//! A [`Client`] runs programs on a board, for tools and tests. The board's end is the console of
//! `min-embedded`.

#![no_std]
#![forbid(unsafe_code)]
#![warn(missing_docs)]

extern crate alloc;

// The hidden modules are for `min-embedded`, which requires this very version.
#[doc(hidden)]
pub mod checksum;
mod client;
#[doc(hidden)]
pub mod frame;
mod message;

pub use client::{Client, Ending, Failure, Hello, Item, Transport};

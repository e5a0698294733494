//! The machine protocol, which shares the console's port. `docs/serial-protocol.md` describes it.
//!
//! A [`Console`](crate::Console) always answers it. This module's public items are the other end:
//! a [`Client`], for tools and tests that run programs on a board.

mod client;
mod frame;
mod link;
mod message;

pub use client::{Client, Ending, Failure, Hello, Item, Transport};
pub(crate) use frame::{MARKER, ends_as_frame};
pub(crate) use link::{Damage, Link, Sequel};

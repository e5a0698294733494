//! The machine protocol, which shares the console's port. `docs/serial-protocol.md` describes it.
//!
//! A [`Console`](crate::Console) always answers it. This module's public items are the other end:
//! a [`Client`], for tools and tests that run programs on a board.

mod link;

pub(crate) use link::{Damage, Link, Sequel};
pub use min_protocol::{Client, Ending, Failure, Hello, Item, Transport};

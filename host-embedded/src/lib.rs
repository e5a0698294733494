//! A live min console for firmware, over any serial port.
//!
//! The firmware sets up an interpreter, hands it to a [`Console`] with a port and some
//! [`Buffers`], and calls [`Console::poll`] from its main loop. Each call does a bounded piece of
//! work, so the firmware goes on while a script runs, sleeps or waits for input.

#![no_std]
#![deny(unsafe_code)]
#![warn(missing_docs)]

extern crate alloc;

mod console;
mod editor;
mod hardware;
mod heap;
mod port;
pub mod protocol;
mod store;
mod terminal;

pub use console::{Activity, Buffers, Console};
pub use hardware::Hardware;
pub use heap::Heap;
#[cfg(feature = "c")]
#[doc(inline)]
pub use min_c_api as c;
pub use min_core;
pub use store::FlashStore;

#[cfg(doctest)]
#[allow(rustdoc::invalid_codeblock_attributes, reason = "labels for other tests")]
#[doc = include_str!("../../docs/firmware.md")]
struct Guide;

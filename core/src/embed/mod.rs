//! What a Rust program uses to extend and drive an interpreter at run time.
//!
//! The VM refers to nothing here, so a host that uses none of it links none of it.

mod calls;
mod convert;
mod handle;
mod native;
mod registry;
#[cfg(feature = "serde")]
mod serde;
mod stack;
mod typed;

pub use convert::{FromValue, IntoValue};
pub use handle::{Handle, HostType};
pub use native::Native;
pub use registry::NativeModule;
pub use stack::{FromStack, IntoStack};
pub use typed::IntoNative;

#[cfg(feature = "serde")]
pub use self::serde::Serde;

//! What a Rust program uses to extend and drive an interpreter at run time.
//!
//! The VM refers to nothing here but [`Closure`], so a host that uses none of it links none of it.

mod native;
mod registry;

pub(crate) use native::Closure;
pub use native::Native;
pub use registry::NativeModule;

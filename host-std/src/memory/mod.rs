//! How much memory a script takes, and how much it may take on this machine.

mod allocator;
mod limits;
mod reserve;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

pub use allocator::CountingAllocator;
pub use limits::machine_limits;
pub(crate) use limits::{brace_process, limits_with_memory};

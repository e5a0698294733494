//! How a host tells an interpreter when to stop.

/// Tells how much memory is in use, usually from a counting allocator.
pub trait Meter {
    /// The bytes allocated now, to be compared with [`Limits::memory`](crate::Limits::memory).
    fn used(&self) -> usize;
}

impl<F: Fn() -> usize> Meter for F {
    fn used(&self) -> usize {
        self()
    }
}

/// A flag that stops the running program, such as one set by Ctrl-C.
pub trait Interrupt {
    /// Whether the flag is set. It is cleared by asking.
    fn take(&self) -> bool;
}

impl<F: Fn() -> bool> Interrupt for F {
    fn take(&self) -> bool {
        self()
    }
}

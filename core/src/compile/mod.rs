//! The optimiser.

pub(crate) struct Code;

/// What the optimiser knows about a built-in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Intrinsic {
    None,
}

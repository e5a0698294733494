//! The `combinators` operators.

pub(super) static OPS: &[crate::Op] = &[];

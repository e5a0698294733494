//! The `convert` operators.

pub(super) static OPS: &[crate::Op] = &[];

//! The `source` operators.

pub(super) static OPS: &[crate::Op] = &[];

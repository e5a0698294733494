//! The `types` operators.

pub(super) static OPS: &[crate::Op] = &[];

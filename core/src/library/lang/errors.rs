//! The `errors` operators.

pub(super) static OPS: &[crate::Op] = &[];

//! The `facts` operators.

pub(super) static OPS: &[crate::Op] = &[];

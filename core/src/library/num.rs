//! The `num` operators.

pub(super) static TABLES: &[crate::Library] = &[];

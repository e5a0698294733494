//! The `stack` operators.

pub(super) static TABLES: &[crate::Library] = &[];

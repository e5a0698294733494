//! The `io` operators.

pub(super) static TABLES: &[crate::Library] = &[];

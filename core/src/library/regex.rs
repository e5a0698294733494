//! The `regex` operators.

pub(super) static TABLES: &[crate::Library] = &[];

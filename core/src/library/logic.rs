//! The `logic` operators.

pub(super) static TABLES: &[crate::Library] = &[];

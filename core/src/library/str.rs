//! The `str` operators.

pub(super) static TABLES: &[crate::Library] = &[];

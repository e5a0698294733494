//! The `crypto` operators.

pub(super) static TABLES: &[crate::Library] = &[];

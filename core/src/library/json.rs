//! The `json` operators.

pub(super) static TABLES: &[crate::Library] = &[];

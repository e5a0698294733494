//! The `time` operators.

pub(super) static TABLES: &[crate::Library] = &[];

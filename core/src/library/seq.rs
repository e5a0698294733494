//! The `seq` operators.

pub(super) static TABLES: &[crate::Library] = &[];

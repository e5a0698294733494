//! The `math` operators.

pub(super) static TABLES: &[crate::Library] = &[];

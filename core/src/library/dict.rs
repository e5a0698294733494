//! The `dict` operators.

pub(super) static TABLES: &[crate::Library] = &[];

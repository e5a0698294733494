//! The `yaml` operators.

pub(super) static TABLES: &[crate::Library] = &[];

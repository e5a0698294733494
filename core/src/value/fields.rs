//! Filling in dictionaries whose keys are fixed, with one call for each.

use super::{Dict, Str, Value};
use crate::{Budget, Result};

/// [`Dict::insert`] for a fixed key.
#[inline(never)]
pub(crate) fn put(dict: &mut Dict, key: &[u8], value: Value, budget: &Budget) -> Result<()> {
    dict.insert(&key.into(), value, budget)
}

/// [`Dict::set_type`] for a fixed name.
#[inline(never)]
pub(crate) fn set_type(dict: &mut Dict, name: &[u8], budget: &Budget) -> Result<()> {
    dict.set_type(&name.into(), budget)
}

/// [`put`] for a copy of `text`.
#[inline(never)]
pub(crate) fn put_text(dict: &mut Dict, key: &[u8], text: &[u8], budget: &Budget) -> Result<()> {
    put(dict, key, Str::new(text, budget)?.into(), budget)
}

//! Dictionaries with a fixed set of keys, such as versions, URLs, dates and errors.
//!
//! A list of keys is one text with spaces between them, which takes less flash than an array.

use crate::scan::cut;
use crate::value::fields::put;
use crate::{Dict, Error, Result, Value, Vm};

/// A dictionary of `keys`, with the value that `field` gives for the index of each.
pub(super) fn dict_with(
    vm: &Vm,
    mut keys: &[u8],
    field: &mut dyn FnMut(usize) -> Result<Value>,
) -> Result<Dict> {
    let mut dict = Dict::new();
    while let (key @ [_, ..], rest) = cut(keys, b' ') {
        keys = rest;
        let value = field(dict.len())?;
        put(&mut dict, key, value, vm.budget())?;
    }
    Ok(dict)
}

/// Fills `ints` with what a dictionary or pair list has under `keys`.
pub(super) fn read_ints(vm: &Vm, source: &Value, mut keys: &[u8], ints: &mut [i64]) -> Result<()> {
    let dict = vm.record(source)?;
    for int in ints {
        let key;
        (key, keys) = cut(keys, b' ');
        let found = dict.get(key).and_then(Value::as_int);
        *int = found.ok_or_else(|| Error::invalid("The key '{}' must hold an int").cite(key))?;
    }
    Ok(())
}

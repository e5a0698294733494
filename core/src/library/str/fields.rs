//! Dictionaries with a fixed set of keys: versions, URLs and dates.

use crate::{Budget, Dict, Error, Result, Value, Vm};

/// A dictionary of `keys`, with the value that `field` gives for the index of each.
pub(crate) fn record(
    vm: &Vm,
    keys: &[&str],
    field: &mut dyn FnMut(usize) -> Result<Value>,
) -> Result<Dict> {
    let mut dict = Dict::new();
    for (index, key) in keys.iter().enumerate() {
        put(&mut dict, key, field(index)?, vm.budget())?;
    }
    Ok(dict)
}

/// Fills `ints` with what a dictionary or pair list has under `keys`.
pub(crate) fn read_ints(vm: &Vm, source: &Value, keys: &[&str], ints: &mut [i64]) -> Result<()> {
    let dict = vm.record(source)?;
    for (int, key) in ints.iter_mut().zip(keys) {
        let found = dict.get(key).and_then(Value::as_int);
        *int = found.ok_or_else(|| {
            Error::invalid("The dictionary needs an int under the key {}").cite(key.as_bytes())
        })?;
    }
    Ok(())
}

/// [`Dict::insert`] for a fixed key.
#[inline(never)]
pub(crate) fn put(dict: &mut Dict, key: &str, value: Value, budget: &Budget) -> Result<()> {
    dict.insert(&key.into(), value, budget)
}

/// [`Dict::set_type`] for a fixed name.
#[inline(never)]
pub(crate) fn set_type(dict: &mut Dict, name: &[u8], budget: &Budget) -> Result<()> {
    dict.set_type(&name.into(), budget)
}

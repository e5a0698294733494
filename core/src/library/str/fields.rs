//! Dictionaries with a fixed set of keys: versions, URLs and dates.

use crate::{Dict, Result, Value, Vm, invalid};

/// A dictionary of `keys`, with the value that `field` gives for the index of each.
pub(crate) fn record(
    vm: &Vm,
    keys: &[&str],
    field: &mut dyn FnMut(usize) -> Result<Value>,
) -> Result<Dict> {
    let mut dict = Dict::new();
    for (index, key) in keys.iter().enumerate() {
        dict.insert(&(*key).into(), field(index)?, vm.budget())?;
    }
    Ok(dict)
}

/// Fills `ints` with what a dictionary or pair list has under `keys`.
pub(crate) fn read_ints(vm: &Vm, source: &Value, keys: &[&str], ints: &mut [i64]) -> Result<()> {
    let dict = vm.record(source)?;
    for (int, key) in ints.iter_mut().zip(keys) {
        let found = dict.get(key).and_then(Value::as_int);
        *int = found.ok_or_else(|| invalid!("The dictionary needs an int under the key {key}"))?;
    }
    Ok(())
}

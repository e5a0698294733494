//! YAML: what is read, and any dictionary of strings, comes back the same after being written.

#![no_main]

use min_core::{Dict, Value, Vm};
use min_fuzz::{apply, string};

fn assert_round_trip(vm: &mut Vm, dict: Value) {
    let same = apply(vm, &[dict], "dup to-yaml from-yaml ==").unwrap();
    assert_eq!(same.as_bool(), Some(true));
}

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    let mut vm = Vm::new();
    if let Ok(dict) = apply(&mut vm, &[string(text)], "from-yaml") {
        assert_round_trip(&mut vm, dict);
    }
    let (mut dict, mut pieces) = (Dict::new(), text.split(|&byte| byte == b','));
    while let Some(key) = pieces.next() {
        dict.insert(&key.into(), string(pieces.next().unwrap_or_default()), vm.budget()).unwrap();
    }
    assert_round_trip(&mut vm, dict.into());
});

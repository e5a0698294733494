//! JSON: what is read can be written and read again, and strict JSON means what it does to serde.

#![no_main]

use min_core::{Json, Value, View, Vm};
use serde_json::Value as Strict;

fn agrees(ours: &Value, theirs: &Strict) -> bool {
    match (ours.view(), theirs) {
        (View::Null, Strict::Null) => true,
        (View::Bool(ours), Strict::Bool(theirs)) => ours == *theirs,
        (View::Int(ours), Strict::Number(theirs)) => theirs.as_f64() == Some(ours as f64),
        (View::Float(ours), Strict::Number(theirs)) => theirs.as_f64() == Some(ours),
        // An integer beyond 64 bits.
        (View::Str(_), Strict::Number(theirs)) => theirs.as_i64().is_none(),
        (View::Str(ours), Strict::String(theirs)) => ours[..] == *theirs.as_bytes(),
        (View::Quot(ours), Strict::Array(theirs)) => {
            ours.len() == theirs.len() && ours.iter().zip(theirs).all(|(a, b)| agrees(a, b))
        }
        (View::Dict(ours), Strict::Object(theirs)) => {
            let has = |(key, theirs)| ours.get(key).is_some_and(|ours| agrees(ours, theirs));
            ours.len() == theirs.len() && theirs.iter().all(has)
        }
        _ => false,
    }
}

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    let vm = Vm::new();
    let read = vm.from_json(text, Json::Data);
    if let Ok(strict) = serde_json::from_slice(text) {
        assert!(agrees(read.as_ref().unwrap(), &strict));
    }
    assert_eq!(vm.from_json(text, Json::Code).is_ok(), read.is_ok());
    let members = vm.json_members(text);
    assert_eq!(members.is_ok(), read.as_ref().is_ok_and(|value| value.as_dict().is_some()));

    let Ok(value) = read else { return };
    let written = vm.to_json(&value, Json::Data).unwrap();
    let edited = members.map(|members| vm.json_object(&members).unwrap());
    for text in edited.iter().chain([&written]) {
        let again = vm.from_json(text, Json::Data).unwrap();
        assert_eq!(vm.to_json(&again, Json::Data).unwrap(), written);
    }
});

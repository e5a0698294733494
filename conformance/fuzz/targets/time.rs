//! Time: eight bytes of a timestamp, then a format. A time's parts lead back to it.

#![no_main]

use min_core::Vm;
use min_fuzz::{apply, string};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((bytes, format)) = input.split_first_chunk() else { return };
    let mut vm = Vm::new();
    let seconds = i64::from_le_bytes(*bytes);
    for time in [seconds.into(), (seconds >> 24).into(), f64::from_le_bytes(*bytes).into()] {
        let inputs = [time, string(format)];
        let is_formatted = apply(&mut vm, &inputs, "tformat").is_ok();
        let is_time = apply(&mut vm, &inputs[..1], "datetime").is_ok();
        assert!(is_time || !is_formatted);
        if is_time && let Some(seconds) = inputs[0].as_int() {
            let back = apply(&mut vm, &inputs[..1], "timeinfo to-timestamp").unwrap();
            assert_eq!(back.as_int(), Some(seconds));
        }
    }
});

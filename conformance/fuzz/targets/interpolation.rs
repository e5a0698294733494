//! Interpolation: a line of values, then a template. Values are never read as placeholders.

#![no_main]

use min_core::{Quot, Vm};
use min_fuzz::{apply, lines, string};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [values, template] = lines(input);
    let mut vm = Vm::new();
    let values = apply(&mut vm, &[string(values)], "parse").unwrap_or(Quot::default().into());
    let _ = apply(&mut vm, &[string(template), values.clone()], "interpolate");

    let pieces: Vec<_> = template.split(|&byte| byte == b'$').collect();
    let escaped = [string(&pieces.join(&b"$$"[..])), values];
    let as_value = [string(b"$1"), Quot::of(string(template)).into()];
    for inputs in [escaped, as_value] {
        let filled = apply(&mut vm, &inputs, "interpolate").unwrap();
        assert_eq!(&filled.as_str().unwrap()[..], template);
    }
});

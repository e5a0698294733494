//! Regular expressions: a pattern, a replacement and a subject, one to a line. The translation for
//! the fast engine must mean what the compact engine makes of the pattern.

#![no_main]

use min_core::{Limits, Vm};
use min_fuzz::{apply, is_cut_short, limited, lines, string};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [pattern, replacement, subject] = lines(input).map(string);
    let mut limits = Limits::DESKTOP;
    limits.regex_size = 64 << 10;
    // The fast engine wants more memory than the second has.
    let mut fast = Vm::builder().limits(limits).build();
    let mut compact = limited(1 << 20).build();
    let inputs = [subject, pattern, replacement];
    for (name, count) in [("match", 2), ("search", 2), ("regex", 2), ("replace", 3)] {
        let [fast, compact] = [&mut fast, &mut compact]
            .map(|vm| apply(vm, &inputs[..count], name).and_then(|value| vm.text(&value)));
        let outcomes = [&fast, &compact];
        let errors = outcomes.iter().filter_map(|outcome| outcome.as_ref().err());
        if is_cut_short(&compact) || { errors }.any(|error| error.message().ends_with("too large"))
        {
            return;
        }
        assert_eq!(fast.ok(), compact.ok(), "{name}");
    }
});

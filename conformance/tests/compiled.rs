//! Ordinary code is compiled, and stays so: more work for a benchmark is more work for compiled
//! code alone.

use std::collections::BTreeMap;

use min_conformance::bench::{self, Sizes};
use min_core::host::{Console, Stream};
use min_core::{Result, Statistics, Vm};

/// The further plain steps that count as none.
const FEW_STEPS: u64 = 100;

/// The programs that do more outside compiled code at the larger size, and the most that they may
/// add: plain steps, compilations and deoptimisations.
const EXCEPTIONS: &[(&str, [u64; 3])] = &[
    // Each round builds quotations, which start on the plain path, and compiles two of them.
    ("functional", [24_000, 400, 0]),
];

/// Fewer rounds than this may all be over before anything is compiled.
const WARM: u64 = 16;

/// The board's programs have no `$N`: this is the phrase that sets the size of each, and that size.
const BOARD_SIZES: &[(&str, &str, u64)] = &[
    ("average", "$N times", 1500),
    ("charger", "$N times", 1500),
    ("crc16", "(1 $N) range", 40),
    ("nmea", "$N times", 10),
    ("pid", "tick $N <", 600),
    ("samples", "$N times", 20),
];

struct Silence;

impl Console for Silence {
    fn write(&mut self, _: Stream, _: &[u8]) -> Result<()> {
        Ok(())
    }
}

fn counts(name: &str, code: &str) -> [u64; 3] {
    let mut vm = Vm::builder().console(Silence).build();
    vm.eval(code).unwrap_or_else(|error| panic!("{name}: {error}"));
    let Statistics { plain_steps, compilations, deoptimisations, .. } = vm.statistics();
    [plain_steps, compilations.into(), deoptimisations.into()]
}

/// Each program comes with its name, and its text at two sizes.
fn assert_stay_compiled(programs: impl Iterator<Item = (String, [String; 2])>) {
    let mut faults = Vec::new();
    for (name, texts) in programs {
        assert_ne!(texts[0], texts[1], "{name} has one size");
        let [smaller, larger] = texts.map(|code| counts(&name, &code));
        let exception = EXCEPTIONS.iter().find(|(known, _)| *known == name);
        let allowed = exception.map_or([FEW_STEPS, 0, 0], |(_, allowed)| *allowed);
        let line = format!("{name}: {smaller:?}, then {larger:?}; it may add {allowed:?}");
        println!("{line}");
        let has_grown = (0..3).any(|count| larger[count] > smaller[count] + allowed[count]);
        faults.extend((has_grown || smaller[1] == 0).then_some(line));
    }
    assert!(faults.is_empty(), "plain steps, compilations, deoptimisations\n{}", faults.join("\n"));
}

fn desktop_programs(folder: &str) -> impl Iterator<Item = (String, [String; 2])> {
    let sizes: BTreeMap<String, Sizes> = bench::data(&format!("{folder}/sizes.json"));
    sizes.into_iter().map(move |(name, Sizes { small, full })| {
        let code = bench::text(&format!("{folder}/{name}.min"));
        let small = small.max(WARM);
        // Work is not linear in every `$N`, so the step is a part of the way to the full size.
        let larger = (small as f64 * (full as f64 / small as f64).powf(0.25)).ceil() as u64;
        (name, [small, larger].map(|size| code.replace("$N", &size.to_string())))
    })
}

#[test]
fn the_kernels_stay_compiled() {
    assert_stay_compiled(desktop_programs("."));
}

#[test]
fn the_ordinary_programs_stay_compiled() {
    assert_stay_compiled(desktop_programs("ordinary"));
}

#[test]
fn the_board_programs_stay_compiled() {
    assert_stay_compiled(bench::board_programs().into_keys().map(|name| {
        let code = bench::text(&format!("board/{name}.min"));
        let &(_, phrase, size) = BOARD_SIZES.iter().find(|row| row.0 == name).expect(&name);
        let at = |size: u64| phrase.replace("$N", &size.to_string());
        (name, [1, 4].map(|factor| code.replace(&at(size), &at(size.max(WARM) * factor))))
    }));
}

//! How work and memory grow with the size of a job, in counts that repeat.

use min_core::{Builder, ErrorKind, Limits, Vm};

use crate::CountingHeap;

const IDIOMS: &str = include_str!("../bench/idioms.txt");
const PRELUDE: &str =
    "((1 N) => range) :numbers (=body 0 :i (i N <) (body -> i succ @i) while) :rounds";
/// Copies of less than 64 KiB cost fewer steps for each byte, so a smaller size would flatter.
const SIZE: usize = 6000;
/// At ten times the size, each count may be this many times as large.
const MOST_GROWTH: usize = 15;

/// The names and programs of `idioms.txt`, with or without those for builds with `speed`.
pub fn idioms(has_speed: bool) -> impl Iterator<Item = (&'static str, &'static str)> {
    let is_wanted =
        move |line: &&str| !line.starts_with('#') && (has_speed || !line.starts_with('*'));
    IDIOMS
        .lines()
        .filter(is_wanted)
        .map(|line| line.split_once(": ").expect("a name and a program"))
}

/// The bytes that a run asks for in all and its peak, or `None` if it takes more than `steps`.
fn run(builder: fn() -> Builder, program: &str, size: usize, steps: usize) -> Option<[usize; 2]> {
    let (mut limits, usage, before) =
        (Limits::DESKTOP, CountingHeap::meter(), CountingHeap::bytes_asked());
    (limits.steps, limits.check_interval) = (steps as u64, 1);
    let mut vm: Vm = builder().limits(limits).meter(usage).build();
    match vm.eval(&format!("{size} :N {PRELUDE} {program}")) {
        Ok(()) => Some([CountingHeap::bytes_asked() - before, usage.peak()]),
        Err(error) if error.kind() == ErrorKind::OutOfSteps => None,
        Err(error) => panic!("{program}: {error}"),
    }
}

/// What grows too fast in a program, if anything. [`CountingHeap`] must be the allocator.
pub fn excess(builder: fn() -> Builder, program: &str) -> Option<String> {
    // Below this, the steps for a few large allocations would outweigh those of the rounds.
    let mut steps = 4 * SIZE;
    let small = loop {
        match run(builder, program, SIZE, steps) {
            Some(counts) => break counts,
            None => steps += steps / 8,
        }
    };
    // The search may have overshot by an eighth.
    let Some(large) = run(builder, program, 10 * SIZE, MOST_GROWTH * (steps - steps / 9)) else {
        return Some(format!("the steps, from {steps}"));
    };
    let counts = ["bytes asked for", "peak"].into_iter().zip(small.into_iter().zip(large));
    let mut excesses = counts.filter(|(_, (small, large))| *large > MOST_GROWTH * small);
    excesses.next().map(|(name, (small, large))| format!("the {name}, from {small} to {large}"))
}

/// Fails unless all the idioms grow in proportion.
pub fn assert_linear(has_speed: bool) {
    let failure = |(name, program)| Some(format!("{name}: {}", excess(Vm::builder, program)?));
    let failures: Vec<String> = idioms(has_speed).filter_map(failure).collect();
    assert!(failures.is_empty(), "these grow too fast:\n{}", failures.join("\n"));
}

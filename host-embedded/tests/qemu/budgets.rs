//! What the firmware costs, against what the default `min-mps2` may cost.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::thread;
use std::time::Duration;

use crate::emulator::Emulator;
use crate::firmware::{FULL, Firmware, Footprint, LITE};

static STACK_PEAKS: Mutex<BTreeMap<&str, usize>> = Mutex::new(BTreeMap::new());

/// Records what painting has shown on the board called `name`.
pub fn note_stack(name: &'static str, bytes: usize) {
    let mut peaks = STACK_PEAKS.lock().unwrap();
    let peak = peaks.entry(name).or_default();
    *peak = bytes.max(*peak);
}

/// Each figure's name and budget.
const ROWS: [(&str, usize); 5] = [
    ("flash, text + data", 150_000),
    ("heap at the first prompt", 2 << 10),
    ("RAM in all", 64 << 10),
    ("native stack, over the tests that ran", 8 << 10),
    ("instructions for fib.min at 20", 5_000_000),
];

fn measure(name: &'static str, firmware: &Firmware) -> [usize; ROWS.len()] {
    // Each instruction takes a nanosecond of the board's time.
    let mut board = Emulator::boot("mps2-an386", &firmware.mps2, &["-icount", "shift=0,sleep=off"]);
    // The firmware takes this figure once it is idle, which it may not yet be at the prompt.
    thread::sleep(Duration::from_millis(200));
    let fib = include_str!("../../../conformance/bench/fib.min").replace("$N", "20");
    let fib = Vec::from_iter(fib.lines().filter(|line| !line.starts_with(';'))).join(" ");
    let answer = board.enter(&format!("uptime-us {fib} uptime-us swap - puts!"));
    let microseconds: usize = answer.strip_prefix("6765\n").expect(&answer).parse().unwrap();
    note_stack(name, board.number("stack-peak"));
    let Footprint { flash, ram } = Footprint::of(&firmware.mps2);
    let stack = STACK_PEAKS.lock().unwrap()[name];
    [flash, board.number("heap-at-start"), ram, stack, microseconds * 1000]
}

/// Prints the figures, and fails if one is over its budget.
pub fn report() {
    let (lite, full) = (measure("mps2", &LITE), measure("mps2-full", &FULL));
    println!("\n\n{:38}{:>10}{:>10}{:>14}", "min-mps2", "default", "budget", "all features");
    let mut excesses = Vec::new();
    for (((name, budget), lite), full) in ROWS.into_iter().zip(lite).zip(full) {
        println!("{name:38}{lite:>10}{budget:>10}{full:>14}");
        excesses.extend((lite > budget).then_some(name));
    }
    let stack = STACK_PEAKS.lock().unwrap().clone();
    println!("\nnative stack by build: {stack:?}\n");
    assert!(excesses.is_empty(), "over budget: {excesses:?}");
}

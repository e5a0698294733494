//! What the firmware costs, against what the default `min-mps2` may cost.
//!
//! `MIN_REGENERATE=1` sets the budgets of instructions anew, a tenth above the present counts.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::time::Duration;
use std::{env, fs, thread};

use min_conformance::{Screen, bench, text_of};
use min_core::Vm;
use min_embedded::protocol::Ending;

use crate::emulator::Emulator;
use crate::firmware::{FULL, Firmware, Footprint, LITE};
use crate::suite::connect;

const INSTRUCTION_BUDGETS: &str = "board/budgets.json";

static STACK_PEAKS: Mutex<BTreeMap<&str, usize>> = Mutex::new(BTreeMap::new());

/// Records what painting has shown on the board called `name`.
pub fn note_stack(name: &'static str, bytes: usize) {
    let mut peaks = STACK_PEAKS.lock().unwrap();
    let peak = peaks.entry(name).or_default();
    *peak = bytes.max(*peak);
}

/// Each size's name and budget.
const SIZES: [(&str, usize); 4] = [
    ("flash, text + data", 200_000),
    ("heap at the first prompt", 2 << 10),
    ("RAM in all", 64 << 10),
    ("native stack, over the tests that ran", 8 << 10),
];

fn sizes(name: &str, firmware: &Firmware) -> [usize; SIZES.len()] {
    let mut board = Emulator::mps2(firmware);
    // The firmware takes this figure once it is idle, which it may not yet be at the prompt.
    thread::sleep(Duration::from_millis(200));
    let Footprint { flash, ram } = Footprint::of(&firmware.mps2);
    let stack = STACK_PEAKS.lock().unwrap()[name];
    [flash, board.number("heap-at-start"), ram, stack]
}

/// What each board program takes on a fresh board, with its parsing and printing, as for Lua.
fn instructions(name: &'static str, firmware: &Firmware) -> BTreeMap<String, usize> {
    let count = |(program, lua): (String, bench::Twin)| {
        // Each instruction takes a nanosecond of the board's time.
        let options = ["-icount", "shift=0,sleep=off"];
        let mut board = Emulator::boot("mps2-an386", &firmware.mps2, &options);
        let code = bench::text(&format!("board/{program}.min"));
        let timed = format!("uptime-us {code}\nuptime-us swap - stack-peak");
        let screen = Screen::default();
        let local = Vm::builder().console(screen.clone()).build();
        let ending = connect(&mut board).unwrap().evaluate(b"", timed.as_bytes(), &local).unwrap();
        let Ending::Finished(stack) = ending else { panic!("{program} on {name}: {ending:?}") };
        assert_eq!(screen.take_text(), lua.output, "{program} on {name}");
        let numbers = Vec::from_iter(stack.iter().map(|item| text_of(&item.text).parse::<usize>()));
        let [Ok(microseconds), Ok(peak)] = numbers[..] else { panic!("{program} left {stack:?}") };
        note_stack(name, peak);
        (program, microseconds * 1000)
    };
    bench::board_programs().into_iter().map(count).collect()
}

fn instruction_budgets(counts: &BTreeMap<String, usize>) -> BTreeMap<String, usize> {
    if env::var_os("MIN_REGENERATE").is_some() {
        let rows = counts.iter().map(|(program, count)| {
            format!("  \"{program}\": {}", (count + count / 10).next_multiple_of(1000))
        });
        let text = format!("{{\n{}\n}}\n", Vec::from_iter(rows).join(",\n"));
        fs::write(bench::path(INSTRUCTION_BUDGETS), text).unwrap();
    }
    let budgets: BTreeMap<String, usize> = bench::data(INSTRUCTION_BUDGETS);
    assert!(budgets.keys().eq(counts.keys()), "{INSTRUCTION_BUDGETS} must name each program");
    budgets
}

/// Prints the figures, and fails if one is over its budget.
pub fn report() {
    // First, so that the programs count for the stack.
    let counts = [instructions("mps2", &LITE), instructions("mps2-full", &FULL)];
    let (lite, full) = (sizes("mps2", &LITE), sizes("mps2-full", &FULL));
    let mut excesses = Vec::new();
    let mut row = |name: &str, lite: usize, budget: usize, full: usize| {
        excesses.extend((lite > budget).then(|| name.to_owned()));
        format!("{name:38}{lite:>10}{budget:>10}{full:>14}")
    };
    let heading =
        |name| format!("{name:38}{:>10}{:>10}{:>14}", "default", "budget", "all features");

    println!("\n\n{}", heading("min-mps2"));
    for (((name, budget), lite), full) in SIZES.into_iter().zip(lite).zip(full) {
        println!("{}", row(name, lite, budget, full));
    }

    let budgets = instruction_budgets(&counts[0]);
    println!("\n{}{:>10}{:>15}", heading("instructions"), "Lua", "default / Lua");
    let mut product = 1.0;
    for (program, lua) in bench::board_programs() {
        let [lite, full] = counts.each_ref().map(|counts| counts[&program]);
        let ratio = lite as f64 / lua.instructions as f64;
        product *= ratio;
        let figures = row(&program, lite, budgets[&program], full);
        println!("{figures}{:>10}{ratio:>15.2}", lua.instructions);
    }
    println!("{:82}{:>15.2}", "geometric mean", product.powf(1.0 / budgets.len() as f64));

    let stack = STACK_PEAKS.lock().unwrap().clone();
    println!("\nnative stack by build: {stack:?}\n");
    assert!(excesses.is_empty(), "over budget: {excesses:?}");
}

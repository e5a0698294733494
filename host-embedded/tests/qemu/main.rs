//! The firmware in QEMU: the conformance suite, bad input, the devices, the examples of the docs,
//! and the budgets.
//!
//! `cargo test -p min-embedded --test qemu` builds the firmware, runs all this, and prints the
//! figures. It needs `qemu-system-arm` and the target `thumbv7em-none-eabihf`.

mod bad_input;
mod budgets;
mod devices;
mod emulator;
#[path = "../conformance/endings.rs"]
mod endings;
mod firmware;
mod pages;
mod suite;

use std::process::ExitCode;
use std::sync::Arc;

use libtest_mimic::{Arguments, Trial};

use emulator::Emulator;
use firmware::{FULL, LITE, SMALL};
use suite::Qemu;

/// A test and its name.
type Check<F> = (&'static str, F);

fn main() -> ExitCode {
    let suite = min_conformance::main(vec![Arc::new(Qemu::lite()), Arc::new(Qemu::full())]);

    let boards: [Check<fn() -> Emulator>; _] = [
        ("mps2", || Emulator::mps2(&LITE)),
        ("mps2-full", || Emulator::mps2(&FULL)),
        ("mps2-16k", || Emulator::mps2(&SMALL)),
        ("stm32f405", || Emulator::stm32f405(&LITE)),
    ];
    let mut trials = Vec::new();
    for (board, boot) in boards {
        for &(name, abuse) in bad_input::ALL {
            trials.push(trial(format!("bad-input::{name} on {board}"), move || {
                budgets::note_stack(board, bad_input::survive(boot(), abuse));
            }));
        }
    }
    for (group, checks) in [("devices", devices::ALL), ("pages", pages::ALL)] {
        trials.extend(checks.iter().map(|&(name, check)| trial(format!("{group}::{name}"), check)));
    }
    trials.push(trial("10000 mixed commands leak nothing".into(), || {
        let peak = bad_input::survive(Emulator::mps2(&LITE), bad_input::mixed_commands);
        budgets::note_stack("mps2", peak);
    }));
    let arguments = Arguments::from_args();
    let checks = libtest_mimic::run(&arguments, trials);

    // Last, because the stack is measured over all that has run.
    let budgets = libtest_mimic::run(&arguments, vec![trial("budgets".into(), budgets::report)]);
    if checks.has_failed() || budgets.has_failed() { ExitCode::FAILURE } else { suite }
}

fn trial(name: String, check: impl FnOnce() + Send + 'static) -> Trial {
    Trial::test(name, || {
        check();
        Ok(())
    })
}

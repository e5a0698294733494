//! Programs, under limits and with no operating system. Each stays within its memory, leaves a
//! working interpreter, leaks nothing, and gives the same with the optimiser on and off.
//!
//! The first byte is no part of the program: if it is odd, all is compiled at its first run.

#![no_main]

use std::hash::{DefaultHasher, Hasher};

use min_conformance::CountingHeap;
use min_core::{Builder, Form, Parser, Result, Status, Vm};
use min_fuzz::{is_cut_short, limited};

#[global_allocator]
static HEAP: CountingHeap = CountingHeap;

const ROOMY: usize = 4 << 20;
const TIGHT: usize = 64 << 10;

/// A digest of the final stack and error, unless a limit may have had a say in them.
fn digest(program: &[u8], memory: usize, set_up: impl Fn(Builder) -> Builder) -> Option<u64> {
    let meter = CountingHeap::meter();
    let mut vm = set_up(limited(memory).meter(meter)).build();
    let outcome = run(&mut vm, program);
    let mut hasher = DefaultHasher::new();
    let printed = vm.stack().iter().try_for_each(|item| {
        vm.print(item, Form::Source, &mut |piece| {
            hasher.write(piece);
            Ok(())
        })
    });
    let is_complete =
        !is_cut_short(&outcome) && !is_cut_short(&printed) && meter.peak() < ROOMY / 4;
    assert!(meter.peak() <= memory, "{} bytes of {memory} were in use", meter.peak());
    if let Err(error) = outcome {
        hasher.write(error.name().as_bytes());
        hasher.write(error.message().as_bytes());
    }

    let next = vm.clear_stack().and_then(|()| vm.eval_as::<i64>("7"));
    // The program's variables may still fill the memory.
    assert!(is_cut_short(&next) || next.is_ok_and(|seven| seven == 7));
    drop(vm);
    is_complete.then(|| hasher.finish())
}

fn run(vm: &mut Vm, program: &[u8]) -> Result<()> {
    vm.start(Parser::new(program.into(), "fuzz".into()))?;
    while vm.run(997)? != Status::Finished {}
    Ok(())
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((choice, program)) = input.split_first() else { return };
    let optimising = |vm: Builder| if choice % 2 == 1 { vm.compile_after(0) } else { vm };
    let meter = CountingHeap::meter();
    // A program that catches the lack of memory may show where it ran out.
    let can_catch = program.windows(3).any(|word| word == b"try");
    let memory = if can_catch { ROOMY } else { TIGHT };
    if let Some(plain) = digest(program, memory, |vm| vm.optimiser(false))
        && let Some(optimised) = digest(program, memory, optimising)
    {
        assert_eq!(plain, optimised, "the optimiser changed the result");
    }
    assert_eq!(meter.now(), 0, "bytes have leaked");
});

//! The optimiser may change no result. Generated programs run with it and without, and must give
//! the same output, stack, error and trace.
//!
//! `MIN_PROGRAMS=100000 cargo test --test optimiser` tries more of them.

mod programs;
mod stopping;
mod updates;
mod writer;

use std::cell::RefCell;
use std::rc::Rc;

use min_core::host::{Console, Stream};
use min_core::{ErrorKind, Form, Limits, Parser, Result, Status, Vm};

#[derive(Clone, Default)]
struct Output(Rc<RefCell<Vec<u8>>>);

impl Console for Output {
    fn write(&mut self, _: Stream, bytes: &[u8]) -> Result<()> {
        self.0.borrow_mut().extend_from_slice(bytes);
        Ok(())
    }
}

/// A program that takes more on the plain path is left out.
const PLAIN_STEPS: u64 = 300_000;

/// All that a program shows, or `None` if it takes too long. It is compiled after `threshold` runs,
/// or never.
fn transcript(program: &str, threshold: Option<u8>, fuel: u64) -> Option<String> {
    let (output, mut limits) = (Output::default(), Limits::DESKTOP);
    // Compiling costs steps too, but no program that ends may come near this.
    limits.steps = if threshold.is_some() { 100 * PLAIN_STEPS } else { PLAIN_STEPS };
    let builder = Vm::builder().console(output.clone()).limits(limits);
    let mut vm =
        builder.optimiser(threshold.is_some()).compile_after(threshold.unwrap_or(0)).build();
    vm.start(Parser::new(program.into(), "generated".into())).unwrap();
    loop {
        match vm.run(fuel) {
            Ok(Status::Finished) => break,
            Ok(_) => {}
            Err(error) if error.kind() == ErrorKind::OutOfSteps => return None,
            Err(error) => break vm.report(&error),
        }
    }
    for item in vm.stack() {
        vm.write(Stream::Stdout, b"\n").ok()?;
        vm.write_value(Stream::Stdout, item, Form::Source).ok()?;
    }
    Some(String::from_utf8_lossy(&output.0.borrow()).into_owned())
}

#[test]
fn generated_programs_give_the_same_results() {
    compare(programs::program);
}

#[test]
fn generated_programs_on_ints_give_the_same_results() {
    compare(programs::program_on_ints);
}

#[test]
fn generated_updates_are_seen_by_no_other_holder() {
    compare(updates::program);
}

fn compare(generate: fn(u64) -> String) {
    let count = std::env::var("MIN_PROGRAMS").map_or(1500, |count| count.parse().unwrap());
    let mut compared = 0;
    for seed in 0..count {
        let program = generate(seed);
        let fuel = [u64::MAX, 7, 1][seed as usize % 3];
        let threshold = [0, 1, 0, 2, 6][seed as usize % 5];
        let Some(plain) = transcript(&program, None, u64::MAX) else { continue };
        let optimised = transcript(&program, Some(threshold), fuel)
            .unwrap_or_else(|| panic!("seed {seed} ends only on the plain path:\n{program}"));
        let same = plain.bytes().zip(optimised.bytes()).take_while(|(a, b)| a == b).count();
        let around =
            |text: &str| text.chars().skip(same.saturating_sub(80)).take(300).collect::<String>();
        assert!(
            plain == optimised,
            "seed {seed}:\n{program}\nplain:     {}\noptimised: {}",
            around(&plain),
            around(&optimised)
        );
        compared += 1;
    }
    assert!(compared > count * 3 / 4, "only {compared} of {count} programs ended in time");
}

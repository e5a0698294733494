//! The suite, with memory that rises from nothing: in one piece, and scattered over a heap that is
//! otherwise full. Each run ends in the right result or in "Out of memory", the interpreter works
//! afterwards, and dropping it gives every byte back.

use std::cell::RefCell;
use std::iter::successors;
use std::rc::Rc;
use std::sync::atomic::{AtomicUsize, Ordering};

use min_conformance::{Case, Ending, Host, Need, Outcome, text_of};
use min_core::host::{Console, Stream};
use min_core::{Builder, ErrorKind, Form, Parser, Result, Status, Vm};

use crate::board::heap::{heap, on_board};
use crate::{FEATURES, compiling_at_once};

pub static RUNS: AtomicUsize = AtomicUsize::new(0);

/// Both streams, kept off the board's heap.
#[derive(Clone, Default)]
struct Screen(Rc<RefCell<[Vec<u8>; 2]>>);

impl Console for Screen {
    fn write(&mut self, stream: Stream, bytes: &[u8]) -> Result<()> {
        on_board(false, || {
            self.0.borrow_mut()[usize::from(stream == Stream::Stderr)].extend(bytes)
        });
        Ok(())
    }
}

#[derive(Clone, Copy)]
pub struct Sweep {
    name: &'static str,
    is_scattered: bool,
    builder: fn() -> Builder,
    /// The allowance from which right results count towards the end of the sweep.
    settled_from: usize,
}

impl Sweep {
    pub const RISING: Sweep =
        Sweep { name: "rising", is_scattered: false, builder: Vm::builder, settled_from: 0 };
    pub const FRAGMENTED: Sweep = Sweep { name: "fragmented", is_scattered: true, ..Sweep::RISING };
    /// A case first succeeds on the plain path, with too little room to start the compiler. So this
    /// goes on through the sizes at which the compiler, and then its code, run short.
    pub const COMPILING: Sweep = Sweep {
        name: "rising-compiling",
        builder: compiling_at_once,
        settled_from: 16 << 10,
        ..Sweep::RISING
    };

    /// Takes all the memory that a script could have, except for `allowance` bytes.
    fn ballast(self, allowance: usize) -> Vec<Vec<u8>> {
        let heap = heap();
        let unspent = || heap.free().saturating_sub(heap.limits().headroom);
        let block = |size| {
            let mut block = Vec::new();
            on_board(true, || block.try_reserve_exact(size)).ok().map(|()| block)
        };
        if !self.is_scattered {
            return Vec::from_iter(block(unspent().saturating_sub(allowance)));
        }
        let mut dice = fastrand::Rng::with_seed(allowance as u64);
        let more = || (unspent() > 512).then(|| block(dice.usize(16..256)))?;
        let mut blocks: Vec<_> = std::iter::from_fn(more).collect();
        while unspent() < allowance && !blocks.is_empty() {
            blocks.swap_remove(dice.usize(..blocks.len()));
        }
        blocks
    }

    /// What the program does with `allowance` bytes, and whether it ran out of them.
    fn attempt(self, code: &str, allowance: usize) -> (Outcome, bool) {
        RUNS.fetch_add(1, Ordering::Relaxed);
        let (heap, screen) = (heap(), Screen::default());
        let free = heap.free();
        let builder = || (self.builder)().limits(heap.limits()).meter(heap).console(screen.clone());
        let mut vm = on_board(true, || builder().build());
        let ballast = self.ballast(allowance);
        let mut stack = Vec::new();
        let error = on_board(true, || run(&mut vm, code, &mut stack).err());
        on_board(true, || error.iter().for_each(|error| vm.report(error)));
        let is_exhausted =
            error.as_ref().is_some_and(|error| error.kind() == ErrorKind::OutOfMemory);
        let ending = match error {
            None => Ending::Stack(format!("({})", text_of(&stack))),
            Some(error) => Ending::of(&error),
        };
        let [stdout, stderr] = screen.0.take().map(|bytes| text_of(&bytes));

        drop(ballast);
        let works = on_board(true, || {
            vm.cancel();
            let next = vm.clear_stack().and_then(|()| vm.eval_as::<i64>("(7) {} with"));
            let works = next.is_ok_and(|seven| seven == 7);
            drop(vm);
            works
        });
        let ending = match (works, heap.free() == free) {
            (false, _) => Ending::Crash(format!("broken after a run in {allowance} bytes")),
            (_, false) => Ending::Crash(format!("a leak in {allowance} bytes")),
            _ => ending,
        };
        (Outcome { ending, stdout, stderr }, is_exhausted)
    }
}

/// Runs `code`, and prints the items of its final stack into `stack`.
fn run(vm: &mut Vm, code: &str, stack: &mut Vec<u8>) -> Result<()> {
    let text = min_core::Str::new(code.as_bytes(), vm.budget())?;
    vm.start(Parser::for_file(text, "case.min".into(), vm.budget())?)?;
    while vm.run(u64::MAX)? != Status::Finished {}
    for (index, item) in vm.stack().iter().enumerate() {
        on_board(false, || stack.extend((index > 0).then_some(b' ')));
        vm.print(item, Form::Source, &mut |piece| {
            on_board(false, || stack.extend(piece));
            Ok(())
        })?;
    }
    Ok(())
}

impl Host for Sweep {
    fn name(&self) -> &str {
        self.name
    }

    fn offers(&self) -> &[Need] {
        FEATURES
    }

    fn run(&self, case: &Case) -> std::io::Result<Outcome> {
        let (right, _) = Sweep::RISING.attempt(&case.code, usize::MAX);
        let allowances = successors(Some(0), |bytes| Some(bytes + 16.max(bytes / 24)));
        let mut successes = 0;
        for allowance in allowances.take_while(|bytes| *bytes < heap().size()) {
            let (outcome, is_exhausted) = self.attempt(&case.code, allowance);
            if let Ending::Crash(_) = outcome.ending {
                return Ok(outcome);
            } else if is_exhausted {
                continue;
            } else if (&outcome.ending, &outcome.stdout) == (&right.ending, &right.stdout) {
                successes += usize::from(allowance >= self.settled_from);
            // A program that catches the error may go another way.
            } else if !case.code.contains("try") {
                let ending = Ending::Crash(format!("in {allowance} bytes, {:?}", outcome.ending));
                return Ok(Outcome { ending, ..outcome });
            }
            if successes == 4 {
                break;
            }
        }
        Ok(right)
    }
}

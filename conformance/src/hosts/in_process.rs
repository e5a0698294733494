//! The core alone, in the test's own process.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::io;
use std::rc::Rc;
use std::time::{Instant, SystemTime};

use min_core::host::{Console, Input, Request, Stream};
use min_core::{Budget, Builder, Parser, Quot, Result, Status, Str, Vm};

use super::PATIENCE;
use crate::outcome::text_of;
use crate::{Case, Ending, Host, Need, Outcome};

/// An interpreter with every feature of the core, a console and a clock.
#[derive(Clone, Copy)]
pub struct InProcess {
    name: &'static str,
    /// Whether it runs only a few steps at a time, and must wait for each input.
    is_pausing: bool,
    has_optimiser: bool,
}

impl InProcess {
    /// As an embedder would run it.
    pub const PLAIN: InProcess = InProcess { name: "core", is_pausing: false, has_optimiser: true };
    /// Paused and resumed every few steps, and before each input.
    pub const PAUSING: InProcess =
        InProcess { name: "core-pausing", is_pausing: true, ..InProcess::PLAIN };
    /// With the optimiser off.
    pub const UNOPTIMISED: InProcess =
        InProcess { name: "core-unoptimised", has_optimiser: false, ..InProcess::PLAIN };

    fn evaluate(&self, vm: &mut Vm, code: &str) -> Result<Ending> {
        vm.start(Parser::for_file(code.into(), "case.min".into(), vm.budget())?)?;
        // Slices of changing length stop a loop at a different place in each round.
        let slices: &[u64] = if self.is_pausing { &[1, 2, 3, 1, 5] } else { &[u64::MAX] };
        for &fuel in slices.iter().cycle() {
            if vm.run(fuel)? == Status::Finished {
                break;
            }
            vm.budget().check_stop()?;
        }
        let stack = vm.text(&Quot::new(vm.stack(), vm.budget())?.into())?;
        Ok(Ending::Stack(text_of(&stack)))
    }
}

impl Host for InProcess {
    fn name(&self) -> &str {
        self.name
    }

    fn offers(&self) -> &[Need] {
        &[Need::Regex, Need::Json, Need::Math, Need::Crypto, Need::Clock, Need::Console]
    }

    fn run(&self, case: &Case) -> io::Result<Outcome> {
        let builder = Vm::builder()
            .optimiser(self.has_optimiser)
            .clock(|| SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default());
        let run = |vm: &mut Vm| {
            self.evaluate(vm, &case.code).unwrap_or_else(|error| {
                vm.report(&error);
                Ending::of(&error)
            })
        };
        Ok(capture(builder, case, self.is_pausing, run))
    }
}

impl Outcome {
    /// For a host that runs programs elsewhere: `run` gets an interpreter whose console gives the
    /// case's input and keeps the output, and whose interrupt flag is set once the case has hung.
    pub fn capture(case: &Case, run: impl FnOnce(&Vm) -> Ending) -> Outcome {
        capture(Vm::builder(), case, false, |vm| run(vm))
    }
}

fn capture(
    builder: Builder,
    case: &Case,
    is_slow: bool,
    run: impl FnOnce(&mut Vm) -> Ending,
) -> Outcome {
    let written = Rc::new(RefCell::new(Written::default()));
    let input = case.stdin.bytes().collect();
    let started = Instant::now();
    let mut vm = builder
        .console(Captured { written: written.clone(), input, is_slow, has_waited: false })
        .interrupt(move || started.elapsed() > PATIENCE)
        .build();
    let ending = run(&mut vm);
    let Written { stdout, stderr } = written.take();
    Outcome { ending, stdout: text_of(&stdout), stderr: text_of(&stderr) }
}

#[derive(Default)]
struct Written {
    stdout: Vec<u8>,
    stderr: Vec<u8>,
}

struct Captured {
    written: Rc<RefCell<Written>>,
    input: VecDeque<u8>,
    /// Whether every other read is told to wait.
    is_slow: bool,
    has_waited: bool,
}

impl Console for Captured {
    fn write(&mut self, stream: Stream, bytes: &[u8]) -> Result<()> {
        let mut written = self.written.borrow_mut();
        match stream {
            Stream::Stdout => written.stdout.extend(bytes),
            Stream::Stderr => written.stderr.extend(bytes),
        }
        Ok(())
    }

    fn read(&mut self, request: Request, _: &Budget) -> Result<Input> {
        self.has_waited = self.is_slow && !self.has_waited;
        if self.has_waited {
            return Ok(Input::Pending);
        }
        if self.input.is_empty() {
            return Ok(Input::End);
        }
        if request == Request::Key {
            return Ok(Input::Ready(self.input.drain(..1).collect::<Vec<_>>().into()));
        }
        let end = self.input.iter().position(|&byte| byte == b'\n');
        let line: Vec<u8> =
            self.input.drain(..end.map_or(self.input.len(), |end| end + 1)).collect();
        let text = line.strip_suffix(b"\r\n").or(line.strip_suffix(b"\n")).unwrap_or(&line);
        Ok(Input::Ready(Str::from(text)))
    }
}

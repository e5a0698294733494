//! The core alone, in the test's own process.

use std::io;
use std::time::SystemTime;

use min_core::{Parser, Quot, Result, Status, Vm};

use super::capture::capture;
use crate::{Case, Ending, Host, Need, Outcome, text_of};

/// An interpreter with every feature of the core, a console and a clock.
#[derive(Clone, Copy)]
pub struct InProcess {
    name: &'static str,
    /// Whether it runs only a few steps at a time, and must wait for each input.
    is_pausing: bool,
    has_optimiser: bool,
    /// Whether all is compiled at its first run. Otherwise few cases run long enough to be.
    is_eager: bool,
}

impl InProcess {
    /// As an embedder would run it.
    pub const PLAIN: InProcess =
        InProcess { name: "core", is_pausing: false, has_optimiser: true, is_eager: false };
    /// Compiled at once, and paused and resumed every few steps and before each input.
    pub const PAUSING: InProcess =
        InProcess { name: "core-pausing", is_pausing: true, ..InProcess::COMPILING };
    /// With all code compiled at its first run.
    pub const COMPILING: InProcess =
        InProcess { name: "core-compiling", is_eager: true, ..InProcess::PLAIN };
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
        let builder = if self.is_eager { builder.compile_after(0) } else { builder };
        let run = |vm: &mut Vm| {
            self.evaluate(vm, &case.code).unwrap_or_else(|error| {
                vm.report(&error);
                Ending::of(&error)
            })
        };
        Ok(capture(builder, case, self.is_pausing, run))
    }
}

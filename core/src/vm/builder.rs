//! Setting up an interpreter.

use alloc::boxed::Box;
use core::any::Any;

use crate::host::{Interrupt, Meter};
use crate::{Library, Limits, Vm};

/// Sets up a [`Vm`]; made by [`Vm::builder`].
#[must_use]
pub struct Builder(pub(crate) Vm);

impl Builder {
    /// Adds a table of operators. Of two operators with one name, the later wins.
    pub fn library(mut self, library: &'static Library) -> Builder {
        self.0.scopes.builtins.add(library);
        self
    }

    /// Leaves out the core's module of this name, or every table of it that was added before.
    ///
    /// ```
    /// let mut vm = min_core::Vm::builder().without("time").build();
    /// assert!(!vm.eval_as::<bool>("'timestamp defined?")?);
    /// assert!(vm.eval_as::<bool>("'map defined?")?);
    /// # Ok::<(), min_core::Error>(())
    /// ```
    pub fn without(mut self, library: &'static str) -> Builder {
        self.0.scopes.builtins.exclude(library);
        self
    }

    /// Leaves the modules unimported: the root starts with the `lang` operators and the names of
    /// the modules, for a prelude of the host's own.
    pub fn unimported(mut self) -> Builder {
        self.0.scopes.builtins.are_unimported = true;
        self
    }

    /// Sets the limits; the default is [`Limits::DESKTOP`].
    pub fn limits(mut self, limits: Limits) -> Builder {
        self.0.budget.limits = limits;
        self
    }

    /// Tells the interpreter how to see the memory in use.
    pub fn meter(mut self, meter: impl Meter + 'static) -> Builder {
        self.0.budget.meter = Some(Box::new(meter));
        self
    }

    /// Gives the flag that stops a running program.
    pub fn interrupt(mut self, interrupt: impl Interrupt + 'static) -> Builder {
        self.0.budget.interrupt = Some(Box::new(interrupt));
        self
    }

    /// Turns the optimiser on (the default) or off. That changes no result, only speed and memory.
    pub fn optimiser(mut self, on: bool) -> Builder {
        self.0.has_optimiser = on;
        self
    }

    /// Sets how often a quotation runs, or how many rounds a loop has, before it is compiled. With 0
    /// all is compiled at its first run, and even the shortest copy is put off, which is slower but
    /// suits tests and listings.
    pub fn compile_after(mut self, runs: u8) -> Builder {
        if runs == 0 {
            self.0.budget.least_draft = 1;
        }
        self.0.engine.threshold = runs;
        self
    }

    /// Stores a value of the host for its operators to find with [`Vm::state`].
    pub fn state(self, state: impl Any) -> Builder {
        self.0.set_state(state);
        self
    }

    /// The interpreter.
    pub fn build(mut self) -> Vm {
        if !self.0.has_optimiser {
            self.0.budget.least_draft = usize::MAX;
        }
        self.0
    }
}

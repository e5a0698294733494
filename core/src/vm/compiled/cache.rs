//! When to compile, and keeping the code for as long as it is of use.

use alloc::rc::{Rc, Weak};

use super::{Activation, Engine};
use crate::code::Code;
use crate::compile::{Subject, compile, is_lowered};
use crate::op::Combinator;
use crate::value::Repr;
use crate::vm::run::Frame;
use crate::{Result, Value, Vm};

/// How an interpreter has run its programs so far; see [`Vm::statistics`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// The elements and the steps of combinators that were done without compiled code.
    pub plain_steps: u64,
    /// The quotations, operators and loops that were compiled.
    pub compilations: u32,
    /// How often compiled code has met something unexpected, and handed over to the plain path.
    pub deoptimisations: u32,
}

/// Compiling is not begun with less free memory than this.
const WORKING_ROOM: usize = 6 << 10;

impl Vm {
    /// Counts that tell how much of the programs so far has run as compiled code.
    pub fn statistics(&self) -> Statistics {
        self.engine.statistics
    }

    /// The code that was compiled for a quotation or an operator, whether it is still valid or not.
    #[inline(always)]
    pub(super) fn cached_code(&self, callee: &Value) -> Option<Rc<Code>> {
        let code = self.engine.codes.get(usize::from(callee.heat()?.code.get()))?.upgrade()?;
        let is_its_own = match (&code.source()?.0, &callee.0) {
            (Repr::Quot(source), Repr::Quot(quot) | Repr::Word(quot)) => source.is(quot),
            (Repr::Operator(source), Repr::Operator(operator)) => Rc::ptr_eq(source, operator),
            _ => false,
        };
        is_its_own.then_some(code)
    }

    #[inline(never)]
    pub(super) fn check_or_discard(&mut self, code: &Code) -> bool {
        code.check(&mut self.scopes) || {
            self.discard(code);
            false
        }
    }

    /// Starts a quotation or an operator as compiled code, if it has some or has earned it.
    #[inline]
    pub(in crate::vm) fn enter_compiled(&mut self, callee: &Value) -> Result<bool> {
        let Some(heat) = callee.heat().filter(|_| self.optimises()) else { return Ok(false) };
        let is_valid = |vm: &mut Vm, code: &Code| {
            code.checked_at.get() == vm.scopes.version || vm.check_or_discard(code)
        };
        let code = match self.cached_code(callee) {
            Some(code) if is_valid(self, &code) => code,
            _ if heat.runs.replace(heat.runs.get().saturating_add(1)) < self.engine.threshold => {
                return Ok(false);
            }
            _ => {
                heat.runs.set(0);
                let Some(code) = self.compile_callee(callee) else { return Ok(false) };
                code
            }
        };
        self.push_activation(code).map(|()| true)
    }

    fn push_activation(&mut self, code: Rc<Code>) -> Result<()> {
        let activation = Activation {
            version: self.scopes.version,
            ..Activation::new(code, 0, self.scopes.depth, 0)
        };
        self.push_frame(Frame::Compiled(activation))
    }

    #[inline(never)]
    fn compile_callee(&mut self, callee: &Value) -> Option<Rc<Code>> {
        let mut size = 0;
        for code in self.engine.codes.iter().filter_map(Weak::upgrade) {
            if code.is_orphan() || code.epoch != self.scopes.epoch {
                self.budget.release_expendable(&*code);
            } else {
                size += code.size();
            }
        }
        // What has been compiled stays, since to replace it could mean compiling for ever.
        let is_full = size > (self.budget.limits.memory / 4).min(16 << 20);
        let code = self.compile(Some(Subject::Callee(callee)).filter(|_| !is_full)?)?;
        let Vm { engine: Engine { codes, .. }, budget, .. } = self;
        let place = codes.iter().position(|code| code.strong_count() == 0).unwrap_or(codes.len());
        let kept = budget.reserve(codes, 1).and_then(|()| budget.keep_expendable(code.clone()));
        kept.map_or_else(|error| budget.shrug(error), Some)?;
        callee.heat()?.code.set(u16::try_from(place).ok()?);
        match codes.get_mut(place) {
            Some(free) => *free = Rc::downgrade(&code),
            None => codes.push(Rc::downgrade(&code)),
        }
        Some(code)
    }

    fn compile(&mut self, subject: Subject<'_>) -> Option<Rc<Code>> {
        if self.budget.room() < WORKING_ROOM {
            return None;
        }
        let Some(code) = compile(subject, &mut self.scopes, &self.engine.failures, &self.budget)
        else {
            self.engine.failures.add(subject.source(), &self.budget);
            self.scopes.end_leases();
            return None;
        };
        self.engine.statistics.compilations += 1;
        #[cfg(feature = "docs")]
        self.list_code(&code);
        code.check(&mut self.scopes).then(|| Rc::new(code))
    }

    /// Whether a loop should be compiled before its next round. One whose length is not known, or
    /// that has come back from compiled code, first has to show that it goes on.
    pub(in crate::vm) fn is_loop_hot(&self, rounds_done: u8, rounds_left: Option<u64>) -> bool {
        let threshold = self.engine.threshold;
        let is_long = rounds_left.unwrap_or(0) >= threshold.into();
        let has_lasted = rounds_done == threshold.max(2) && (is_long || rounds_left.is_none());
        (rounds_done == 0 && is_long || has_lasted) && self.optimises()
    }

    /// Puts compiled code for the rest of a loop in the place of its task, which is being resumed.
    /// The code has the loop's values as constants, so it serves this once.
    #[inline(never)]
    pub(in crate::vm) fn compile_loop(
        &mut self,
        kind: Combinator,
        parts: &[Value; Combinator::PARTS],
    ) -> bool {
        is_lowered(kind)
            && self.compile(Subject::Loop(kind, parts)).is_some_and(|code| {
                self.push_activation(code)
                    .map_or_else(|error| self.budget.shrug(error), Some)
                    .is_some()
            })
    }

    /// Sees to it that code is not entered again.
    pub(super) fn discard(&mut self, code: &Code) {
        self.budget.release_expendable(code);
        for known in self.engine.codes.iter_mut().filter(|it| core::ptr::eq(it.as_ptr(), code)) {
            *known = Weak::new();
        }
    }

    /// Lets go of code that has run. If that is its end, its constants must not outlive it.
    #[inline(always)]
    pub(super) fn retire(&mut self, code: Rc<Code>) {
        #[inline(never)]
        fn free(vm: &mut Vm, code: Rc<Code>) {
            drop(code);
            vm.scopes.end_leases();
        }
        if Rc::strong_count(&code) == 1 {
            free(self, code);
        }
    }

    /// Forgets the state of the activations, which are gone.
    pub(in crate::vm) fn end_compiled_run(&mut self) {
        self.engine.saved.clear();
        self.scopes.clear_registers();
    }

    /// Drops all code that is not running, and what has been learnt about it.
    pub(in crate::vm) fn drop_code(&mut self) {
        self.budget.drop_expendable();
        (self.engine.codes, self.engine.failures) = Default::default();
        self.engine.saved.shrink_to_fit();
    }
}

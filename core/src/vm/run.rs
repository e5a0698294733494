//! The main loop: frames, fuel, and errors on their way out.

use alloc::boxed::Box;
use core::any::Any;

use super::compiled::Activation;
use super::tasks::operator;
use crate::op::Combinator;
use crate::{Error, ErrorKind, Next, Quot, Result, Step, Symbol, Task, Value, Vm, invalid};

/// Why [`Vm::run`] has returned, if not for an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// The program has ended.
    Finished,
    /// The fuel is spent. Run again to go on.
    Paused,
    /// An operator waits for the host. Run again when it may have its answer.
    Waiting,
}

/// One thing in progress. A `depth` is that of the scope in which it goes on.
pub(super) enum Frame {
    /// A quotation, and the index of its next element.
    Plain {
        quot: Quot,
        next: usize,
        depth: u32,
    },
    Compiled(Activation),
    Task {
        task: Box<dyn Task>,
        depth: u32,
    },
}

impl Frame {
    #[inline(always)]
    pub fn is_compiled(&self) -> bool {
        matches!(self, Frame::Compiled(_))
    }

    pub fn is_operator_call(&self) -> bool {
        match self {
            Frame::Task { task, .. } => (&**task as &dyn Any).is::<operator::Call>(),
            Frame::Compiled(frame) => frame.is_inside(Combinator::Operator),
            Frame::Plain { .. } => false,
        }
    }

    /// The element that this frame is evaluating, and those after it.
    pub fn current_elements(&self) -> &[Value] {
        match self {
            Frame::Plain { quot, next, .. } => quot.get(next.wrapping_sub(1)..).unwrap_or_default(),
            Frame::Compiled(frame) => frame.current_elements(),
            Frame::Task { .. } => &[],
        }
    }

    /// The word that this frame is evaluating.
    fn token(&self) -> Option<&Symbol> {
        self.current_elements().first()?.as_symbol()
    }
}

impl Vm {
    /// Starts a program that does `first`, in place of any in progress. [`Vm::run`] runs it.
    pub fn begin(&mut self, first: Next) -> Result<()> {
        self.cancel();
        self.budget.restart();
        self.perform(first).inspect_err(|_| self.cancel())
    }

    /// Whether a program has begun and not yet ended.
    pub(crate) fn is_in_progress(&self) -> bool {
        !self.frames.is_empty()
    }

    /// Drops the program in progress, if any. No finally block runs.
    pub fn cancel(&mut self) {
        self.frames.clear();
        self.end_compiled_run();
        self.stack.abandon(0);
        self.scopes.close_to(0, &self.budget);
    }

    /// Runs the program in progress for about `fuel` steps. After an error it has ended, and the
    /// interpreter is ready for another.
    pub fn run(&mut self, mut fuel: u64) -> Result<Status> {
        loop {
            // Compiled code asks for all that it allocates, so it need not stop as often.
            let interval = u64::from(self.budget.limits.check_interval);
            let longest = (32 * interval).min(4096).max(interval);
            let slice = fuel.min(self.budget.steps_left()).min(longest).max(1) as isize;
            self.fuel = slice;
            let outcome = self.run_slice();
            fuel = fuel.saturating_sub(self.budget.settle(slice.abs_diff(self.fuel) as u64));
            let outcome = match outcome {
                Ok(Status::Paused) => self.check_limits().map(|()| Status::Paused),
                other => other,
            };
            match outcome.or_else(|error| self.unwind(error)) {
                Ok(Status::Paused) if fuel > 0 => {}
                Ok(status @ (Status::Paused | Status::Waiting)) => return Ok(status),
                ended => {
                    self.cancel();
                    let settled = self.forced(Vm::settle_stack);
                    return ended.and_then(|status| settled.map(|()| status));
                }
            }
        }
    }

    fn run_slice(&mut self) -> Result<Status> {
        let mut steps_to_check = self.budget.limits.check_interval.max(1);
        while let Some(frame) = self.frames.last() {
            if self.fuel <= 0 || steps_to_check == 0 {
                return Ok(Status::Paused);
            }
            (self.fuel, steps_to_check) = (self.fuel - 1, steps_to_check - 1);
            self.engine.statistics.plain_steps += u64::from(!frame.is_compiled());
            let outcome = match frame {
                Frame::Compiled(_) => self.run_compiled().map(|()| Status::Paused),
                Frame::Task { .. } => self.resume_task(None),
                Frame::Plain { .. } => self.step_plain().map(|()| Status::Paused),
            };
            self.pay_for_walks();
            if outcome.or_else(|error| self.unwind(error))? == Status::Waiting {
                return Ok(Status::Waiting);
            }
        }
        Ok(Status::Finished)
    }

    /// Takes the searches along the chain and the frames from the fuel, four elements to a step.
    #[inline]
    pub(super) fn pay_for_walks(&mut self) {
        self.fuel -= (self.scopes.walked.take() / 4) as isize;
    }

    /// The frames, innermost first, counted as a search.
    pub(super) fn frames_outward(&self) -> impl Iterator<Item = &Frame> {
        self.frames.iter().rev().inspect(|_| self.scopes.count_walk())
    }

    fn check_limits(&mut self) -> Result<()> {
        self.budget.check_stop()?;
        self.scopes.collect_if_due(&self.budget);
        if self.budget.room() == 0 {
            self.reclaim();
            if self.budget.room() == 0 {
                return Err(self.budget.exhausted());
            }
        }
        Ok(())
    }

    #[inline]
    pub(super) fn push_frame(&mut self, frame: Frame) -> Result<()> {
        if self.frames.len() == self.frames.capacity() {
            self.grow_frames()?;
        }
        self.frames.push(frame);
        Ok(())
    }

    /// Starts a task that is already waiting for what the caller does next.
    #[inline]
    pub(crate) fn await_in(&mut self, task: Box<dyn Task>) -> Result<()> {
        self.push_frame(Frame::Task { task, depth: self.scopes.depth })
    }

    #[cold]
    pub(super) fn grow_frames(&mut self) -> Result<()> {
        let (count, most) = (self.frames.len(), self.budget.limits.frames.min(1 << 28));
        if count >= most {
            return Err(invalid!("Calls are nested too deeply"));
        }
        self.budget.reserve(&mut self.frames, 1)?;
        self.frames.shrink_to(most);
        Ok(())
    }

    /// Resumes the task on top, or lets it recover from `error`.
    fn resume_task(&mut self, error: Option<Error>) -> Result<Status> {
        let Some(Frame::Task { mut task, depth }) = self.frames.pop() else {
            return Ok(Status::Paused);
        };
        self.scopes.close_to(depth, &self.budget);
        let step = match error {
            None => task.resume(self)?,
            Some(error) => task.recover(self, error)?,
        };
        let (next, status) = match step {
            Step::Finish(next) => {
                drop(task);
                return self.perform(next).map(|()| Status::Paused);
            }
            Step::Await(next) => (next, Status::Paused),
            Step::Wait => (Next::Done, Status::Waiting),
        };
        self.budget.forced(|| self.budget.reserve(&mut self.frames, 1))?;
        self.frames.push(Frame::Task { task, depth });
        self.perform(next).map(|()| status)
    }

    /// Drops frames until a task recovers from `error`.
    #[cold]
    fn unwind(&mut self, mut error: Error) -> Result<Status> {
        while let Some(frame) = self.frames.last() {
            if error.kind() == ErrorKind::OutOfMemory {
                self.budget.grant_grace();
            }
            self.stack.abandon(self.frames.len());
            // A line of a shell puts the stack back after an interrupt too.
            let is_line = self.frames.len() == 1 && self.is_in_shell();
            match frame {
                Frame::Task { .. } if is_line || !error.kind().is_final() => {
                    let is_short_of_memory = error.kind() == ErrorKind::OutOfMemory;
                    match self.resume_task(Some(error)) {
                        Ok(status) => {
                            if is_short_of_memory {
                                self.reclaim();
                            }
                            return Ok(status);
                        }
                        Err(next) => error = next,
                    }
                }
                _ => match self.frames.pop() {
                    Some(Frame::Compiled(frame)) => match self.unwind_compiled(frame, error) {
                        Ok(()) => return Ok(Status::Paused),
                        Err(next) => error = next,
                    },
                    other => {
                        other.iter().filter_map(Frame::token).for_each(|word| error.passed(word))
                    }
                },
            }
        }
        Err(error)
    }

    /// The tasks of type `T` that wait for min code, innermost first.
    pub(crate) fn tasks<T: Task>(&self) -> impl Iterator<Item = &T> {
        self.frames_outward().filter_map(|frame| match frame {
            Frame::Task { task, .. } => (&**task as &dyn Any).downcast_ref(),
            _ => None,
        })
    }

    /// The innermost word that is being evaluated.
    pub(crate) fn current_token(&self) -> Option<Symbol> {
        self.frames_outward().find_map(Frame::token).cloned()
    }
}

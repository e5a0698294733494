//! How an operator runs min code without calling back into the VM.

use alloc::boxed::Box;
use core::any::Any;

use crate::{Error, Quot, Result, Value, Vm};

/// What an operator wants the VM to do once it has returned.
#[non_exhaustive]
pub enum Next {
    /// Nothing more.
    Done,
    /// Run a quotation in a fresh scope, as `dequote` does.
    Run(Quot),
    /// Evaluate a quotation's elements in the current scope.
    Inline(Quot),
    /// Evaluate a value: a symbol is looked up, and anything else is pushed.
    Feed(Value),
    /// Apply whatever this name means in the current scope. Errors name the program's own word.
    Name(&'static str),
    /// Start a task; see [`Next::task`].
    Task(Box<dyn Task>),
}

impl Next {
    /// Starts `task`. Its first [`Task::resume`] comes at once.
    pub fn task(task: impl Task) -> Next {
        Next::Task(Box::new(task))
    }
}

/// What a [`Task`] asks for when it returns.
#[non_exhaustive]
pub enum Step {
    /// Do this, and then resume the task.
    Await(Next),
    /// Drop the task, and do this in its place.
    Finish(Next),
    /// Make [`Vm::run`] return [`Status::Waiting`](crate::Status::Waiting). The task is resumed
    /// by the next run.
    Wait,
}

impl Step {
    /// The task is over.
    pub const DONE: Step = Step::Finish(Next::Done);
}

/// An operator in progress, as a state machine on the heap.
///
/// A task always resumes in the scope in which it was started.
pub trait Task: Any {
    /// Goes on, after what the task last awaited has ended well.
    fn resume(&mut self, vm: &mut Vm) -> Result<Step>;

    /// Goes on, after what the task last awaited has failed. It is not called for the task's own
    /// errors, nor for those that end the program at once: `exit`, an interrupt, the step limit.
    fn recover(&mut self, vm: &mut Vm, error: Error) -> Result<Step> {
        let _ = vm;
        Err(error)
    }
}

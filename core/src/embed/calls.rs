//! Running min code for its result: from the host, and from inside a native.

use alloc::boxed::Box;

use super::typed::Outcome;
use crate::{
    Error, ErrorKind, FromStack, IntoStack, Next, Quot, Result, Step, Symbol, Task, Vm, invalid,
};

impl Vm {
    /// Pops a typed value, or a tuple of them.
    pub fn pop_as<T: FromStack>(&mut self) -> Result<T> {
        self.renew_if_idle();
        T::pop_from(self)
    }

    /// Pushes a typed value, or a tuple of them.
    pub fn push_as(&mut self, values: impl IntoStack) -> Result<()> {
        self.renew_if_idle();
        values.push_to(self)
    }

    /// [`Vm::eval`], then [`Vm::pop_as`]. It is an error while a program is in progress.
    pub fn eval_as<T: FromStack>(&mut self, code: &str) -> Result<T> {
        self.check_idle()?;
        self.eval(code)?;
        self.pop_as()
    }

    /// Runs the word `name` on a stack that holds only `inputs`, and gives the top of what it
    /// leaves. The stack is then as it was before, also after an error.
    ///
    /// It is an error while a program is in progress; a native uses [`Next::then`].
    pub fn call<T: FromStack>(&mut self, name: &str, inputs: impl IntoStack) -> Result<T> {
        self.call_apart(name, Next::word(name), inputs)
    }

    /// As [`Vm::call`], for a quotation.
    pub fn call_quot<T: FromStack>(&mut self, code: &Quot, inputs: impl IntoStack) -> Result<T> {
        self.call_apart("The quotation", Next::Run(code.clone()), inputs)
    }

    fn call_apart<T: FromStack>(
        &mut self,
        name: &str,
        code: Next,
        inputs: impl IntoStack,
    ) -> Result<T> {
        self.check_idle()?;
        let before = self.swap_stack(Default::default());
        let outcome = inputs.push_to(self).and_then(|()| {
            self.begin(code)?;
            self.finish()?;
            self.pop_as().map_err(|error| match error.kind() {
                kind @ ErrorKind::EmptyStack => {
                    Error::new(kind, "{} left too few results").cite(name.as_bytes())
                }
                _ => error,
            })
        });
        self.swap_stack(before);
        outcome
    }

    fn check_idle(&self) -> Result<()> {
        if self.is_in_progress() {
            return Err(invalid!("The host cannot call into min while a program is in progress"));
        }
        self.renew_if_idle();
        Ok(())
    }

    /// The steps of the last program must not count against what the host does after it.
    pub(super) fn renew_if_idle(&self) {
        if !self.is_in_progress() {
            self.budget.restart();
        }
    }
}

impl Next {
    /// Evaluates the word `name` in the current scope.
    pub fn word(name: &str) -> Next {
        Next::Feed(Symbol::new(name.into()).into())
    }

    /// Does this, pops a `T`, and goes on with `rest`, which gives what a typed closure may (see
    /// [`IntoNative`](crate::IntoNative)). After an error `rest` is dropped.
    ///
    /// The native has returned by then, so scripts and natives can call each other to any depth.
    pub fn then<T: FromStack, Output: Outcome>(
        self,
        rest: impl FnOnce(&mut Vm, T) -> Output + 'static,
    ) -> Next {
        let rest = move |vm: &mut Vm| {
            let result = T::pop_from(vm)?;
            rest(vm, result).deliver(vm)
        };
        Next::task(Then { first: Some(self), rest: Some(Box::new(rest)) })
    }

    /// Suspends the program until `poll` gives an answer, which is pushed. Meanwhile each
    /// [`Vm::run`] asks once and returns [`Waiting`](crate::Status::Waiting); [`Vm::eval`] and [`Vm::call`] ask
    /// without a pause.
    pub fn wait<T: IntoStack>(
        mut poll: impl FnMut(&mut Vm) -> Result<Option<T>> + 'static,
    ) -> Next {
        Next::task(Wait(move |vm: &mut Vm| poll(vm)?.map(|answer| answer.push_to(vm)).transpose()))
    }
}

type Rest = dyn FnOnce(&mut Vm) -> Result<Next>;

struct Then {
    first: Option<Next>,
    rest: Option<Box<Rest>>,
}

impl Task for Then {
    fn resume(&mut self, vm: &mut Vm) -> Result<Step> {
        if let Some(first) = self.first.take() {
            return Ok(Step::Await(first));
        }
        self.rest.take().map_or(Ok(Next::Done), |rest| rest(vm)).map(Step::Finish)
    }
}

struct Wait<Poll>(Poll);

impl<Poll: FnMut(&mut Vm) -> Result<Option<()>> + 'static> Task for Wait<Poll> {
    fn resume(&mut self, vm: &mut Vm) -> Result<Step> {
        vm.budget.check_stop()?;
        Ok(if (self.0)(vm)?.is_some() { Step::DONE } else { Step::Wait })
    }
}

//! The usual last lines of operators and tasks. Their results are large, so a small build calls
//! these where it would otherwise repeat the code that builds one.

use crate::{Next, Quot, Result, Step, Value, Vm};

/// Ends an operator, unless `outcome` is an error.
#[cfg_attr(feature = "speed", inline(always))]
#[cfg_attr(not(feature = "speed"), inline(never))]
pub(crate) fn done(outcome: Result<()>) -> Result<Next> {
    outcome.map(|()| Next::Done)
}

/// Ends a task, unless `outcome` is an error.
#[cfg_attr(feature = "speed", inline(always))]
#[cfg_attr(not(feature = "speed"), inline(never))]
pub(crate) fn finished(outcome: Result<()>) -> Result<Step> {
    outcome.map(|()| Step::DONE)
}

/// Has a task wait for a run of `code`.
#[cfg_attr(feature = "speed", inline(always))]
#[cfg_attr(not(feature = "speed"), inline(never))]
pub(crate) fn await_run(code: &Quot) -> Result<Step> {
    Ok(Step::Await(Next::Run(code.clone())))
}

/// Has a task wait for `value` to be evaluated.
#[cfg_attr(feature = "speed", inline(always))]
#[cfg_attr(not(feature = "speed"), inline(never))]
pub(crate) fn await_feed(value: &Value) -> Result<Step> {
    Ok(Step::Await(Next::Feed(value.clone())))
}

impl Vm {
    /// Pushes a clone of `value`.
    #[cfg_attr(feature = "speed", inline(always))]
    #[cfg_attr(not(feature = "speed"), inline(never))]
    pub(crate) fn push_copy(&mut self, value: &Value) -> Result<()> {
        self.push(value.share())
    }

    /// Pushes what `place` holds, and leaves `null` there.
    #[cfg_attr(feature = "speed", inline(always))]
    #[cfg_attr(not(feature = "speed"), inline(never))]
    pub(crate) fn push_taken(&mut self, place: &mut Value) -> Result<()> {
        self.push(core::mem::take(place))
    }
}

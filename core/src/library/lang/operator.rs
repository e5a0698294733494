//! `operator`: words with a checked signature.

use alloc::rc::Rc;
use core::cell::Cell;

use crate::{Next, Quot, Result, Step, Task, Vm};

pub(super) static OPS: &[crate::Op] = &[];

/// What `operator` defines.
pub(crate) struct Operator {
    pub body: Quot,
    pub visits: Cell<u32>,
}

/// A call in progress, which is where `return` goes.
pub(crate) struct Call;

impl Task for Call {
    fn resume(&mut self, _: &mut Vm) -> Result<Step> {
        Ok(Step::DONE)
    }
}

pub(crate) fn call(_: &mut Vm, operator: Rc<Operator>) -> Result<Next> {
    Ok(Next::Run(operator.body.clone()))
}

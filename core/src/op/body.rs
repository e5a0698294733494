//! The functions of operators.
//!
//! This is the one place where a lower layer names the VM, and it does so only in the types of
//! pointers that it never calls. Values hold operators, and the public API fixes these types.

use super::Args;
use crate::{Next, Result, Value, Vm};

pub(crate) type GeneralFn = fn(&mut Vm, Args<'_>) -> Result<Next>;
pub(crate) type PureFn = fn(&Vm, Args<'_>) -> Result<Value>;
pub(crate) type UpdateFn = fn(&mut Vm, &mut Value, Args<'_>) -> Result<()>;

#[derive(Clone, Copy)]
pub(crate) enum Body {
    General(GeneralFn),
    Pure(PureFn),
    Update(u8, UpdateFn),
    /// Evaluates the name [`Op::text`].
    Alias,
    /// Pushes the module of the library of this name.
    Library,
}

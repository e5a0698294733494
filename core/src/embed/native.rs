//! Operators that a host makes at run time.

use alloc::boxed::Box;
use alloc::string::String;

use crate::vm::Closure;
use crate::{IntoNative, Next, Result, Vm};

/// An operator made of a closure, with its documentation.
#[must_use]
pub struct Native {
    pub(super) closure: Closure,
    pub(super) signature: String,
    pub(super) doc: String,
}

impl Native {
    /// An operator with the inputs and outputs of a typed closure.
    pub fn new<Shape>(run: impl IntoNative<Shape>) -> Native {
        run.into_native()
    }

    /// An operator that pops its own inputs and pushes its own results.
    ///
    /// It must not start, run or cancel a program: to have min code run, it returns a [`Next`].
    pub fn raw(run: impl Fn(&mut Vm) -> Result<Next> + 'static) -> Native {
        Native { closure: Closure(Box::new(run)), signature: String::new(), doc: String::new() }
    }

    /// Sets the description that `help` shows.
    pub fn doc(self, text: &str) -> Native {
        Native { doc: text.into(), ..self }
    }

    /// Sets the signature that `help` shows, such as `"int int -> int"`. Nothing checks it.
    pub fn signature(self, text: &str) -> Native {
        Native { signature: text.into(), ..self }
    }
}

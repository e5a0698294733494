//! `Debug` for values, so that a host can use `unwrap_err`, `dbg!` and `derive`.
//!
//! A container shows only its size, since it may nest without bound. `Vm::print` shows all of it.

use core::fmt::{Debug, Formatter, Result};

use super::{Dict, Module, Quot, Symbol, Value};

impl Debug for Value {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        self.view().fmt(f)
    }
}

impl Debug for Symbol {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        write!(f, "{}", self.name().escape_ascii())
    }
}

impl Debug for Quot {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        write!(f, "<size {}>", self.len())
    }
}

impl Debug for Dict {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        write!(f, "<size {}>", self.len())
    }
}

impl Debug for Module {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.write_str("<module>")
    }
}

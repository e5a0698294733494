//! The inputs of an operator, as its function gets them.

use super::MOST_INPUTS;
use crate::value::Repr;
use crate::{Quot, Str, Value};

/// An operator's inputs, numbered from 0 as in its signature.
///
/// The VM has checked their types, so the accessors cannot fail for any script. They panic if
/// the function asks for something else than its signature declares.
#[derive(Clone, Copy)]
pub struct Args<'a>(pub(crate) &'a [&'a Value; MOST_INPUTS]);

impl<'a> Args<'a> {
    /// An input of any type.
    #[inline]
    pub fn value(self, index: usize) -> &'a Value {
        self.0[index]
    }

    /// An input declared `bool`.
    #[inline]
    pub fn bool(self, index: usize) -> bool {
        declared(self.value(index).as_bool())
    }

    /// An input declared `int`.
    #[inline]
    pub fn int(self, index: usize) -> i64 {
        declared(self.value(index).as_int())
    }

    /// An input declared `num`, `float` or `int`, as a double.
    #[inline]
    pub fn num(self, index: usize) -> f64 {
        declared(self.value(index).as_num())
    }

    /// The text of an input declared `string` or `'sym`.
    #[inline]
    pub fn str(self, index: usize) -> &'a Str {
        declared(self.value(index).as_name())
    }

    /// An input declared `quot`.
    #[inline]
    pub fn quot(self, index: usize) -> &'a Quot {
        declared(if let Repr::Quot(quot) = &self.value(index).0 { Some(quot) } else { None })
    }
}

/// Unwraps what a signature has guaranteed.
#[inline]
pub(crate) fn declared<T>(input: Option<T>) -> T {
    #[cold]
    #[inline(never)]
    fn misdeclared() -> ! {
        panic!("an operator read an input as a type that its signature does not declare")
    }
    input.unwrap_or_else(|| misdeclared())
}

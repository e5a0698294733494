//! What the operators do that run min code, as state machines on the heap.
//!
//! They are here rather than in the library because compiled code does their work in place, and
//! must be able to make each of them when it hands over to the plain path.

mod attempt;
mod control;
mod each;
pub(crate) mod operator;
pub(crate) mod types;

pub(crate) use attempt::{Try, place};
pub(crate) use control::Control;

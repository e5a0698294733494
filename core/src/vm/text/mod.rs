//! Values as bytes: their printed text, and the packed form of saved symbols.

mod extent;
mod pack;
mod print;

pub use print::Form;

/// Takes bytes piece by piece.
type Output<'a> = &'a mut dyn FnMut(&[u8]) -> crate::Result<()>;

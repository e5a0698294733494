//! What a quotation or an operator remembers of its runs.

use core::cell::Cell;

/// Hints for the compiler. Another interpreter may overwrite them, so nothing relies on them.
#[derive(Default)]
pub(crate) struct Heat {
    /// The runs on the plain path since it was last compiled.
    pub runs: Cell<u8>,
    /// Where its interpreter keeps its code.
    pub code: Cell<u16>,
}

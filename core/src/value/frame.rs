//! New ends for a list or a string.

use core::ops::Range;

/// What becomes of a sequence whose ends move to other indices, which may be outside it.
pub(super) struct Frame {
    /// How many new slots there are in front.
    pub before: usize,
    pub kept: Range<usize>,
    pub after: usize,
}

impl Frame {
    pub fn of(span: Range<isize>, length: usize) -> Frame {
        let inside = |index: isize| (index.max(0) as usize).min(length);
        let (before, kept) =
            ((span.start..span.end.min(0)).len(), inside(span.start)..inside(span.end));
        Frame { before, after: span.len() - before - kept.len(), kept }
    }
}

//! Which words have missed, and which quotations are not worth compiling.

use alloc::vec::Vec;

use crate::tuning::SPEED;
use crate::{Budget, Value};

/// Counts by identity: of a symbol as it stands in its quotation, or of a source.
#[derive(Default)]
pub(crate) struct Failures(Vec<(Value, u8)>);

impl Failures {
    /// At this count a word is left to the plain path, and a source is no longer compiled.
    pub const MOST: u8 = 2;
    /// Beyond this many, the oldest is forgotten.
    const CAPACITY: usize = if SPEED { 256 } else { 32 };

    pub fn of(&self, culprit: &Value) -> u8 {
        self.0.iter().find(|(known, _)| known.is_identical(culprit)).map_or(0, |entry| entry.1)
    }

    /// Counts one more, and tells whether that can still change anything.
    pub fn add(&mut self, culprit: &Value, budget: &Budget) -> bool {
        if let Some((_, count)) = self.0.iter_mut().find(|(known, _)| known.is_identical(culprit)) {
            let is_news = *count < Failures::MOST;
            *count += u8::from(is_news);
            return is_news;
        }
        if self.0.len() == Failures::CAPACITY {
            self.0.remove(0);
        }
        budget.push(&mut self.0, (culprit.clone(), 1)).unwrap_or_else(|error| budget.defer(error));
        true
    }
}

//! Which words have missed, and which quotations are not worth compiling.

use alloc::vec::Vec;

use crate::tuning::SPEED;
use crate::{Budget, Dict, Value};

/// Counts by identity: of a symbol as it stands in its quotation, or of a source.
#[derive(Default)]
pub(crate) struct Failures {
    counts: Vec<(Value, u8)>,
    /// Words that have missed on an object, each with a pattern of that; see `receivers`.
    samples: Vec<(Value, Value)>,
}

impl Failures {
    /// At this count a word is left to the plain path, and a source is no longer compiled.
    pub const MOST: u8 = 2;
    /// Beyond this many, the oldest is forgotten.
    const CAPACITY: usize = if SPEED { 256 } else { 32 };

    /// With more kinds of receiver than this, a word is left to the plain path.
    const MOST_SAMPLES: usize = 4;

    pub fn samples(&self, word: &Value) -> impl Iterator<Item = &Value> {
        self.samples.iter().filter(|it| it.0.is_identical(word)).map(|it| &it.1)
    }

    /// Notes the object on which a word has missed, and tells whether that is news.
    pub fn sample(&mut self, word: &Value, receiver: &Value, budget: &Budget) -> bool {
        let is_news = self.samples.len() < Failures::CAPACITY
            && self.of(word) == 0
            && self.samples(word).count() < Failures::MOST_SAMPLES
            && !self.samples(word).any(|known| receiver.is_like(known));
        // A record that has no methods is what the word was compiled for.
        let is_object = |dict: &Dict| dict.values().iter().any(Value::looks_like_code);
        match receiver.pattern(&|_, entry| entry.looks_like_code()) {
            Some(sample) if is_news && sample.as_dict().is_none_or(is_object) => {
                let added = budget.push(&mut self.samples, (word.clone(), sample));
                added.map_or_else(|error| budget.shrug(error), Some).is_some()
            }
            _ => false,
        }
    }

    pub fn of(&self, culprit: &Value) -> u8 {
        self.counts.iter().find(|(known, _)| known.is_identical(culprit)).map_or(0, |entry| entry.1)
    }

    /// Counts one more, and tells whether that can still change anything.
    pub fn add(&mut self, culprit: &Value, budget: &Budget) -> bool {
        if let Some((_, count)) =
            self.counts.iter_mut().find(|(known, _)| known.is_identical(culprit))
        {
            let is_news = *count < Failures::MOST;
            *count += u8::from(is_news);
            return is_news;
        }
        if self.counts.len() == Failures::CAPACITY {
            self.counts.remove(0);
        }
        budget
            .push(&mut self.counts, (culprit.clone(), 1))
            .unwrap_or_else(|error| budget.defer(error));
        true
    }
}

//! What a word stands for, as far as that holds until the next epoch: a built-in, a sigil with its
//! text, or a cell. Readings are remembered, so a word that runs again is not looked up by its text.

use alloc::vec::Vec;

use super::{Scopes, Space};
use crate::op::Intrinsic;
use crate::syntax::names::{looks_like_sigil, split_sigil};
use crate::tuning::SPEED;
use crate::{Budget, Op, Result, Str};

#[derive(Clone)]
pub(crate) enum Reading {
    /// Never an alias, and no name that it goes on to evaluate has been taken by the program.
    Builtin(&'static Op),
    /// Likewise, after its text has been pushed.
    Sigil(&'static Op, Str),
    /// Whatever this cell's name is bound to. If that is nothing, the word may yet be a sigil's.
    Name(u32),
    Return,
    /// Only a search can tell.
    Unknown,
}

/// Each hash has one place, so a clash costs only a second reading.
#[derive(Default)]
pub(super) struct Words(Vec<Option<(Str, Reading)>>);

impl Words {
    const PLACES: usize = if SPEED { 256 } else { 32 };

    pub fn forget(&mut self) {
        self.0 = Vec::new();
    }

    /// Hashes only a few bytes, which tell most words of one program apart.
    #[inline]
    fn place(word: &[u8]) -> usize {
        let byte = |index: usize| word.get(index).map_or(0, |&byte| usize::from(byte));
        let length = word.len();
        (byte(0) * 7 + byte(length / 2) * 29 + byte(length.wrapping_sub(1)) * 3 + length * 17)
            % Words::PLACES
    }
}

impl Scopes {
    #[inline]
    pub fn reading(&mut self, word: &Str, budget: &Budget) -> Result<Reading> {
        let place = Words::place(word);
        match self.words.0.get(place) {
            Some(Some((known, reading))) if known == word => Ok(reading.clone()),
            _ => self.read_anew(word, place, budget),
        }
    }

    #[inline(never)]
    fn read_anew(&mut self, word: &Str, place: usize, budget: &Budget) -> Result<Reading> {
        self.builtins.index_if_due(budget);
        let reading = if word[..] == *b"return" {
            Reading::Return
        } else if let Some(slot) = self.slot(Space::Symbol, word) {
            Reading::Name(slot)
        } else if let Some(op) = self.builtins.find(Space::Symbol, word) {
            self.resolve(op).map_or(Reading::Unknown, Reading::Builtin)
        } else if let Some((op, text)) = self.builtin_sigil(word) {
            Reading::Sigil(op, Str::new(text, budget)?)
        } else {
            // It may get a cell at any time.
            return Ok(Reading::Unknown);
        };
        // A short program is over before the table would pay.
        if self.words.0.is_empty() && self.builtins.is_indexed() {
            self.words.0 = budget.vec(Words::PLACES)?;
            self.words.0.resize_with(Words::PLACES, || None);
        }
        if let Some(known) = self.words.0.get_mut(place) {
            *known = Some((word.clone(), reading.clone()));
        }
        Ok(reading)
    }

    fn builtin_sigil<'a>(&self, word: &'a [u8]) -> Option<(&'static Op, &'a [u8])> {
        let (sigil, text) = split_sigil(word).filter(|_| looks_like_sigil(word))?;
        Some((self.resolve(self.uncontested(Space::Sigil, sigil)?)?, text))
    }

    /// The built-in of a name that no program has used for anything else.
    fn uncontested(&self, space: Space, name: &[u8]) -> Option<&'static Op> {
        if self.slot(space, name).is_some() { None } else { self.builtins.find(space, name) }
    }

    /// The operator itself or the target of its alias, if no program has taken the names that it
    /// evaluates.
    pub fn resolve(&self, op: &'static Op) -> Option<&'static Op> {
        let follow = |name: &str| self.uncontested(Space::Symbol, name.as_bytes());
        let op = op.alias_of().map_or(Some(op), follow).filter(|op| op.alias_of().is_none())?;
        let relies_on: &[&str] = match op.role() {
            Intrinsic::Store { defines: true, quoted: true } => &["define"],
            Intrinsic::Store { defines: false, quoted: true } => &["quote-bind", "bind"],
            Intrinsic::Invoke => &["call"],
            _ => &[],
        };
        relies_on.iter().all(|name| follow(name).is_some()).then_some(op)
    }
}

//! Compiling a small word in place of its call, behind a check that the name still means it.

use super::segment::Item;
use super::{Compiler, Instruction, Site};
use crate::value::Repr;
use crate::vm::Doubt;
use crate::{Quot, Result, Value};

/// The most elements that such a word may have, inner ones included.
const SMALL: usize = 48;
/// Code that has this many blocks takes in no more words.
const CROWDED: usize = 96;

/// A copy that shares nothing that could have code of its own, so that no two `Code`s hold each
/// other.
fn copy(quot: &Quot, room: &mut usize) -> Option<Quot> {
    *room = room.checked_sub(quot.len().max(1))?;
    let is_leaf = |value: &Value| value.as_node().is_none();
    let items = quot.iter().map(|item| match &item.0 {
        Repr::Quot(inner) => copy(inner, room).map(Value::from),
        Repr::Dict(dict) if dict.len() <= SMALL && dict.values().iter().all(is_leaf) => {
            Some(item.clone())
        }
        _ => is_leaf(item).then(|| item.clone()),
    });
    items.collect::<Option<alloc::vec::Vec<Value>>>().map(Quot::from)
}

/// A word to compile in place.
pub(super) struct SmallWord {
    original: Quot,
    pub body: Quot,
}

impl SmallWord {
    fn of(word: &Quot) -> Option<SmallWord> {
        Some(SmallWord { body: copy(word, &mut { SMALL })?, original: word.clone() })
    }
}

impl Compiler<'_> {
    /// The word that a name means, if it is small and likely to stay.
    pub(super) fn small_word(&self, slot: u32) -> Option<SmallWord> {
        let word = match self.local(slot) {
            Some(local) => SmallWord::of(local.literal.as_ref().filter(|_| local.runs)?),
            None => self.scopes.with_word(slot, SmallWord::of),
        };
        word.filter(|_| self.is_settled(slot))
    }

    fn is_settled(&self, slot: u32) -> bool {
        self.scopes.doubt_about(slot) == Doubt::None
    }

    fn has_room_for(&self, slot: u32) -> bool {
        self.has_room_for_blocks()
            && self.code.blocks.len() < CROWDED
            && !self.inlining.contains(&slot)
    }

    /// Gives `false` if the word must be called.
    pub(super) fn inline(&mut self, slot: u32) -> Result<bool> {
        let word = (self.is_in_pure || self.has_room_for(slot)).then(|| self.small_word(slot));
        let Some(word) = word.flatten() else { return Ok(false) };
        self.emit(Instruction::ExpectWord {
            is_quoted: false,
            slot,
            address: word.original.address(),
        })?;
        self.take_in(slot, &word, 1).map(|()| true)
    }

    /// Compiles the `dequote` of a variable that was defined as a literal, which is how a small
    /// word takes a quotation as an argument. Gives `false` if it must be called.
    pub(super) fn inline_argument(&mut self) -> Result<bool> {
        let Some(&Item::Variable(slot)) = self.pending.items.last() else { return Ok(false) };
        let word = self.local(slot).and_then(|local| SmallWord::of(local.literal.as_ref()?));
        let Some(word) = word.filter(|_| self.is_settled(slot) && self.has_room_for(slot)) else {
            return Ok(false);
        };
        self.pending.pop();
        self.emit(Instruction::ExpectWord {
            is_quoted: true,
            slot,
            address: word.original.address(),
        })?;
        self.take_in(slot, &word, 1).map(|()| true)
    }

    /// Compiles `^name` after a variable, or `*variable/name`. Gives `false` if it must be called.
    pub(super) fn inline_member(&mut self, variable: Option<u32>, slot: u32) -> Result<bool> {
        let holder = match (variable, self.pending.items.last()) {
            (Some(holder), _) | (None, Some(&Item::Variable(holder))) => holder,
            _ => return Ok(false),
        };
        let found = self
            .scopes
            .with_member(holder, slot, |module, word| Some((module.clone(), SmallWord::of(word)?)));
        let (Some((module, word)), Ok(short_holder)) = (found, u16::try_from(holder)) else {
            return Ok(false);
        };
        if !self.is_settled(slot) || !self.has_room_for(slot) {
            return Ok(false);
        }
        if variable.is_none() {
            self.pending.pop();
        }
        self.emit(Instruction::ExpectMember {
            holder: short_holder,
            slot,
            address: word.original.address(),
        })?;
        self.flush()?;
        let (level, next) = (self.level(), usize::from(self.word) + 1);
        self.begin(next);
        self.pending.site.pushed = Site::COMMITTED;
        self.emit(Instruction::Link { level, holder })?;

        // The word's names are looked up with the module in the chain, as when it runs.
        let depth = self.scopes.depth;
        let outcome = self
            .scopes
            .link(module, false, self.budget)
            .and_then(|()| self.take_in(slot, &word, 2));
        self.scopes.close_to(depth, self.budget);
        outcome.map(|()| true)
    }

    /// Compiles a word whose scope is `levels` deeper than the current one.
    fn take_in(&mut self, slot: u32, word: &SmallWord, levels: u8) -> Result<()> {
        self.budget.push(&mut self.code.inlined, word.original.reservation())?;
        self.budget.push(&mut self.inlining, slot)?;
        self.merged_block(&word.body, levels)?;
        self.inlining.pop();
        Ok(())
    }
}

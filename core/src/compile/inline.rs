//! Compiling a small word in place of its call, behind a check that the name still means it.

use super::{Compiler, Instruction};
use crate::value::Repr;
use crate::vm::Doubt;
use crate::{Quot, Result, Value};

/// The most elements that such a word may have, inner ones included.
const SMALL: usize = 48;
/// Code that has this many blocks takes in no more words.
const CROWDED: usize = 96;

/// A copy that shares nothing that could have code of its own, so codes never hold each other.
fn copy(quot: &Quot, room: &mut usize) -> Option<Quot> {
    *room = room.checked_sub(quot.len().max(1))?;
    let items = quot.iter().map(|item| match &item.0 {
        Repr::Quot(inner) => copy(inner, room).map(Value::from),
        Repr::Dict(dict)
            if dict.len() <= SMALL
                && dict.values().iter().all(|value| value.as_node().is_none()) =>
        {
            Some(item.clone())
        }
        _ => item.as_node().is_none().then(|| item.clone()),
    });
    items.collect::<Option<alloc::vec::Vec<Value>>>().map(Quot::from)
}

impl Compiler<'_> {
    /// The body of the word in a cell, if it is small and likely to stay.
    pub(super) fn small_word(&self, slot: u32) -> Option<Quot> {
        let is_settled = self.scopes.doubt_about(slot) == Doubt::None
            && self.locals.iter().all(|local| local.0 != slot);
        match &self.scopes.cells[slot as usize].value.0 {
            Repr::Word(word) if is_settled => copy(word, &mut { SMALL }),
            _ => None,
        }
    }

    /// Gives `false` if the word must be called.
    pub(super) fn inline(&mut self, slot: u32) -> Result<bool> {
        let has_room = self.has_room_for_blocks()
            && self.code.blocks.len() < CROWDED
            && !self.inlining.contains(&slot);
        let body = (has_room || self.is_in_pure).then(|| self.small_word(slot)).flatten();
        let (Some(body), Repr::Word(word)) = (body, &self.scopes.cells[slot as usize].value.0)
        else {
            return Ok(false);
        };
        let address = word.address();
        self.budget.push(&mut self.code.inlined, word.reservation())?;
        self.emit(Instruction::ExpectWord { slot, address })?;
        self.budget.push(&mut self.inlining, slot)?;
        self.merged_block(&body)?;
        self.inlining.pop();
        Ok(true)
    }
}

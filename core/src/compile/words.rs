//! What each element of a quotation most likely means.

use super::{Compiler, Intrinsic};
use crate::op::Body;
use crate::value::Repr;
use crate::vm::words::{resolve, sigil, stores, uncontested};
use crate::vm::{Doubt, Space, is_user_name, looks_like_sigil};
use crate::{Op, Quot, Result, Str, Symbol, Value};

pub(super) enum Word {
    Literal(Value),
    /// A name that pushes its value.
    Variable(u32),
    /// Such a name that may be in a module.
    Linked(u32),
    /// `^name`, or `*variable/name`.
    Member {
        variable: Option<u32>,
        slot: u32,
    },
    /// A name that runs, or that may mean anything.
    Call(u32),
    /// A built-in, with the text of its sigil and the cell that must still hold it.
    Builtin {
        op: &'static Op,
        text: Option<Str>,
        guard: Option<u32>,
    },
    Store {
        slot: u32,
        defines: bool,
        quoted: bool,
    },
    Return,
    /// Only the plain path can tell.
    Opaque,
}

impl Compiler<'_> {
    pub(super) fn decode(&mut self, element: &Value) -> Result<Word> {
        let Some(name) = element.as_symbol().map(Symbol::name) else {
            return Ok(Word::Literal(element.clone()));
        };
        if element.as_symbol().is_some_and(Symbol::is_inert) {
            return Ok(Word::Literal(name.clone().into()));
        }
        if name[..] == *b"return" {
            return Ok(Word::Return);
        }
        if let Some(op) = uncontested(self.scopes, Space::Symbol, name) {
            return Ok(self.builtin(op, None));
        }
        if let Some((op, text)) = sigil(self.scopes, name) {
            return self.with_text(op, Str::new(text, self.budget)?);
        }
        if looks_like_sigil(name) && self.scopes.slot(Space::Symbol, name).is_none() {
            return Ok(Word::Opaque);
        }
        let slot = self.slot(name)?;
        let local = self.local(slot).map(|local| local.runs);
        let (doubt, entry) = (self.scopes.doubt_about(slot), self.scopes.slot_entry(slot));
        let is_in_cell = !self.scopes.cells[slot as usize].value.is_absent();
        Ok(match (local.map_or(entry.is_data(), |runs| !runs), doubt, &entry.0) {
            (true, Doubt::None, _) if is_in_cell || local.is_some() => Word::Variable(slot),
            (true, Doubt::None | Doubt::Place, _) => Word::Linked(slot),
            (_, Doubt::None, Repr::Builtin(op)) if is_in_cell && local.is_none() => {
                self.builtin(op, Some(slot))
            }
            _ => Word::Call(slot),
        })
    }

    fn builtin(&self, op: &'static Op, guard: Option<u32>) -> Word {
        match resolve(self.scopes, op).filter(|found| found.role() != Intrinsic::Opaque) {
            // A guard can vouch only for the very operator that the cell holds.
            Some(found) if guard.is_none() || !matches!(op.body(), Body::Alias) => {
                Word::Builtin { op: found, text: None, guard }
            }
            _ => Word::Opaque,
        }
    }

    fn with_text(&mut self, op: &'static Op, text: Str) -> Result<Word> {
        let (defines, quoted) = match op.role() {
            Intrinsic::QuoteSymbol => {
                return Ok(Word::Literal(Quot::of(Symbol::new(text).into()).into()));
            }
            Intrinsic::Call => {
                return Ok(Word::Member { variable: None, slot: self.slot(&text)? });
            }
            Intrinsic::Invoke if let Some(member) = self.path(&text)? => {
                return Ok(member);
            }
            _ if let Some(store) = stores(op) => store,
            _ => return Ok(Word::Builtin { op, text: Some(text), guard: None }),
        };
        if !is_user_name(&text) {
            return Ok(Word::Opaque);
        }
        let slot = self.slot(&text)?;
        Ok(Word::Store { slot, defines, quoted })
    }

    /// The call for a path of two parts.
    fn path(&mut self, text: &[u8]) -> Result<Option<Word>> {
        let mut parts = text.split(|&byte| byte == b'/');
        let (Some(module), Some(name), None) = (parts.next(), parts.next(), parts.next()) else {
            return Ok(None);
        };
        let Some(variable) =
            self.scopes.slot(Space::Symbol, module).filter(|_| module != b"return")
        else {
            return Ok(None);
        };
        self.slot(&Str::new(module, self.budget)?)?;
        Ok(Some(Word::Member {
            variable: Some(variable),
            slot: self.slot(&Str::new(name, self.budget)?)?,
        }))
    }

    /// The cell of a name, kept for as long as the code lives.
    fn slot(&mut self, name: &Str) -> Result<u32> {
        let slot = self.scopes.intern(Space::Symbol, name, self.budget)?;
        if let Some(name) = self.scopes.name(slot)
            && !self.code.names.iter().any(|pinned| pinned.is(name))
        {
            self.budget.push(&mut self.code.names, name.clone())?;
        }
        Ok(slot)
    }
}

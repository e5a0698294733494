//! What each element of a quotation most likely means.

use super::{Compiler, Intrinsic, THOROUGH};
use crate::op::Body;
use crate::value::Repr;
use crate::vm::scopes::Scopes;
use crate::vm::{Doubt, Space, is_user_name, looks_like_sigil, split_sigil};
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
    Opaque,
}

/// The built-in of a name that no program has used for anything else.
pub(crate) fn uncontested(scopes: &Scopes, space: Space, name: &[u8]) -> Option<&'static Op> {
    scopes.builtins.find(space, name).filter(|_| scopes.slot(space, name).is_none())
}

/// What an operator comes to, if nobody has touched the names that it evaluates.
fn resolve(scopes: &Scopes, op: &'static Op) -> Option<&'static Op> {
    let follow = |name: &str| uncontested(scopes, Space::Symbol, name.as_bytes());
    let op = op.alias_of().map_or(Some(op), follow)?;
    let relies_on: &[&str] = match op.role() {
        Intrinsic::QuoteDefine => &["define"],
        Intrinsic::Invoke => &["call"],
        Intrinsic::QuoteBind => &["quote-bind", "bind"],
        _ => &[],
    };
    relies_on.iter().all(|name| follow(name).is_some()).then_some(op)
}

/// The built-in behind a word's sigil, and the text.
pub(crate) fn sigil<'a>(scopes: &Scopes, word: &'a [u8]) -> Option<(&'static Op, &'a [u8])> {
    let is_own_name = || {
        scopes.slot(Space::Symbol, word).is_some()
            || scopes.builtins.find(Space::Symbol, word).is_some()
    };
    let (sigil, text) = split_sigil(word).filter(|_| looks_like_sigil(word) && !is_own_name())?;
    Some((resolve(scopes, uncontested(scopes, Space::Sigil, sigil)?)?, text))
}

/// For a sigil that sets a variable: whether it defines, and whether it quotes the value.
pub(crate) fn stores(op: &Op) -> Option<(bool, bool)> {
    match op.role() {
        Intrinsic::Define => Some((true, false)),
        Intrinsic::QuoteDefine => Some((true, true)),
        Intrinsic::Bind => Some((false, false)),
        Intrinsic::QuoteBind => Some((false, true)),
        _ => None,
    }
}

/// The name that an element is sure to bind.
pub(crate) fn bound_name<'a>(scopes: &Scopes, element: &'a Value) -> Option<&'a [u8]> {
    let (op, name) = sigil(scopes, element.as_symbol()?.name())?;
    matches!(op.role(), Intrinsic::Bind | Intrinsic::QuoteBind).then_some(name)
}

impl Compiler<'_> {
    pub(super) fn decode(&mut self, element: &Value) -> Result<Word> {
        let Some(name) = element.as_symbol().map(Symbol::name) else {
            return Ok(Word::Literal(element.clone()));
        };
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
        let local = self.locals.iter().rfind(|local| local.0 == slot).map(|local| local.1);
        let (doubt, entry) = (self.scopes.doubt_about(slot), self.scopes.slot_entry(slot));
        let is_in_cell = !self.scopes.cells[slot as usize].value.is_absent();
        Ok(match (local.map_or(entry.is_data(), |runs| !runs), doubt, &entry.0) {
            (true, Doubt::None, _) if is_in_cell || local.is_some() => Word::Variable(slot),
            (true, Doubt::None | Doubt::Place, _) if THOROUGH => Word::Linked(slot),
            (_, Doubt::None, Repr::Builtin(op)) if THOROUGH && is_in_cell && local.is_none() => {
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
            Intrinsic::Call if THOROUGH => {
                return Ok(Word::Member { variable: None, slot: self.slot(&text)? });
            }
            Intrinsic::Invoke if THOROUGH && let Some(member) = self.path(&text)? => {
                return Ok(member);
            }
            _ if let Some(store) = stores(op) => store,
            _ => return Ok(Word::Builtin { op, text: Some(text), guard: None }),
        };
        if !is_user_name(&text) {
            return Ok(Word::Opaque);
        }
        let slot = self.slot(&text)?;
        // A small build binds only what is in its cell.
        let is_elsewhere = !defines && !THOROUGH && self.scopes.doubt_about(slot) != Doubt::None;
        Ok(if is_elsewhere { Word::Opaque } else { Word::Store { slot, defines, quoted } })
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

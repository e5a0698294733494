//! What a build without the compiler does for speed: it remembers what recent words have meant,
//! and so spares the plain path most of its searches.

use alloc::boxed::Box;

use super::builtins::Space;
use super::scopes::{Binding, Scopes};
use crate::compile::{Intrinsic, sigil, stores, uncontested};
use crate::value::Repr;
use crate::{Next, Op, Str, Value, Vm};

/// A prime, so that evenly spaced addresses spread.
const ENTRIES: usize = 23;
/// How many neighbouring entries a word may be in.
const PROBES: usize = 8;

type Entries = [Option<(Str, Meaning)>; ENTRIES + PROBES];

#[derive(Clone, Copy)]
pub(super) enum Meaning {
    Builtin(&'static Op),
    Name(u32),
    Store { slot: u32, defines: bool, quoted: bool },
}

#[derive(Default)]
pub(super) struct Recall {
    /// The entries hold for as long as no name gets or loses its cell.
    version: usize,
    /// By the address of the word's text.
    entries: Option<Box<Entries>>,
}

fn meaning(scopes: &Scopes, word: &[u8]) -> Option<Meaning> {
    if let Some(op) = uncontested(scopes, Space::Symbol, word) {
        return Some(Meaning::Builtin(op));
    }
    let Some((op, name)) = sigil(scopes, word) else {
        return scopes.slot(Space::Symbol, word).map(Meaning::Name);
    };
    let (defines, quoted) = stores(op).filter(|_| super::is_user_name(name))?;
    Some(Meaning::Store { slot: scopes.slot(Space::Symbol, name)?, defines, quoted })
}

impl Vm {
    /// Does a word as far as it can, or gives `None` and leaves it to the plain path.
    pub(super) fn recall(&mut self, word: &Str) -> Option<Next> {
        let Recall { version, entries } = &mut self.recall;
        if core::mem::replace(version, self.scopes.tenants.version) != *version {
            *entries = None;
        }
        if entries.is_none() {
            self.budget.allocate(size_of::<Entries>()).ok()?;
        }
        let (entries, home) = (entries.get_or_insert_default(), word.address() / 8 % ENTRIES);
        let is_own_or_free =
            |&index: &usize| entries[index].as_ref().is_none_or(|entry| entry.0.is(word));
        let index = (home..home + PROBES).find(is_own_or_free).unwrap_or(home);
        let entry = &mut entries[index];
        let meaning = match entry {
            Some((known, meaning)) if known.is(word) => *meaning,
            _ if word[..] == *b"return" => return None,
            _ => entry.insert((word.clone(), meaning(&self.scopes, word)?)).1,
        };
        match meaning {
            Meaning::Builtin(op) => {
                Some(self.on_ints(op.role()).unwrap_or(Next::Feed(Value(Repr::Builtin(op)))))
            }
            Meaning::Name(slot) => {
                let value = &self.scopes.cells.get(slot as usize)?.value;
                (!value.is_absent()).then(|| Next::Feed(value.clone()))
            }
            Meaning::Store { slot, defines, quoted } => {
                let cell = self.scopes.cells.get(slot as usize)?;
                let depth = if defines { self.scopes.depth } else { cell.depth };
                let is_simple = if cell.depth == depth {
                    cell.is_defined()
                } else {
                    self.scopes.deepest_special < depth
                };
                is_simple.then_some(())?;
                self.budget.reserve(&mut self.scopes.trail, 1).ok()?;
                let value = Binding::stored(self.pop().ok()?, quoted);
                self.scopes.define_at(slot, depth, value);
                Some(Next::Done)
            }
        }
    }

    /// Does the commonest operators on two ints.
    fn on_ints(&mut self, intrinsic: Intrinsic) -> Option<Next> {
        let is_free = self.stack.free() >= 2;
        let [.., Value(Repr::Int(a)), Value(Repr::Int(b))] = &self.stack.items[..] else {
            return None;
        };
        let result = match intrinsic {
            Intrinsic::Add if is_free => a.checked_add(*b)?.into(),
            Intrinsic::Subtract if is_free => a.checked_sub(*b)?.into(),
            Intrinsic::Less if is_free => (a < b).into(),
            _ => return None,
        };
        self.stack.items.pop();
        *self.stack.items.last_mut()? = result;
        Some(Next::Done)
    }
}

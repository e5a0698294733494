//! The elements of a quotation: literals, built-ins and names.

use super::{Abort, Compiler, Failures, LONGEST};
use crate::code::{Assumption, Claim, Opcode, Operand, Role};
use crate::op::{Body, Intrinsic};
use crate::scope::{Reading, Space};
use crate::syntax::names::looks_like_sigil;
use crate::tuning::SPEED;
use crate::value::Repr;
use crate::value::kinds::DATA;
use crate::{Op, Quot, Str, Symbol, Value};

/// The model keeps no more items than this.
const MOST_ITEMS: usize = 24;

/// Where the nearest binding of a name is.
#[derive(Clone, Copy)]
pub(super) enum Found {
    /// In the entry at this index.
    Local(usize),
    /// In the module or dictionary of the link at this index.
    Member(usize),
    /// Outside the code.
    Free,
}

impl Compiler<'_> {
    /// Compiles the elements of a constant quotation, in a fresh scope if it `opens_scope`.
    #[inline(never)]
    pub(super) fn block(&mut self, source: Operand, opens_scope: bool) {
        let quot = self.literal(source).as_quot().filter(|quot| quot.len() <= LONGEST).cloned();
        let (Some(quot), 1..) = (quot, self.nesting_left) else {
            return self.give_up(Abort::Failed);
        };
        self.start_word();
        let (caution, base) = (self.caution, self.state.base);
        self.nesting_left -= 1;
        if opens_scope {
            self.push_control(Role::Scope, Operand::NONE);
        }
        self.push_control(Role::Frame { index: 0, is_started: false }, source);
        for (index, element) in quot.iter().enumerate() {
            if self.state.is_dead || self.abort.is_some() {
                break;
            }
            let frame = Role::Frame { index: index as u16, is_started: false };
            self.state.set_role(self.state.last_control(), frame);
            self.element(element);
        }
        (self.caution, self.nesting_left) = (caution, self.nesting_left + 1);
        self.unwind_to(if opens_scope { base } else { self.state.last_control() });
    }

    fn element(&mut self, element: &Value) {
        self.effort += 1;
        self.afford(self.budget.work(1));
        if self.state.item_count() >= MOST_ITEMS {
            self.spill(MOST_ITEMS / 4);
        }
        let Some(word) = element.as_symbol() else { return self.push_constant(element) };
        self.caution = self.failures.of(element);
        if self.caution >= Failures::MOST || word.is_inert() || !self.word(word.name()) {
            let has_text = matches!(self.state.role(self.state.index_of(0)), Role::Scratch);
            self.drop_items(usize::from(has_text && self.state.item_count() > 0));
            self.scratch_constant(Value::ABSENT);
            self.call(0);
        }
    }

    /// Gives `false` for a word that only the plain path can evaluate. So do the functions that this
    /// calls, and then the model means what it meant before, but for a sigil's text on top.
    fn word(&mut self, name: &Str) -> bool {
        match self.reading(name) {
            Reading::Builtin(op) => self.builtin(op),
            Reading::Sigil(op, text) => {
                self.scratch_constant(text.into());
                self.builtin(op)
            }
            Reading::Name(slot) => {
                let slot = self.narrow(slot as usize);
                self.name(slot)
            }
            Reading::Return => SPEED && self.leave_operator(),
            Reading::Unknown => false,
        }
    }

    /// A name that is none of the built-ins' gets a cell.
    #[inline(never)]
    pub(super) fn reading(&mut self, name: &Str) -> Reading {
        let reading = self.scopes.reading(name, self.budget);
        match self.afford(reading).unwrap_or(Reading::Unknown) {
            Reading::Unknown
                if !looks_like_sigil(name)
                    && self.scopes.builtins.find(Space::Symbol, name).is_none() =>
            {
                Reading::Name(self.intern(name).into())
            }
            reading => reading,
        }
    }

    #[inline(never)]
    pub(super) fn intern(&mut self, name: &Str) -> u16 {
        let slot = self.scopes.intern(Space::Symbol, name, self.budget);
        let slot = self.afford(slot).unwrap_or(0);
        self.narrow(slot as usize)
    }

    #[inline(never)]
    pub(super) fn assume(&mut self, slot: u16, claim: Claim) {
        if self.code.assumptions.iter().any(|known| known.slot == slot && known.claim == claim) {
            return;
        }
        if let Some(profile) = self.scopes.profile(slot.into()) {
            profile.is_watched |= !matches!(claim, Claim::Local | Claim::Dynamic);
        }
        if let Some(_name) = self.scopes.name(slot.into()).cloned() {
            self.append(|this| &mut this.code.assumptions, Assumption { claim, slot, _name });
        }
    }

    /// Whether assumptions about a name have failed too often to make another.
    #[inline(never)]
    pub(super) fn is_volatile(&mut self, slot: u16) -> bool {
        self.scopes.profile(slot.into()).is_none_or(|profile| profile.failures >= Failures::MOST)
    }

    #[inline(never)]
    pub(super) fn find(&self, slot: u16) -> Found {
        for (index, entry) in self.state.control().iter().enumerate().rev() {
            match entry.role {
                Role::Local(name) if name == slot => return Found::Local(index),
                Role::Link(_) if SPEED && self.linked_entry(index, slot).is_some() => {
                    return Found::Member(index);
                }
                _ => {}
            }
        }
        Found::Free
    }

    /// What a name means outside the code, as things are now; absent if nothing.
    #[inline(never)]
    pub(super) fn free_entry(&self, slot: u16) -> Value {
        if self.abort.is_some() { Value::ABSENT } else { self.scopes.slot_entry(slot.into()) }
    }

    #[inline(never)]
    pub(super) fn name(&mut self, slot: u16) -> bool {
        match self.find(slot) {
            Found::Local(index) => self.apply(self.state.value(index)),
            Found::Member(link) => return SPEED && self.linked_name(link, slot),
            Found::Free => return self.free_name(slot),
        }
        true
    }

    fn free_name(&mut self, slot: u16) -> bool {
        let (entry, is_steady) = (self.free_entry(slot), !self.is_volatile(slot));
        let cell = self.scopes.cells.get(usize::from(slot));
        let is_in_cell = is_steady && cell.is_some_and(|cell| !cell.value.is_absent());
        if is_in_cell && entry.is_data() {
            self.assume(slot, Claim::Readable);
            self.push(Operand::variable(slot));
        } else if entry.is_data() {
            self.assume(slot, Claim::Dynamic);
            self.produce(Opcode::LoadName, 0, DATA).a = slot;
        } else if is_in_cell && self.caution == 0 && self.is_worth_inlining(&entry) {
            let known = self.constant(&entry);
            self.assume(slot, Claim::Same(known.index));
            return self.known_entry(known);
        } else {
            self.assume(
                slot,
                if is_steady && entry.is_absent() { Claim::Unbound } else { Claim::Dynamic },
            );
            self.push_scratch(Operand::variable(slot));
            self.call(0);
        }
        true
    }

    /// Applies a constant.
    pub(super) fn known_entry(&mut self, entry: Operand) -> bool {
        if let Repr::Builtin(op) = self.literal(entry).0 {
            return self.builtin(op);
        }
        self.apply(entry);
        true
    }

    /// Compiles a built-in, whose sigil's text is on top.
    #[inline(never)]
    fn builtin(&mut self, op: &'static Op) -> bool {
        let is_update = matches!(op.body(), Body::Update(..));
        let is_lowered = match op.role() {
            Intrinsic::Store { defines, quoted } => self.store(defines, quoted),
            Intrinsic::QuoteSymbol if let Some(name) = self.literal_name(0) => {
                self.drop_items(1);
                self.push_constant(&Quot::of(Symbol::new(name).into()).into());
                true
            }
            // A host's operator may look at the stack or at names, however pure it is.
            _ if self.scopes.builtins.is_added(op) => false,
            _ if is_update || matches!(op.body(), Body::Pure(_)) => {
                self.primitive(op);
                true
            }
            _ => self.combinator(op),
        };
        // The plain path spares an update its copy, if it gets the word.
        if !is_lowered && !is_update {
            self.call_builtin(op);
        }
        is_lowered || !is_update
    }

    /// The text of the item at this depth, if it is a constant `'sym`.
    #[inline(never)]
    pub(super) fn literal_name(&self, depth: usize) -> Option<Str> {
        self.literal(self.state.item(depth)).as_name().cloned()
    }
}

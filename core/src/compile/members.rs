//! Modules and dictionaries as scopes: `call`, `invoke` and `with`.
//!
//! A member that is compiled in place gets a link that exists only in the model. The names in it are
//! resolved against that module's keys, which the code checks or assumes to stay the same.

use alloc::vec::Vec;

use super::words::Found;
use super::{Abort, Compiler};
use crate::code::{Claim, Opcode, Operand, Role, mode};
use crate::scope::{Binding, Reading, Space};
use crate::value::kinds::{CODE, DATA, INERT};
use crate::value::{Repr, Storage, Table};
use crate::{Dict, Str, Value};

/// A larger dictionary is data, and is not worth going through.
const MOST_KEYS: usize = 256;

/// The symbols and sigils of a plain dictionary or of a module that owns its table, and its revision.
fn tables(scope: &Value) -> Option<([Option<Dict>; 2], u32)> {
    match &scope.0 {
        Repr::Dict(dict) => Some(([Some(dict.clone()), None], 0)),
        Repr::Module(module) => match &*module.storage() {
            Storage::Table(it) if !it.is_shared_dict && it.backing.is_none() => {
                Some((it.spaces.clone(), it.revision))
            }
            _ => None,
        },
        _ => None,
    }
}

pub(super) fn entry_of(scope: &Value, name: &[u8]) -> Option<Value> {
    let ([symbols, _], _) = tables(scope)?;
    let symbols = symbols?;
    let (_, value, flags) = symbols.at(symbols.position(name)?);
    Some(Binding::of_entry(value.clone(), flags).value)
}

pub(super) fn is_module(scope: &Value) -> bool {
    matches!(scope.0, Repr::Module(_))
}

impl Compiler<'_> {
    /// The entry that the link at this index has for a name.
    pub(super) fn linked_entry(&self, link: usize, slot: u16) -> Option<Value> {
        entry_of(self.keys_of_link(link), self.scopes.name(slot.into())?)
    }

    /// The scope of the link at this index, or a pattern of it.
    fn keys_of_link(&self, link: usize) -> &Value {
        let Role::Link(index) = self.state.role(link) else { return const { &Value::ABSENT } };
        self.literal(Operand { index, ..Operand::NONE })
    }

    pub(super) fn is_variable_of_module(&self, link: usize, slot: u16) -> bool {
        is_module(self.keys_of_link(link))
            && self.linked_entry(link, slot).is_some_and(|entry| entry.is_data())
    }

    /// Evaluates a name that the link at this index has.
    pub(super) fn linked_name(&mut self, link: usize, slot: u16) -> bool {
        let (scope, entry) =
            (self.state.value(link), self.linked_entry(link, slot).unwrap_or_default());
        if entry.is_data() {
            self.push_scratch(scope);
            self.scratch_name(slot);
            self.load_member(is_module(self.keys_of_link(link)));
            return true;
        }
        if !self.is_worth_inlining(&entry) {
            return false;
        }
        if !scope.is_constant() {
            let Some(name) = self.scopes.name(slot.into()).cloned().filter(|_| self.caution == 0)
            else {
                return false;
            };
            let pattern = self.pattern(&self.keys_of_link(link).clone(), &name);
            self.emit(Opcode::CheckLike, Operand::NONE, scope, pattern);
        }
        let entry = self.constant(&entry);
        self.known_entry(entry)
    }

    fn scratch_name(&mut self, slot: u16) {
        self.scratch_constant(
            self.scopes.name(slot.into()).cloned().map(Value::from).unwrap_or_default(),
        );
    }

    /// Replaces a scope and a name with the data that the name has there.
    pub(super) fn load_member(&mut self, is_module: bool) {
        let (opcode, kinds) =
            if is_module { (Opcode::LoadMember, DATA) } else { (Opcode::GetField, INERT) };
        self.produce(opcode, 2, kinds).mode = kinds | mode::CONSTANT_KEY;
    }

    /// Binds a name in the module of the link at this index to the second item.
    pub(super) fn set_member(&mut self, link: usize, slot: u16) {
        self.scratch_name(slot);
        self.emit(
            Opcode::StoreMember,
            self.state.value(link),
            self.state.item(2),
            self.state.item(0),
        );
        self.drop_items(1);
    }

    /// `call`.
    pub(super) fn call_member(&mut self) -> bool {
        self.need(2);
        let name = self.literal(self.state.item(0)).as_str().cloned();
        name.is_some_and(|name| self.caution == 0 && self.member(&name, true))
    }

    /// `invoke`, for a path that starts at a variable and goes through data.
    pub(super) fn invoke(&mut self) -> bool {
        self.need(1);
        let is_sigil = self.state.role(self.state.index_of(0)) == Role::Scratch;
        let Some(path) = self.literal_name(0).filter(|_| is_sigil && self.caution == 0) else {
            return false;
        };
        let count = path.iter().filter(|&&byte| byte == b'/').count();
        (1..8).contains(&count)
            && path.len() < crate::op::LONG_TEXT
            && self.attempt(&|this| {
                this.drop_items(1);
                for (number, part) in path.split(|&byte| byte == b'/').map(Str::from).enumerate() {
                    if number == 0 {
                        this.scratch_variable(&part);
                        continue;
                    }
                    // Until the last part has passed its guards, a miss evaluates the whole word anew.
                    this.state.set_role(this.state.index_of(0), Role::Scratch);
                    this.scratch_constant(part.clone().into());
                    if this.abort.is_some() || !this.member(&part, number == count) {
                        return this.give_up(Abort::Opaque);
                    }
                }
            })
    }

    /// Pushes the value of a name, which must be known to hold data.
    pub(super) fn scratch_variable(&mut self, name: &Str) {
        let Reading::Name(slot) = self.reading(name) else { return self.give_up(Abort::Opaque) };
        let slot = self.narrow(slot as usize);
        let is_data = match self.find(slot) {
            Found::Local(index) => self.state.value(index).kinds & CODE == 0,
            Found::Member(link) => self.linked_entry(link, slot).is_some_and(|it| it.is_data()),
            Found::Free => self.free_entry(slot).is_data(),
        };
        if !is_data || !self.name(slot) {
            self.give_up(Abort::Opaque);
        }
        self.state.set_role(self.state.index_of(0), Role::Scratch);
    }

    /// Applies the member of the second item whose name is on top. Only if it `may_run` can that be
    /// a word. What is not known is taken to be a plain dictionary with data under that key.
    pub(super) fn member(&mut self, name: &Str, may_run: bool) -> bool {
        if !self.state.item(1).is_constant()
            && let Some(is_done) = self.sampled_member(name, may_run)
        {
            return is_done;
        }
        let scope = self.likely_value(1).clone();
        match entry_of(&scope, name) {
            None if is_module(&scope) => false,
            Some(entry) if !entry.is_data() => {
                let slot = self.intern(name);
                may_run
                    && matches!(entry.0, Repr::Word(_) | Repr::Operator(_))
                    && !self.is_volatile(slot)
                    && self.is_worth_inlining(&entry)
                    && self.attempt(&|this| this.inline_member(&scope, slot, &entry))
            }
            _ => {
                self.load_member(is_module(&scope));
                true
            }
        }
    }

    fn inline_member(&mut self, scope: &Value, slot: u16, entry: &Value) {
        self.pin(1);
        let (keys, revision) = (self.state.item(1), self.contest(scope));
        if is_module(scope) {
            self.assume(slot, Claim::Revision(keys.index, revision));
        }
        self.run_linked(keys, entry);
    }

    /// Pops a name and a scope that has these keys, and runs the name's entry with it in the chain.
    pub(super) fn run_linked(&mut self, keys: Operand, entry: &Value) {
        self.drop_items(1);
        let (base, callee) = (self.link_top(keys), self.constant(entry));
        if let Repr::Operator(_) = entry.0 {
            self.open_pending(callee);
        }
        self.apply(callee);
        self.unwind_to(base);
    }

    /// Gives cells to the built-ins that a scope would hide, and gives its revision.
    pub(super) fn contest(&mut self, scope: &Value) -> u32 {
        let (spaces, revision) = tables(scope).unwrap_or_default();
        for (space, entries) in Space::BOTH.into_iter().zip(spaces) {
            match entries {
                Some(entries) if entries.len() > MOST_KEYS => self.give_up(Abort::Opaque),
                Some(entries) => {
                    let outcome =
                        self.scopes.contest(space, &entries, &mut Vec::new(), self.budget);
                    self.afford(outcome);
                }
                None => {}
            }
        }
        revision
    }

    /// Pops a scope into the chain, and gives the index of its link.
    fn link_top(&mut self, keys: Operand) -> usize {
        self.start_word();
        let scope = self.state.pop();
        self.push_control(Role::Link(keys.index), scope);
        self.state.last_control()
    }

    /// `with`, on a plain dictionary whose keys are likely to stay the same.
    pub(super) fn with(&mut self) -> bool {
        self.need(2);
        let body = self.state.item(1);
        let is_literal = self.literal(body).as_quot().is_some_and(|it| it.len() <= super::LONGEST);
        let dict = self
            .likely_value(0)
            .as_dict()
            .filter(|it| it.len() <= Table::LARGE && it.key_set().is_some())
            .cloned();
        let Some(dict) = dict.filter(|_| is_literal && self.nesting_left > 0) else { return false };
        self.attempt(&|this| {
            let mut keys = this.state.item(0);
            this.contest(&dict.clone().into());
            if !keys.is_constant() {
                keys = this.constant(
                    &Value::from(dict.clone()).pattern(&|_, _| false).unwrap_or_default(),
                );
                this.emit(Opcode::CheckLike, Operand::NONE, this.state.item(0), keys);
            }
            this.state.take(this.state.index_of(1));
            let base = this.link_top(keys);
            this.block(body, false);
            this.unwind_to(base);
        })
    }
}

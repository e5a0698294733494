//! `define`, `bind` and their quoting forms, on a constant name.

use super::Compiler;
use super::words::Found;
use crate::code::{Claim, Opcode, Operand, Role};
use crate::scope::Binding;
use crate::syntax::names::is_user_name;
use crate::tuning::SPEED;
use crate::value::kinds::{CODE, DATA, INERT, QUOT};

impl Compiler<'_> {
    #[inline(never)]
    pub(super) fn store(&mut self, defines: bool, quoted: bool) -> bool {
        self.need(2);
        let Some(name) = self.literal_name(0).filter(|name| is_user_name(name)) else {
            return false;
        };
        let (slot, value) = (self.intern(&name), self.state.item(1));
        let found = self.find(slot);
        let is_local =
            if defines { self.current_scope().is_some() } else { matches!(found, Found::Local(_)) };
        // Unless the value is sure or likely to be stored as it is, the name may come to run it.
        let may_run =
            !quoted && value.kinds & QUOT != 0 && (value.kinds == QUOT || self.caution > 0);
        if !is_local && (defines || may_run || !self.can_bind(slot, found)) {
            return false;
        }
        self.binds += usize::from(!defines);
        if !quoted && !may_run {
            self.require(value, INERT);
        }
        if !is_local && !self.is_writable(slot, found) {
            self.store_by_search(slot, found);
            return true;
        }
        self.drop_items(1);
        if may_run && value.is_constant() {
            let stored = Binding::stored(self.literal(value).clone(), false);
            self.state.pop();
            self.push_constant(&stored);
        } else if may_run {
            self.produce(Opcode::Definition, 1, DATA | CODE);
        }
        match found {
            _ if defines => self.define(slot),
            Found::Local(index) => self.set_local(index),
            _ => self.set_variable(slot),
        }
        true
    }

    fn can_bind(&self, slot: u16, found: Found) -> bool {
        match found {
            Found::Member(link) => SPEED && self.is_variable_of_module(link, slot),
            _ => self.free_entry(slot).is_data(),
        }
    }

    /// Whether binding the name is only a matter of writing to its cell.
    fn is_writable(&mut self, slot: u16, found: Found) -> bool {
        matches!(found, Found::Free)
            && !self.is_volatile(slot)
            && self.scopes.cells.get(usize::from(slot)).is_some_and(Binding::is_variable)
    }

    fn store_by_search(&mut self, slot: u16, found: Found) {
        match found {
            Found::Member(link) if SPEED => self.set_member(link, slot),
            _ => {
                self.assume(slot, Claim::Dynamic);
                self.stop_borrowing(slot);
                self.emit_on(Opcode::StoreName, 1, 1).b = slot;
            }
        }
        self.drop_items(2);
    }

    /// The index of the scope that `define` writes to, if the model has it.
    #[inline(never)]
    fn current_scope(&self) -> Option<usize> {
        let opener = self.state.innermost(|role| matches!(role, Role::Scope | Role::Link(_)))?;
        matches!(self.state.role(opener), Role::Scope).then_some(opener)
    }

    /// Pops the top item into a local of the current scope.
    pub(super) fn define(&mut self, slot: u16) {
        let mut index = self.current_scope().unwrap_or(0) + 1;
        while let Role::Local(name) = self.state.role(index) {
            if name == slot {
                return self.set_local(index);
            }
            index += 1;
        }
        self.assume(slot, Claim::Local);
        let value = self.state.pop();
        self.insert(index, Role::Local(slot), value);
    }

    /// Pops the top item into a local. One that has a register keeps it, so that loops need no moves.
    #[inline(never)]
    fn set_local(&mut self, index: usize) {
        let old = self.state.value(index);
        let is_private = self.state.is_private(old);
        let value = self.state.pop();
        if !is_private || value.is_constant() && value.kinds & (QUOT | CODE) != 0 {
            return self.replace(index, value);
        }
        self.state.set_kinds(index, value.kinds);
        self.transfer(old, value);
    }

    fn set_variable(&mut self, slot: u16) {
        self.assume(slot, Claim::Writable);
        if self.state.item(0) != Operand::variable(slot) {
            self.stop_borrowing(slot);
        }
        let value = self.state.pop();
        self.transfer(Operand::variable(slot), value);
    }

    /// Copies a variable's value for those that have borrowed it, as it is about to change.
    #[inline(never)]
    fn stop_borrowing(&mut self, slot: u16) {
        let variable = Operand::variable(slot);
        if self.state.holders(variable) > 0 {
            let copy = self.free_register(0, DATA);
            self.state.rename(variable, copy);
            self.transfer(copy, variable);
        }
    }
}

//! Running a word or a quotation: in place if it is known, and otherwise by a call.

use super::{Abort, Compiler, INLINING_EFFORT, LONGEST};
use crate::code::{CallSite, Opcode, Operand, Role, Save, Storage, mode};
use crate::op::{Combinator, Intrinsic};
use crate::tuning::SPEED;
use crate::value::Repr;
use crate::value::kinds::{CODE, DATA, DICT, INERT, Kinds, NUMBER, QUOT};
use crate::{Op, Quot, Value};

/// What a local that may be rebound is expected to stay among.
#[inline(never)]
pub(super) fn widened(kinds: Kinds) -> Kinds {
    match kinds {
        _ if kinds & !NUMBER == 0 => NUMBER,
        _ if kinds & !INERT == 0 => INERT,
        _ => kinds | DATA,
    }
}

impl Compiler<'_> {
    /// Whether a constant quotation may be compiled in place, if `effort` has not been spent.
    #[inline(never)]
    fn may_inline(&self, quot: &Quot, effort: usize) -> bool {
        let mut copies = 0;
        for entry in self.state.control() {
            let is_frame = matches!(entry.role, Role::Frame { .. });
            copies += u8::from(
                is_frame && self.literal(entry.value).as_quot().is_some_and(|it| it.is(quot)),
            );
        }
        // A short recursive word takes in two levels of itself, which saves most of its calls.
        let most_copies = if SPEED && self.effort < 200 { 2 } else { 0 };
        self.effort < effort
            && self.nesting_left > 0
            && quot.len() <= LONGEST
            && self.state.registers().leading_zeros() > usize::BITS / 3
            && copies <= most_copies
    }

    /// Whether the code gains by knowing this entry of a name.
    #[inline(never)]
    pub(super) fn is_worth_inlining(&self, entry: &Value) -> bool {
        // Its own branches should not have to be calls.
        let fits = |quot| self.nesting_left > 2 && self.may_inline(quot, INLINING_EFFORT);
        match &entry.0 {
            Repr::Word(quot) => fits(quot),
            Repr::Operator(operator) => {
                SPEED && operator.has_quick_checks() && fits(&operator.body)
            }
            Repr::Builtin(op) => self.scopes.resolve(op).is_some_and(|it| core::ptr::eq(it, *op)),
            _ => false,
        }
    }

    /// Does what evaluating a name with this entry does.
    #[inline(never)]
    pub(super) fn apply(&mut self, entry: Operand) {
        match &self.literal(entry).0 {
            _ if entry.kinds & CODE == 0 => self.push(entry),
            Repr::Word(quot) => self.run(&quot.clone().into()),
            Repr::Operator(operator) if SPEED && !operator.has_open_types() => {
                self.inline_operator(entry)
            }
            other => {
                let is_operator = SPEED && matches!(other, Repr::Operator(_));
                if !is_operator || !self.attempt(&|this| this.inline_operator(entry)) {
                    self.push_scratch(entry);
                    self.call(0);
                }
            }
        }
    }

    #[inline(never)]
    pub(super) fn run(&mut self, quot: &Value) {
        self.push_constant(quot);
        self.run_top();
    }

    #[inline(never)]
    pub(super) fn run_part(&mut self, number: usize) {
        self.push_part(number);
        self.run_top();
    }

    /// Pops a quotation, and runs it in a fresh scope.
    #[inline(never)]
    pub(super) fn run_top(&mut self) {
        let source = self.state.item(0);
        if self.state.is_dead || self.abort.is_some() {
            self.drop_items(1);
        } else if self
            .literal(source)
            .as_quot()
            .is_some_and(|it| self.may_inline(it, 2 * INLINING_EFFORT))
        {
            self.state.pop();
            self.block(source, true);
        } else {
            self.spill_for_pending();
            self.call(mode::DEQUOTE);
        }
    }

    /// Needs `count` items, of which those with a bit in `code`, from the top, are to be run. A
    /// variable's quotation is taken to stay the one that it is now, and becomes a constant.
    #[inline(never)]
    pub(super) fn require_inputs(&mut self, count: usize, code: u8) {
        self.need(count);
        for depth in (0..count).filter(|depth| code >> depth & 1 == 1) {
            match SPEED && self.likely_value(depth).as_quot().is_some() {
                true => self.pin(depth),
                false => self.require(self.state.item(depth), QUOT),
            }
        }
    }

    /// What the item at this depth is, or would be if the code ran now; absent if that is not known.
    pub(super) fn likely_value(&self, depth: usize) -> &Value {
        let item = self.state.item(depth);
        match self.scopes.cells.get(usize::from(item.index)) {
            Some(cell) if item.storage == Storage::Variable && self.caution == 0 => {
                if cell.value.is_draft() { const { &Value::ABSENT } } else { &cell.value }
            }
            _ => self.literal(item),
        }
    }

    /// Has the code miss unless the item at this depth is its likely value, and makes it a constant.
    pub(super) fn pin(&mut self, depth: usize) {
        let item = self.state.item(depth);
        if !item.is_constant() {
            let known = self.constant(&self.likely_value(depth).clone());
            self.emit(Opcode::CheckSame, Operand::NONE, item, known);
            self.state.set_value(self.state.index_of(depth), known);
        }
    }

    /// Calls a built-in on the real stack.
    #[inline(never)]
    pub(super) fn call_builtin(&mut self, op: &'static Op) {
        if self.state.item_count() > 0 {
            self.state.set_role(self.state.index_of(0), Role::Item);
        }
        self.push_constant(&Value(Repr::Builtin(op)));
        self.spill_for_pending();
        let is_leaf = matches!(op.role(), Intrinsic::Leaf | Intrinsic::Raise);
        self.call(if is_leaf { mode::LEAF } else { 0 });
        self.state.is_dead |= op.role() == Intrinsic::Raise;
    }

    /// Spills the items under a callee, in a word that can no longer be evaluated anew.
    #[inline(never)]
    fn spill_for_pending(&mut self) {
        self.state.set_role(self.state.index_of(0), Role::Scratch);
        self.open_pending(self.state.item(0));
        self.spill(1);
        self.close_task();
    }

    /// Pops the scratch on top, and calls it.
    #[inline(never)]
    pub(super) fn call(&mut self, mut how: u8) {
        let is_virtual = |role| matches!(role, Role::Snapshot | Role::Isolation | Role::Link(_));
        if self.state.innermost(is_virtual).is_some() {
            self.give_up(Abort::Opaque);
        }
        self.need_frame();
        self.spill(1);
        self.start_word();
        self.state.preloads = false;
        let index = self.call_site();
        let callee = self.state.pop();
        how |= u8::from(self.state.is_spent(callee)) * mode::LAST_USE;
        let call = self.emit(Opcode::Call, Operand::NONE, callee, Operand::NONE);
        (call.mode, *call.index.get_mut()) = (how, index);
        if SPEED {
            self.rescue();
        }
    }

    /// Ends the compilation, if it was begun in the hope that the code would need no frame.
    pub(super) fn need_frame(&mut self) {
        if SPEED && self.code.is_leaf && self.abort.is_none() {
            (self.code.is_leaf, self.abort) = (false, Some(Abort::Failed));
        }
    }

    /// Lists what lives across a call. The callee may bind any name, so no value stays borrowed from
    /// a variable, and each local gets a register of its own unless it is likely to be code.
    fn call_site(&mut self) -> u16 {
        let (first, mut hidden_names, mut level) = (self.code.saves.len() as u16, 0, 0);
        for index in 0..self.state.base {
            let (role, mut value) = (self.state.role(index), self.state.value(index));
            let mut save = Save { slot: 0, name: 0, level: 0, kinds: DATA };
            level += u16::from(matches!(role, Role::Scope));
            if let Role::Local(name) = role {
                let is_callee = value.is_register() && value == self.state.item(0);
                let is_code = self.caution == 0 && self.is_likely_code(value);
                if !(is_code || is_callee && self.state.holders(value) == 2) {
                    self.privatise(index);
                }
                let kinds = if self.caution == 0 { value.kinds } else { value.kinds | DATA };
                save =
                    Save { name, level, kinds: if is_code { 0 } else { widened(kinds) }, ..save };
                if !is_code {
                    self.state.set_kinds(index, save.kinds);
                }
                hidden_names |= self.scopes.allow_hiding(name.into());
            } else if value.storage == Storage::Variable {
                self.privatise(index);
            }
            value = self.state.value(index);
            if value.is_register() || save.level > 0 {
                save.slot = self.slot(value);
                self.append(|this| &mut this.code.saves, save);
            }
        }
        let saves = first..self.code.saves.len() as u16;
        let is_register = |save: &&Save| save.kinds != 0;
        let count = self.code.saves.iter().skip(first.into()).filter(is_register).count();
        let registers = self.append(|this| &mut this.code.slot_lists, count as u16);
        for index in saves.clone() {
            if let Some(save) = self.code.saves.get(usize::from(index)).filter(is_register) {
                self.append(|this| &mut this.code.slot_lists, save.slot);
            }
        }
        self.append(|this| &mut this.code.calls, CallSite { saves, registers, hidden_names, level })
    }

    /// Whether this is a constant that is worth keeping as one, since it may yet be run.
    #[inline(never)]
    pub(super) fn is_likely_code(&self, value: Operand) -> bool {
        match &self.literal(value).0 {
            Repr::Quot(quot) => quot.iter().any(|element| !element.is_scalar()),
            other => matches!(other, Repr::Word(_)),
        }
    }

    /// If the call before stands in a `try` with no finally block, lets its errors go there.
    fn rescue(&mut self) {
        let task = self.state.innermost(|role| matches!(role, Role::Task(Combinator::Try, _)));
        if let Some(task) = task.filter(|&it| self.state.role(it) == Role::Task(Combinator::Try, 0))
        {
            let error = self.free_register(0, DICT);
            self.emit(Opcode::Rescue, error, Operand::NONE, Operand::NONE);
            self.push(error);
            self.push_edge();
            self.escape_to(task);
            self.state.pop();
        }
    }
}

//! Adding instructions, and amending the latest one where that saves another.

use super::Compiler;
use crate::Value;
use crate::code::{Instruction, Node, Opcode, Operand, Role, Site, Storage, mode};
use crate::value::kinds::{BOOL, DATA, Kinds, SCALAR};

/// The latest instruction but for `Clear`s, if it has put its result in a register. Nothing can have
/// missed or jumped since, so it may still be told to check that result, or to put it elsewhere.
#[derive(Clone, Copy)]
pub(super) struct Producer {
    pub at: usize,
    pub result: Operand,
    /// For an update, the place from which the instruction before has copied its target.
    pub original: Option<Operand>,
    /// Whether its register held an input with no later use, which the result drops.
    pub drops_input: bool,
    /// Whether it may take over a guard. If that fails, its own word gets the blame.
    pub takes_guards: bool,
}

impl Compiler<'_> {
    #[inline(never)]
    pub(super) fn constant(&mut self, value: &Value) -> Operand {
        let index = match self.code.constants.iter().position(|known| known.is_identical(value)) {
            Some(index) => index as u16,
            None => {
                self.append(|this| &mut this.constant_slots, 0);
                self.append(|this| &mut this.code.constants, value.clone())
            }
        };
        Operand { storage: Storage::Constant, kinds: value.kind(), index }
    }

    /// The value of a constant; for any other operand, an absent one.
    #[inline(never)]
    pub(super) fn literal(&self, operand: Operand) -> &Value {
        let constant = self.code.constants.get(usize::from(operand.index));
        constant.filter(|_| operand.is_constant()).unwrap_or(const { &Value::ABSENT })
    }

    /// The cell by which instructions name an operand.
    #[inline(never)]
    pub(super) fn slot(&mut self, operand: Operand) -> u16 {
        let index = usize::from(operand.index);
        let slot = match (operand.storage, self.constant_slots.get(index)) {
            (Storage::Variable, _) => return operand.index,
            (Storage::Register, _) => {
                self.scopes.register(self.code.register_number(operand.index), self.budget)
            }
            (Storage::Constant, None) => return 0,
            (Storage::Constant, Some(known @ 1..)) => return known - 1,
            (Storage::Constant, Some(0)) => {
                let value = self.literal(operand).clone();
                let slot = self.scopes.lease(value, &self.code.leases[0], self.budget);
                slot.inspect(|slot| self.constant_slots[index] = slot.wrapping_add(1))
            }
        };
        self.afford(slot).unwrap_or(0)
    }

    /// Records the entries from `start` up to `end` as one of a site's lists, and gives its last node.
    #[inline(never)]
    fn link(&mut self, list: usize, start: usize, end: usize) -> u16 {
        let (mut last, mut position) = (0, 0);
        let mut latest = core::mem::take(&mut self.latest_site[list]);
        for index in start..end {
            let Some(&entry) = self.state.entries.get(index) else { break };
            if let Role::Scratch = entry.role {
                continue;
            }
            let number = latest.get(position).copied().unwrap_or(0);
            last = match self.code.nodes.get(usize::from(number).wrapping_sub(1)) {
                Some(known) if known.previous == last && known.entry == entry => number,
                _ => {
                    let number =
                        self.append(|it| &mut it.code.nodes, Node { entry, previous: last }) + 1;
                    latest.truncate(position);
                    self.afford(self.budget.push(&mut latest, number));
                    number
                }
            };
            position += 1;
        }
        self.latest_site[list] = latest;
        last
    }

    #[inline(never)]
    pub(super) fn instruction(&mut self, at: usize) -> &mut Instruction {
        self.code.instructions.get_mut(at).unwrap_or(&mut self.lost)
    }

    /// The index of the latest instruction.
    pub(super) fn latest(&self) -> usize {
        self.code.instructions.len().wrapping_sub(1)
    }

    /// Adds an instruction. If it can miss, the model must be as the plain path has it before that.
    #[inline(never)]
    pub(super) fn emit(
        &mut self,
        opcode: Opcode,
        to: Operand,
        a: Operand,
        b: Operand,
    ) -> &mut Instruction {
        let (base, mut site) = (self.state.base, Site::default());
        if opcode.has_site() && self.abort.is_none() {
            site = Site { control: self.link(0, 0, base), stack: self.link(1, base, usize::MAX) };
        }
        let (to, a, b) = (self.slot(to), self.slot(a), self.slot(b));
        let mode = if opcode.loads() { DATA } else { 0 };
        self.producer = None;
        self.append(|this| &mut this.code.sites, site);
        let new = Instruction { opcode, mode, to, a, b, index: 0.into() };
        let at = self.append(|this| &mut this.code.instructions, new);
        self.instruction(at.into())
    }

    #[inline(never)]
    pub(super) fn emit_bare(&mut self, opcode: Opcode) -> &mut Instruction {
        self.emit(opcode, Operand::NONE, Operand::NONE, Operand::NONE)
    }

    /// Adds an instruction that gives no value, and reads the items at these depths.
    #[inline(never)]
    pub(super) fn emit_on(&mut self, opcode: Opcode, a: usize, b: usize) -> &mut Instruction {
        self.emit(opcode, Operand::NONE, self.state.item(a), self.state.item(b))
    }

    /// Adds an instruction whose result takes the place of the top `inputs` items. It reads the
    /// lowest and the highest of them.
    #[inline(never)]
    pub(super) fn produce(
        &mut self,
        opcode: Opcode,
        inputs: usize,
        kinds: Kinds,
    ) -> &mut Instruction {
        let (mut result, mut drops_input) = (self.free_register(0, kinds), false);
        let (mut a, mut b) = (Operand::NONE, Operand::NONE);
        for depth in 0..inputs {
            (a, b) = (self.state.item(depth), self.state.item(0));
            if a.kinds & !SCALAR != 0 && self.state.is_private(a) {
                (result, drops_input) = (Operand { kinds, ..a }, true);
            }
        }
        self.emit(opcode, result, a, b);
        let (at, takes_guards) = (self.latest(), opcode.loads() && self.caution == 0);
        self.producer = Some(Producer { at, result, original: None, drops_input, takes_guards });
        self.replace_items(inputs, result);
        self.instruction(at)
    }

    #[inline(never)]
    pub(super) fn replace_items(&mut self, count: usize, result: Operand) {
        self.insert(self.state.entries.len().wrapping_sub(count), Role::Item, result);
        self.drop_items(count);
    }

    /// Has the code miss unless a value is among `kinds`.
    #[inline(never)]
    pub(super) fn require(&mut self, value: Operand, kinds: Kinds) {
        if value.kinds & !kinds == 0 {
            return;
        }
        match self.producer {
            Some(producer) if producer.takes_guards && producer.result == value => {
                self.instruction(producer.at).mode &= kinds | mode::CONSTANT_KEY;
            }
            _ => self.emit(Opcode::Check, Operand::NONE, value, Operand::NONE).mode = kinds,
        }
        self.state.refine(value, kinds);
    }

    /// Has the code miss here, on account of a value.
    pub(super) fn always_miss(&mut self, culprit: Operand) {
        self.emit(Opcode::Check, Operand::NONE, culprit, Operand::NONE).mode = 0;
        self.state.is_dead = true;
    }

    /// Lets go of a value that has lost a holder. A register that is not in use holds no memory, so
    /// that no list is shared or kept for longer than on the plain path.
    #[inline(never)]
    pub(super) fn release(&mut self, value: Operand) {
        if value.kinds & !SCALAR == 0 || !self.state.is_spent(value) {
            return;
        }
        match self.producer {
            // Nobody has seen the original since it was copied for an update.
            Some(it) if it.original == Some(value) && !self.state.is_spent(it.result) => {
                self.redirect(value);
                self.state.rename(it.result, value);
            }
            _ => self.clear(value),
        }
    }

    #[inline(never)]
    fn clear(&mut self, register: Operand) {
        let (slot, producer) = (self.slot(register), self.producer);
        match self.code.instructions.get_mut(self.label..).and_then(<[_]>::last_mut) {
            Some(Instruction { opcode: Opcode::Clear, to, a, b, .. }) if b == to => {
                *(if a == to { a } else { b }) = slot;
            }
            _ => _ = self.emit(Opcode::Clear, register, register, register),
        }
        self.producer = producer;
    }

    /// Has the producer put its result elsewhere, or update the original in place of a copy.
    #[inline(never)]
    fn redirect(&mut self, target: Operand) {
        let Some(producer) = self.producer.take() else { return };
        self.instruction(producer.at).to = self.slot(target);
        if producer.original.is_some() {
            self.instruction(producer.at.wrapping_sub(1)).opcode = Opcode::Nop;
        } else if producer.drops_input {
            self.clear(producer.result);
        }
    }

    /// Puts a value that has lost a holder in a register or variable.
    #[inline(never)]
    pub(super) fn transfer(&mut self, target: Operand, value: Operand) {
        if target == value {
            return;
        }
        let (to, is_spent) = (self.slot(target), self.state.is_spent(value));
        if let Some(producer) = self.producer.filter(|it| is_spent && it.result == value)
            && producer.original.is_none_or(|original| original == target)
            && let Some([_, clears @ ..]) = self.code.instructions.get(producer.at..)
            && clears.iter().all(|clear| clear.to != to && clear.a != to && clear.b != to)
        {
            return self.redirect(target);
        }
        let opcode = if is_spent { Opcode::Move } else { Opcode::Copy };
        // For `jumps`, which then knows what a test of this register will find.
        let is_known_bool = value.is_constant() && value.kinds == BOOL;
        self.emit(opcode, target, value, Operand::NONE).index.set(is_known_bool.into());
    }
}

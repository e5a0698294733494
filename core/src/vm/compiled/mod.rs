//! Running compiled code: one loop, in which calls and returns stay too.
//!
//! An instruction's arm gives `None` for a miss, and then must have had no effect. `numbers` and
//! `containers` have the longer arms, `calls` what happens around a call, `deoptimise` the way back
//! to the plain path, and `cache` decides what is compiled and keeps the code.

mod cache;
mod calls;
mod containers;
mod deoptimise;
#[cfg(feature = "docs")]
mod listing;
mod numbers;

use alloc::rc::{Rc, Weak};
use alloc::vec::Vec;
use core::mem::{forget, replace, take};

pub use cache::Statistics;
use numbers::{Relation, arithmetic, compare, on_ints};

use super::run::Frame;
use crate::code::{Code, Instruction, Opcode, mode};
use crate::compile::Failures;
use crate::scope::Binding;
use crate::tuning::SPEED;
use crate::value::Repr;
use crate::value::kinds::DATA;
use crate::{Result, Value, Vm};

/// What an interpreter keeps for compiled code.
pub(super) struct Engine {
    /// The budget owns the code, and drops it when memory is short.
    codes: Vec<Weak<Code>>,
    /// The registers of the activations that wait for a call.
    saved: Vec<Value>,
    failures: Failures,
    /// The runs on the plain path before something is compiled.
    pub threshold: u8,
    pub statistics: Statistics,
}

impl Default for Engine {
    fn default() -> Engine {
        let (codes, saved, failures, statistics) = Default::default();
        // By then the plain path has cost about as much as compiling does.
        Engine { codes, saved, failures, threshold: if SPEED { 12 } else { 6 }, statistics }
    }
}

/// A run of compiled code.
pub(super) struct Activation {
    code: Rc<Code>,
    /// The `Call` or `Loop` at which it has stopped.
    at: u16,
    state: State,
    /// That of the scope around its own.
    depth: u32,
    /// That of the scopes when it stopped.
    version: usize,
    /// The mask of the names that activations below it are hiding.
    hidden_names: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    /// Its values are in the registers. Only the top frame can be so.
    Paused,
    /// It waits for a call, and its locals are among the saved registers, where nothing sees them.
    Hiding,
    /// It waits for a call, and its locals are bound in their scopes.
    Revealed,
}

/// Why the instructions of one activation have stopped.
enum Stop {
    Call,
    Return,
    OutOfFuel,
    Failed(Failure),
}

/// Why an activation cannot go on.
#[derive(Clone, Copy)]
enum Failure {
    /// Its word has done the unexpected. The first `revealed` of its locals are bound in their scopes.
    Missed { revealed: u16 },
    /// An assumption no longer holds.
    Outdated,
}

type Cells = [Binding];

#[inline(always)]
fn get(cells: &Cells, slot: u16) -> Option<&Value> {
    Some(&cells.get(usize::from(slot))?.value)
}

#[inline(always)]
fn get_mut(cells: &mut Cells, slot: u16) -> Option<&mut Value> {
    Some(&mut cells.get_mut(usize::from(slot))?.value)
}

/// Assignment, with the usual case of nothing to drop inlined in every build.
#[inline(always)]
fn overwrite(place: &mut Value, value: Value) {
    #[inline(never)]
    fn assign(place: &mut Value, value: Value) {
        place.assign(value);
    }
    if place.is_scalar() { forget(replace(place, value)) } else { assign(place, value) }
}

#[inline(always)]
fn put(cells: &mut Cells, slot: u16, value: impl Into<Value>) -> Option<()> {
    overwrite(get_mut(cells, slot)?, value.into());
    Some(())
}

/// Ends a load, unless its value is not of the kinds that the instruction wants.
#[inline(always)]
fn loaded(value: &Value, load: &Instruction) -> Option<Value> {
    value.is_among(load.mode & DATA).then(|| value.share())
}

/// The value of `a`, which is moved if this is its last use.
#[inline(always)]
fn consume(cells: &mut Cells, instruction: &Instruction) -> Option<Value> {
    let value = get_mut(cells, instruction.a)?;
    Some(if instruction.has(mode::LAST_USE) { take(value) } else { value.share() })
}

impl Vm {
    /// Runs the top frame, and the compiled code that it calls or returns to.
    ///
    /// The running activation is off the list, and in pieces, which the processor keeps in registers.
    pub(super) fn run_compiled(&mut self) -> Result<()> {
        while self.frames.last().is_some_and(Frame::is_compiled) {
            let (mut code, mut at, state, mut depth, version, mut hidden_names) =
                match self.frames.pop() {
                    Some(Frame::Compiled(Activation {
                        code,
                        at,
                        state,
                        depth,
                        version,
                        hidden_names,
                    })) => (code, usize::from(at), state, depth, version, hidden_names),
                    other => {
                        forget(other);
                        break;
                    }
                };
            let stop = match self.resume(&code, at, state, depth, version) {
                Err(failure) => Stop::Failed(failure),
                Ok(next) => {
                    at = next;
                    loop {
                        let stop;
                        (stop, at) = self.execute(&code, at);
                        let Stop::Call = stop else { break stop };
                        match self.call_compiled(Activation::new(code, at, depth, hidden_names))? {
                            Some(callee) => (code, depth, hidden_names) = callee,
                            None => return Ok(()),
                        }
                        at = Code::START;
                    }
                }
            };
            match stop {
                Stop::Return | Stop::Call => self.retire(code),
                Stop::OutOfFuel => {
                    self.pause(Activation::new(code, at, depth, hidden_names));
                    break;
                }
                Stop::Failed(failure) => {
                    return self.give_up(Activation::new(code, at, depth, hidden_names), failure);
                }
            }
        }
        Ok(())
    }

    /// Runs the instructions from `next` on, and gives the one that stops them.
    #[inline(never)]
    fn execute(&mut self, code: &Code, mut next: usize) -> (Stop, usize) {
        let instructions = &code.instructions[..];
        let stop = loop {
            let Some(it) = instructions.get(next) else { break Stop::Return };
            next += 1;
            let cells = &mut self.scopes.cells[..];
            let mut jump_if = |is_taken: bool| {
                if is_taken {
                    next = it.index();
                }
            };
            let done = match it.opcode {
                Opcode::Pop => self.pop_to(it),
                Opcode::Get => containers::element(cells, it),
                Opcode::GetField => containers::field(cells, it),
                Opcode::LoadName => self.load_name(it),
                Opcode::LoadMember if SPEED => containers::member(cells, it),
                Opcode::Builtin => self.call_pure(code, it),
                Opcode::Next => containers::next(cells, it).map(jump_if),
                Opcode::NextPair if SPEED => containers::next_pair(cells, it).map(jump_if),
                Opcode::Countdown => numbers::count_down(cells, it).map(jump_if),
                Opcode::JumpIf => numbers::truth(cells, it).map(jump_if),
                Opcode::JumpIfLess => compare(self, it, Relation::Less, true).map(jump_if),
                Opcode::JumpIfAtMost => compare(self, it, Relation::AtMost, true).map(jump_if),
                Opcode::JumpIfEqual => compare(self, it, Relation::Equal, true).map(jump_if),
                Opcode::Jump => {
                    jump_if(true);
                    Some(())
                }
                Opcode::Loop => {
                    self.fuel -= isize::from(it.mode);
                    if self.fuel <= 0 {
                        break Stop::OutOfFuel;
                    }
                    jump_if(true);
                    Some(())
                }
                Opcode::Add => arithmetic(cells, it, i64::checked_add, |x, y| x + y),
                Opcode::Subtract => arithmetic(cells, it, i64::checked_sub, |x, y| x - y),
                Opcode::Multiply => arithmetic(cells, it, numbers::product, |x, y| x * y),
                Opcode::Divide => numbers::divide(cells, it),
                Opcode::Quotient => on_ints(cells, it, numbers::quotient),
                Opcode::Remainder => on_ints(cells, it, numbers::remainder),
                Opcode::BitAnd => on_ints(cells, it, |x, y| Some(x & y)),
                Opcode::BitOr => on_ints(cells, it, |x, y| Some(x | y)),
                Opcode::BitXor => on_ints(cells, it, |x, y| Some(x ^ y)),
                Opcode::ShiftLeft => on_ints(cells, it, |x, y| x.checked_shl(y.try_into().ok()?)),
                Opcode::ShiftRight => on_ints(cells, it, |x, y| x.checked_shr(y.try_into().ok()?)),
                Opcode::Less => compare(self, it, Relation::Less, false).map(drop),
                Opcode::AtMost => compare(self, it, Relation::AtMost, false).map(drop),
                Opcode::Equal => compare(self, it, Relation::Equal, false).map(drop),
                Opcode::And => numbers::on_bools(cells, it, |x, y| x & y),
                Opcode::Or => numbers::on_bools(cells, it, |x, y| x | y),
                Opcode::Not => numbers::on_bools(cells, it, |x, _| !x),
                Opcode::Increment => numbers::increment(cells, it),
                Opcode::Size => containers::size(cells, it),
                Opcode::NewList => containers::new_list(cells, it, &self.budget),
                Opcode::NewSorter if SPEED => containers::new_sorter(cells, it, &self.budget),
                Opcode::Gather | Opcode::GatherFields if SPEED => {
                    containers::gather(cells, it, code, &self.budget)
                }
                Opcode::Definition => get(cells, it.a)
                    .map(|value| Binding::stored(value.clone(), false))
                    .and_then(|entry| put(cells, it.to, entry)),
                Opcode::Copy => {
                    get(cells, it.a).map(Value::share).and_then(|value| put(cells, it.to, value))
                }
                Opcode::Move => {
                    get_mut(cells, it.a).map(take).and_then(|value| put(cells, it.to, value))
                }
                Opcode::Set => containers::set(cells, it, &self.budget),
                Opcode::Append => containers::append(cells, it, &self.budget),
                Opcode::SetField => containers::set_field(cells, it, &self.budget),
                Opcode::Update => self.call_update(code, it),
                Opcode::Exchange if SPEED => containers::exchange(cells, it),
                Opcode::StoreName => self.store_name(it),
                Opcode::StoreMember if SPEED => containers::set_member(cells, it, &self.budget),
                Opcode::Clear => clear(cells, it),
                Opcode::Push => self.push_from(it),
                Opcode::Check => get(cells, it.a).filter(|a| a.is_among(it.mode)).map(drop),
                Opcode::CheckSame | Opcode::CheckKeys | Opcode::CheckParameter if SPEED => {
                    check(cells, it)
                }
                Opcode::CheckBalance if SPEED => self.stack.is_as_remembered().then_some(()),
                Opcode::Remember => self
                    .stack
                    .remember(self.frames.len(), &self.budget)
                    .map_or_else(|error| self.budget.shrug(error), Some),
                Opcode::Restore => {
                    self.restore_stack();
                    Some(())
                }
                Opcode::Release => {
                    self.release_stack();
                    Some(())
                }
                Opcode::Rescue | Opcode::Nop => Some(()),
                Opcode::Call => break Stop::Call,
                Opcode::Return => break Stop::Return,
                // A build without `speed` emits none of those that are left.
                _ => None,
            };
            if done.is_none() {
                break Stop::Failed(Failure::Missed { revealed: 0 });
            }
        };
        (stop, next - 1)
    }

    #[inline(always)]
    fn pop_to(&mut self, it: &Instruction) -> Option<()> {
        if self.stack.free() == 0 {
            self.stack
                .uncover(1, &self.budget)
                .map_or_else(|error| self.budget.shrug(error), Some)?;
        }
        let (register, items) = (get_mut(&mut self.scopes.cells, it.to)?, &mut self.stack.items);
        items.last().filter(|top| top.is_among(it.mode & DATA))?;
        overwrite(register, items.pop()?);
        Some(())
    }

    #[inline(always)]
    fn push_from(&mut self, it: &Instruction) -> Option<()> {
        if let Err(error) = self.budget.reserve(&mut self.stack.items, it.index()) {
            return self.budget.shrug(error);
        }
        self.stack.items.push(consume(&mut self.scopes.cells, it)?);
        Some(())
    }

    #[inline(never)]
    fn load_name(&mut self, it: &Instruction) -> Option<()> {
        let value = loaded(&self.scopes.slot_entry(it.a.into()), it)?;
        self.pay_for_walks();
        put(&mut self.scopes.cells, it.to, value)
    }

    #[inline(never)]
    fn store_name(&mut self, it: &Instruction) -> Option<()> {
        let value = get(&self.scopes.cells, it.a)?.clone();
        self.pay_for_walks();
        self.scopes.rebind(it.b.into(), value, &self.budget)
    }
}

#[inline(always)]
fn clear(cells: &mut Cells, it: &Instruction) -> Option<()> {
    put(cells, it.to, Value::NULL)?;
    if it.a != it.to {
        put(cells, it.a, Value::NULL)?;
        put(cells, it.b, Value::NULL)?;
    }
    Some(())
}

/// The guards that compare a value with a constant.
#[inline]
fn check(cells: &Cells, it: &Instruction) -> Option<()> {
    let (value, wanted) = (get(cells, it.a)?, get(cells, it.b)?);
    let passes = match (it.opcode, &wanted.0) {
        (Opcode::CheckKeys, Repr::Dict(keys)) => value.as_dict()?.has_keys_of(keys),
        (Opcode::CheckParameter, Repr::Operator(operator)) => {
            operator.parameters.get(it.index())?.quick_check.passes(value)
        }
        _ => value.is_identical(wanted),
    };
    passes.then_some(())
}

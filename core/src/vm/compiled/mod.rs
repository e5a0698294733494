//! Running compiled code: one loop, in which calls and returns stay too.
//!
//! An instruction's arm gives `None` for a miss, and then must have had no effect. `numbers`,
//! `loads`, `updates` and `builtins` have the longer arms, `drafts` a second try,
//! `calls` what happens around a call,
//! `deoptimise` the way back to the plain path, and `cache` decides what is compiled and keeps the
//! code.

mod builtins;
mod cache;
mod calls;
mod cells;
mod deoptimise;
mod drafts;
#[cfg(feature = "docs")]
mod listing;
mod loads;
mod numbers;
mod updates;

use alloc::rc::{Rc, Weak};
use alloc::vec::Vec;
use core::mem::{forget, take};

pub use cache::Statistics;
use cells::{Cells, consume, dict, done, get, get_mut, loaded, put};
use drafts::Retry;
use numbers::{Relation, arithmetic, compare, on_ints};

use super::run::Frame;
use crate::code::{Code, Instruction, Opcode};
use crate::compile::Failures;
use crate::scope::Binding;
use crate::tuning::SPEED;
use crate::value::Repr;
use crate::value::kinds::{DATA, QUOT};
use crate::{Result, Value, Vm};

/// What a call costs. It stands for the instructions outside loops too.
const CALL_STEPS: isize = 16;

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
#[derive(Clone, Copy)]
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
                        let mut stop;
                        (stop, at) = self.execute(&code, at);
                        let Stop::Call = stop else { break stop };
                        let ready = self.ready_callee(&code, at, hidden_names);
                        let mut begun = None;
                        // A leaf has registers of its own, so its caller need not be put away.
                        if let Some(leaf) = ready.as_ref().filter(|it| SPEED && it.is_leaf) {
                            self.fuel -= CALL_STEPS;
                            match self.execute(leaf, Code::START) {
                                (Stop::Return, _) => {
                                    at = self.after_leaf(&code, at);
                                    continue;
                                }
                                stopped => begun = Some(stopped),
                            }
                        }
                        let caller = Activation::new(code, at, depth, hidden_names);
                        let Some(callee) = self.call_compiled(caller, ready)? else {
                            return Ok(());
                        };
                        (code, depth, hidden_names) = callee;
                        self.fuel -= CALL_STEPS;
                        (stop, at) = begun.unwrap_or((Stop::OutOfFuel, 0));
                        if begun.is_some() || self.fuel <= 0 {
                            break stop;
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
    fn execute(&mut self, code: &Code, next: usize) -> (Stop, usize) {
        use Opcode::*;
        let Some(mut rest) = code.instructions.get(next..) else { return (Stop::Return, next) };
        let stop = loop {
            let [it, after @ ..] = rest else { break Stop::Return };
            rest = after;
            let (cells, budget) = (&mut self.scopes.cells[..], &self.budget);
            // A closure would keep `rest` in memory, where the build is for size.
            macro_rules! jump_if {
                ($is_taken:expr) => {
                    match $is_taken {
                        Some(true) => {
                            rest = code.instructions.get(it.index()..).unwrap_or(&[]);
                            continue;
                        }
                        Some(false) => continue,
                        None => None,
                    }
                };
            }
            // A build without `speed` emits none of those that test for it.
            let done = match it.opcode {
                Pop => self.pop_to(it),
                Get => loads::element(cells, it),
                GetField => loads::field(cells, it),
                LoadName => self.load_name(it),
                LoadMember if SPEED => loads::member(cells, it),
                Builtin => self.call_pure(code, it),
                Next => jump_if!(loads::next(cells, it)),
                NextPair if SPEED => jump_if!(loads::next_pair(cells, it)),
                Countdown => jump_if!(numbers::count_down(cells, it)),
                JumpIf => jump_if!(numbers::truth(cells, it)),
                JumpIfLess => jump_if!(compare(self, it, Relation::Less)),
                JumpIfAtMost => jump_if!(compare(self, it, Relation::AtMost)),
                JumpIfEqual => jump_if!(compare(self, it, Relation::Equal)),
                Jump => jump_if!(Some(true)),
                Loop => {
                    self.fuel -= isize::from(it.mode);
                    if self.fuel <= 0 {
                        break Stop::OutOfFuel;
                    }
                    jump_if!(Some(true))
                }
                Add => arithmetic(cells, it, i64::checked_add, |x, y| x + y),
                Subtract => arithmetic(cells, it, i64::checked_sub, |x, y| x - y),
                Multiply => arithmetic(cells, it, numbers::product, |x, y| x * y),
                Divide => numbers::on_floats(cells, it, |x, y| x / y),
                Quotient => on_ints(cells, it, numbers::quotient),
                Remainder => on_ints(cells, it, numbers::remainder),
                BitAnd => on_ints(cells, it, |x, y| Some(x & y)),
                BitOr => on_ints(cells, it, |x, y| Some(x | y)),
                BitXor => on_ints(cells, it, |x, y| Some(x ^ y)),
                ShiftLeft => on_ints(cells, it, |x, y| x.checked_shl(y.try_into().ok()?)),
                ShiftRight => on_ints(cells, it, |x, y| x.checked_shr(y.try_into().ok()?)),
                Less => numbers::answer(self, it, Relation::Less),
                AtMost => numbers::answer(self, it, Relation::AtMost),
                Equal => numbers::answer(self, it, Relation::Equal),
                And | Or | Not => numbers::logic(cells, it),
                Increment => numbers::increment(cells, it),
                Size => loads::size(cells, it),
                HasField if SPEED => loads::has_field(cells, it),
                NewList => loads::new_list(cells, it, budget),
                NewSorter if SPEED => loads::new_sorter(cells, it, budget),
                Gather | GatherFields if SPEED => loads::gather(cells, it, code, budget),
                Definition => definition(cells, it),
                Copy => copy(cells, it),
                Move => transfer(cells, it),
                Set if SPEED && updates::in_place(cells, it, Set).is_some() => Some(()),
                Append if SPEED && updates::in_place(cells, it, Append).is_some() => Some(()),
                SetField if updates::in_place(cells, it, SetField).is_some() => Some(()),
                Set | Append | SetField | Update => self.update(code, it, after),
                Exchange if SPEED => updates::exchange(cells, it),
                StoreName => self.store_name(it),
                StoreMember if SPEED => updates::set_member(cells, it, budget),
                Clear => clear(cells, it),
                Push => self.push_from(it),
                Check => get(cells, it.a).filter(|a| a.is_among(it.mode)).map(drop),
                CheckSame | CheckKeys | CheckParameter if SPEED => check(cells, it),
                CheckBalance if SPEED => self.stack.is_as_remembered().then_some(()),
                Remember => done(self.stack.remember(self.frames.len(), budget), budget),
                Restore | Release => {
                    if it.opcode == Restore {
                        self.restore_stack()
                    } else {
                        self.release_stack()
                    }
                    Some(())
                }
                Rescue => Some(()),
                Call => break Stop::Call,
                Return => break Stop::Return,
                _ => None,
            };
            if done.is_none() {
                match drafts::retry(&mut self.scopes.cells, it, &self.budget) {
                    Some(Retry::Done) => {}
                    Some(Retry::Again) => {
                        let at = code.instructions.len().wrapping_sub(rest.len() + 1);
                        rest = code.instructions.get(at..).unwrap_or(&[]);
                    }
                    None => break Stop::Failed(Failure::Missed { revealed: 0 }),
                }
            }
        };
        (stop, code.instructions.len().wrapping_sub(rest.len() + 1))
    }

    #[cfg_attr(feature = "speed", inline(always))]
    fn pop_to(&mut self, it: &Instruction) -> Option<()> {
        done(self.stack.uncover(1, &self.budget), &self.budget)?;
        self.stack.items.last().filter(|top| top.is_among(it.mode & DATA))?;
        put(&mut self.scopes.cells, it.to, self.stack.items.pop()?)
    }

    #[cfg_attr(feature = "speed", inline(always))]
    fn push_from(&mut self, it: &Instruction) -> Option<()> {
        done(self.budget.reserve(&mut self.stack.items, it.index()), &self.budget)?;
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
fn copy(cells: &mut Cells, it: &Instruction) -> Option<()> {
    let value = get(cells, it.a)?.share();
    put(cells, it.to, value)
}

#[inline(always)]
fn transfer(cells: &mut Cells, it: &Instruction) -> Option<()> {
    let value = take(get_mut(cells, it.a)?);
    put(cells, it.to, value)
}

#[inline(never)]
fn definition(cells: &mut Cells, it: &Instruction) -> Option<()> {
    let value = get(cells, it.a).filter(|value| !value.is_draft_among(QUOT))?;
    let entry = Binding::stored(value.clone(), false);
    put(cells, it.to, entry)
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
        (Opcode::CheckKeys, Repr::Dict(keys)) => dict(cells, it.a)?.has_keys_of(keys),
        (Opcode::CheckParameter, Repr::Operator(operator)) => {
            operator.parameters.get(it.index())?.quick_check.passes(value)
        }
        _ => value.is_identical(wanted),
    };
    passes.then_some(())
}

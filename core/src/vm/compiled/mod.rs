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
use core::hint::cold_path;
use core::mem::{forget, take};

pub use cache::Statistics;
use cells::{Cells, consume, done, get, get_mut, loaded, put};
use drafts::Retry;
use numbers::{Relation, answer, arithmetic, on_ints};

use super::Stack;
use super::run::Frame;
use crate::code::{Code, Instruction, Opcode};
use crate::compile::Failures;
use crate::scope::Binding;
use crate::tuning::SPEED;
use crate::value::Repr;
use crate::value::kinds::{DATA, QUOT};
use crate::{Budget, Module, Result, Str, Value, Vm};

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
                        if SPEED && ready.is_none() && self.push_elements(&code, at).is_some() {
                            at = self.after_leaf(&code, at);
                            continue;
                        }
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
    fn execute(&mut self, code: &Code, mut next: usize) -> (Stop, usize) {
        use Opcode::*;
        let (instructions, mut cells) = (&code.instructions[..], &mut self.scopes.cells[..]);
        let stop = loop {
            let Some(it) = instructions.get(next) else { break Stop::Return };
            next += 1;
            let budget = &self.budget;
            // A closure would keep `next` in memory, where the build is for size.
            macro_rules! jump_if {
                ($is_taken:expr) => {
                    match $is_taken {
                        Some(true) => {
                            next = it.index();
                            continue;
                        }
                        Some(false) => continue,
                        None => None,
                    }
                };
            }
            // For an arm that makes a call. The hint leaves the processor's registers to the others.
            macro_rules! apart {
                ($arm:expr) => {{
                    cold_path();
                    let outcome = $arm;
                    cells = &mut self.scopes.cells[..];
                    outcome
                }};
            }
            macro_rules! compare {
                ($relation:expr) => {
                    match numbers::compare(cells, it, $relation) {
                        None => apart!(numbers::compare_others(self, it, $relation)),
                        answer => answer,
                    }
                };
            }
            // A build without `speed` emits none of those that test for it.
            let done = match it.opcode {
                Pop => pop_to(cells, it, &mut self.stack, budget),
                Get => loads::element(cells, it),
                GetField => loads::field(cells, it),
                LoadName => apart!(self.load_name(it)),
                LoadMember if SPEED => apart!(loads::member(cells, it)),
                Builtin => apart!(self.call_pure(code, it)),
                Next => jump_if!(loads::next(cells, it)),
                NextPair if SPEED => jump_if!(apart!(loads::next_pair(cells, it))),
                Countdown => jump_if!(numbers::count_down(cells, it)),
                JumpIf => jump_if!(numbers::truth(cells, it)),
                JumpIfLess => jump_if!(compare!(Relation::Less)),
                JumpIfAtMost => jump_if!(compare!(Relation::AtMost)),
                JumpIfEqual => jump_if!(compare!(Relation::Equal)),
                JumpIfAmong if SPEED => jump_if!(loads::is_among(cells, it)),
                JumpUnlessLike if SPEED => jump_if!(apart!(is_unlike(cells, it))),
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
                Less if SPEED => answer(compare!(Relation::Less), cells, it),
                Equal if SPEED => answer(compare!(Relation::Equal), cells, it),
                Among if SPEED => answer(loads::is_among(cells, it), cells, it),
                Less | AtMost | Equal => apart!(numbers::answer_any(self, it)),
                And | Or | Not => numbers::logic(cells, it),
                Increment => numbers::increment(cells, it),
                Size => loads::size(cells, it),
                HasField if SPEED => apart!(loads::has_field(cells, it)),
                NewList => apart!(loads::new_list(cells, it, budget)),
                NewSorter if SPEED => apart!(loads::new_sorter(cells, it, budget)),
                Gather | GatherFields if SPEED => apart!(loads::gather(cells, it, code, budget)),
                Definition => apart!(definition(cells, it)),
                Copy => copy(cells, it),
                Move => transfer(cells, it),
                Set if SPEED && updates::in_place(cells, it, Set).is_some() => Some(()),
                Append if SPEED && updates::in_place(cells, it, Append).is_some() => Some(()),
                Prepend if SPEED && updates::in_place(cells, it, Prepend).is_some() => Some(()),
                SetField if updates::in_place(cells, it, SetField).is_some() => Some(()),
                Rest if SPEED && updates::rest_in_place(cells, it).is_some() => Some(()),
                Set | Append | Prepend | SetField | Rest | Update => {
                    apart!(self.update(code, it, instructions.get(next..).unwrap_or(&[])))
                }
                Exchange if SPEED => apart!(updates::exchange(cells, it)),
                StoreName => apart!(self.store_name(it)),
                StoreMember if SPEED => apart!(updates::set_member(cells, it, budget)),
                Clear => clear(cells, it),
                Push => push_from(cells, it, &mut self.stack, budget),
                Check => get(cells, it.a).filter(|a| a.is_among(it.mode)).map(drop),
                CheckSame | CheckLike | CheckParameter if SPEED => apart!(check(cells, it)),
                CheckBalance if SPEED => apart!(self.stack.is_as_remembered().then_some(())),
                Remember => apart!(done(self.stack.remember(self.frames.len(), budget), budget)),
                Restore => {
                    apart!(self.stack.restore());
                    continue;
                }
                Release => {
                    apart!(self.stack.release());
                    continue;
                }
                Rescue => Some(()),
                Call => break Stop::Call,
                Return => break Stop::Return,
                // With no `_`, the jump table needs no test of its bounds.
                LoadMember | NextPair | JumpIfAmong | Among | JumpUnlessLike | HasField
                | NewSorter | Gather | GatherFields | Exchange | StoreMember | CheckSame
                | CheckLike | CheckParameter | CheckBalance | Nop => None,
            };
            if done.is_none() {
                match drafts::retry(cells, it, &self.budget) {
                    Some(Retry::Done) => {}
                    Some(Retry::Again) => next -= 1,
                    None => break Stop::Failed(Failure::Missed { revealed: 0 }),
                }
            }
        };
        (stop, next.wrapping_sub(1))
    }

    /// The name of a cell, and the module in which a search for it would begin.
    #[inline(always)]
    fn linked(&self, slot: u16) -> Option<(&Module, &Str)> {
        let module = self.scopes.nearest_link(slot.into()).filter(|_| SPEED)?;
        Some((module, self.scopes.name(slot.into())?))
    }

    #[inline(never)]
    fn load_name(&mut self, it: &Instruction) -> Option<()> {
        let value =
            match self.linked(it.a).and_then(|(module, name)| loads::entry(module, name, it)) {
                Some(value) => value,
                None => loaded(&self.scopes.slot_entry(it.a.into()), it)?,
            };
        self.pay_for_walks();
        put(&mut self.scopes.cells, it.to, value)
    }

    #[inline(never)]
    fn store_name(&mut self, it: &Instruction) -> Option<()> {
        let value = get(&self.scopes.cells, it.a)?.share();
        if let Some((module, name)) = self.linked(it.b)
            && updates::set_entry(module, name, &value, it, &self.budget).is_some()
        {
            return Some(());
        }
        self.pay_for_walks();
        self.scopes.rebind(it.b.into(), value, &self.budget)
    }
}

#[cfg_attr(feature = "speed", inline(always))]
fn pop_to(cells: &mut Cells, it: &Instruction, stack: &mut Stack, budget: &Budget) -> Option<()> {
    done(stack.uncover(1, budget), budget)?;
    stack.items.last().filter(|top| top.is_among(it.mode & DATA))?;
    put(cells, it.to, stack.items.pop()?)
}

#[cfg_attr(feature = "speed", inline(always))]
fn push_from(
    cells: &mut Cells,
    it: &Instruction,
    stack: &mut Stack,
    budget: &Budget,
) -> Option<()> {
    done(budget.reserve(&mut stack.items, it.index()), budget)?;
    stack.items.push(consume(cells, it)?);
    Some(())
}

#[inline(always)]
fn copy(cells: &mut Cells, it: &Instruction) -> Option<()> {
    let value = get(cells, it.a)?.share_inline();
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

fn is_unlike(cells: &Cells, it: &Instruction) -> Option<bool> {
    let receiver = get(cells, it.a).filter(|receiver| !receiver.is_draft())?;
    Some(!receiver.is_like(get(cells, it.b)?))
}

/// The guards that compare a value with a constant.
#[inline]
fn check(cells: &Cells, it: &Instruction) -> Option<()> {
    let (value, wanted) = (get(cells, it.a)?, get(cells, it.b)?);
    let passes = match (it.opcode, &wanted.0) {
        (Opcode::CheckLike, _) => value.is_like(wanted),
        (Opcode::CheckParameter, Repr::Operator(operator)) => {
            operator.parameters.get(it.index())?.quick_check.passes(value)
        }
        _ => value.is_identical(wanted),
    };
    passes.then_some(())
}

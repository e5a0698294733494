//! The optimiser of a build without `speed`. It takes a fifth of the compiler's flash.
//!
//! A quotation that runs again gets a *plan*, with a *move* for each element. A move may have an
//! *action*, which does one element or a few if they only work on small ints. A run of actions is
//! a `sprint`. On other values a move still spares the plain path the search for a name.
//!
//! Between two sprints the frames are those of the plain path. So that can take over at any
//! element, and all plans can be dropped at any time.

mod planner;
mod settle;
mod sprint;

use alloc::vec::Vec;
use core::any::Any;

use super::control::Control;
use super::run::Frame;
use super::scopes::Binding;
use crate::value::Repr;
use crate::{Next, Op, Quot, Result, Status, Value, Vm};
use sprint::Sprint;

/// Stands for no move, or for no slot.
const NONE: u16 = u16::MAX;

/// The plans of the program in progress.
pub(super) struct Plans {
    moves: Vec<Move>,
    blocks: Vec<Block>,
    sprint: Sprint,
    /// The cell of each of the sprint's variables, or `NONE` for a constant.
    slots: [u16; sprint::VARIABLES],
    /// How many of them are taken.
    variables: usize,
    /// The variables that have been copied from their cells.
    copies: [Input; 24],
    copied: usize,
    /// The `Tenants::version` that the plans were made for.
    version: usize,
    /// How many more plans may be refused before all are dropped, to make room for newer ones.
    patience: u8,
}

/// A quotation with its moves. After those of its elements comes one for its end.
struct Block {
    quot: Quot,
    role: Role,
    /// How many scopes deeper it is than the quotation or the loop that it is part of.
    level: u8,
    first: u16,
    /// The move of the outer block that follows it.
    after: u16,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Quotation,
    /// The block stands for a task, and has one move that starts a round. `quot` is the test.
    While,
    /// Likewise. `quot` is the body.
    Times,
}

#[derive(Clone, Copy)]
struct Move {
    /// What the element means, if that is a built-in.
    op: Option<&'static Op>,
    action: Action,
    /// The move that follows the action.
    next: u16,
    block: u8,
    level: u8,
}

/// A `u16` is the first move of a block.
#[derive(Clone, Copy)]
#[repr(u8)]
enum Action {
    None,
    /// Pushes an int, or calls a word.
    Name(Input),
    /// The `bool` is for `=` and `#`.
    Define(Input, bool),
    Bind(Input, bool),
    Compute(Operation, Inputs),
    /// Goes to the block if the test holds.
    Branch(Test, u16),
    CountDown(u16),
    /// Ends an inner block.
    Leave,
    /// Ends a block that has nothing after it.
    Return,
}

#[derive(Clone, Copy)]
enum Operation {
    Add,
    Subtract,
    Multiply,
    Quotient,
    Remainder,
}

/// `a < b`, or `a == b`.
#[derive(Clone, Copy)]
struct Test {
    inputs: Inputs,
    is_equality: bool,
}

#[derive(Clone, Copy)]
struct Inputs {
    a: Input,
    b: Input,
    pops: u8,
}

/// One of the sprint's variables or, if negative, an item counted from the top of the stack.
type Input = i8;

fn small_int(value: &Value) -> Option<i32> {
    value.as_int()?.try_into().ok().filter(|&int| int != sprint::UNKNOWN)
}

impl Plans {
    fn block_of(&self, quot: &Quot) -> Option<&Block> {
        let block = self.blocks.get(usize::from(quot.plan().get()))?;
        (block.quot.is(quot) && block.role == Role::Quotation).then_some(block)
    }

    /// The move that starts a round of a loop.
    fn head_of(&self, role: Role, quot: &Quot, body: &Quot) -> Option<u16> {
        let head = self.block_of(body)?.after;
        let block = self.blocks.get(usize::from(self.moves.get(usize::from(head))?.block))?;
        (block.role == role && block.quot.is(quot)).then_some(head)
    }
}

impl Drop for Block {
    fn drop(&mut self) {
        // Otherwise a word that each program runs once would be planned each time.
        self.quot.forget_runs();
    }
}

impl Frame {
    fn control(&mut self) -> Option<&mut Control> {
        match self {
            Frame::Task { task, .. } => (&mut **task as &mut dyn Any).downcast_mut(),
            Frame::Plain { .. } => None,
        }
    }
}

impl Vm {
    /// Actions allocate nothing, so they need only stop this often, to look for an interrupt.
    const LONGEST_SPRINT: u64 = 4096;

    pub(super) fn allow_sprints(&mut self, steps: u64) {
        self.sprint_fuel = steps.min(Vm::LONGEST_SPRINT) as u32;
    }

    /// Plans hold their quotations, so they must not outlive the program.
    pub(super) fn end_optimised_run(&mut self) {
        self.plans = None;
    }

    /// Gives back the memory that only buys speed.
    pub(super) fn shrink_optimiser(&mut self) {
        self.plans = None;
    }

    /// Goes on with the top frame: a sprint, if there is one to run, and then one step.
    pub(super) fn step_planned(&mut self) -> Result<Status> {
        let Some(start) = self.planned_move() else { return self.step() };
        let planned = self.sprint_from(start)?;
        if matches!(planned.action, Action::Return) {
            self.frames.pop();
            return Ok(Status::Paused);
        }
        let Some(meaning) = self.follow(&planned) else { return self.step() };
        if let Some(Frame::Plain { next, .. }) = self.frames.last_mut() {
            *next += 1;
        }
        self.fuel -= 1;
        self.apply_meaning(meaning).map(|()| Status::Paused)
    }

    /// The next move of the top frame, whose plan is made if it is due.
    fn planned_move(&mut self) -> Option<u16> {
        if self.plans.as_ref().is_some_and(|plans| plans.version != self.scopes.tenants.version) {
            self.plans = None;
        }
        let (frame, plans) = (self.frames.last_mut()?, self.plans.as_ref());
        if let Frame::Plain { quot, next, .. } = frame {
            if let Some(block) = plans.and_then(|plans| plans.block_of(quot)) {
                return Some(block.first + *next as u16);
            }
            let quot = (*next == 0 && quot.note_run()).then(|| quot.clone())?;
            return self.plan(Role::Quotation, &quot, &quot);
        }
        let (role, quot, body, rounds) = match frame.control()? {
            Control::While { test, body, is_testing: false, rounds } => {
                (Role::While, &*test, &*body, rounds)
            }
            Control::Times { body, rounds, .. } => (Role::Times, &*body, &*body, rounds),
            _ => return None,
        };
        if let Some(head) = plans.and_then(|plans| plans.head_of(role, quot, body)) {
            return Some(head);
        }
        *rounds = rounds.wrapping_add(1);
        let (quot, body) = (*rounds % 64 == 3).then(|| (quot.clone(), body.clone()))?;
        self.plan(role, &quot, &body)
    }

    /// Looks up the element of a move, or does it. `None` leaves that to the plain path.
    fn follow(&mut self, planned: &Move) -> Option<Next> {
        let (number, quoted) = match planned.action {
            _ if let Some(op) = planned.op => return Some(Next::Feed(Value(Repr::Builtin(op)))),
            Action::Name(number) => (number, None),
            Action::Define(number, quoted) | Action::Bind(number, quoted) => (number, Some(quoted)),
            _ => return None,
        };
        let slot = u32::from(self.plans.as_ref()?.slots[number as usize]);
        let Some(quoted) = quoted else {
            let entry = self.scopes.slot_entry(slot);
            return if entry.is_absent() { None } else { Some(Next::Feed(entry)) };
        };
        let cell = &self.scopes.cells[slot as usize];
        let depth =
            if let Action::Define(..) = planned.action { self.scopes.depth } else { cell.depth };
        // Otherwise more than the cell and the trail would have to change.
        let is_simple = if cell.depth == depth {
            cell.is_defined()
        } else {
            self.scopes.deepest_special < depth
        };
        is_simple.then_some(())?;
        self.budget
            .reserve(&mut self.scopes.trail, 1)
            .map_err(|error| self.budget.defer(error))
            .ok()?;
        let value = Binding::stored(self.pop().ok()?, quoted);
        self.scopes.define_at(slot, depth, value);
        Some(Next::Done)
    }
}

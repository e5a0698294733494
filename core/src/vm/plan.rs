//! What a build without the compiler does for speed, in a sixth of the flash.
//!
//! A quotation that runs again gets a *plan*: for each element, what it has been found to mean, or
//! a way to do a few elements from there at once. The frames stay those of the plain path, which
//! can therefore take over at any element.

use alloc::rc::Rc;
use alloc::vec::Vec;

use super::builtins::Space;
use super::run::Frame;
use super::scopes::{Binding, Epoch, Scopes};
use crate::compile::{Intrinsic, LONGEST, sigil, stores, uncontested};
use crate::value::Repr;
use crate::{Op, Quot, Result, Value, Vm};

pub(crate) struct Plan {
    /// It holds in this interpreter, for as long as no name gets or loses its cell.
    epoch: Epoch,
    version: usize,
    moves: Vec<Move>,
}

#[derive(Clone, Copy)]
enum Move {
    Unknown,
    Name(u16),
    Builtin(&'static Op),
    Store {
        slot: u16,
        defines: bool,
        quoted: bool,
    },
    Compute(Sum),
    /// `if`, `when` or `unless` after its quotations, with a test that is one sum.
    Branch(Intrinsic, Sum),
}

/// An operator on ints, with the elements before it that give its inputs.
#[derive(Clone, Copy)]
struct Sum {
    op: Intrinsic,
    inputs: [Input; 2],
    pops: u8,
    length: u8,
}

#[derive(Clone, Copy)]
enum Input {
    Int(i16),
    Cell(u16),
    /// Counted from the top, which is at 1.
    Stack(u16),
}

impl Scopes {
    fn meaning(&self, element: &Value) -> Option<Move> {
        let word = element.as_symbol()?.name();
        let slot = |name| u16::try_from(self.slot(Space::Symbol, name)?).ok();
        if word[..] == *b"return" {
            None
        } else if let Some(op) = uncontested(self, Space::Symbol, word) {
            Some(Move::Builtin(op))
        } else if let Some((op, name)) = sigil(self, word) {
            let (defines, quoted) = stores(op).filter(|_| super::is_user_name(name))?;
            Some(Move::Store { slot: slot(name)?, defines, quoted })
        } else {
            slot(word).map(Move::Name)
        }
    }

    fn role(&self, element: &Value) -> Intrinsic {
        if let Some(Move::Builtin(op)) = self.meaning(element) {
            op.role()
        } else {
            Intrinsic::None
        }
    }

    /// The sum that `elements` start with.
    fn sum(&self, elements: &[Value]) -> Option<Sum> {
        use Intrinsic::*;
        let mut inputs = [Input::Stack(2), Input::Stack(1)];
        for (named, element) in (0..3).zip(elements) {
            let input = match (element.as_int(), self.meaning(element)) {
                (Some(int), _) => Input::Int(int.try_into().ok()?),
                (_, Some(Move::Name(slot))) => Input::Cell(slot),
                (_, Some(Move::Builtin(op))) => match op.role() {
                    Dup if named == 0 => Input::Stack(1),
                    op @ (Succ | Pred) if named < 2 => {
                        let inputs = [inputs[1], Input::Int(if op == Succ { 1 } else { -1 })];
                        return Some(Sum { op: Add, inputs, pops: 1 - named, length: named + 1 });
                    }
                    op @ (Add | Subtract | Multiply | Less | Greater | AtMost | AtLeast | Equal
                    | Unequal) => {
                        return Some(Sum { op, inputs, pops: 2 - named, length: named + 1 });
                    }
                    _ => return Option::None,
                },
                _ => return Option::None,
            };
            inputs = [inputs[1], input];
        }
        Option::None
    }

    fn branch(&self, elements: &[Value]) -> Option<Move> {
        let test = elements.first()?.as_quot()?;
        let quots =
            elements.iter().take(3).take_while(|element| element.as_quot().is_some()).count();
        let op = self.role(elements.get(quots)?);
        if !matches!((quots, op), (3, Intrinsic::If) | (2, Intrinsic::When | Intrinsic::Unless)) {
            return None;
        }
        self.sum(test)
            .filter(|sum| usize::from(sum.length) == test.len())
            .map(|sum| Move::Branch(op, sum))
    }
}

impl Vm {
    /// Goes on with the frames on top for as long as their plans know how.
    #[inline(never)]
    pub(super) fn follow_plans(&mut self) -> Result<()> {
        while let Some(&Frame::Plain { ref quot, mut next, depth }) = self.frames.last() {
            let quot = quot.clone();
            let elements = &quot[..];
            let mut callee = None;
            if next < elements.len() {
                let Some(plan) = self.plan_for(&quot, next) else { return self.step_plain() };
                if self.scopes.depth != depth {
                    self.close_to(depth);
                }
                // Moves allocate nothing unasked, so only calls take fuel.
                while let Some(planned) = plan.moves.get(next).filter(|_| callee.is_none())
                    && let Some(made) = self.make_move(planned, elements, &mut next)
                {
                    callee = made;
                }
                if let Some(Frame::Plain { next: stored, .. }) = self.frames.last_mut() {
                    *stored = next;
                }
                match (&callee, plan.moves.get(next)) {
                    (None, Some(&Move::Builtin(op))) => return self.step_builtin(op),
                    (None, Some(_)) => return self.step_plain(),
                    _ => {}
                }
            }
            match callee {
                Some(quot) => {
                    self.push_frame(Frame::Plain { quot, next: 0, depth: depth + 1 })?;
                    if !self.burn() {
                        break;
                    }
                }
                None => drop(self.frames.pop()),
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn plan_for(&mut self, quot: &Quot, next: usize) -> Option<Rc<Plan>> {
        let Scopes { epoch, tenants, .. } = &self.scopes;
        let known = quot.plan();
        if let Some(plan) = &known
            && (plan.version, plan.epoch.number()) == (tenants.version, epoch.number())
        {
            return known;
        }
        self.make_plan(quot, known.is_some() || (next == 0 && quot.note_run()))
    }

    #[inline(never)]
    fn make_plan(&mut self, quot: &Quot, is_due: bool) -> Option<Rc<Plan>> {
        let Scopes { epoch, tenants, .. } = &self.scopes;
        if !is_due || quot.len() > LONGEST || self.budget.room() < self.budget.limits.headroom * 2 {
            return None;
        }
        let mut moves = self.budget.vec(quot.len()).ok()?;
        for start in 0..quot.len() {
            let (scopes, rest) = (&self.scopes, &quot[start..]);
            let found = scopes.branch(rest).or_else(|| scopes.sum(rest).map(Move::Compute));
            moves.push(found.or_else(|| scopes.meaning(&rest[0])).unwrap_or(Move::Unknown));
        }
        quot.set_plan(Rc::new(Plan { epoch: epoch.clone(), version: tenants.version, moves }));
        quot.plan()
    }

    /// Moves `next` on, and gives the quotation to run now, if any. `None` leaves all as it was.
    fn make_move(
        &mut self,
        planned: &Move,
        quot: &[Value],
        next: &mut usize,
    ) -> Option<Option<Quot>> {
        let (length, callee) = match *planned {
            Move::Unknown => (
                1,
                self.push(quot.get(*next).filter(|item| item.is_data())?.clone())
                    .ok()
                    .map(|()| None)?,
            ),
            Move::Builtin(_) => return None,
            Move::Name(slot) => match &self.scopes.cells.get(usize::from(slot))?.value {
                Value(Repr::Word(word)) => (1, Some(word.clone())),
                value => (1, self.push(value.share_data()?).ok().map(|()| None)?),
            },
            Move::Store { slot, defines, quoted } => {
                let cell = self.scopes.cells.get(usize::from(slot))?;
                let depth = if defines { self.scopes.depth } else { cell.depth };
                let is_simple = if cell.depth == depth {
                    cell.is_defined()
                } else {
                    self.scopes.deepest_special < depth
                };
                is_simple.then_some(())?;
                self.budget.reserve(&mut self.scopes.trail, 1).ok()?;
                let value = Binding::stored(self.pop().ok()?, quoted);
                self.scopes.define_at(slot.into(), depth, value);
                (1, None)
            }
            Move::Compute(ref sum) => {
                let result = self.work_out(sum).filter(|_| self.stack.free() >= sum.pops.into())?;
                if sum.pops > 0 {
                    self.stack.drop_top(sum.pops.into());
                }
                self.push(result).ok()?;
                (sum.length, None)
            }
            Move::Branch(op, ref sum) => {
                let answer = self.work_out(sum)?.as_bool()?;
                let (length, chosen) = match op {
                    Intrinsic::If => (4, Some(if answer { 1 } else { 2 })),
                    _ => (3, (answer == (op == Intrinsic::When)).then_some(1)),
                };
                (length, chosen.and_then(|offset| quot.get(*next + offset)?.as_quot().cloned()))
            }
        };
        *next += usize::from(length);
        Some(callee)
    }

    #[inline(always)]
    fn input(&self, input: Input) -> Option<i64> {
        let items = &self.stack.items;
        let value = match input {
            Input::Int(int) => return Some(int.into()),
            Input::Cell(slot) => &self.scopes.cells.get(usize::from(slot))?.value,
            Input::Stack(depth) => items.get(items.len().wrapping_sub(depth.into()))?,
        };
        if let Repr::Int(int) = value.0 { Some(int) } else { None }
    }

    fn work_out(&self, sum: &Sum) -> Option<Value> {
        let (a, b) = (self.input(sum.inputs[0])?, self.input(sum.inputs[1])?);
        Some(match sum.op {
            Intrinsic::Add => a.checked_add(b)?.into(),
            Intrinsic::Subtract => a.checked_sub(b)?.into(),
            Intrinsic::Multiply => a.checked_mul(b)?.into(),
            Intrinsic::Less => (a < b).into(),
            Intrinsic::Greater => (a > b).into(),
            Intrinsic::AtMost => (a <= b).into(),
            Intrinsic::AtLeast => (a >= b).into(),
            op => ((a == b) == (op == Intrinsic::Equal)).into(),
        })
    }
}

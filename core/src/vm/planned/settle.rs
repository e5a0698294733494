//! Between a sprint and the interpreter: copying in what it needs, and writing its work back.

use super::sprint::{BOTTOM, CALL, Counters, Entry, UNKNOWN};
use super::{Action, Move, Plans, small_int};
use crate::value::Repr;
use crate::vm::control::Control;
use crate::vm::run::Frame;
use crate::vm::scopes::Binding;
use crate::vm::stack::Stack;
use crate::{Result, Value, Vm};

impl Vm {
    /// Sprints from the top frame's next move, and gives the next move of the new top frame.
    pub(super) fn sprint_from(&mut self, start: u16) -> Result<Move> {
        let (Some(mut plans), Some(frame)) = (self.plans.take(), self.frames.last_mut()) else {
            return Ok(Move::PLAIN);
        };
        let (Frame::Plain { depth, .. } | Frame::Task { depth, .. }) = *frame;
        self.scopes.close_to(depth, &self.budget);
        let (mut at, mut outcome) = (usize::from(start), Ok(()));
        let Move { action, level, .. } = plans.moves[at];
        if !matches!(action, Action::None) {
            let left = match frame.control() {
                Some(Control::Times { left, .. }) => left,
                _ => &mut 0,
            };
            let rounds = (*left).clamp(0, Vm::LONGEST_SPRINT as i64) as u32;
            plans.sprint.counters =
                Counters { top: BOTTOM, logged: 0, base: -i32::from(level), rounds };
            plans.sprint.fuel = self.sprint_fuel;
            loop {
                at = plans.sprint.run(&plans.moves, at);
                if plans.supply(at, &self.scopes.cells, &mut self.stack).is_none() {
                    break;
                }
            }
            *left -= i64::from(rounds - plans.sprint.counters.rounds);
            outcome = self.settle(&mut plans, at);
        }
        let next = plans.moves[at];
        self.plans = Some(plans);
        outcome.map(|()| next)
    }

    /// Makes all as it would be if the plain path had come to the move `at`.
    fn settle(&mut self, plans: &mut Plans, at: usize) -> Result<()> {
        let Plans { sprint, slots, copies, copied, .. } = plans;
        let (Counters { top, logged, .. }, fuel) = (sprint.counters, sprint.fuel);
        // Each definition gets its own value in place of the one that it hides.
        for index in (0..logged).rev() {
            let Entry { variable, value, .. } = sprint.log[index];
            if variable != CALL {
                sprint.log[index].value = core::mem::replace(sprint.register(variable), value);
            }
        }
        for &number in &copies[..core::mem::take(copied)] {
            let cell = &mut self.scopes.cells[usize::from(slots[number as usize])];
            if let Repr::Int(int) = &mut cell.value.0 {
                *int = (*sprint.register(number)).into();
            }
            (*sprint.register(number), *sprint.word(number)) = (UNKNOWN, 0);
        }
        let spent = core::mem::replace(&mut self.sprint_fuel, fuel) - fuel;
        if fuel == 0 {
            self.fuel = 0;
        }

        // If any of the rest fails, the error drops the frames that it was for.
        for &int in &sprint.registers[BOTTOM..top] {
            self.push(i64::from(int))?;
        }
        for index in 0..logged {
            let Entry { value, depth, variable } = sprint.log[index];
            if variable != CALL {
                self.budget.reserve(&mut self.scopes.trail, 1)?;
                let (slot, depth) = (slots[variable as usize], self.scopes.depth + depth as u32);
                self.scopes.define_at(slot.into(), depth, i64::from(value).into());
            }
        }
        self.push_frames(plans, at)?;
        self.budget.work(spent as usize)
    }

    /// Pushes a frame for each block and each call that the sprint has entered and not left.
    fn push_frames(&mut self, plans: &Plans, mut at: usize) -> Result<()> {
        let (first, origin, mut base) =
            (self.frames.len(), self.scopes.depth, plans.sprint.counters.base);
        let mut log = plans.sprint.log.iter().take(plans.sprint.counters.logged);
        self.scopes.depth += (base + i32::from(plans.moves[at].level)) as u32;
        loop {
            let block = &plans.blocks[usize::from(plans.moves[at].block)];
            let (next, depth) = (at - usize::from(block.first), base + i32::from(block.level));
            if depth == 0 {
                if let Frame::Plain { next: stored, .. } = &mut self.frames[first - 1] {
                    *stored = next;
                }
                self.frames[first..].reverse();
                return Ok(());
            }
            let (quot, depth) = (block.quot.clone(), origin + depth as u32);
            self.push_frame(Frame::Plain { quot, next, depth })?;
            at = block.after.into();
            if block.level == 0
                && let Some(call) = log.rfind(|entry| entry.variable == CALL)
            {
                (at, base) = (call.value as usize, call.depth.into());
            }
        }
    }
}

impl Plans {
    /// Gives the sprint one thing that it lacks for the move `at`, if there is one to give.
    fn supply(&mut self, at: usize, cells: &[Binding], stack: &mut Stack) -> Option<()> {
        let (a, b) = match self.moves[at].action {
            Action::Name(number) => (number, number),
            Action::Define(..) => (-1, -1),
            Action::Bind(number, _) => (number, -1),
            Action::Compute(_, inputs) | Action::Branch(super::Test { inputs, .. }, _) => {
                (inputs.a, inputs.b)
            }
            _ => return None,
        };
        let sprint = &mut self.sprint;
        if sprint.counters.top.wrapping_add(a.min(b).min(0) as usize) < BOTTOM {
            let int = small_int(stack.items.last().filter(|_| stack.free() > 0)?)?;
            // No input is deeper than 2, so at most one item moves up.
            sprint.registers[BOTTOM + 1] = core::mem::replace(&mut sprint.registers[BOTTOM], int);
            sprint.counters.top += 1;
            stack.drop_top(1);
            return Some(());
        }
        let number = if a >= 0 && *sprint.register(a) == UNKNOWN { a } else { b };
        if *sprint.register(number) != UNKNOWN || *sprint.word(number) != 0 {
            return None;
        }
        let cell = &cells[usize::from(*self.slots.get(number as usize)?)];
        let (int, word) = match &cell.value {
            Value(Repr::Word(word)) => {
                (UNKNOWN, self.block_of(word).filter(|block| block.level == 0)?.first + 1)
            }
            value => (small_int(value).filter(|_| cell.is_defined())?, 0),
        };
        *self.copies.get_mut(self.copied)? = number;
        self.copied += 1;
        (*self.sprint.register(number), *self.sprint.word(number)) = (int, word);
        Some(())
    }
}

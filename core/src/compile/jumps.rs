//! The last pass: jumps go straight to where they lead, and what is never reached is dropped.

use super::Compiler;
use crate::code::{Instruction, Opcode, mode};
use crate::tuning::SPEED;

impl Compiler<'_> {
    pub(super) fn tidy_jumps(&mut self) {
        // Only `Loop` jumps back, so each target is final by the time it is needed.
        for at in (0..self.code.instructions.len()).rev() {
            self.thread(at);
        }
        let count = self.code.instructions.len();
        let Some(mut numbers) = self.afford(self.budget.vec::<u16>(count)) else { return };
        let (instructions, sites) = (&mut self.code.instructions, &mut self.code.sites);
        numbers.resize(instructions.len(), 0);
        let mut is_reached = true;
        for (at, instruction) in instructions.iter_mut().enumerate() {
            is_reached |= numbers[at] != 0;
            if !is_reached {
                instruction.opcode = Opcode::Nop;
            } else if instruction.opcode.jumps() {
                numbers[instruction.index()] = 1;
            }
            is_reached &= instruction.opcode.falls_through();
        }
        // The next two instructions that are kept.
        let (mut next, mut after_next) = (count, count);
        for at in (0..count).rev() {
            let (opcode, target) = (instructions[at].opcode, instructions[at].index());
            if opcode == Opcode::Jump && (at..=next).contains(&target) {
                instructions[at].opcode = Opcode::Nop;
            } else if SPEED
                && (Opcode::JumpIf..=Opcode::JumpIfAmong).contains(&opcode)
                && (next + 1..=after_next).contains(&target)
                && instructions[next].opcode == Opcode::Jump
                && numbers[at + 1..=next].iter().all(|&is_target| is_target == 0)
            {
                // A branch over a jump is the opposite branch.
                instructions[at].index = instructions[next].index.clone();
                instructions[at].mode ^= mode::NEGATED;
                (instructions[next].opcode, next) = (Opcode::Nop, at);
            } else if opcode != Opcode::Nop {
                (next, after_next) = (at, next);
            }
        }
        let mut kept = 0;
        for at in 0..instructions.len() {
            numbers[at] = kept as u16;
            if instructions[at].opcode != Opcode::Nop {
                (instructions[kept], sites[kept]) = (instructions[at].clone(), sites[at]);
                kept += 1;
            }
        }
        instructions.truncate(kept);
        sites.truncate(kept);
        for jump in instructions.iter().filter(|instruction| instruction.opcode.jumps()) {
            jump.index.set(numbers[jump.index()]);
        }
        instructions.shrink_to_fit();
        sites.shrink_to_fit();
        self.code.nodes.shrink_to_fit();
    }

    /// The first instruction that does something, from this one on.
    fn destination(&self, mut at: usize) -> usize {
        loop {
            let instruction = &self.code.instructions[at];
            at = match instruction.opcode {
                Opcode::Nop => at + 1,
                Opcode::Jump => instruction.index(),
                _ => return at,
            };
        }
    }

    fn thread(&mut self, at: usize) {
        let Instruction { opcode, to, a, .. } = self.code.instructions[at];
        let mut target = self.code.instructions[at].index();
        if opcode == Opcode::Copy && target != 0 {
            // A constant bool. If it is only tested, the test's outcome is known.
            let test_at = self.destination(at + 1);
            let test = &self.code.instructions[test_at];
            if test.opcode != Opcode::JumpIf || test.a != to || !test.has(mode::LAST_USE) {
                return;
            }
            let jumps_on = Some(!test.has(mode::NEGATED));
            let is_taken = self.scopes.cells[usize::from(a)].value.as_bool() == jumps_on;
            target = if is_taken { test.index() } else { test_at + 1 };
            self.code.instructions[at].opcode = Opcode::Jump;
        } else if !opcode.jumps() || opcode == Opcode::Loop {
            return;
        }
        let target = self.destination(target);
        let (instructions, sites) = (&mut self.code.instructions, &mut self.code.sites);
        instructions[at].index.set(target as u16);
        if instructions[at].opcode == Opcode::Jump && !instructions[target].opcode.falls_through() {
            (instructions[at], sites[at]) = (instructions[target].clone(), sites[target]);
        }
    }
}

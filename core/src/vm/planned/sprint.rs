//! A machine for 32-bit ints, which works on copies of the variables and of the top of the stack.
//!
//! It has no values to drop, no vectors to grow and no frames to push, so it is fast even when it
//! is built for size. It stops before whatever else comes, and `settle` writes its work back.

use super::{Action, Input, Move, Operation};

/// The registers are the variables, two that are always unknown, and the stack.
pub(super) const REGISTERS: usize = 128;
pub(super) const BOTTOM: usize = REGISTERS - 16;
pub(super) const VARIABLES: usize = BOTTOM - 2;
/// Marks a register whose value only the interpreter has. So `i32::MIN` is left to the plain path.
pub(super) const UNKNOWN: i32 = i32::MIN;
/// As the variable of an [`Entry`], marks a call rather than a definition.
pub(super) const CALL: i8 = -1;

/// The order of the fields gives the most used ones the shortest instructions.
#[repr(C)]
pub(super) struct Sprint {
    pub registers: [i32; REGISTERS],
    /// For a variable that means a planned word, the index of its first move plus 1; otherwise 0.
    pub words: [u16; REGISTERS],
    /// The calls in progress and what their definitions hide, oldest first.
    pub log: [Entry; 40],
    pub counters: Counters,
    pub fuel: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Counters {
    /// The first free register of the stack.
    pub top: usize,
    pub logged: usize,
    /// The depth of the running quotation's scope. That of the top frame is 0.
    pub base: i32,
    /// What is left of the `times` in the top frame, or a part of that.
    pub rounds: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    /// The int that a definition hides, or the move that follows a call.
    pub value: i32,
    /// The scope of a definition, or the caller's `base`.
    pub depth: i16,
    pub variable: i8,
}

impl Sprint {
    /// All zeros, which take no flash.
    pub const IDLE: Sprint = Sprint {
        registers: [0; _],
        words: [0; _],
        log: [Entry { value: 0, depth: 0, variable: 0 }; _],
        counters: Counters { top: 0, logged: 0, base: 0, rounds: 0 },
        fuel: 0,
    };

    #[inline(always)]
    pub fn register(&mut self, number: Input) -> &mut i32 {
        &mut self.registers[number as usize % REGISTERS]
    }

    #[inline(always)]
    pub fn word(&mut self, number: Input) -> &mut u16 {
        &mut self.words[number as usize % REGISTERS]
    }

    /// Makes moves from `at` on, and gives the first that it cannot make.
    #[inline(never)]
    pub fn run(&mut self, moves: &[Move], mut at: usize) -> usize {
        let mut runner = Runner { counters: self.counters, sprint: self };
        while let Some(next) = moves.get(at).and_then(|current| runner.make(current)) {
            at = next;
        }
        self.counters = runner.counters;
        at
    }
}

/// A sprint with its counters where they can stay in registers. `None` leaves all as it was.
struct Runner<'a> {
    sprint: &'a mut Sprint,
    counters: Counters,
}

impl Runner<'_> {
    /// Gives the move to make next.
    #[inline(always)]
    fn make(&mut self, current: &Move) -> Option<usize> {
        match current.action {
            Action::None => return None,
            Action::Name(number) => match *self.sprint.register(number) {
                UNKNOWN => return self.call(number, current),
                int => self.replace(0, int)?,
            },
            Action::Define(number, _) => self.define(number, self.depth(current))?,
            Action::Bind(number, _) => {
                let (_, int) = (self.read(number)?, self.read(-1)?);
                *self.sprint.register(number) = int;
                self.counters.top -= 1;
            }
            Action::Compute(ref operation, ref inputs) => {
                let (a, b) = (self.read(inputs.a)?, self.read(inputs.b)?);
                let result = match operation {
                    Operation::Add => a.checked_add(b),
                    Operation::Subtract => a.checked_sub(b),
                    Operation::Multiply => a.checked_mul(b),
                    Operation::Quotient => a.checked_div(b),
                    Operation::Remainder => a.checked_rem(b),
                };
                self.replace(inputs.pops, result?)?;
            }
            Action::Branch(ref test, block) => {
                let (a, b) = (self.read(test.inputs.a)?, self.read(test.inputs.b)?);
                self.counters.top -= usize::from(test.inputs.pops);
                if (a < b && !test.is_equality) || (a == b && test.is_equality) {
                    return Some(block.into());
                }
            }
            Action::CountDown(block) => {
                self.counters.rounds = self.counters.rounds.checked_sub(1)?;
                return Some(block.into());
            }
            Action::Leave => self.leave(self.depth(current))?,
            Action::Return => return self.return_to_caller(),
        }
        Some(current.next.into())
    }

    #[inline(always)]
    fn depth(&self, current: &Move) -> i32 {
        self.counters.base + i32::from(current.level)
    }

    #[inline(always)]
    fn read(&mut self, input: Input) -> Option<i32> {
        let origin = if input < 0 { self.counters.top } else { 0 };
        let int = self.sprint.registers[origin.wrapping_add(input as usize) % REGISTERS];
        if int == UNKNOWN { None } else { Some(int) }
    }

    /// Puts `int` in place of the top `pops` items.
    #[inline(always)]
    fn replace(&mut self, pops: u8, int: i32) -> Option<()> {
        let index = self.counters.top - usize::from(pops);
        *self.sprint.registers.get_mut(index)? = int;
        self.counters.top = index + 1;
        Some(())
    }

    #[inline(always)]
    fn record(&mut self, variable: i8, depth: i32, value: i32) -> Option<()> {
        *self.sprint.log.get_mut(self.counters.logged)? =
            Entry { value, depth: depth as i16, variable };
        self.counters.logged += 1;
        Some(())
    }

    #[inline(always)]
    fn call(&mut self, number: Input, current: &Move) -> Option<usize> {
        let first = usize::from(*self.sprint.word(number)).checked_sub(1)?;
        self.sprint.fuel = self.sprint.fuel.checked_sub(1)?;
        self.record(CALL, self.counters.base, current.next.into())?;
        self.counters.base = self.depth(current) + 1;
        Some(first)
    }

    #[inline(always)]
    fn define(&mut self, number: i8, depth: i32) -> Option<()> {
        // The top frame's scope is real, and may be a module or have sealed the name.
        let int = if depth == 0 { return None } else { self.read(-1)? };
        let hidden = *self.sprint.register(number);
        self.record(number, depth, hidden)?;
        *self.sprint.register(number) = int;
        self.counters.top -= 1;
        Some(())
    }

    /// Closes the scope of an inner block, unless the block is the top frame.
    #[inline(always)]
    fn leave(&mut self, depth: i32) -> Option<()> {
        self.sprint.fuel =
            if depth == 0 { return None } else { self.sprint.fuel.checked_sub(1)? };
        while let Some(&entry) = self.sprint.log.get(self.counters.logged.wrapping_sub(1))
            && i32::from(entry.depth) >= depth
        {
            *self.sprint.register(entry.variable) = entry.value;
            self.counters.logged -= 1;
        }
        Some(())
    }

    /// Closes the scopes of the running quotation, and goes back to a caller in the log.
    #[inline(always)]
    fn return_to_caller(&mut self) -> Option<usize> {
        loop {
            let index = self.counters.logged.wrapping_sub(1);
            let Entry { value, depth, variable } = *self.sprint.log.get(index)?;
            self.counters.logged = index;
            if variable < 0 {
                self.counters.base = depth.into();
                return Some(value as usize);
            }
            *self.sprint.register(variable) = value;
        }
    }
}

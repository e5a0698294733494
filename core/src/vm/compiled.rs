//! The loop that runs compiled code.
//!
//! The running frame is in local variables, and goes on the list only while another runs. The
//! depth of the current scope is likewise written only before calling out (see `calls`).

use alloc::rc::Rc;

use super::calls::Called;
use super::run::Frame;
use crate::compile::{Code, Instruction, Sink};
use crate::value::Repr;
use crate::{Quot, Result, Value, Vm};

/// A run of compiled code.
pub(super) struct Activation {
    pub code: Rc<Code>,
    /// The next instruction.
    pub next: u32,
    /// The depth of the scope of its first block.
    pub base: u32,
    /// The level of the block to go on in.
    pub level: u8,
    pub point: Point,
}

/// Where an activation has stopped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Point {
    Start,
    /// Before the next instruction, which has not begun.
    Before,
    /// In the word of the previous instruction.
    Inside,
}

impl Vm {
    /// Runs compiled frames for as long as one is on top and there is fuel.
    #[inline(never)]
    pub(super) fn run_compiled(&mut self) -> Result<()> {
        while self.fuel > 0
            && let Some(Frame::Compiled(frame)) = self.frames.pop_if(|top| top.is_compiled())
        {
            self.close_to(frame.base + u32::from(frame.level));
            if frame.code.epoch.get() != self.scopes.epoch {
                return self.resume_plainly(frame);
            }
            self.execute(frame.code, frame.next as usize, frame.base)?;
        }
        Ok(())
    }

    /// Runs `code` and the compiled words that it calls or returns to, until something else is next.
    #[inline(never)]
    fn execute(&mut self, mut code: Rc<Code>, mut next: usize, mut base: u32) -> Result<()> {
        use Instruction::*;
        let mut instructions = &code.instructions[..];
        loop {
            let Some(instruction) = instructions.get(next) else { return Ok(()) };
            next += 1;
            let mut jump_if = |answer: Option<bool>, wanted: bool, target: u32| {
                if answer? == wanted {
                    // Keeps this a branch, which is predicted, and not a select, which waits.
                    core::hint::cold_path();
                    next = target as usize;
                }
                Some(())
            };
            let done = match *instruction {
                Check(operand) => self.fetch(operand).filter(|x| x.is_data()).map(drop),
                Expect { slot, native } => self.expect(slot, &code.natives[native as usize]),
                Load { level, slot, to } => self.load(slot, base + u32::from(level), to),
                Move { access, from, to } => self.transfer(access, from, to),
                Drop(count) => {
                    self.uncover(count.into()).map(|()| self.stack.drop_top(count.into()))
                }
                Swap => self.uncover(2).map(|()| self.stack.swap()),

                Add(ref x) => self.arithmetic(x, i64::checked_add, |a, b| a + b),
                Subtract(ref x) => self.arithmetic(x, i64::checked_sub, |a, b| a - b),
                Multiply(ref x) => self.arithmetic(x, i64::checked_mul, |a, b| a * b),
                Divide(ref x) => {
                    self.floats(x.a, x.b).and_then(|(a, b)| self.put_float(x.to, a / b))
                }
                Quotient(ref x) => self.divide(x, i64::checked_div),
                Remainder(ref x) => self.divide(x, i64::checked_rem),
                Offset { by, from, to } => {
                    let sum = self.int(from).and_then(|int| int.checked_add(by.into()));
                    sum.and_then(|sum| self.put_int(to, sum))
                }
                Parity { odd, from, to } => {
                    self.answer(to, self.int(from).map(|int| int & 1 == 1), odd)
                }
                Less(wanted, ref x) => self.answer(x.to, self.is_less(x.a, x.b), wanted),
                AtMost(wanted, ref x) => self.answer(x.to, self.is_at_most(x.a, x.b), wanted),
                Equal(wanted, ref x) => self.answer(x.to, self.is_equal(x.a, x.b), wanted),
                Logic(table, ref x) => self.answer(x.to, self.look_up(table, x.a, x.b), true),
                Compute { native, to } => self.compute(&code.natives[native as usize], to),

                Define(ref store) => self.define_variable(store, base),
                Bind(ref store) => self.bind_variable(store, base),
                Update { quoted, native } => {
                    self.update_variable(&code.natives[native as usize], quoted)
                }

                Jump(target) => {
                    next = target as usize;
                    continue;
                }
                Loop(target) if self.burn() => {
                    next = target as usize;
                    continue;
                }
                CountDown(target) if self.burn() => {
                    match self.held.last_mut() {
                        Some(Value(Repr::Int(left @ 1..))) => {
                            (*left, next) = (*left - 1, target as usize)
                        }
                        _ => self.held.pop().unwrap_or_default().discard(),
                    }
                    continue;
                }
                Loop(_) | CountDown(_) => return self.pause(code, next as u32 - 1, base),
                CountUp => {
                    if let Some(Value(Repr::Int(count))) = self.held.last_mut() {
                        *count += 1;
                    }
                    continue;
                }
                JumpIf { answer, from, target } => jump_if(self.bool(from), answer, target),
                JumpIfLess(wanted, ref x) => match self.ints(x.a, x.b) {
                    Some((a, b)) => jump_if(Some(a < b), wanted, x.target),
                    None => jump_if(self.precedes(x.a, x.b, false), wanted, x.target),
                },
                JumpIfAtMost(wanted, ref x) => match self.ints(x.a, x.b) {
                    Some((a, b)) => jump_if(Some(a <= b), wanted, x.target),
                    None => jump_if(self.precedes(x.a, x.b, true), wanted, x.target),
                },
                JumpIfEqual(wanted, ref x) => match self.ints(x.a, x.b) {
                    Some((a, b)) => jump_if(Some(a == b), wanted, x.target),
                    None => jump_if(self.is_equal_in_general(x.a, x.b), wanted, x.target),
                },
                Remember => self.remember(),
                Choose { answer, keeps, target } => jump_if(self.choose(keeps), answer, target),
                Hold { is_count, access, from } => self.hold(is_count, access, from),
                PutBack => self.put_back(),
                Leave(level) => {
                    self.close_to(base + u32::from(level));
                    continue;
                }

                Call { level, .. }
                | Dequote { level, .. }
                | Member { level, .. }
                | Builtin { level, .. }
                | Evaluate(level)
                | Escape(level) => {
                    let callee = match *instruction {
                        Call { slot, .. } => self.callee(slot),
                        _ => None,
                    };
                    let (callee, depth) = match callee {
                        Some(callee) => (callee, base + u32::from(level)),
                        None => {
                            match self.call_out(&code, next as u32, base, level, instruction)? {
                                Called::Done => continue,
                                Called::Enter(callee) => (callee, self.scopes.depth),
                                Called::Suspended => return Ok(()),
                            }
                        }
                    };
                    let caller = core::mem::replace(&mut code, callee);
                    let frame = Activation {
                        code: caller,
                        next: next as u32,
                        base,
                        level,
                        point: Point::Inside,
                    };
                    self.frames.push(Frame::Compiled(frame));
                    (instructions, next, base) = (&code.instructions, 0, depth + 1);
                    continue;
                }
                Return => {
                    let depth = match self.frames.last_mut() {
                        Some(Frame::Compiled(caller))
                            if caller.code.epoch.get() == self.scopes.epoch =>
                        {
                            core::mem::swap(&mut code, &mut caller.code);
                            (instructions, next, base) =
                                (&code.instructions, caller.next as usize, caller.base);
                            let depth = base + u32::from(caller.level);
                            if let Some(Frame::Compiled(Activation { code, .. })) =
                                self.frames.pop()
                            {
                                drop(code);
                            }
                            depth
                        }
                        Some(Frame::Task { task, depth }) if self.fuel > 0 => {
                            if !task.again(&mut self.stack) {
                                return Ok(());
                            }
                            (self.fuel, next) = (self.fuel - 1, 0);
                            *depth
                        }
                        _ => return Ok(()),
                    };
                    self.close_to(depth);
                    continue;
                }
            };
            if done.is_none() {
                return self.miss(code, next as u32, base);
            }
        }
    }

    /// Takes a step of fuel, if there is one.
    #[inline(always)]
    fn burn(&mut self) -> bool {
        self.fuel -= 1;
        self.fuel >= 0
    }

    #[inline(always)]
    pub(super) fn close_to(&mut self, depth: u32) {
        self.scopes.close_to(depth, &self.budget);
    }

    #[inline(always)]
    fn answer(&mut self, to: Sink, found: Option<bool>, wanted: bool) -> Option<()> {
        self.put_bool(to, found? == wanted)
    }

    /// The code of the word in a cell, if it can be entered at once.
    #[inline(always)]
    fn callee(&mut self, slot: u32) -> Option<Rc<Code>> {
        let can_enter = self.can_enter();
        match &self.scopes.cells.get(slot as usize)?.value.0 {
            Repr::Word(quot) if can_enter => self.valid_code(quot),
            _ => None,
        }
    }

    /// Takes the fuel for a call, and tells whether there is room for its caller's frame.
    #[inline(always)]
    pub(super) fn can_enter(&mut self) -> bool {
        self.burn() && self.frames.len() != self.frames.capacity()
    }

    #[inline(always)]
    pub(super) fn valid_code(&self, quot: &Quot) -> Option<Rc<Code>> {
        quot.code().filter(|code| code.epoch.get() == self.scopes.epoch)
    }
}

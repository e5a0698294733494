//! The loop that runs compiled code.
//!
//! The running frame is in local variables, and goes on the list only while another runs. The
//! depth of the current scope is likewise written only before calling out (see `calls`).

mod calls;
mod cells;
mod fallback;
mod members;
mod natives;
mod operands;
mod operators;
pub(crate) mod shortcuts;

use alloc::rc::Rc;

use super::run::Frame;
use crate::compile::{Code, Instruction, Sink};
use crate::value::Repr;
use crate::{Quot, Result, Value, Vm};
use calls::Called;
pub(crate) use cells::{Doubt, Epoch};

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
            if frame.code.epoch.get() != self.scopes.epoch.number() {
                return self.resume_plainly(frame);
            }
            self.execute(frame.code, frame.next as usize, frame.base)?;
        }
        Ok(())
    }

    /// Runs `code`, and the compiled words that it calls or returns to, until anything else comes.
    #[inline(never)]
    fn execute(&mut self, mut code: Rc<Code>, mut next: usize, mut base: u32) -> Result<()> {
        use Instruction::*;
        let mut shortcuts = &code.shortcuts[..];
        loop {
            next = self.take_shortcuts(shortcuts, next as u32, base) as usize;
            let Some(instruction) = code.instructions.get(next) else { return Ok(()) };
            next += 1;
            let mut jump_if = |answer: Option<bool>, wanted: bool, target: u32| {
                if answer? == wanted {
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

                Add(ref x) => self.arithmetic(x, Some(i64::checked_add), Some(|a, b| a + b)),
                Subtract(ref x) => self.arithmetic(x, Some(i64::checked_sub), Some(|a, b| a - b)),
                Multiply(ref x) => self.arithmetic(x, Some(i64::checked_mul), Some(|a, b| a * b)),
                Divide(ref x) => self.arithmetic(x, None, Some(|a, b| a / b)),
                Quotient(ref x) => self.arithmetic(x, Some(i64::checked_div), None),
                Remainder(ref x) => self.arithmetic(x, Some(i64::checked_rem), None),
                Offset { by, from, to } => {
                    let sum = self.int(from).and_then(|int| int.checked_add(by.into()));
                    sum.and_then(|sum| self.put(to, sum.into()))
                }
                Parity { odd, from, to } => {
                    self.answer(to, self.int(from).map(|int| int & 1 == 1), odd)
                }
                Less(wanted, ref x) => self.answer(x.to, self.precedes(x.a, x.b, false), wanted),
                AtMost(wanted, ref x) => self.answer(x.to, self.precedes(x.a, x.b, true), wanted),
                Equal(wanted, ref x) => self.answer(x.to, self.is_equal(x.a, x.b), wanted),
                Logic(table, ref x) => self.answer(x.to, self.look_up(table, x.a, x.b), true),
                Gather { list, to } => self.gather(&code.lists[list as usize], to),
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
                JumpIfLess(wanted, x) => jump_if(self.precedes(x.a, x.b, false), wanted, x.target),
                JumpIfAtMost(wanted, x) => jump_if(self.precedes(x.a, x.b, true), wanted, x.target),
                JumpIfEqual(wanted, x) => jump_if(self.is_equal(x.a, x.b), wanted, x.target),
                JumpIfOdd { answer, from, target } => {
                    jump_if(self.int(from).map(|int| int & 1 == 1), answer, target)
                }
                JumpIfLogic(table, x) => jump_if(self.look_up(table, x.a, x.b), true, x.target),
                Remember => self.remember(),
                Choose { answer, keeps, target } => jump_if(self.choose(keeps), answer, target),
                Hold { is_count, access, from } => self.hold(is_count, access, from),
                PutBack => self.put_back(),
                Leave(level) => {
                    self.close_to(base + u32::from(level));
                    continue;
                }

                Escape { is_direct: true, .. }
                    if matches!(self.frames.last(), Some(Frame::Operator { .. })) =>
                {
                    // The last instruction is a return.
                    next = shortcuts.len() - 1;
                    continue;
                }
                Call { level, .. }
                | Dequote { level, .. }
                | Member { level, .. }
                | Builtin { level, .. }
                | Evaluate(level)
                | Escape { level, .. } => {
                    let (callee, depth) = match *instruction {
                        Call { slot, .. } if let Some(callee) = self.callee(slot) => {
                            (callee, base + u32::from(level))
                        }
                        Dequote { from, .. } if let Some(callee) = self.quoted_callee(from) => {
                            (callee, base + u32::from(level))
                        }
                        Call { slot, .. }
                            if let Some(body) =
                                self.enter_operator(slot, &code, next as u32, base, level) =>
                        {
                            code = body;
                            (shortcuts, next, base) =
                                (&code.shortcuts, 0, base + u32::from(level) + 2);
                            continue;
                        }
                        _ => match self.call_out(&code, next as u32, base, level, instruction)? {
                            Called::Done => continue,
                            Called::Enter(callee) => (callee, self.scopes.depth),
                            Called::Suspended => return Ok(()),
                        },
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
                    (shortcuts, next, base) = (&code.shortcuts, 0, depth + 1);
                    continue;
                }
                Return => {
                    if let Some(Frame::Operator { .. }) = self.frames.last() {
                        // If it ends, the frame below is compiled, and is returned to in turn.
                        self.leave_operator();
                    }
                    let depth = match self.frames.last_mut() {
                        Some(Frame::Compiled(caller))
                            if caller.code.epoch.get() == self.scopes.epoch.number() =>
                        {
                            let Some(caller) = self.pop_caller() else { return Ok(()) };
                            code = caller.code;
                            (shortcuts, next, base) =
                                (&code.shortcuts, caller.next as usize, caller.base);
                            base + u32::from(caller.level)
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
                // These have only a shortcut, which has declined.
                ExpectWord { .. } | ExpectMember { .. } | Link { .. } => None,
            };
            if done.is_none() {
                return self.miss(code, next as u32, base);
            }
        }
    }

    /// Pops the top frame, which must be compiled. Code to drop any other kind would make rustc
    /// copy the frame through memory, which stalls the processor.
    #[inline(always)]
    fn pop_caller(&mut self) -> Option<Activation> {
        match self.frames.pop() {
            Some(Frame::Compiled(caller)) => Some(caller),
            other => {
                debug_assert!(false, "the caller is not compiled");
                core::mem::forget(other);
                None
            }
        }
    }

    /// Takes a step of fuel, if there is one.
    #[inline(always)]
    pub(super) fn burn(&mut self) -> bool {
        self.fuel -= 1;
        self.fuel >= 0
    }

    #[inline(always)]
    pub(super) fn close_to(&mut self, depth: u32) {
        self.scopes.close_to(depth, &self.budget);
    }

    #[inline(always)]
    fn answer(&mut self, to: Sink, found: Option<bool>, wanted: bool) -> Option<()> {
        self.put(to, (found? == wanted).into())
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

    /// The code of the quotation in a cell, if it can be entered at once.
    #[inline(always)]
    fn quoted_callee(&mut self, from: crate::compile::Operand) -> Option<Rc<Code>> {
        let can_enter = self.can_enter();
        self.valid_code(
            self.scopes.cells.get(from.0 as usize).filter(|_| can_enter)?.value.as_quot()?,
        )
    }

    /// Takes the fuel for a call, and tells whether there is room for its caller's frame.
    #[inline(always)]
    pub(super) fn can_enter(&mut self) -> bool {
        self.burn() && self.frames.len() != self.frames.capacity()
    }

    #[inline(always)]
    pub(super) fn valid_code(&self, quot: &Quot) -> Option<Rc<Code>> {
        let code = quot.code()?;
        if code.epoch.get() == self.scopes.epoch.number() { Some(code) } else { None }
    }
}

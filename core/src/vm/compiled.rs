//! The loop that runs compiled code.
//!
//! The running frame is in local variables, and goes on the list only while another runs. The
//! depth of the current scope is likewise written only before calling out.

use alloc::rc::Rc;

use super::run::Frame;
use crate::compile::{Code, Instruction, Sink};
use crate::value::Repr;
use crate::{Next, Op, Quot, Result, Value, Vm};

/// A run of compiled code.
pub(super) struct Activation {
    pub code: Rc<Code>,
    /// The next instruction.
    pub next: u32,
    /// The depth of the scope of its first block.
    pub base: u32,
    /// The depth of the scope to go on in.
    pub depth: u32,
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

/// Why the instructions of one code have stopped.
enum Exit {
    Enter {
        callee: Rc<Code>,
        level: u8,
    },
    /// Something is to be done with this activation on the list.
    Perform {
        next: Result<Next>,
        level: u8,
    },
    Evaluate {
        level: u8,
    },
    Escape {
        level: u8,
    },
    Pause,
    Miss,
    Return,
}

impl Vm {
    /// Runs compiled frames for as long as one is on top and there is fuel.
    pub(super) fn run_compiled(&mut self) -> Result<()> {
        while self.fuel > 0
            && let Some(Frame::Compiled(frame)) = self.frames.pop_if(|top| top.is_compiled())
        {
            self.scopes.close_to(frame.depth, &self.budget);
            if frame.code.epoch.get() != self.scopes.epoch {
                return self.resume_plainly(frame);
            }
            let (mut code, mut next, mut base) = (frame.code, frame.next as usize, frame.base);
            loop {
                let exit = self.execute(&code, &mut next, base);
                let stop = |code, level: u8, point| {
                    let (next, depth) = (next as u32, base + u32::from(level));
                    Activation { code, next, base, depth, point }
                };
                match exit {
                    Exit::Enter { callee, level } => {
                        let caller =
                            stop(core::mem::replace(&mut code, callee), level, Point::Inside);
                        (next, base) = (0, caller.depth + 1);
                        self.suspend(caller)?;
                    }
                    Exit::Return => match self.frames.last_mut() {
                        Some(Frame::Task { task, depth }) => {
                            let depth = *depth;
                            self.fuel -= 1;
                            if self.fuel <= 0 || !task.again(&mut self.stack) {
                                return Ok(());
                            }
                            self.scopes.close_to(depth, &self.budget);
                            next = 0;
                        }
                        _ => break,
                    },
                    Exit::Perform { next, level } => {
                        self.suspend(stop(code, level, Point::Inside))?;
                        self.perform(next?)?;
                        break;
                    }
                    Exit::Evaluate { level } => {
                        self.scopes.depth = base + u32::from(level);
                        self.suspend(stop(code, level, Point::Inside))?;
                        self.evaluate_current_word()?;
                        break;
                    }
                    Exit::Escape { level } => {
                        self.suspend(stop(code, level, Point::Inside))?;
                        return self.escape();
                    }
                    Exit::Pause => {
                        let level = code
                            .nesting(code.sites[next].block)
                            .next()
                            .map_or(0, |block| block.level);
                        return self.suspend(stop(code, level, Point::Before));
                    }
                    Exit::Miss => return self.miss(stop(code, 0, Point::Inside)),
                }
            }
        }
        Ok(())
    }

    /// Puts the running activation on the list.
    #[inline(always)]
    fn suspend(&mut self, frame: Activation) -> Result<()> {
        if self.frames.len() == self.frames.capacity()
            && let Err(error) = self.grow_frames()
        {
            self.abandon(&frame, &error);
            return Err(error);
        }
        self.frames.push(Frame::Compiled(frame));
        Ok(())
    }

    /// Runs instructions from `next` on, and leaves that at the one to go on with.
    #[inline(always)]
    fn execute(&mut self, code: &Code, next: &mut usize, base: u32) -> Exit {
        use Instruction::*;
        let instructions = &code.instructions[..];
        let depth = |level: u8| base + u32::from(level);
        loop {
            let Some(instruction) = instructions.get(*next) else { return Exit::Return };
            *next += 1;
            let mut jump_if = |is_taken: Option<bool>, target: u32| {
                is_taken.map(|is_taken| {
                    if is_taken {
                        // A branch, which is predicted, rather than a select, which waits.
                        core::hint::cold_path();
                        *next = target as usize;
                    }
                })
            };
            let done = match *instruction {
                Check(operand) => self.fetch(operand).filter(|value| value.is_data()).map(drop),
                Expect { slot, native } => {
                    let expected = Value(Repr::Builtin(code.natives[native as usize].op));
                    self.scopes.cells[slot as usize].value.is_identical(&expected).then_some(())
                }
                Move { access, from, to } => self.take(access, from).and_then(|x| self.put(to, x)),
                Drop(count) => {
                    let uncovered = self.stack.uncover(count.into(), &self.budget);
                    uncovered.ok().map(|()| self.stack.drop_top(count.into()))
                }
                Swap => self.stack.swap(&self.budget).ok(),

                Add(x) => self.arithmetic(x, |a, b| int(a.checked_add(b)), |a, b| Some(a + b)),
                Subtract(x) => self.arithmetic(x, |a, b| int(a.checked_sub(b)), |a, b| Some(a - b)),
                Multiply(x) => self.arithmetic(x, |a, b| int(a.checked_mul(b)), |a, b| Some(a * b)),
                Divide(x) => self.arithmetic(
                    x,
                    |a, b| Some((a as f64 / b as f64).into()),
                    |a, b| Some(a / b),
                ),
                Quotient(x) => self.arithmetic(x, |a, b| int(a.checked_div(b)), |_, _| None),
                Remainder(x) => self.arithmetic(x, |a, b| int(a.checked_rem(b)), |_, _| None),
                Offset { by, from, to } => {
                    let sum = self.fetch(from).and_then(|x| x.as_int()?.checked_add(by.into()));
                    sum.and_then(|sum| self.put(to, sum.into()))
                }
                Parity { odd, from, to } => {
                    let is_odd = self.fetch(from).and_then(Value::as_int).map(|int| int & 1 == 1);
                    self.put_answer(to, is_odd, odd)
                }
                Less(answer, x) => self.put_answer(x.to, self.is_less(x.a, x.b), answer),
                AtMost(answer, x) => self.put_answer(x.to, self.is_at_most(x.a, x.b), answer),
                Equal(answer, x) => self.put_answer(x.to, self.is_equal(x.a, x.b), answer),
                Logic(table, x) => {
                    let bit = |operand| self.fetch(operand)?.as_bool().map(u8::from);
                    let row = bit(x.a).zip(bit(x.b)).map(|(a, b)| table >> (2 * a + b) & 1 == 1);
                    self.put_answer(x.to, row, true)
                }
                Compute { native, to } => self.compute(&code.natives[native as usize], to),

                Define(store) => self.define_variable(store, depth(store.level)),
                Bind(store) => self.bind_variable(store, depth(store.level)),
                Update { quoted, native } => {
                    self.update_variable(&code.natives[native as usize], quoted)
                }

                Jump(target) => {
                    *next = target as usize;
                    continue;
                }
                Loop(_) | CountDown(_) | Call { .. } if self.fuel <= 0 => {
                    *next -= 1;
                    return Exit::Pause;
                }
                Loop(target) => {
                    self.fuel -= 1;
                    *next = target as usize;
                    continue;
                }
                CountDown(target) => {
                    self.fuel -= 1;
                    match self.held.last_mut() {
                        Some(Value(Repr::Int(left @ 1..))) => {
                            (*left, *next) = (*left - 1, target as usize)
                        }
                        _ => drop(self.held.pop()),
                    }
                    continue;
                }
                JumpIf { answer, from, target } => jump_if(
                    self.fetch(from).and_then(Value::as_bool).map(|is| is == answer),
                    target,
                ),
                JumpIfLess(answer, x) => {
                    jump_if(self.is_less(x.a, x.b).map(|is| is == answer), x.target)
                }
                JumpIfAtMost(answer, x) => {
                    jump_if(self.is_at_most(x.a, x.b).map(|is| is == answer), x.target)
                }
                JumpIfEqual(answer, x) => {
                    jump_if(self.is_equal(x.a, x.b).map(|is| is == answer), x.target)
                }
                Remember => self.remember_stack().ok(),
                Choose { answer, keeps, target } => {
                    jump_if(self.stack.choose(keeps, &self.budget).map(|is| is == answer), target)
                }
                Hold { is_count, access, from } => self.hold(is_count, access, from),
                PutBack => self.budget.reserve(&mut self.stack.items, 1).ok().map(|()| {
                    self.stack.items.push(self.held.pop().unwrap_or_default());
                }),
                Leave(level) => {
                    self.scopes.close_to(depth(level), &self.budget);
                    continue;
                }

                Call { is_general, level, slot } => {
                    self.fuel -= 1;
                    if let Repr::Word(quot) = &self.scopes.cells[slot as usize].value.0
                        && let Some(callee) = self.valid_code(quot)
                    {
                        return Exit::Enter { callee, level };
                    }
                    match self.call_slot(slot, is_general, level, depth(level)) {
                        Some(exit) => return exit,
                        None => continue,
                    }
                }
                Builtin { rebinds, level, op } => {
                    let rebinder = if rebinds { code.word_after(*next - 1) } else { None };
                    match self.call_from_code(op, rebinder, level, depth(level)) {
                        Some(exit) => return exit,
                        None => continue,
                    }
                }
                Evaluate(level) => return Exit::Evaluate { level },
                Escape(level) => return Exit::Escape { level },
                Return => return Exit::Return,
            };
            if done.is_none() {
                return Exit::Miss;
            }
        }
    }

    #[inline(always)]
    fn put_answer(&mut self, to: Sink, found: Option<bool>, wanted: bool) -> Option<()> {
        self.put(to, (found? == wanted).into())
    }

    #[inline(always)]
    pub(super) fn valid_code(&self, quot: &Quot) -> Option<Rc<Code>> {
        quot.code().filter(|code| code.epoch.get() == self.scopes.epoch)
    }

    /// Evaluates a name that is not simply a compiled word. Gives `None` if that is all done.
    #[inline(never)]
    fn call_slot(&mut self, slot: u32, is_general: bool, level: u8, depth: u32) -> Option<Exit> {
        self.scopes.depth = depth;
        let entry = self.scopes.slot_entry(slot);
        let next = match entry.0 {
            _ if entry.is_data() => self.push(entry).map(|()| Next::Done),
            Repr::Word(quot) => Ok(Next::Run(quot)),
            Repr::Operator(_) | Repr::Published(_) => Ok(Next::Feed(entry)),
            _ if is_general => return Some(Exit::Evaluate { level }),
            _ => return Some(Exit::Miss),
        };
        self.exit_for(next, level)
    }

    #[inline(never)]
    fn call_from_code(
        &mut self,
        op: &'static Op,
        rebinder: Option<&Value>,
        level: u8,
        depth: u32,
    ) -> Option<Exit> {
        self.scopes.depth = depth;
        self.fuel -= 1;
        let epoch = self.scopes.epoch;
        let next = self.call_builtin(op, rebinder);
        if self.scopes.epoch != epoch || self.scopes.depth != depth {
            return Some(Exit::Perform { next, level });
        }
        self.exit_for(next, level)
    }

    #[inline(always)]
    fn exit_for(&mut self, next: Result<Next>, level: u8) -> Option<Exit> {
        match next {
            Ok(Next::Done) => None,
            Ok(Next::Run(quot))
                if self.fuel > 0
                    && let Some(callee) = self.valid_code(&quot) =>
            {
                Some(Exit::Enter { callee, level })
            }
            next => Some(Exit::Perform { next, level }),
        }
    }
}

#[inline(always)]
fn int(result: Option<i64>) -> Option<Value> {
    result.map(Value::from)
}

//! The instructions that call out of compiled code, to anything but another compiled word.

use alloc::rc::Rc;

use super::{Activation, Point};
use crate::compile::{Access, Code, Instruction, Operand};
use crate::value::Repr;
use crate::vm::builtins::Space;
use crate::vm::run::Frame;
use crate::{Next, Result, Value, Vm};

/// What has become of a call.
pub(super) enum Called {
    /// It is over.
    Done,
    /// It is for the caller to enter this code, in a scope on top of the current one.
    Enter(Rc<Code>),
    /// The caller, or what stands for it, is on the list of frames.
    Suspended,
}

impl Vm {
    #[inline(never)]
    pub(super) fn call_out(
        &mut self,
        code: &Rc<Code>,
        next: u32,
        base: u32,
        level: u8,
        instruction: &Instruction,
    ) -> Result<Called> {
        let depth = base + u32::from(level);
        self.scopes.depth = depth;
        let entry = match *instruction {
            Instruction::Call { slot, .. } => Ok(self.scopes.slot_entry(slot)),
            Instruction::Dequote { from, .. } => {
                match self.operand_if(from, |x| x.as_quot().is_some()) {
                    Some(Value(Repr::Quot(quot))) => Ok(Value(Repr::Word(quot))),
                    _ => return self.miss(code.clone(), next, base).map(|()| Called::Suspended),
                }
            }
            Instruction::Member { slot, from, .. } => self.member(slot, from),
            _ => Ok(Value::ABSENT),
        };
        self.pay_for_walks();
        // `None` leaves the word to the plain path.
        let outcome = match entry {
            Ok(Value(Repr::Word(quot))) => match self.valid_code(&quot) {
                Some(callee) if self.can_enter() => return Ok(Called::Enter(callee)),
                _ => Some(Ok(Next::Run(quot))),
            },
            Ok(value) if value.is_data() => Some(self.push(value).map(|()| Next::Done)),
            Ok(Value(Repr::Absent)) => match *instruction {
                Instruction::Builtin { rebinds, op, .. } => {
                    let rebinder = if rebinds { code.word_after(next as usize - 1) } else { None };
                    Some(self.call_builtin(op, rebinder))
                }
                _ => None,
            },
            // A built-in may look at the frames, and is called with this one among them.
            entry => Some(entry.map(Next::Feed)),
        };
        self.fuel -= 1;
        if matches!(outcome, Some(Ok(Next::Done))) && self.scopes.epoch.number() == code.epoch.get()
        {
            self.close_to(depth);
            return Ok(Called::Done);
        }
        self.suspend(Activation { code: code.clone(), next, base, level, point: Point::Inside })?;
        match (outcome, instruction) {
            (Some(outcome), _) => self.perform(outcome?)?,
            (None, Instruction::Escape { .. }) => self.escape()?,
            (None, _) => self.evaluate_current_word()?,
        }
        Ok(Called::Suspended)
    }

    /// A variable's value, or the top item popped, if it is of the right kind.
    #[inline(always)]
    fn operand_if(&mut self, from: Operand, is_right: impl Fn(&Value) -> bool) -> Option<Value> {
        is_right(self.fetch(from)?).then_some(())?;
        self.take(if from.0 < 0 { Access::Pop } else { Access::Clone }, from)
    }

    /// Links the module of `^name` or `*module/name`, and gives the entry; absent if the operand
    /// is no module.
    #[inline(always)]
    fn member(&mut self, slot: u32, from: Operand) -> Result<Value> {
        let is_module = |value: &Value| matches!(value.0, Repr::Module(_));
        let Some(Value(Repr::Module(module))) = self.operand_if(from, is_module) else {
            return Ok(Value::ABSENT);
        };
        self.scopes.link(module, false, &self.budget)?;
        let entry = self.scopes.slot_entry(slot);
        match self.scopes.name(slot) {
            Some(name) if entry.is_absent() => Err(crate::vm::undefined(Space::Symbol, name)),
            _ => Ok(entry),
        }
    }

    /// Puts the running activation on the list.
    #[inline(always)]
    fn suspend(&mut self, frame: Activation) -> Result<()> {
        if self.frames.len() == self.frames.capacity() {
            self.grow_frames().inspect_err(|error| self.abandon(&frame, error))?;
        }
        self.frames.push(Frame::Compiled(frame));
        Ok(())
    }

    /// Stops before the jump back of a loop, as the fuel is spent.
    #[cold]
    #[inline(never)]
    pub(super) fn pause(&mut self, code: Rc<Code>, next: u32, base: u32) -> Result<()> {
        let level =
            code.nesting(code.sites[next as usize].block).next().map_or(0, |block| block.level);
        self.suspend(Activation { code, next, base, level, point: Point::Before })
    }

    /// Does `return`, without an error if no task stands between it and its operator.
    fn escape(&mut self) -> Result<()> {
        let is_task = |frame: &Frame| !matches!(frame, Frame::Plain { .. } | Frame::Compiled(_));
        let task = self.frames_outward().position(is_task).map(|far| self.frames.len() - 1 - far);
        let Some(call) = task.filter(|&index| self.frames[index].is_operator_call()) else {
            return Err(self.return_error());
        };
        while self.frames.len() > call + 1 {
            if let Some(Frame::Compiled(frame)) = self.frames.pop()
                && !self.held.is_empty()
            {
                self.release(&frame);
            }
        }
        self.stack.abandon(call + 1);
        Ok(())
    }
}

//! From compiled code back to the plain path: after a miss, and when an error comes through.

use alloc::vec::Vec;
use core::mem::take;

use super::cells::{get, put};
use super::{Activation, Failure, State};
use crate::code::{Code, Entry, Opcode, Operand, Role, Storage};
use crate::op::Combinator;
use crate::tuning::SPEED;
use crate::value::Repr;
use crate::vm::run::Frame;
use crate::vm::tasks::{Control, Try};
use crate::{Error, ErrorKind, Next, Result, Symbol, Value, Vm};

impl Activation {
    /// The word that it is evaluating, and the elements after that.
    pub(in crate::vm) fn current_elements(&self) -> &[Value] {
        self.code.current_elements(self.at.into())
    }

    fn control(&self) -> impl Iterator<Item = Entry> {
        self.code.control(self.at.into())
    }

    /// Whether it is inside a task of this kind.
    pub(in crate::vm) fn is_inside(&self, wanted: Combinator) -> bool {
        self.control().any(|entry| matches!(entry.role, Role::Task(kind, _) if kind == wanted))
    }

    /// Adds its words to the trace of an error, up to the innermost `try` if `is_caught`.
    fn trace(&self, error: &Error, is_caught: bool) {
        let is_inside =
            |entry: &Entry| !is_caught || !matches!(entry.role, Role::Task(Combinator::Try, _));
        for entry in self.control().take_while(is_inside) {
            let word: Option<&Symbol> =
                self.code.elements(entry).first().and_then(Value::as_symbol);
            word.into_iter().for_each(|word| error.passed(word));
        }
    }
}

impl Vm {
    /// Hands over to the plain path, and sees to it that the same failure does not come again.
    #[cold]
    #[inline(never)]
    pub(super) fn give_up(&mut self, frame: Activation, failure: Failure) -> Result<()> {
        let revealed = match failure {
            Failure::Missed { revealed } => {
                self.blame(&frame);
                revealed
            }
            Failure::Outdated => 0,
        };
        self.discard(&frame.code);
        // Frames below one that is revealed are so too, so this fails only if none of its locals is.
        if let Err(error) = self.reveal() {
            self.pause(frame);
            return Err(error);
        }
        self.deoptimise(frame, revealed)
    }

    /// Counts a miss against the innermost word that can still be compiled more cautiously.
    fn blame(&mut self, frame: &Activation) {
        let words = frame.control().filter_map(|entry| frame.code.elements(entry).first());
        let mut words = words.filter(|word| word.as_symbol().is_some()).peekable();
        let missed = &frame.code.instructions[usize::from(frame.at)];
        if SPEED
            && matches!(missed.opcode, Opcode::GetField | Opcode::CheckSame | Opcode::Check)
            && let (Some(word), Some(receiver)) = (words.peek(), get(&self.scopes.cells, missed.a))
            && self.engine.failures.sample(word, receiver, &self.budget)
        {
            return;
        }
        for culprit in words.chain(frame.code.source()) {
            if self.engine.failures.add(culprit, &self.budget) {
                break;
            }
        }
    }

    /// Replaces an activation whose values are in the registers by the frames that it stands for.
    fn deoptimise(&mut self, frame: Activation, revealed: u16) -> Result<()> {
        self.engine.statistics.deoptimisations += 1;
        let outcome = self.forced(|vm| vm.rebuild(&frame, revealed));
        self.scopes.clear_registers();
        self.retire(frame.code);
        outcome
    }

    fn rebuild(&mut self, frame: &Activation, mut revealed: u16) -> Result<()> {
        let (code, mut entries) = (&*frame.code, Vec::new());
        let site = code.sites[usize::from(frame.at)];
        // All are read first, since a local may come to shadow a variable whose value is borrowed.
        for Entry { role, value } in code.entries(site.stack).chain(code.entries(site.control)) {
            self.budget.push(&mut entries, (role, self.value_of(code, value)))?;
        }
        let mut marks = entries.iter().filter(|(role, _)| *role == Role::Mark).count();
        let (mut parts, mut saved) = ([Value::NULL; Combinator::PARTS], 0);
        self.scopes.depth = frame.depth;
        while let Some((role, value)) = entries.pop() {
            let depth = self.scopes.depth;
            match (role, value) {
                (Role::Item | Role::Scratch, value) => self.push(value)?,
                (Role::Scope, _) => self.enter_scope(),
                (Role::Link(_), mut scope) if SPEED => {
                    scope.settle(&self.budget)?;
                    let module = match scope.0 {
                        Repr::Module(module) => module,
                        _ => self.new_module([scope.as_dict().cloned(), None], None)?,
                    };
                    self.scopes.link(module, false, &self.budget)?;
                }
                (Role::Local(_), _) if revealed > 0 => revealed -= 1,
                (Role::Local(name), value) => {
                    self.budget.reserve(&mut self.scopes.trail, 1)?;
                    self.scopes.define_at(name.into(), depth, value);
                }
                (Role::Frame { index, is_started }, Value(Repr::Quot(quot))) => {
                    let next = usize::from(index) + usize::from(is_started);
                    self.budget.push(&mut self.frames, Frame::Plain { quot, next, depth })?;
                }
                (Role::Part(number), mut value) => {
                    value.settle(&self.budget)?;
                    parts[usize::from(number)] = value;
                }
                (Role::Task(kind, phase), _) => {
                    if let Next::Task(task) = Control::resumed(kind, phase, take(&mut parts)) {
                        self.budget.push(&mut self.frames, Frame::Task { task, depth })?;
                    }
                }
                (Role::Saved, value) => {
                    self.push(value)?;
                    saved += 1;
                }
                (Role::Snapshot, _) => {
                    self.remember_stack()?;
                    self.replace_top(take(&mut saved), &[])?;
                }
                (Role::Isolation, _) => {
                    self.isolate_stack()?;
                    saved = 0;
                }
                (Role::Mark, _) => {
                    marks -= 1;
                    self.stack.hand_over_mark(marks, self.frames.len());
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn value_of(&self, code: &Code, operand: Operand) -> Value {
        let (cells, index) = (&self.scopes.cells, usize::from(operand.index));
        let value = match operand.storage {
            Storage::Constant => code.constants.get(index),
            Storage::Register => self
                .scopes
                .registers()
                .get(code.register_number(operand.index))
                .and_then(|&it| get(cells, it)),
            Storage::Variable => get(cells, operand.index),
        };
        value.cloned().unwrap_or_default()
    }

    /// Lets an error into an activation that has left the list. It either gives the error back, with
    /// its words in the trace or its frames on the list, or catches it and runs on.
    #[cold]
    pub(in crate::vm) fn unwind_compiled(
        &mut self,
        mut frame: Activation,
        error: Error,
    ) -> Result<()> {
        let kind = error.kind();
        let is_handled = !kind.is_final() && frame.is_inside(Combinator::Try)
            || kind == ErrorKind::Return && frame.is_inside(Combinator::Operator);
        if frame.state != State::Revealed {
            self.scopes.close_to(frame.depth, &self.budget);
        }
        let mut revealed = 0;
        if frame.state != State::Paused {
            if !is_handled {
                frame.trace(&error, false);
                let saved = &mut self.engine.saved;
                saved.truncate(saved.len() - frame.saved_count());
                self.retire(frame.code);
                return Err(error);
            }
            match self.resume(&frame.code, frame.at.into(), frame.state, frame.depth, frame.version)
            {
                Ok(next) if self.rescue(&frame, next, &error) => {
                    frame.at = next as u16;
                    // At once, since no site stands for this moment.
                    self.pause(frame);
                    return self.run_compiled();
                }
                Ok(_) | Err(Failure::Outdated) => {}
                Err(Failure::Missed { revealed: left }) => revealed = left,
            }
        }
        // Only a handler needs the locals below, and it may as well be passed if they do not fit.
        if is_handled && self.forced(Vm::reveal).is_err() {
            self.scopes.clear_registers();
            return Err(error);
        }
        if is_handled && kind != ErrorKind::OutOfMemory {
            self.blame(&frame);
            self.discard(&frame.code);
        }
        self.deoptimise(frame, revealed).and(Err(error))
    }

    /// Gives an error to the `Rescue` at this index, if there is one and it can take it.
    fn rescue(&mut self, frame: &Activation, at: usize, error: &Error) -> bool {
        let rescue =
            frame.code.instructions.get(at).filter(|it| SPEED && it.opcode == Opcode::Rescue);
        let is_plain = error.kind().is_catchable() && error.kind() != ErrorKind::OutOfMemory;
        let Some(rescue) = rescue.filter(|_| is_plain) else { return false };
        frame.trace(error, true);
        match Try::describe(error, &self.budget) {
            Ok(dict) => put(&mut self.scopes.cells, rescue.to, dict).is_some(),
            Err(failure) => self.budget.shrug::<()>(failure).is_some(),
        }
    }
}

//! Calls from compiled code.
//!
//! Scoping is dynamic, so a callee may use its caller's locals. Few do. So the caller only saves its
//! registers, and *hides* its locals there. It *reveals* them, by binding them in their scopes, only
//! before the plain path runs, or compiled code that takes one of those names from its callers.
//! When the call returns it takes them back, if they are still what its code expects.

use alloc::rc::Rc;
use core::mem::take;

use super::cells::{done, get, get_mut, list, put};
use super::{Activation, CALL_STEPS, Failure, State};
use crate::code::{Code, Save, mode};
use crate::value::{Flags, Repr};
use crate::vm::run::Frame;
use crate::{Next, Result, Value, Vm};

impl Activation {
    /// One that has stopped at this instruction, or at 0 has yet to start.
    #[inline(always)]
    pub(super) fn new(code: Rc<Code>, at: usize, depth: u32, hidden_names: usize) -> Activation {
        Activation { code, at: at as u16, state: State::Paused, depth, version: 0, hidden_names }
    }

    /// How many registers it has saved for the call that it waits for.
    pub(super) fn saved_count(&self) -> usize {
        self.code.slots_at(self.code.call_at(self.at.into()).0.registers.into()).len()
    }
}

/// The code of a callee, the depth of the scope around it, and the names that are hidden from it.
type Callee = (Rc<Code>, u32, usize);

impl Vm {
    /// Puts the running activation on the list, where there is room, since it came from there.
    #[inline(never)]
    pub(super) fn pause(&mut self, running: Activation) {
        self.scopes.depth = running.depth;
        let version = self.scopes.version;
        self.frames.push(Frame::Compiled(Activation { state: State::Paused, version, ..running }));
    }

    /// The code of the callee of the `Call` at this index, if it has some that can run while the
    /// caller's locals, and these names, are hidden.
    #[inline(always)]
    pub(super) fn ready_callee(
        &mut self,
        caller: &Code,
        at: usize,
        hidden_names: usize,
    ) -> Option<Rc<Code>> {
        let call = caller.instructions.get(at)?;
        // The slot may be that of a name, which a hidden local would shadow. But then the caller
        // takes that name from outside, and has had such locals revealed.
        let callee = get(&self.scopes.cells, call.a)?;
        let runs = call.has(mode::DEQUOTE) || !matches!(callee.0, Repr::Quot(_));
        let code = self.cached_code(Some(callee).filter(|_| runs)?)?;
        let hidden_names = hidden_names | caller.calls.get(call.index())?.hidden_names;
        let is_ready = if code.checked_at.get() == self.scopes.version {
            code.free_names.get() & hidden_names == 0
        } else {
            !code.uses_any(hidden_names, &mut self.scopes) && self.check_or_discard(&code)
        };
        is_ready.then_some(code)
    }

    /// Does the `Call` at this index, if it is of a short list of data: to run one is to push it.
    #[inline]
    pub(super) fn push_elements(&mut self, caller: &Code, at: usize) -> Option<()> {
        let call = caller.instructions.get(at).filter(|call| call.has(mode::DEQUOTE))?;
        let items = list(&self.scopes.cells, call.a)?;
        (items.len() <= CALL_STEPS as usize && items.iter().all(Value::is_data)).then_some(())?;
        done(self.budget.reserve(&mut self.stack.items, items.len()), &self.budget)?;
        self.stack.items.extend(items.iter().map(Value::share));
        self.fuel -= CALL_STEPS;
        Some(())
    }

    /// Ends the `Call` at this index, whose callee has been a leaf, and gives the next instruction.
    #[inline(always)]
    pub(super) fn after_leaf(&mut self, caller: &Code, at: usize) -> usize {
        if let Some(call) = caller.instructions.get(at).filter(|call| call.has(mode::LAST_USE)) {
            put(&mut self.scopes.cells, call.a, Value::NULL);
        }
        at + 1
    }

    /// Puts an activation away at a `Call`. Gives the callee if it is `ready`, and else starts it.
    #[inline(always)]
    pub(super) fn call_compiled(
        &mut self,
        caller: Activation,
        ready: Option<Rc<Code>>,
    ) -> Result<Option<Callee>> {
        let Activation { code, at, depth, hidden_names, .. } = caller;
        let call = &code.instructions[usize::from(at)];
        let (site, how) = (&code.calls[call.index()], call.mode);
        let (inner_depth, inner_names) =
            (depth + u32::from(site.level), hidden_names | site.hidden_names);
        let registers = code.slots_at(site.registers.into());
        if let Err(error) = self.budget.reserve(&mut self.engine.saved, registers.len()) {
            self.pause(Activation::new(code, at.into(), depth, hidden_names));
            return Err(error);
        }
        let cells = &mut self.scopes.cells[..];
        let callee = match get_mut(cells, call.a) {
            Some(callee) if how & mode::LAST_USE != 0 => take(callee),
            Some(callee) if ready.is_none() => callee.share(),
            _ => Value::NULL,
        };
        for register in registers {
            if let Some(register) = get_mut(cells, *register) {
                self.engine.saved.push(take(register));
            }
        }
        let (state, version) = (State::Hiding, self.scopes.version);
        self.frames.push(Frame::Compiled(Activation {
            code,
            at,
            state,
            depth,
            version,
            hidden_names,
        }));
        let Some(code) = ready else {
            return self.call_plainly(callee, how, inner_depth).map(|()| None);
        };
        callee.discard();
        if self.frames.len() == self.frames.capacity() {
            self.grow_frames()?;
        }
        Ok(Some((code, inner_depth, inner_names)))
    }

    #[inline(never)]
    fn call_plainly(&mut self, mut callee: Value, how: u8, depth: u32) -> Result<()> {
        if how & mode::LEAF == 0 {
            self.reveal()?;
        }
        self.scopes.depth = depth;
        if how & mode::DEQUOTE != 0 {
            callee.settle(&self.budget)?;
        }
        match callee.0 {
            Repr::Absent => self.evaluate_current_word(),
            Repr::Quot(quot) if how & mode::DEQUOTE != 0 => self.perform(Next::Run(quot)),
            _ => self.perform(Next::Feed(callee)),
        }
    }

    /// Binds the locals of the activations that are hiding, which are the topmost frames.
    pub(super) fn reveal(&mut self) -> Result<()> {
        let (mut first, mut saved) = (self.frames.len(), self.engine.saved.len());
        while let Some(Frame::Compiled(frame)) = self.frames.get(first.wrapping_sub(1))
            && frame.state == State::Hiding
        {
            (first, saved) = (first - 1, saved - frame.saved_count());
        }
        let Vm { frames, scopes, engine, budget, .. } = self;
        for frame in frames.iter_mut().skip(first) {
            let Frame::Compiled(frame) = frame else { continue };
            let ((_, saves), was_current) =
                (frame.code.call_at(frame.at.into()), frame.version == scopes.version);
            budget.reserve(&mut scopes.trail, saves.len())?;
            for &Save { slot, name, level, kinds } in saves {
                saved += usize::from(kinds != 0);
                if level > 0 {
                    let value = match kinds {
                        0 => get(&scopes.cells, slot).cloned(),
                        _ => engine.saved.get_mut(saved - 1).map(take),
                    };
                    let depth = frame.depth + u32::from(level);
                    scopes.define_at(name.into(), depth, value.unwrap_or_default());
                }
            }
            (frame.state, frame.hidden_names) = (State::Revealed, 0);
            if was_current {
                // Its own locals break none of its assumptions.
                frame.version = scopes.version;
            }
        }
        Ok(())
    }

    /// Makes an activation that has left the list ready to run, and gives its next instruction.
    #[inline(always)]
    pub(super) fn resume(
        &mut self,
        code: &Code,
        at: usize,
        state: State,
        depth: u32,
        version: usize,
    ) -> core::result::Result<usize, Failure> {
        let (mut next, mut is_current) = (at + 1, version == self.scopes.version);
        if state == State::Paused {
            next = code.instructions[at].index();
        } else {
            let site = &code.calls[code.instructions[at].index()];
            for register in code.slots_at(site.registers.into()).iter().rev() {
                put(&mut self.scopes.cells, *register, self.engine.saved.pop().unwrap_or_default());
            }
        }
        if state == State::Revealed {
            is_current = self.take_back(code, at, depth, version)?;
        }
        if is_current || code.check(&mut self.scopes) { Ok(next) } else { Err(Failure::Outdated) }
    }

    /// Moves revealed locals back to their registers, and tells whether nothing else has changed.
    #[inline(never)]
    fn take_back(
        &mut self,
        code: &Code,
        at: usize,
        depth: u32,
        version: usize,
    ) -> core::result::Result<bool, Failure> {
        let ((site, saves), scopes) = (code.call_at(at), &mut self.scopes);
        scopes.close_to(depth + u32::from(site.level), &self.budget);
        let is_current = version == scopes.version;
        let locals = || saves.iter().filter(|save| save.level > 0);
        let mut revealed = locals().count() as u16;
        // Has one of its scopes been captured, or gained a name?
        let below = scopes.trail.len().wrapping_sub(usize::from(revealed) + 1);
        if scopes.deepest_special > depth
            || scopes.trail.get(below).is_some_and(|it| it.scope > depth)
        {
            return Err(Failure::Missed { revealed });
        }
        for save in locals().rev() {
            let binding = &scopes.cells[usize::from(save.name)];
            let is_as_expected = match get(&scopes.cells, save.slot) {
                Some(constant) if save.kinds == 0 => binding.value.is_identical(constant),
                _ => binding.value.is_among(save.kinds) && !binding.value.is_absent(),
            };
            if !is_as_expected || binding.flags != Flags::WRAPPED {
                return Err(Failure::Missed { revealed });
            }
            let value = scopes.unshadow();
            if save.kinds != 0 {
                put(&mut scopes.cells, save.slot, value);
            }
            revealed -= 1;
        }
        Ok(is_current)
    }
}

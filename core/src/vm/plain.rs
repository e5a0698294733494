//! Evaluation as the language defines it, one element at a time. Compiled code must give the same
//! results, and falls back on this whenever it cannot.

use alloc::boxed::Box;

use super::names::undefined;
use super::run::Frame;
use super::tasks::operator;
use crate::host::Level;
use crate::op::{Body, Intrinsic, LONG_TEXT, MOST_INPUTS};
use crate::scope::{Place, Reading, Space};
use crate::syntax::names::split_sigil;
use crate::tuning::SPEED;
use crate::value::Repr;
use crate::{Args, Error, Next, Op, Quot, Result, Str, Symbol, Value, Vm};

/// An operator that a host has made at run time.
pub(crate) struct Closure(pub Box<Run>);

type Run = dyn Fn(&mut Vm) -> Result<Next>;

impl Vm {
    /// Evaluates the next element of the top frame, or ends the frame.
    pub(super) fn step_plain(&mut self) -> Result<()> {
        let Some(Frame::Plain { quot, next, depth }) = self.frames.last_mut() else {
            return Ok(());
        };
        let (depth, item) = (*depth, quot.get(*next).map(Value::share));
        *next += 1;
        self.scopes.close_to(depth, &self.budget);
        match item {
            None => self.frames.truncate(self.frames.len() - 1),
            Some(Value(Repr::Symbol(word))) => self.evaluate(&word)?,
            Some(value) => self.push(value)?,
        }
        Ok(())
    }

    /// Evaluates the word at which the top frame has stopped.
    pub(super) fn evaluate_current_word(&mut self) -> Result<()> {
        self.current_token().map_or(Ok(()), |word| self.evaluate(&word))
    }

    #[inline]
    fn evaluate(&mut self, word: &Symbol) -> Result<()> {
        let is_remembered = self.optimises() && !word.is_inert() && word.name().len() < LONG_TEXT;
        let reading = if is_remembered {
            self.scopes.reading(word.name(), &self.budget)?
        } else {
            Reading::Unknown
        };
        let op = match reading {
            Reading::Builtin(op) => op,
            Reading::Sigil(op, text) => self.push(text).map(|()| op)?,
            Reading::Name(slot)
                if let entry = &self.scopes.cells[slot as usize].value
                    && !entry.is_absent() =>
            {
                match entry.0 {
                    Repr::Builtin(op) => op,
                    Repr::Draft(_) => {
                        let variable = &mut self.scopes.cells[slot as usize].value;
                        variable.settle_if_due(&self.budget);
                        return self.stack.push(variable.clone(), &self.budget);
                    }
                    _ => return self.perform(Next::Feed(entry.share())),
                }
            }
            _ => match self.meaning(word)? {
                Next::Feed(Value(Repr::Builtin(op))) => op,
                other => return self.perform(other),
            },
        };
        match self.call_builtin(op, self.optimises())? {
            Next::Done => Ok(()),
            next => self.perform(next),
        }
    }

    /// Looks a word up. A sigil's text is pushed.
    fn meaning(&mut self, word: &Symbol) -> Result<Next> {
        let name = word.name();
        if name.len() >= LONG_TEXT {
            self.budget.work(name.len() / 16)?;
        }
        if self.level == Level::Debug {
            self.log_step(name)?;
        }
        if word.is_inert() {
            return Ok(Next::Feed(name.clone().into()));
        }
        if name[..] == *b"return" {
            return Err(self.return_error());
        }
        if let Some(entry) = self.find_entry(Space::Symbol, name) {
            return Ok(Next::Feed(entry));
        }
        let Some((sigil, text)) = split_sigil(name) else {
            return Err(undefined(Space::Symbol, name));
        };
        match self.find_entry(Space::Sigil, sigil) {
            Some(entry) => {
                self.push(Str::new(text, &self.budget)?)?;
                Ok(Next::Feed(entry))
            }
            None if text.len() + 1 < name.len() => Err(undefined(Space::Sigil, sigil)),
            None => Err(undefined(Space::Symbol, name)),
        }
    }

    /// Does what an operator has asked for, as far as pushing a frame for it.
    pub(super) fn perform(&mut self, mut next: Next) -> Result<()> {
        loop {
            next = match next {
                Next::Done => return Ok(()),
                Next::Run(quot) => return self.enter(quot),
                Next::Inline(quot) => {
                    return self.push_frame(Frame::Plain {
                        quot,
                        next: 0,
                        depth: self.scopes.depth,
                    });
                }
                Next::Task(task) => {
                    return self.push_frame(Frame::Task { task, depth: self.scopes.depth });
                }
                Next::Name(name) => Next::Feed(self.symbol_entry(name.as_bytes())?),
                Next::Feed(value) => match value.0 {
                    // Its own frame names the symbol in errors, and bounds one that feeds itself.
                    Repr::Symbol(_) => Next::Inline(Quot::of(value)),
                    Repr::Word(quot) => Next::Run(quot),
                    Repr::Builtin(op) => self.call_builtin(op, false)?,
                    Repr::Operator(_) if SPEED && self.enter_compiled(&value)? => Next::Done,
                    Repr::Operator(defined) => operator::call(self, defined)?,
                    Repr::Opaque(closure) => match closure.downcast_ref() {
                        Some(Closure(run)) => run(self)?,
                        None => Next::Done,
                    },
                    Repr::Published(published) => {
                        self.scopes.link(published.chain.clone(), true, &self.budget)?;
                        Next::Feed(published.name.clone().into())
                    }
                    _ => return self.push(value),
                },
            }
        }
    }

    /// Starts to run a quotation in a fresh scope.
    fn enter(&mut self, quot: Quot) -> Result<()> {
        let callee = Value::from(quot);
        match (self.enter_compiled(&callee)?, callee.0) {
            (false, Repr::Quot(quot)) => {
                self.push_frame(Frame::Plain { quot, next: 0, depth: self.scopes.depth + 1 })
            }
            _ => Ok(()),
        }
    }

    /// Pops and checks a built-in's inputs, and calls it. If it `is_the_word` that the top frame is
    /// evaluating, an update looks at the next one.
    fn call_builtin(&mut self, op: &'static Op, is_the_word: bool) -> Result<Next> {
        let mut inputs = [Value::NULL; MOST_INPUTS];
        for index in (0..op.input_count()).rev() {
            let mut input = self.stack.pop(&self.budget)?;
            match op.admit(index, &input, &self.budget)? {
                Some(admitted) if admitted.is_draft() => {}
                Some(_) => input.settle(&self.budget)?,
                None => return Err(op.mismatch(index, &input)),
            }
            inputs[index % MOST_INPUTS].assign(input);
        }
        let next = match op.body() {
            Body::General(run) => run(self, Args(&inputs.each_ref()))?,
            Body::Pure(compute) => Next::Feed(compute(self, Args(&inputs.each_ref()))?),
            Body::Update(target, change) => {
                let mut target = core::mem::take(&mut inputs[usize::from(target) % MOST_INPUTS]);
                let variable = if is_the_word { self.let_go(&target) } else { None };
                let outcome = change(self, &mut target, Args(&inputs.each_ref()));
                if let Some(place) = variable {
                    // At once, since the program may be stopped before its next word.
                    self.scopes.set_value(&place, target.clone(), &self.budget)?;
                }
                outcome?;
                Next::Feed(target)
            }
            Body::Alias => Next::Name(op.text()),
            Body::Library => Next::Feed(self.library_module(op.name)?.into()),
        };
        Value::discard_all(inputs);
        match next {
            Next::Feed(value) if value.is_data() => {
                self.stack.push(value, &self.budget).map(|()| Next::Done)
            }
            next => Ok(next),
        }
    }

    /// Empties the variable that the next word is about to bind, if it holds `target`, so that it does
    /// not force a copy.
    fn let_go(&mut self, target: &Value) -> Option<Place> {
        let word = self.frames.last()?.current_elements().get(1)?.as_symbol()?;
        let reading = self.scopes.reading(word.name(), &self.budget);
        let Reading::Sigil(op, name) = reading.map_or_else(|it| self.budget.shrug(it), Some)?
        else {
            return None;
        };
        (matches!(op.role(), Intrinsic::Store { defines: false, .. }) && !word.is_inert())
            .then_some(())?;
        let place = self.scopes.find(Space::Symbol, &name)?;
        let old = self.scopes.read(Space::Symbol, &place);
        if matches!(place, Place::Backing(..))
            || !old.value.is_identical(target)
            || old.is_sealed()
            || matches!(target.0, Repr::Module(_))
        {
            return None;
        }
        self.scopes.set_value(&place, Value::NULL, &self.budget).ok().map(|()| place)
    }

    pub(crate) fn return_error(&self) -> Error {
        if self.frames_outward().any(Frame::is_operator_call) {
            Error::new(crate::ErrorKind::Return, "return")
        } else {
            crate::invalid!("return is used outside an operator")
        }
    }
}

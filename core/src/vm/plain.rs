//! Evaluation as the language defines it, one element at a time. Both optimisers must give the
//! same results, and fall back on this whenever they cannot.

use super::builtins::Space;
use super::chain::Place;
use super::names::undefined;
use super::run::Frame;
use super::words::bound_name;
use crate::host::Level;
use crate::library::lang::operator;
use crate::op::Body;
use crate::op::{LONG_TEXT, MOST_INPUTS};
use crate::value::Repr;
use crate::{Args, Error, Next, Op, Quot, Result, Str, Symbol, Value, Vm};

/// A word's sigil and the text after it, if the word can be read so.
pub(crate) fn split_sigil(word: &[u8]) -> Option<(&[u8], &[u8])> {
    let rest = word.get(1..).filter(|rest| !rest.is_empty())?;
    Some(match rest.iter().position(|&byte| byte == b'"') {
        Some(index) => {
            let text = &rest[index + 1..];
            (&word[..=index], text.strip_suffix(b"\"").unwrap_or(text))
        }
        None => (&word[..1], rest),
    })
}

impl Vm {
    /// Evaluates the next element of the top frame, or ends the frame.
    pub(super) fn step_plain(&mut self) -> Result<()> {
        let Some(Frame::Plain { quot, next, depth }) = self.frames.last_mut() else {
            return Ok(());
        };
        let (depth, item) = (*depth, quot.get(*next).cloned());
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
    #[cfg(feature = "speed")]
    pub(super) fn evaluate_current_word(&mut self) -> Result<()> {
        self.current_token().map_or(Ok(()), |word| self.evaluate(&word))
    }

    fn evaluate(&mut self, word: &Symbol) -> Result<()> {
        let meaning = self.meaning(word)?;
        self.apply_meaning(meaning)
    }

    pub(super) fn apply_meaning(&mut self, meaning: Next) -> Result<()> {
        let next = match (meaning, self.frames.last()) {
            (Next::Feed(Value(Repr::Builtin(op))), Some(Frame::Plain { quot, next, .. }))
                if matches!(op.body(), Body::Update(..)) && self.optimises() =>
            {
                let rebinder = quot.get(*next).cloned();
                self.call_builtin(op, rebinder.as_ref())?
            }
            (next, _) => next,
        };
        self.perform(next)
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
                    Repr::Builtin(op) => self.call_builtin(op, None)?,
                    Repr::Operator(defined) => operator::call(self, defined)?,
                    Repr::Closure(closure) => (closure.0)(self)?,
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
        let depth = self.scopes.depth + 1;
        #[cfg(feature = "speed")]
        if let Some(code) = self.code_for(&quot) {
            return self.push_frame(Frame::Compiled(super::compiled::Activation::of(code, depth)));
        }
        self.push_frame(Frame::Plain { quot, next: 0, depth })
    }

    /// Pops and checks a built-in's inputs, and calls it. `rebinder` is the element after it.
    pub(super) fn call_builtin(
        &mut self,
        op: &'static Op,
        rebinder: Option<&Value>,
    ) -> Result<Next> {
        let mut inputs = [Value::NULL; MOST_INPUTS];
        for index in (0..op.input_count()).rev() {
            let input = self.stack.pop(&self.budget)?;
            if !op.accepts(index, &input, &self.budget)? {
                return Err(op.mismatch(index, &input));
            }
            inputs[index % MOST_INPUTS].assign(input);
        }
        let next = match op.body() {
            Body::General(run) => run(self, Args(&inputs.each_ref()))?,
            Body::Pure(compute) => Next::Feed(compute(self, Args(&inputs.each_ref()))?),
            Body::Update(target, change) => {
                let mut target = core::mem::take(&mut inputs[usize::from(target) % MOST_INPUTS]);
                let variable = rebinder.and_then(|element| self.let_go(element, &target));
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

    /// Empties the variable that `element` is about to bind, if it holds `target`, so that it does
    /// not force a copy.
    fn let_go(&mut self, element: &Value, target: &Value) -> Option<Place> {
        let place = self.scopes.find(Space::Symbol, bound_name(&self.scopes, element)?)?;
        let old = self.scopes.read(Space::Symbol, &place);
        if !old.value.is_identical(target) || old.is_sealed() || matches!(target.0, Repr::Module(_))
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

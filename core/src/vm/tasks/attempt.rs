//! `try`, and errors as the dictionaries that it hands over.

use crate::op::declared;
use crate::value::fields::{put, put_text, set_type};
use crate::vm::steps::await_run;
use crate::{Budget, Dict, Error, ErrorKind, Next, Quot, Result, Step, Symbol, Task, Value, Vm};

pub(crate) struct Try {
    blocks: Quot,
    phase: Phase,
    /// The depth of the stack at the start.
    depth: usize,
}

enum Phase {
    Start,
    Body,
    Catch,
    /// With the error that goes on afterwards.
    Finally(Error),
}

impl Try {
    const BODY: usize = 0;
    const CATCH: usize = 1;
    const FINALLY: usize = 2;
    /// The free stack slots that a catch block gets when memory has run out.
    const ROOM_TO_CATCH: usize = 8;

    /// `blocks` are one to three quotations.
    pub fn new(blocks: Quot, vm: &Vm) -> Try {
        Try { blocks, phase: Phase::Start, depth: vm.stack().len() }
    }

    /// One whose body compiled code has begun.
    pub(super) fn in_body(blocks: Quot) -> Try {
        Try { blocks, phase: Phase::Body, depth: 0 }
    }

    /// The dictionary that a catch block gets.
    #[inline(never)]
    pub fn describe(error: &Error, budget: &Budget) -> Result<Value> {
        if let Some(dict) = error.raised_dict() {
            return Ok(dict);
        }
        let word = error.written_word();
        let mut dict = place(word.as_ref(), budget)?;
        let symbol = word.as_ref().map_or(&[][..], |word| word.name());
        put_text(&mut dict, b"error", error.name().as_bytes(), budget)?;
        put_text(&mut dict, b"message", error.message().as_bytes(), budget)?;
        put_text(&mut dict, b"symbol", symbol, budget)?;
        set_type(&mut dict, b"error", budget)?;
        Ok(dict.into())
    }

    fn block(&self, index: usize) -> Option<&Quot> {
        self.blocks.get(index)?.as_quot()
    }

    /// Pushes the dictionary of `error`, even when memory has run out.
    #[inline(never)]
    fn hand_over(&self, vm: &mut Vm, error: &Error) -> Result<()> {
        vm.forced(|vm| {
            if error.kind() == ErrorKind::OutOfMemory {
                self.make_room(vm)?;
            }
            vm.push(Try::describe(error, &vm.budget)?)
        })
    }

    /// Sees to it that a catch block can push a few items.
    fn make_room(&self, vm: &mut Vm) -> Result<()> {
        if !vm.reserve_stack(Try::ROOM_TO_CATCH) {
            // The allocator itself refuses a longer stack. Dropping the body's last few items is
            // as if it had refused a moment sooner.
            for _ in 0..vm.stack().len().saturating_sub(self.depth).min(Try::ROOM_TO_CATCH) {
                vm.pop()?;
            }
        }
        Ok(())
    }
}

impl Task for Try {
    fn resume(&mut self, _: &mut Vm) -> Result<Step> {
        match (core::mem::replace(&mut self.phase, Phase::Body), self.block(Try::FINALLY)) {
            (Phase::Start, _) => await_run(declared(self.block(Try::BODY))),
            (Phase::Finally(error), _) => Err(error),
            (_, Some(finally)) => Ok(Step::Finish(Next::Run(finally.clone()))),
            (_, None) => Ok(Step::DONE),
        }
    }

    fn recover(&mut self, vm: &mut Vm, mut error: Error) -> Result<Step> {
        match self.phase {
            Phase::Body if error.kind().is_catchable() => {
                self.phase = Phase::Catch;
                let Some(catch) = self.block(Try::CATCH) else { return Ok(Step::DONE) };
                match self.hand_over(vm, &error) {
                    Ok(()) => return await_run(catch),
                    Err(failure) => error = failure,
                }
            }
            Phase::Start | Phase::Finally(_) => return Err(error),
            Phase::Body | Phase::Catch => {}
        }
        let Some(finally) = self.blocks.get(Try::FINALLY).and_then(Value::as_quot) else {
            return Err(error);
        };
        self.phase = Phase::Finally(error);
        await_run(finally)
    }
}

/// The `filename`, `line` and `column` of a word; empty and zero for one made at run time.
pub(crate) fn place(word: Option<&Symbol>, budget: &Budget) -> Result<Dict> {
    let position = word.and_then(Symbol::position);
    let (line, column) = position.map_or((0, 0), |position| (position.line, position.column));
    let file = position.map_or(&[][..], |position| &position.file);
    let mut dict = Dict::new();
    put(&mut dict, b"column", i64::from(column).into(), budget)?;
    put_text(&mut dict, b"filename", file, budget)?;
    put(&mut dict, b"line", i64::from(line).into(), budget)?;
    Ok(dict)
}

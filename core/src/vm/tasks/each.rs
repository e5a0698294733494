//! The combinators that run a quotation on each element of a list.
//!
//! A round feeds an element, runs the code and, but for `foreach`, pops its answer. Only what becomes
//! of the answer differs.

use core::mem::take;

use super::Control;
use crate::op::Combinator::{self, *};
use crate::op::declared;
use crate::vm::steps::{await_feed, finished};
use crate::{Quot, Result, Step, Value, Vm};

const ANSWERED: usize = Combinator::ANSWERED as usize;
const MAPPED: usize = Combinator::MAPPED as usize;
/// The phase in which an element that is a symbol has been evaluated.
const FED: usize = 3;

impl Control {
    pub(super) fn each(&mut self, vm: &mut Vm) -> Result<Step> {
        let taken = self.int(Combinator::COUNT) as usize;
        match self.phase {
            0 => {}
            FED => return self.run_code(),
            MAPPED if taken > 1 => {
                vm.push_taken(&mut self.parts[Combinator::RESULT])?;
                return self.run(2, ANSWERED);
            }
            _ => {
                let answer = vm.pop_draft()?;
                if self.record(vm, answer, taken - 1)? {
                    return self.finish(vm);
                }
            }
        }
        let Some(element) = self.quot(0).get(taken).map(Value::share) else {
            return self.finish(vm);
        };
        self.phase = 0;
        self.parts[Combinator::ELEMENT].assign(Value::NULL);
        if self.is_compiled(vm, Some((self.quot(0).len() - taken) as u64)) {
            return Ok(Step::DONE);
        }
        self.parts[Combinator::COUNT].assign((taken as i64 + 1).into());
        if self.kind == Reduce {
            // Moved, not cloned, so that the code can change it in place.
            vm.push_taken(&mut self.parts[1])?;
        }
        if element.as_symbol().is_some() {
            self.phase = FED;
            return await_feed(&element);
        }
        vm.push(element)?;
        self.run_code()
    }

    fn run_code(&mut self) -> Result<Step> {
        match self.kind {
            Foreach => self.run(1, 0),
            Reduce => self.run(2, ANSWERED),
            MapReduce => self.run(1, MAPPED),
            _ => self.run(1, ANSWERED),
        }
    }

    /// The list in a part, which is made when it is first needed.
    fn list(&mut self, part: usize) -> &mut Quot {
        if self.parts[part].as_quot().is_none() {
            self.parts[part] = Quot::default().into();
        }
        declared(self.parts[part].as_quot_mut())
    }

    /// Takes in the answer for the element at `index`, and tells whether it settles the result.
    fn record(&mut self, vm: &Vm, mut answer: Value, index: usize) -> Result<bool> {
        let is_wanted = answer.as_bool() == Some(self.kind.wanted_answer());
        let (result, is_settled) = match self.kind {
            Map => {
                answer.settle(&vm.budget)?;
                if index == 0 {
                    let room = vm.budget.vec(self.quot(0).len())?;
                    self.parts[Combinator::RESULT] = Quot::from(room).into();
                }
                return self.list(Combinator::RESULT).push(answer, &vm.budget).map(|()| false);
            }
            Filter | Reject | Partition if is_wanted || self.kind == Partition => {
                let element = self.quot(0)[index].share();
                let part = if is_wanted { Combinator::RESULT } else { Combinator::OTHERS };
                return self.list(part).push(element, &vm.budget).map(|()| false);
            }
            Reduce | MapReduce => (answer, false),
            Find if is_wanted => ((index as i64).into(), true),
            Any | All if is_wanted => (answer, true),
            One if is_wanted => {
                let is_second = self.parts[Combinator::RESULT].as_bool() == Some(true);
                ((!is_second).into(), is_second)
            }
            _ => return Ok(false),
        };
        self.parts[if self.kind == Reduce { 1 } else { Combinator::RESULT }].assign(result);
        Ok(is_settled)
    }

    fn finish(&mut self, vm: &mut Vm) -> Result<Step> {
        finished(match self.kind {
            Foreach => Ok(()),
            Reduce => vm.push_taken(&mut self.parts[1]),
            kind if kind.gives_a_list() => {
                vm.push(self.list(Combinator::RESULT).clone())?;
                if kind == Partition {
                    vm.push(self.list(Combinator::OTHERS).clone())
                } else {
                    Ok(())
                }
            }
            _ => vm.push(take(&mut self.parts[Combinator::RESULT])),
        })
    }
}

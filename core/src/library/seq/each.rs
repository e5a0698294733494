//! The operators that run a quotation on each element of a list.
//!
//! They are all one task. A round feeds an element, runs the code and pops its answer; only what
//! becomes of the answer differs. Unless the element is a symbol, a round is a single `resume`.

use alloc::vec::Vec;
use core::mem::take;

use crate::library::steps::{await_feed, await_run};
use crate::{Args, Next, Op, Quot, Result, Step, Task, Value, Vm, invalid};

pub(super) static OPS: &[Op] = &[
    Op::new("map", "quot quot -> quot", map)
        .doc(
            "Runs the quotation on top on each element of a list, and lists the results. An \
             element that is a symbol is evaluated first.",
        )
        .example("(1 2 3) (dup *) map", "((1 4 9))"),
    Op::new("filter", "quot quot -> quot", |_, args| start(args, Goal::Filter))
        .doc("The elements of a list for which the quotation on top gives `true`.")
        .example("(1 2 3 4) 'even? filter", "((2 4))"),
    Op::new("reject", "quot quot -> quot", |_, args| start(args, Goal::Reject))
        .doc("The elements of a list for which the quotation on top gives `false`.")
        .example("(1 2 3 4) 'even? reject", "((1 3))"),
    Op::new("partition", "quot quot -> quot quot", |_, args| start(args, Goal::Partition))
        .doc(
            "Splits a list by the quotation on top. Gives the elements for which that gives `true` \
             and, above them, the others.",
        )
        .example("(1 2 3 4) 'even? partition", "((2 4) (1 3))"),
    Op::new("find", "quot quot -> int", |_, args| start(args, Goal::Find))
        .doc(
            "The index of the first element of a list for which the quotation on top gives `true`, \
             or -1.",
        )
        .example("(5 7 8 10) 'even? find", "(2)"),
    Op::new("any?", "quot quot -> bool", |_, args| start(args, Goal::Any))
        .doc(
            "Whether the quotation on top gives `true` for some element of a list. It stops at the \
             first.",
        )
        .example("(1 2 3) 'even? any?", "(true)"),
    Op::new("all?", "quot quot -> bool", |_, args| start(args, Goal::All))
        .doc(
            "Whether the quotation on top gives `false` for no element of a list. It stops at the \
             first `false`.",
        )
        .example("(2 3 4) 'even? all?", "(false)"),
    Op::new("one?", "quot quot -> bool", |_, args| start(args, Goal::One))
        .doc(
            "Whether the quotation on top gives `true` for exactly one element of a list. It stops \
             at a second.",
        )
        .example("(1 2 3) 'even? one?", "(true)"),
    Op::new("reduce", "quot a quot -> a", reduce)
        .doc(
            "Takes a list, a starting value and a quotation, and folds the list from the left. The \
             quotation gets the result so far and, on top, the next element.",
        )
        .example("(1 2 3) 10 (-) reduce", "(4)"),
    Op::new("map-reduce", "quot quot quot -> a", map_reduce)
        .doc(
            "Takes a list that is not empty and two quotations. The first maps each element. The \
             second folds the results, and gets the next of them and, on top, the result so far.",
        )
        .example("(1 2 3) (dup *) (+) map-reduce", "(14)"),
];

enum Goal {
    Map,
    Filter,
    Reject,
    Partition,
    Find,
    Any,
    All,
    One,
    Reduce,
    /// With the code that combines two results.
    MapReduce(Quot),
}

/// What the task is waiting for.
#[derive(Clone, Copy)]
enum Phase {
    Start,
    /// An element that is a symbol.
    Element,
    /// The mapping code of `map-reduce`, whose result is still to be combined.
    Mapping,
    Answer,
}

struct Each {
    goal: Goal,
    phase: Phase,
    list: Quot,
    code: Quot,
    /// The element of this round.
    index: usize,
    /// The result so far, for the goals that give no list.
    result: Value,
    kept: Vec<Value>,
    others: Vec<Value>,
}

fn start(args: Args, goal: Goal) -> Result<Next> {
    Ok(Next::task(Each::new(args.quot(0), args.quot(1), goal)))
}

fn map(vm: &mut Vm, args: Args) -> Result<Next> {
    let mut each = Each::new(args.quot(0), args.quot(1), Goal::Map);
    each.kept = vm.budget().vec(each.list.len())?;
    Ok(Next::task(each))
}

fn reduce(_: &mut Vm, args: Args) -> Result<Next> {
    let mut each = Each::new(args.quot(0), args.quot(2), Goal::Reduce);
    each.result = args.value(1).clone();
    Ok(Next::task(each))
}

fn map_reduce(_: &mut Vm, args: Args) -> Result<Next> {
    if args.quot(0).is_empty() {
        return Err(invalid!("The list is empty"));
    }
    start(args, Goal::MapReduce(args.quot(2).clone()))
}

impl Each {
    fn new(list: &Quot, code: &Quot, goal: Goal) -> Each {
        let result = match goal {
            Goal::Find => Value::from(-1),
            Goal::All => true.into(),
            _ => false.into(),
        };
        let (list, code, kept, others) = (list.clone(), code.clone(), Vec::new(), Vec::new());
        Each { goal, phase: Phase::Start, list, code, index: 0, result, kept, others }
    }

    /// Takes in the answer of this round, and tells whether it settles the result.
    #[inline]
    fn record(&mut self, vm: &Vm, answer: Value) -> Result<bool> {
        let mut is_settled = false;
        match (&self.goal, answer.as_bool()) {
            (Goal::Map, _) => return vm.budget().push(&mut self.kept, answer).map(|()| false),
            (Goal::Reduce | Goal::MapReduce(_), _) => {
                self.result.assign(answer);
                return Ok(false);
            }
            (Goal::Filter | Goal::Partition, Some(true)) | (Goal::Reject, Some(false)) => {
                vm.budget().push(&mut self.kept, self.list[self.index].share())?;
            }
            (Goal::Partition, _) => {
                vm.budget().push(&mut self.others, self.list[self.index].share())?;
            }
            (Goal::Find, Some(true)) => {
                self.result.assign((self.index as i64).into());
                is_settled = true;
            }
            (Goal::Any, Some(truth @ true)) | (Goal::All, Some(truth @ false)) => {
                self.result.assign(truth.into());
                is_settled = true;
            }
            (Goal::One, Some(true)) => {
                is_settled = self.result.as_bool() == Some(true);
                self.result.assign((!is_settled).into());
            }
            _ => {}
        }
        answer.discard();
        Ok(is_settled)
    }

    #[inline]
    fn run_code(&mut self) -> Result<Step> {
        let must_combine = matches!(self.goal, Goal::MapReduce(_)) && self.index > 0;
        self.phase = if must_combine { Phase::Mapping } else { Phase::Answer };
        await_run(&self.code)
    }

    fn finish(&mut self, vm: &mut Vm) -> Result<Step> {
        match self.goal {
            Goal::Map | Goal::Filter | Goal::Reject | Goal::Partition => {
                vm.push(Quot::from(take(&mut self.kept)))?;
            }
            _ => vm.push_taken(&mut self.result)?,
        }
        if let Goal::Partition = self.goal {
            vm.push(Quot::from(take(&mut self.others)))?;
        }
        Ok(Step::DONE)
    }
}

impl Task for Each {
    fn resume(&mut self, vm: &mut Vm) -> Result<Step> {
        match (self.phase, &self.goal) {
            (Phase::Start, _) => {}
            (Phase::Element, _) => return self.run_code(),
            (Phase::Mapping, Goal::MapReduce(combine)) => {
                vm.push_taken(&mut self.result)?;
                self.phase = Phase::Answer;
                return await_run(combine);
            }
            _ => {
                let answer = vm.pop()?;
                if self.record(vm, answer)? {
                    return self.finish(vm);
                }
                self.index += 1;
            }
        }
        let Some(element) = self.list.get(self.index) else { return self.finish(vm) };
        if let Goal::Reduce = self.goal {
            // Moved, not cloned, so that the code can change it in place.
            vm.push_taken(&mut self.result)?;
        }
        if element.as_symbol().is_some() {
            self.phase = Phase::Element;
            return await_feed(element);
        }
        vm.push_copy(element)?;
        self.run_code()
    }

    #[cfg(feature = "speed")]
    fn again(&mut self, stack: &mut crate::vm::Stack) -> bool {
        let (Phase::Answer, Some([element, next])) =
            (self.phase, self.list.get(self.index..self.index + 2))
        else {
            return false;
        };
        let has_room = self.kept.len() < self.kept.capacity();
        let Some(answer) = stack.top_with_room().filter(|_| next.is_data()) else { return false };
        match (&self.goal, answer.as_bool()) {
            (Goal::Map, _) if has_room => self.kept.push(core::mem::replace(answer, next.share())),
            (Goal::Reduce, _) => stack.items.push(next.share()),
            (Goal::Filter, Some(true)) | (Goal::Reject, Some(false)) if has_room => {
                answer.assign(next.share());
                self.kept.push(element.share());
            }
            (Goal::Filter | Goal::Find | Goal::Any | Goal::One, Some(false))
            | (Goal::Reject | Goal::All, Some(true)) => answer.assign(next.share()),
            _ => return false,
        }
        self.index += 1;
        true
    }
}

//! The task of every [`Combinator`]. Those that go through a list are in `each`.

use core::mem::take;

use super::{Try, operator};
use crate::op::{Combinator, declared};
use crate::tuning::SPEED;
use crate::value::Repr;
use crate::vm::steps::{await_feed, await_run, finished};
use crate::{Args, Error, Next, Quot, Result, Step, Task, Value, Vm, invalid};

const ANSWERED: usize = Combinator::ANSWERED as usize;

pub(crate) struct Control {
    pub kind: Combinator,
    /// What it does when it is next resumed.
    pub phase: usize,
    pub parts: [Value; Combinator::PARTS],
    /// The rounds of a loop since it was started or compiled.
    pub rounds: u8,
}

impl Control {
    /// Starts a combinator on the inputs of its operator.
    pub fn start(kind: Combinator, args: Args<'_>) -> Result<Next> {
        Ok(Control::with(kind, args.0))
    }

    #[inline(never)]
    pub fn with(kind: Combinator, inputs: &[&Value]) -> Next {
        let part =
            |number| inputs.get(number).map_or_else(|| kind.initial(number), |it| it.share());
        Next::task(Control { kind, phase: 0, parts: core::array::from_fn(part), rounds: 0 })
    }

    /// The task that goes on from a state of compiled code.
    pub fn resumed(kind: Combinator, phase: u16, parts: [Value; Combinator::PARTS]) -> Next {
        match (kind, &parts[0].0) {
            (Combinator::Try, Repr::Quot(blocks)) if SPEED => {
                Next::task(Try::in_body(blocks.clone()))
            }
            (Combinator::Operator, Repr::Operator(callee)) if SPEED && phase > 0 => {
                Next::task(operator::Call::in_body(callee.clone(), &parts[1]))
            }
            _ => Next::task(Control { kind, phase: phase.into(), parts, rounds: 1 }),
        }
    }

    pub(super) fn quot(&self, part: usize) -> &Quot {
        declared(self.parts[part].as_quot())
    }

    pub(super) fn int(&self, part: usize) -> i64 {
        declared(self.parts[part].as_int())
    }

    /// Goes into `phase`, and waits for a part to run.
    pub(super) fn run(&mut self, part: usize, phase: usize) -> Result<Step> {
        self.phase = phase;
        await_run(self.quot(part))
    }

    /// Hands a loop that is at the start of a round to the compiler, if enough of it is left.
    pub(super) fn is_compiled(&mut self, vm: &mut Vm, rounds_left: Option<u64>) -> bool {
        let rounds = self.rounds;
        self.rounds = rounds.saturating_add(1);
        vm.is_loop_hot(rounds, rounds_left) && vm.compile_loop(self.kind, &self.parts)
    }

    fn choose(&mut self, vm: &mut Vm) -> Result<Step> {
        if self.phase == 0 {
            vm.remember_stack()?;
            return self.run(0, ANSWERED);
        }
        let answer = vm.pop()?;
        vm.restore_stack();
        let is_first = truth(&answer)? != (self.kind == Combinator::Unless);
        let branch = self.parts[if is_first { 1 } else { 2 }].as_quot();
        Ok(Step::Finish(branch.cloned().map_or(Next::Done, Next::Run)))
    }

    fn case(&mut self, vm: &mut Vm) -> Result<Step> {
        let cases = declared(self.parts[0].as_quot());
        let case = |phase: usize| cases.get(phase / 2).and_then(Value::as_case);
        if let Some((_, body)) = case(self.phase).filter(|_| self.phase % 2 == ANSWERED) {
            let is_match = truth(&vm.pop()?)?;
            self.phase += 1;
            if is_match || self.phase / 2 == cases.len() {
                vm.release_stack();
                return Ok(Step::Finish(if is_match {
                    Next::Run(body.clone())
                } else {
                    Next::Done
                }));
            }
            vm.restore_stack();
        }
        let (test, _) = case(self.phase)
            .ok_or_else(|| invalid!("Expected a case of the form ((test) (body))"))?;
        vm.remember_stack()?;
        self.phase += ANSWERED;
        await_run(test)
    }

    fn tests(&mut self, vm: &mut Vm) -> Result<Step> {
        let decisive = self.kind == Combinator::Disjunction;
        let is_decided = self.phase > 0 && truth(&vm.pop()?)? == decisive;
        let next = self.phase.div_ceil(2);
        self.phase = 2 * next + ANSWERED;
        match self.quot(0).get(next).filter(|_| !is_decided) {
            Some(test) => {
                await_run(test.as_quot().ok_or_else(|| invalid!("Each test must be a quotation"))?)
            }
            None => finished(vm.push(is_decided == decisive)),
        }
    }

    /// Its phase is the number of tests begun, or `SPOILED`.
    fn two_tests(&mut self, vm: &mut Vm) -> Result<Step> {
        /// The first answer was no boolean, which is reported only once the second test has run.
        const SPOILED: usize = 3;
        let decisive = self.kind == Combinator::Either;
        let answer = if self.phase > 0 { vm.pop()?.as_bool() } else { None };
        self.phase = match (self.phase, answer) {
            (0, _) => ANSWERED,
            (ANSWERED, None) => SPOILED,
            (ANSWERED, Some(answer)) if answer != decisive => ANSWERED + 1,
            (..SPOILED, Some(answer)) => return finished(vm.push(answer)),
            _ => return Err(invalid!("Both tests must give a boolean")),
        };
        let test = &mut self.parts[usize::from(self.phase > ANSWERED)];
        match test.as_quot() {
            Some(code) => await_run(code),
            None => vm.push_taken(test).map(|()| Step::Await(Next::Done)),
        }
    }

    fn steps(&mut self, vm: &mut Vm) -> Result<Step> {
        let step = self.quot(0).get(self.phase).cloned();
        self.phase += 1;
        if let Some(keeps_result) = self.parts[1].as_bool() {
            let value = vm.pop_draft()?;
            if step.is_some() || keeps_result {
                vm.push(value)?;
            }
        }
        Ok(step.map_or(Step::DONE, |step| Step::Await(run_or_feed(step))))
    }

    fn apply(&mut self, vm: &mut Vm) -> Result<Step> {
        if self.phase == 0 {
            vm.isolate_stack()?;
            // With no inner quotation this is an ordinary run, which can be compiled.
            if self.quot(0).iter().all(|item| item.as_quot().is_none()) {
                return self.run(0, ANSWERED);
            }
            self.phase = ANSWERED;
            vm.enter_scope();
            return Ok(Step::Await(Control::with(Combinator::Steps, &[&self.parts[0]])));
        }
        let items = Quot::with_room(vm.stack(), 0, 0, &vm.budget)?;
        let items = Value::from(items).gathered(&vm.budget)?;
        vm.restore_stack();
        if self.parts[2].is_data() {
            return finished(vm.push(items));
        }
        vm.push_taken(&mut self.parts[1])?;
        vm.push(items)?;
        Ok(Step::Finish(Next::Feed(take(&mut self.parts[2]))))
    }

    fn repeat_while(&mut self, vm: &mut Vm) -> Result<Step> {
        if self.phase == 0 {
            return self.run_test(vm);
        }
        if truth(&vm.pop()?)? { self.run(1, 0) } else { Ok(Step::DONE) }
    }

    fn run_test(&mut self, vm: &mut Vm) -> Result<Step> {
        if self.is_compiled(vm, None) { Ok(Step::DONE) } else { self.run(0, ANSWERED) }
    }

    fn times(&mut self, vm: &mut Vm) -> Result<Step> {
        match self.int(1) {
            count @ ..0 => Err(Error::invalid("Cannot run something {} times").cite_int(count)),
            left if left == 0 || self.is_compiled(vm, Some(left as u64)) => Ok(Step::DONE),
            left => {
                self.parts[1].assign((left - 1).into());
                self.run(0, 0)
            }
        }
    }

    /// Beyond `ANSWERED`, its phase counts the elements of a pair that have been fed.
    fn sort(&mut self, vm: &mut Vm) -> Result<Step> {
        if let Some(list) = self.parts[0].as_quot() {
            self.parts[0] = Value::sorter(list, &vm.budget)?;
        }
        let sorter = self.parts[0].clone();
        let mut sort = declared(sorter.as_sorter());
        if self.phase == ANSWERED {
            sort.decide(truth(&vm.pop()?)?);
            self.phase = 0;
        }
        let rounds_left = Some(sort.comparisons_left());
        let Some(pair) = sort.pair() else { return finished(vm.push(sort.finish())) };
        if self.phase == 0 && self.is_compiled(vm, rounds_left) {
            return Ok(Step::DONE);
        }
        self.phase = self.phase.max(ANSWERED);
        for element in pair.iter().skip(self.phase - ANSWERED) {
            self.phase += 1;
            if element.as_symbol().is_some() {
                return await_feed(element);
            }
            vm.push_copy(element)?;
        }
        self.run(1, ANSWERED)
    }

    /// The levels are siblings and all end with the same quotation, so the way up is `times`.
    fn linrec(&mut self, vm: &mut Vm) -> Result<Step> {
        if self.phase == 0 {
            return self.run_test(vm);
        }
        if vm.pop()?.as_bool() != Some(true) {
            self.parts[Combinator::COUNT].assign((self.int(Combinator::COUNT) + 1).into());
            return self.run(2, 0);
        }
        let base = self.run(1, 0);
        self.parts.swap(0, 3);
        self.parts.swap(1, Combinator::COUNT);
        (self.kind, self.rounds) = (Combinator::Times, 0);
        base
    }
}

impl Task for Control {
    fn resume(&mut self, vm: &mut Vm) -> Result<Step> {
        match self.kind {
            Combinator::If | Combinator::When | Combinator::Unless => self.choose(vm),
            Combinator::Case => self.case(vm),
            Combinator::Conjunction | Combinator::Disjunction => self.tests(vm),
            Combinator::Both | Combinator::Either => self.two_tests(vm),
            Combinator::Dip if self.phase == 0 => self.run(1, ANSWERED),
            Combinator::Dip => finished(vm.push_taken(&mut self.parts[0])),
            Combinator::Then => {
                if self.phase == 0 {
                    vm.push_taken(&mut self.parts[0])?;
                }
                Ok(Step::Finish(run_or_feed(take(&mut self.parts[1]))))
            }
            Combinator::Steps => self.steps(vm),
            Combinator::Apply => self.apply(vm),
            Combinator::Operator
                if SPEED && let Repr::Operator(callee) = take(&mut self.parts[0]).0 =>
            {
                let types = operator::fixed_types(&callee, &self.parts[1]);
                operator::run_body(vm, callee, types).map(Step::Finish)
            }
            Combinator::While => self.repeat_while(vm),
            Combinator::Times => self.times(vm),
            Combinator::Sort => self.sort(vm),
            Combinator::Linrec => self.linrec(vm),
            _ => self.each(vm),
        }
    }
}

fn run_or_feed(value: Value) -> Next {
    match value.0 {
        Repr::Quot(quot) => Next::Run(quot),
        _ => Next::Feed(value),
    }
}

fn truth(answer: &Value) -> Result<bool> {
    answer
        .as_bool()
        .ok_or_else(|| Error::invalid("A test must give a bool, not {}").cite_type(answer))
}

//! The operators that run quotations, but for loops, as the jumps that their tasks come to.
//!
//! Each follows its task in `vm::tasks`, and keeps that task's phase and parts in the model.

use super::Compiler;
use crate::op::Combinator::{self, *};
use crate::op::Intrinsic;
use crate::tuning::SPEED;
use crate::value::Repr;
use crate::{Op, Quot, Value};

/// A longer list of cases, tests or steps is left to its task.
pub(super) const MOST_ELEMENTS: usize = 200;

impl Compiler<'_> {
    /// Any built-in that is neither pure nor an update.
    pub(super) fn combinator(&mut self, op: &'static Op) -> bool {
        let count = op.input_count();
        match op.role() {
            Intrinsic::Shuffle(order) => self.shuffle(count, order),
            Intrinsic::Dequote => {
                self.require_inputs(1, 0b1);
                self.run_top();
            }
            Intrinsic::Keep => self.dip(true),
            Intrinsic::Combinator(Dip) => self.dip(false),
            Intrinsic::Combinator(kind @ (If | When | Unless)) => self.choose(kind, count),
            Intrinsic::Combinator(Case) => return self.case(),
            Intrinsic::Combinator(kind @ (Conjunction | Disjunction)) => return self.tests(kind),
            Intrinsic::Combinator(kind) if kind.is_loop() => return self.start_loop(kind, count),
            // A board leaves the rest to their tasks, which saves it their code.
            _ if !SPEED => return false,
            Intrinsic::Combinator(kind @ (Both | Either)) => return self.two_tests(kind),
            Intrinsic::Combinator(Apply) => return self.apply_literal(),
            Intrinsic::ApplyInterpolate => return self.interpolate(),
            Intrinsic::PrefixDequote => return self.run_reversed(),
            Intrinsic::Expect => return self.expect(),
            Intrinsic::Call => return self.call_member(),
            Intrinsic::Invoke => return self.invoke(),
            Intrinsic::With => return self.with(),
            Intrinsic::Swons => return self.swons(),
            Intrinsic::Try => return self.attempt_body(),
            Intrinsic::Cleave => return self.distribute(true),
            Intrinsic::Spread => return self.distribute(false),
            Intrinsic::Tap { keeps_result } => return self.tap(keeps_result),
            _ => return false,
        }
        true
    }

    #[inline(never)]
    fn shuffle(&mut self, count: usize, order: u16) {
        self.need(count);
        let first = self.state.entries.len().saturating_sub(count);
        for input in Intrinsic::shuffled(order) {
            self.push(self.state.value(first + input));
        }
        for _ in 0..count {
            self.remove(first);
        }
    }

    fn run_reversed(&mut self) -> bool {
        let Some(mut code) = self.literal_list(|_| true) else { return false };
        let reversed = code.items_mut(self.budget).map(<[_]>::reverse);
        self.afford(reversed);
        self.drop_items(1);
        self.run(&code.into());
        true
    }

    fn swons(&mut self) -> bool {
        let Some(cons) = self.scopes.builtins.find_core(b"cons") else { return false };
        self.shuffle(2, 0x21);
        let pending = self.constant(&Value(Repr::Builtin(cons)));
        self.open_pending(pending);
        self.primitive(cons);
        self.close_task();
        true
    }

    #[inline(never)]
    fn dip(&mut self, shows_value: bool) {
        self.require_inputs(2, 0b01);
        self.open_task_with(Dip, 2);
        self.set_phase(Combinator::ANSWERED);
        if shows_value {
            self.push_part(0);
        }
        self.run_part(1);
        self.push_part(0);
        self.close_task();
    }

    /// The top item, if it is a constant list whose elements all pass a test.
    #[inline(never)]
    pub(super) fn literal_list(&mut self, test: fn(&Value) -> bool) -> Option<Quot> {
        self.require_inputs(1, 0b1);
        let list = self.literal(self.state.item(0)).as_quot()?;
        ((1..=MOST_ELEMENTS).contains(&list.len()) && list.iter().all(test)).then(|| list.clone())
    }

    /// Runs a test after a snapshot, and jumps if it gives `answer`. An absent one is the first part.
    #[inline(never)]
    fn ask(&mut self, test: &Value, phase: u16, answer: bool) {
        self.with_snapshot(phase, &|this| {
            if test.is_absent() {
                this.run_part(0)
            } else {
                this.run(test)
            }
            this.need(1);
        });
        self.branch_on(answer);
    }

    /// `if`, `when` and `unless`.
    #[inline(never)]
    fn choose(&mut self, kind: Combinator, count: usize) {
        let first = self.edges.len();
        self.require_inputs(count, 0b111);
        self.open_task_with(kind, count);
        self.ask(const { &Value::ABSENT }, Combinator::ANSWERED, kind == Unless);
        for branch in 1..=2 {
            self.end_snapshot(false);
            if branch < count {
                self.push_part(branch);
            }
            self.close_task();
            if branch < count {
                self.run_top();
            }
            if branch == 1 {
                self.leave();
                self.land(first);
            }
        }
        self.join(first);
    }

    #[inline(never)]
    fn case(&mut self) -> bool {
        let Some(cases) = self.literal_list(|case| case.as_case().is_some()) else { return false };
        let first = self.edges.len();
        self.open_task_with(Case, 1);
        for (number, case) in cases.iter().enumerate() {
            let (Some([test, body]), own) = (case.as_quot().map(|it| &it[..]), self.edges.len())
            else {
                break;
            };
            self.ask(test, 2 * number as u16 + Combinator::ANSWERED, false);
            self.end_snapshot(true);
            self.close_task();
            self.run(body);
            self.leave();
            self.land(own);
            self.end_snapshot(number + 1 == cases.len());
            self.set_phase(2 * number as u16 + 2);
        }
        self.close_task();
        self.join(first);
        true
    }

    /// `&&` and `||`.
    #[inline(never)]
    fn tests(&mut self, kind: Combinator) -> bool {
        let Some(tests) = self.literal_list(|test| test.as_quot().is_some()) else { return false };
        let (first, decisive) = (self.edges.len(), kind == Disjunction);
        self.open_task_with(kind, 1);
        for (number, test) in tests.iter().enumerate() {
            self.set_phase(2 * number as u16 + Combinator::ANSWERED);
            self.run(test);
            self.branch_on(decisive);
        }
        self.verdict(first, tests.len(), decisive);
        true
    }

    /// `dequote-and` and `dequote-or`.
    fn two_tests(&mut self, kind: Combinator) -> bool {
        self.need(2);
        if (0..2).any(|depth| self.likely_value(depth).as_quot().is_none()) {
            return false;
        }
        let (first, decisive) = (self.edges.len(), kind == Either);
        self.require_inputs(2, 0b11);
        self.open_task_with(kind, 2);
        for number in 0..2 {
            self.set_phase(number as u16 + Combinator::ANSWERED);
            self.run_part(number);
            self.branch_on(decisive);
        }
        self.verdict(first, 2, decisive);
        true
    }

    /// Ends a task whose `count` tests have each jumped on the decisive answer, and pushes its own.
    fn verdict(&mut self, first: usize, count: usize, decisive: bool) {
        for number in 0..=count {
            if number > 0 {
                self.leave();
                self.land(first);
            }
            self.close_task();
            self.push_constant(&(decisive == (number > 0)).into());
        }
        self.join(first);
    }

    /// `try`. Its phase is 1 if it has a finally block, and then errors are left to its task.
    fn attempt_body(&mut self) -> bool {
        let Some(blocks) = self.literal_list(|block| block.as_quot().is_some()) else {
            return false;
        };
        let first = self.edges.len();
        self.open_task_with(Try, 1);
        self.set_phase(u16::from(blocks.len() > 2));
        self.run(&blocks[0]);
        self.receive_escapes();
        let (rescues, depth) = (self.edge_count(first), self.task_depth(self.state.last_control()));
        self.close_task();
        blocks.get(2).into_iter().for_each(|finally| self.run(finally));
        if rescues == 0 {
            return true;
        }
        // The body's end waits behind the rescues while they are unwound, and then before them.
        for _ in 0..rescues {
            self.leave();
            self.land(first);
            let task = (0..self.state.base).find(|&index| self.task_depth(index) == depth);
            self.unwind_to(task.unwrap_or(0) + 1);
            self.close_task();
        }
        let end = (first..self.edges.len()).find(|&index| self.edges[index].escapes_to == 0);
        self.join(end.unwrap_or(first) + 1);
        match blocks.get(1) {
            Some(catch) => self.run(catch),
            None => self.drop_items(1),
        }
        self.join(first);
        true
    }

    /// `cleave`, whose quotations share one value, and `spread`: a `Then` for each that has yet to run.
    fn distribute(&mut self, is_shared: bool) -> bool {
        let Some(list) = self.literal_list(|code| code.as_quot().is_some()) else { return false };
        self.need(if is_shared { 2 } else { list.len() + 1 });
        self.drop_items(1);
        for (number, code) in list.iter().enumerate().rev() {
            self.open_task(Then, 0);
            self.push_constant(code);
            self.pop_into_part(1);
            self.set_part(0, self.state.item(0));
            self.drop_items(usize::from(!is_shared || number == 0));
        }
        for code in list.iter() {
            self.push_part(0);
            self.close_task();
            self.run(code);
        }
        true
    }

    fn tap(&mut self, keeps_result: bool) -> bool {
        self.need(2);
        let steps = self.literal_list(|_| true).filter(|_| self.nesting_left > 0);
        steps.map(|steps| self.steps(&steps, Some(keeps_result))).is_some()
    }

    /// Pops a constant list, and runs or evaluates each element. `tap` needs a value between them.
    pub(super) fn steps(&mut self, steps: &Quot, keeps_result: Option<bool>) {
        self.open_task_with(Steps, 1);
        self.push_constant(&keeps_result.map(Value::from).unwrap_or_default());
        self.pop_into_part(1);
        for (number, step) in steps.iter().enumerate() {
            self.set_phase(number as u16 + 1);
            if step.as_quot().is_some() {
                self.run(step);
            } else {
                let alone = self.constant(&Quot::of(step.clone()).into());
                self.block(alone, false);
            }
            self.need(keeps_result.is_some().into());
        }
        self.drop_items((keeps_result == Some(false)).into());
        self.close_task();
    }
}

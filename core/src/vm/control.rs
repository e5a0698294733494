//! The control operators that the optimiser can turn into jumps, as tasks.
//!
//! Their states are plain data, so compiled code that has to fall back in the middle of one can
//! make the task that would be there.

use alloc::rc::Rc;

use crate::{Error, Next, Quot, Result, Step, Task, Value, Vm, invalid};

/// Each state says what the task does when it is next resumed.
#[derive(Clone)]
pub(crate) enum Control {
    /// `if`, `when`, `unless`: run the test on a remembered stack.
    Ask {
        test: Quot,
        branches: Branches,
    },
    Choose(Branches),
    /// `while`: take the test's answer if it `is_testing`, else run the test.
    While {
        test: Quot,
        body: Quot,
        is_testing: bool,
        rounds: u8,
    },
    Times {
        body: Quot,
        left: i64,
        rounds: u8,
    },
    /// `linrec` on its way down, as `While`. The levels are siblings and all end with the same
    /// quotation, so the way up is `Times`.
    Linrec {
        parts: Rc<[Quot; 4]>,
        is_testing: bool,
        levels: i64,
    },
    /// `case`: take the answer of the test before `next`, if any, and go on.
    Case {
        cases: Quot,
        next: usize,
    },
    /// `&&` and `||`: likewise. They end at the answer `decisive`.
    Tests {
        tests: Quot,
        next: usize,
        decisive: bool,
    },
    Dip {
        body: Quot,
        held: Value,
    },
    PutBack(Value),
}

/// What runs on `false`, and on `true`.
pub(crate) type Branches = [Option<Quot>; 2];

/// The test and the body of an element of `case`.
pub(crate) fn case_parts(case: &Value) -> Option<(&Quot, &Quot)> {
    match &case.as_quot()?[..] {
        [test, body] => test.as_quot().zip(body.as_quot()),
        _ => None,
    }
}

fn truth(answer: &Value) -> Result<bool> {
    answer
        .as_bool()
        .ok_or_else(|| Error::invalid("A test must give a bool, not {}").cite_type(answer))
}

fn run(quot: &Quot) -> Next {
    Next::Run(quot.clone())
}

#[cfg(feature = "speed")]
impl Control {
    /// A loop that has made this many rounds is compiled as a whole.
    const HOT: u8 = 16;

    /// Counts the start of a round. Gives the loop's size if it is time to compile it.
    fn count_round(&mut self) -> Option<usize> {
        let (rounds, elements) = match self {
            Control::While { test, body, is_testing: false, rounds } => {
                (rounds, test.len() + body.len())
            }
            Control::Times { body, left: 8.., rounds } => (rounds, body.len()),
            _ => return None,
        };
        *rounds = rounds.wrapping_add(1);
        (*rounds == Control::HOT).then_some(elements)
    }
}

impl Task for Control {
    fn resume(&mut self, vm: &mut Vm) -> Result<Step> {
        #[cfg(feature = "speed")]
        if self.count_round().is_some_and(|elements| vm.promote(self, elements).is_some()) {
            return Ok(Step::DONE);
        }
        let (state, next) = match self {
            Control::Ask { test, branches } => {
                vm.remember_stack()?;
                (Control::Choose(core::mem::take(branches)), run(test))
            }
            Control::Choose(branches) => {
                let answer = vm.pop()?;
                vm.restore_stack();
                let branch = branches[usize::from(truth(&answer)?)].take();
                return Ok(Step::Finish(branch.map_or(Next::Done, Next::Run)));
            }
            Control::While { test, body, is_testing, .. } => {
                if *is_testing && !truth(&vm.pop()?)? {
                    return Ok(Step::DONE);
                }
                *is_testing = !*is_testing;
                return Ok(Step::Await(run(if *is_testing { test } else { body })));
            }
            Control::Times { left: ..=0, .. } => return Ok(Step::DONE),
            Control::Times { body, left, .. } => {
                *left -= 1;
                return Ok(Step::Await(run(body)));
            }
            Control::Linrec { parts, is_testing, levels } => {
                let [test, base, before, after] = &**parts;
                if *is_testing && vm.pop()?.as_bool() == Some(true) {
                    (Control::Times { body: after.clone(), left: *levels, rounds: 0 }, run(base))
                } else {
                    *levels += i64::from(*is_testing);
                    *is_testing = !*is_testing;
                    return Ok(Step::Await(run(if *is_testing { test } else { before })));
                }
            }
            Control::Case { cases, next } => return case(vm, cases, next),
            Control::Tests { tests, next, decisive } => {
                let is_decided = *next > 0 && truth(&vm.pop()?)? == *decisive;
                let Some(test) = tests.get(*next).filter(|_| !is_decided) else {
                    return Ok(Step::Finish(Next::Feed((is_decided == *decisive).into())));
                };
                let test =
                    test.as_quot().ok_or_else(|| invalid!("Each test must be a quotation"))?;
                *next += 1;
                return Ok(Step::Await(run(test)));
            }
            Control::Dip { body, held } => (Control::PutBack(core::mem::take(held)), run(body)),
            Control::PutBack(held) => return vm.push(core::mem::take(held)).map(|()| Step::DONE),
        };
        *self = state;
        Ok(Step::Await(next))
    }
}

fn case(vm: &mut Vm, cases: &Quot, next: &mut usize) -> Result<Step> {
    if let Some((_, body)) = next.checked_sub(1).and_then(|last| case_parts(&cases[last])) {
        let is_match = truth(&vm.pop()?)?;
        if is_match || *next == cases.len() {
            vm.release_stack();
            return Ok(if is_match { Step::Finish(run(body)) } else { Step::DONE });
        }
        vm.restore_stack();
    }
    let (test, _) = cases
        .get(*next)
        .and_then(case_parts)
        .ok_or_else(|| invalid!("Expected a case of the form ((test) (body))"))?;
    vm.remember_stack()?;
    *next += 1;
    Ok(Step::Await(run(test)))
}

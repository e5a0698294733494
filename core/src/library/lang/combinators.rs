//! The combinators of the root scope that are not plain control flow.

use alloc::vec::Vec;
use core::mem::take;

use crate::library::steps::{await_feed, await_run};
use crate::op::Intrinsic;
use crate::vm::control::Control;
use crate::{Args, Dict, Error, Next, Op, Quot, Result, Step, Task, Value, View, Vm};

pub(super) static OPS: &[Op] = &[
    Op::new("apply", "quot|dict ... -> quot|dict", apply)
        .intrinsic(Intrinsic::Apply)
        .doc(
            "Evaluates the elements of a quotation on an empty stack, running those that are \
             quotations, and gives that stack. In a dictionary it replaces each value that is a \
             symbol by its result.",
        )
        .example("(1 2 + (4 5)) apply", "((3 4 5))")
        .example("5 :n {n :size} apply", "({5 :size})"),
    Op::alias("=>", "apply").doc("Short for `apply`.").example("(1 2 +) =>", "((3))"),
    Op::new("prefix-dequote", "quot -> ...", prefix_dequote)
        .doc("Runs the elements of a quotation from last to first, so the operands reach the stack \
        in reverse: `(- 2 10)` is `10 2 -`.")
        .example("(- 2 10) prefix-dequote", "(8)"),
    Op::alias(">>", "prefix-dequote")
        .doc("Short for `prefix-dequote`.")
        .example("(* 3 + 1 1) >>", "(6)"),
    Op::new("infix-dequote", "quot -> a", |_, args| {
        Ok(Infix::start(args.quot(0)))
    })
    .doc(
        "Computes an infix expression from left to right, with no precedence. Every symbol is an \
         operator, and inner quotations are groups.",
    )
    .example("(2 * (3 + 4)) infix-dequote", "(14)"),
    Op::alias("><", "infix-dequote")
        .doc("Short for `infix-dequote`.")
        .example("(1 + 2 * 4) ><", "(12)"),
    Op::new("foreach", "quot quot -> ...", |_, args| {
        let (items, body) = (Cursor::new(args.quot(0)), args.quot(1).clone());
        Ok(Next::task(Foreach { items, body, is_body_due: false }))
    })
    .doc("Takes a list and a quotation. For each element in turn, pushes it and runs the \
    quotation. An element that is a symbol is evaluated.")
    .example("0 (1 2 3) (+) foreach", "(6)"),
    Op::new("linrec", "quot quot quot quot -> ...", |_, args| {
        let part = |index| args.quot(index).clone();
let parts = alloc::rc::Rc::new([part(0), part(1), part(2), part(3)]);
        Ok(Next::task(Control::Linrec { parts, is_testing: false, levels: 0 }))
    })
    .intrinsic(Intrinsic::Linrec)
    .doc("Linear recursion on four quotations: test, base, before and after. Runs the test and \
    pops its result. On `true` it runs base; otherwise it runs before, recurses, and runs \
    after. The stack is not put back after the test.")
    .example("5 (dup 0 ==) (succ) (dup pred) (*) linrec", "(120)"),
    Op::new("tap", "a quot -> a", |vm, args| tap(vm, args, true))
        .doc("Takes a value and a list of quotations, and runs each on the result of the one \
        before. Gives the last result.")
        .example("2 ((succ) (dup *)) tap", "(9)"),
    Op::new("tap!", "a quot ->", |vm, args| tap(vm, args, false))
        .doc("As `tap`, but drops the final value.")
        .example("0 :seen 2 ((succ) (dup @seen)) tap! seen", "(3)"),
];

/// A walk over the elements of a quotation that a task can keep.
struct Cursor {
    items: Quot,
    index: usize,
}

impl Cursor {
    fn new(items: &Quot) -> Cursor {
        Cursor { items: items.clone(), index: 0 }
    }

    #[inline]
    fn next(&mut self) -> Option<&Value> {
        let item = self.items.get(self.index)?;
        self.index += 1;
        Some(item)
    }
}

/// As a task, it runs the remaining elements that are quotations, and evaluates the others.
impl Task for Cursor {
    fn resume(&mut self, _: &mut Vm) -> Result<Step> {
        let Some(item) = self.next() else { return Ok(Step::DONE) };
        item.as_quot().map_or_else(|| await_feed(item), await_run)
    }
}

fn apply(vm: &mut Vm, _: Args<'_>) -> Result<Next> {
    let operand = vm.pop()?;
    match operand.view() {
        View::Quot(code) => {
            Ok(apply_then(code, Value::NULL, |_, _, items| Ok(Next::Feed(items.into()))))
        }
        View::Dict(_) | View::Module(_) => {
            let is_module = matches!(operand.view(), View::Module(_));
            let dict = vm.dict(&operand)?;
            Ok(Next::task(ApplyDict { dict, is_module, rank: 0, is_evaluating: false }))
        }
        _ => Err(Error::wrong_type("quot|dict", &operand)),
    }
}

/// What to do with the items that a quotation has left; the value is the one given with it.
pub(crate) type AfterApply = fn(&mut Vm, Value, Quot) -> Result<Next>;

/// Evaluates `code` as `apply` does. Back in the caller's scope and on the caller's stack, it then
/// calls `then` with `operand` and the resulting items.
pub(crate) fn apply_then(code: &Quot, operand: Value, then: AfterApply) -> Next {
    Next::task(Apply { code: Some(code.clone()), operand, then })
}

struct Apply {
    code: Option<Quot>,
    operand: Value,
    then: AfterApply,
}

impl Task for Apply {
    fn resume(&mut self, vm: &mut Vm) -> Result<Step> {
        let Some(code) = self.code.take() else {
            let items = Quot::new(vm.stack(), &vm.budget)?;
            vm.restore_stack();
            return (self.then)(vm, take(&mut self.operand), items).map(Step::Finish);
        };
        vm.isolate_stack()?;
        // With no inner quotation this is an ordinary run, which the optimiser can compile.
        if code.iter().all(|item| item.as_quot().is_none()) {
            return Ok(Step::Await(Next::Run(code)));
        }
        vm.enter_scope();
        Ok(Step::Await(Next::task(Cursor::new(&code))))
    }
}

struct ApplyDict {
    dict: Dict,
    is_module: bool,
    /// The entries before this one are done.
    rank: usize,
    is_evaluating: bool,
}

impl Task for ApplyDict {
    fn resume(&mut self, vm: &mut Vm) -> Result<Step> {
        while let Some((_, value)) = self.dict.entry(self.rank) {
            if take(&mut self.is_evaluating) {
                let result = vm.stack().first().ok_or_else(Error::empty_stack)?.clone();
                vm.restore_stack();
                *self.dict.value_mut(self.dict.sorted_position(self.rank), &vm.budget)? = result;
            } else if value.as_symbol().is_some() {
                self.is_evaluating = true;
                vm.isolate_stack()?;
                return Ok(Step::Await(Next::Run(Quot::of(value.clone()))));
            }
            vm.budget.work(1)?;
            self.rank += 1;
        }
        let copy = self.dict.clone();
        Ok(Step::Finish(Next::Feed(if self.is_module {
            let home = vm.capture_scope()?;
            vm.module_of(copy, home)?.into()
        } else {
            copy.into()
        })))
    }
}

fn prefix_dequote(vm: &mut Vm, args: Args<'_>) -> Result<Next> {
    let mut code = args.quot(0).clone();
    code.items_mut(&vm.budget)?.reverse();
    Ok(Next::Run(code))
}

/// One group of an infix expression. An inner group is a task of its own.
struct Infix {
    items: Cursor,
    operators: Vec<Value>,
    operands: Vec<Value>,
    /// An inner group is running, and will leave its result on the stack.
    is_nested: bool,
}

impl Infix {
    fn start(items: &Quot) -> Next {
        let (operators, operands) = Default::default();
        Next::task(Infix { items: Cursor::new(items), operators, operands, is_nested: false })
    }
}

impl Task for Infix {
    fn resume(&mut self, vm: &mut Vm) -> Result<Step> {
        loop {
            vm.budget.work(1)?;
            let operand = if take(&mut self.is_nested) {
                vm.pop()?
            } else {
                let Some(item) = self.items.next() else {
                    let has_result = !vm.stack().is_empty();
                    return if has_result { Ok(Step::DONE) } else { Err(Error::empty_stack()) };
                };
                if let Some(inner) = item.as_quot() {
                    self.is_nested = true;
                    return Ok(Step::Await(Infix::start(inner)));
                }
                if item.as_symbol().is_some() {
                    vm.budget.push(&mut self.operators, item.share())?;
                    continue;
                }
                item.share()
            };
            vm.budget.push(&mut self.operands, operand)?;
            if let Some(operator) = self.operators.pop() {
                vm.budget.push(&mut self.operands, operator)?;
                return Ok(Step::Await(Next::Run(take(&mut self.operands).into())));
            }
        }
    }
}

struct Foreach {
    items: Cursor,
    body: Quot,
    /// An element that is a symbol is being evaluated.
    is_body_due: bool,
}

impl Task for Foreach {
    fn resume(&mut self, vm: &mut Vm) -> Result<Step> {
        if !take(&mut self.is_body_due) {
            let Some(item) = self.items.next() else { return Ok(Step::DONE) };
            if !item.is_data() {
                self.is_body_due = true;
                return await_feed(item);
            }
            vm.push_copy(item)?;
        }
        await_run(&self.body)
    }

    #[cfg(feature = "speed")]
    fn again(&mut self, stack: &mut crate::vm::Stack) -> bool {
        let Cursor { items, index } = &mut self.items;
        let has_room = stack.items.len() < stack.items.capacity();
        let Some(item) = items.get(*index).filter(|item| has_room && item.is_data()) else {
            return false;
        };
        stack.items.push(item.share());
        *index += 1;
        true
    }
}

fn tap(vm: &mut Vm, args: Args<'_>, keeps_result: bool) -> Result<Next> {
    vm.push_copy(args.value(0))?;
    Ok(Next::task(Tap { steps: Cursor::new(args.quot(1)), keeps_result }))
}

/// Between its steps the value is on the stack.
struct Tap {
    steps: Cursor,
    keeps_result: bool,
}

impl Task for Tap {
    fn resume(&mut self, vm: &mut Vm) -> Result<Step> {
        let value = vm.pop()?;
        if self.steps.index < self.steps.items.len() || self.keeps_result {
            vm.push(value)?;
        }
        self.steps.resume(vm)
    }
}

//! The combinators of the root scope that are not plain control flow.

use alloc::vec::Vec;
use core::mem::take;

use crate::library::combinator::combinator;
use crate::op::{Combinator, Intrinsic};
use crate::vm::tasks::Control;
use crate::{Args, Dict, Error, Next, Op, Quot, Result, Step, Task, Value, View, Vm};

pub(super) static OPS: &[Op] = &[
    Op::new("apply", "quot|dict ... -> quot|dict", apply)
        .intrinsic(Intrinsic::Combinator(Combinator::Apply))
        .doc(
            "Evaluates the elements of a quotation on an empty stack, running those that are \
             quotations, and gives that stack. In a dictionary it replaces each value that is a \
             symbol by its result.",
        )
        .example("(1 2 + (4 5)) apply", "((3 4 5))")
        .example("5 :n {n :size} apply", "({5 :size})"),
    Op::alias("=>", "apply").doc("Short for `apply`.").example("(1 2 +) =>", "((3))"),
    Op::new("prefix-dequote", "quot -> ...", prefix_dequote).intrinsic(Intrinsic::PrefixDequote)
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
    combinator!(Foreach, "foreach", "quot quot -> ...")
        .doc("Takes a list and a quotation. For each element in turn, pushes it and runs the \
    quotation. An element that is a symbol is evaluated.")
    .example("0 (1 2 3) (+) foreach", "(6)"),
    combinator!(Linrec, "linrec", "quot quot quot quot -> ...")
        .doc("Linear recursion on four quotations: test, base, before and after. Runs the test and \
    pops its result. On `true` it runs base; otherwise it runs before, recurses, and runs \
    after. The stack is not put back after the test.")
    .example("5 (dup 0 ==) (succ) (dup pred) (*) linrec", "(120)"),
    Op::new("tap", "a quot -> a", |vm, args| tap(vm, args, true))
        .intrinsic(Intrinsic::Tap { keeps_result: true })
        .doc("Takes a value and a list of quotations, and runs each on the result of the one \
        before. Gives the last result.")
        .example("2 ((succ) (dup *)) tap", "(9)"),
    Op::new("tap!", "a quot ->", |vm, args| tap(vm, args, false))
        .intrinsic(Intrinsic::Tap { keeps_result: false })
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

fn apply(vm: &mut Vm, _: Args<'_>) -> Result<Next> {
    let operand = vm.pop()?;
    match operand.view() {
        View::Quot(_) => Ok(Control::with(Combinator::Apply, &[&operand])),
        View::Dict(_) | View::Module(_) => {
            let is_module = matches!(operand.view(), View::Module(_));
            let dict = vm.dict(&operand)?;
            Ok(Next::task(ApplyDict { dict, is_module, rank: 0, is_evaluating: false }))
        }
        _ => Err(Error::wrong_type("quot|dict", &operand)),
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
                let mut result = vm.stack().first().ok_or_else(Error::empty_stack)?.clone();
                if self.is_module {
                    result.settle(&vm.budget)?;
                }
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
            Value::from(copy).gathered(&vm.budget)?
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

fn tap(vm: &mut Vm, args: Args<'_>, keeps_result: bool) -> Result<Next> {
    vm.push_copy(args.value(0))?;
    Ok(Control::with(Combinator::Steps, &[args.value(1), &keeps_result.into()]))
}

//! The `stack` module: moving values about, and running code beside a saved one.
//!
//! The shuffles are not [`Op::pure`], whose result would be evaluated if it were a bare symbol.

use alloc::vec::Vec;

use super::seq::prepend;
use crate::library::combinator::combinator;
use crate::op::{Combinator, Intrinsic, Primitive, declared};
use crate::value::Repr;
use crate::vm::steps::{await_run, done};
use crate::vm::tasks::Control;
use crate::{Args, Error, Library, Next, Op, Quot, Result, Step, Task, Value, Vm};

pub(super) static TABLES: &[Library] =
    &[Library::new("stack", OPS).doc("Copies, drops and reorders the values on the stack.")];

static OPS: &[Op] = &[
    shuffle::<0>("id", "->").doc("Does nothing.").example("1 id", "(1)"),
    shuffle::<0>("pop", "a ->").doc("Drops the top value.").example("1 2 pop", "(1)"),
    shuffle::<0x11>("dup", "a -> a a").doc("Copies the top value.").example("1 2 dup", "(1 2 2)"),
    shuffle::<0x21>("swap", "a a -> a a")
        .doc("Exchanges the top two values.")
        .example("1 2 swap", "(2 1)"),
    shuffle::<0x2>("nip", "a a -> a")
        .doc("Drops the second value from the top.")
        .example("1 2 3 nip", "(1 3)"),
    shuffle::<0x121>("over", "a a -> a a a")
        .doc("Copies the second value to the top.")
        .example("1 2 over", "(1 2 1)"),
    shuffle::<0x1231>("pick", "a a a -> a a a a")
        .doc("Copies the third value to the top.")
        .example("1 2 3 pick", "(1 2 3 1)"),
    shuffle::<0x321>("rollup", "a a a -> a a a")
        .doc("Reverses the top three values, so it does not undo `rolldown`.")
        .example("1 2 3 rollup", "(3 2 1)"),
    shuffle::<0x231>("rolldown", "a a a -> a a a")
        .doc("Moves the third value to the top.")
        .example("1 2 3 rolldown", "(2 3 1)"),
    Op::new("clear-stack", "... ->", |vm, _| done(vm.clear_stack()))
        .doc("Drops every value.")
        .example("1 2 clear-stack 3", "(3)"),
    Op::new("get-stack", "-> quot", get_stack)
        .doc("Pushes a list of all the values, bottom first, and leaves them where they are.")
        .example("1 2 get-stack", "(1 2 (1 2))"),
    Op::new("set-stack", "... quot -> ...", set_stack)
        .doc("Replaces the stack with the elements of a list, last on top. None is evaluated.")
        .example("1 2 (3 4) set-stack", "(3 4)"),
    Op::update("cons", "a quot -> quot", 1, prepend)
        .primitive(Primitive::Prepend)
        .doc("Adds a value at the front of the list above it.")
        .example("1 (2 3) cons", "((1 2 3))"),
    Op::new("swons", "a a -> quot", swons)
        .intrinsic(Intrinsic::Swons)
        .doc("Adds a value at the front of the list below it, as `swap cons` does.")
        .example("(2 3) 1 swons", "((1 2 3))"),
    combinator!(Dip, "dip", "a quot -> ... a")
        .doc(
            "Pops a quotation and the value under it, runs the quotation, and pushes the value \
             again.",
        )
        .example("1 2 (10 +) dip", "(11 2)"),
    Op::new("keep", "a quot -> ... a", keep)
        .intrinsic(Intrinsic::Keep)
        .doc("Runs a quotation on the value under it, and then pushes that value again.")
        .example("5 (succ) keep", "(6 5)"),
    Op::new("sip", "a quot -> ... a", keep)
        .intrinsic(Intrinsic::Keep)
        .doc("Another name for `keep`.")
        .example("(1 2) (size) sip", "(2 (1 2))"),
    Op::new("cleave", "a ... quot -> ...", |vm, args| distribute(vm, args, true))
        .intrinsic(Intrinsic::Cleave)
        .doc(
            "Takes a value and a list of quotations, and runs each of them on that value. All the \
             results stay.",
        )
        .example("(1 2 3) ((sum) (size)) cleave", "(6 3)"),
    Op::new("spread", "... quot -> ...", |vm, args| distribute(vm, args, false))
        .intrinsic(Intrinsic::Spread)
        .doc(
            "Takes one value for each quotation of a list, and runs the first quotation on the \
             lowest value, the second on the next, and so on.",
        )
        .example("10 20 ((succ) (pred)) spread", "(11 19)"),
];

/// An operator that pushes its inputs again; see [`Intrinsic::Shuffle`].
const fn shuffle<const ORDER: u16>(name: &'static str, signature: &'static str) -> Op {
    Op::new(name, signature, |vm, args| push_in_order(vm, args, ORDER))
        .intrinsic(Intrinsic::Shuffle(ORDER))
}

fn push_in_order(vm: &mut Vm, args: Args, order: u16) -> Result<Next> {
    done(Intrinsic::shuffled(order).try_for_each(|input| vm.push_copy(args.value(input))))
}

fn get_stack(vm: &mut Vm, _: Args) -> Result<Next> {
    done(vm.push(Quot::new(vm.stack(), vm.budget())?))
}

fn set_stack(vm: &mut Vm, args: Args) -> Result<Next> {
    vm.budget().work(args.quot(0).len())?;
    vm.clear_stack()?;
    for item in args.quot(0).iter() {
        vm.push_copy(item)?;
    }
    Ok(Next::Done)
}

/// The signature lets any value in, because a wrong one is reported as `cons` would report it.
fn swons(vm: &mut Vm, args: Args) -> Result<Next> {
    vm.push_copy(args.value(1))?;
    vm.push_copy(args.value(0))?;
    Ok(Next::Feed(Value(Repr::Builtin(declared(OPS.iter().find(|op| op.name == "cons"))))))
}

fn keep(vm: &mut Vm, args: Args) -> Result<Next> {
    vm.push_copy(args.value(0))?;
    Control::start(Combinator::Dip, args)
}

/// `cleave`, whose quotations share one value, and `spread`.
fn distribute(vm: &mut Vm, args: Args, is_shared: bool) -> Result<Next> {
    let quotations = args.quot(0);
    if let Some(culprit) = quotations.iter().find(|item| item.as_quot().is_none()) {
        return Err(Error::invalid("Expected a list of quotations, found {}").cite_type(culprit));
    }
    let mut values = vm.budget().vec(quotations.len())?;
    let shared = if is_shared { vm.pop_draft()? } else { Value::NULL };
    for _ in quotations.iter() {
        values.push(if is_shared { shared.share() } else { vm.pop_draft()? });
    }
    Ok(Next::task(Distribute { quotations: quotations.clone(), values }))
}

/// Runs each quotation on a value of its own.
struct Distribute {
    quotations: Quot,
    /// One for each quotation that has yet to run; the next is last.
    values: Vec<Value>,
}

impl Task for Distribute {
    fn resume(&mut self, vm: &mut Vm) -> Result<Step> {
        let code = self.quotations.get(self.quotations.len() - self.values.len());
        let Some(code) = code.and_then(Value::as_quot) else { return Ok(Step::DONE) };
        vm.push(self.values.pop().unwrap_or_default())?;
        await_run(code)
    }
}

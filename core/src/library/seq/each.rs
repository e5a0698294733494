//! The operators that run a quotation on each element of a list.

use crate::library::combinator::combinator;
use crate::op::{Combinator, Intrinsic};
use crate::vm::tasks::Control;
use crate::{Args, Next, Op, Result, Vm, invalid};

pub(super) static OPS: &[Op] = &[
    combinator!(Map, "map", "quot quot -> quot")
        .doc(
            "Runs the quotation on top on each element of a list, and lists the results. An \
             element that is a symbol is evaluated first.",
        )
        .example("(1 2 3) (dup *) map", "((1 4 9))"),
    combinator!(Filter, "filter", "quot quot -> quot")
        .doc("The elements of a list for which the quotation on top gives `true`.")
        .example("(1 2 3 4) 'even? filter", "((2 4))"),
    combinator!(Reject, "reject", "quot quot -> quot")
        .doc("The elements of a list for which the quotation on top gives `false`.")
        .example("(1 2 3 4) 'even? reject", "((1 3))"),
    combinator!(Partition, "partition", "quot quot -> quot quot")
        .doc(
            "Splits a list by the quotation on top. Gives the elements for which that gives `true` \
             and, above them, the others.",
        )
        .example("(1 2 3 4) 'even? partition", "((2 4) (1 3))"),
    combinator!(Find, "find", "quot quot -> int")
        .doc(
            "The index of the first element of a list for which the quotation on top gives `true`, \
             or -1.",
        )
        .example("(5 7 8 10) 'even? find", "(2)"),
    combinator!(Any, "any?", "quot quot -> bool")
        .doc(
            "Whether the quotation on top gives `true` for some element of a list. It stops at the \
             first.",
        )
        .example("(1 2 3) 'even? any?", "(true)"),
    combinator!(All, "all?", "quot quot -> bool")
        .doc(
            "Whether the quotation on top gives `false` for no element of a list. It stops at the \
             first `false`.",
        )
        .example("(2 3 4) 'even? all?", "(false)"),
    combinator!(One, "one?", "quot quot -> bool")
        .doc(
            "Whether the quotation on top gives `true` for exactly one element of a list. It stops \
             at a second.",
        )
        .example("(1 2 3) 'even? one?", "(true)"),
    combinator!(Reduce, "reduce", "quot a quot -> a")
        .doc(
            "Takes a list, a starting value and a quotation, and folds the list from the left. The \
             quotation gets the result so far and, on top, the next element.",
        )
        .example("(1 2 3) 10 (-) reduce", "(4)"),
    Op::new("map-reduce", "quot quot quot -> a", map_reduce)
        .intrinsic(Intrinsic::Combinator(Combinator::MapReduce))
        .doc(
            "Takes a list that is not empty and two quotations. The first maps each element. The \
             second folds the results, and gets the next of them and, on top, the result so far.",
        )
        .example("(1 2 3) (dup *) (+) map-reduce", "(14)"),
];

fn map_reduce(_: &mut Vm, args: Args) -> Result<Next> {
    if args.quot(0).is_empty() {
        return Err(invalid!("The list is empty"));
    }
    Control::start(Combinator::MapReduce, args)
}

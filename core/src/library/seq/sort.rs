//! Sorting by a script's predicate.

use crate::Op;
use crate::library::combinator::combinator;

pub(super) static OPS: &[Op] = &[combinator!(Sort, "sort", "quot quot -> quot")
    .doc(
        "Sorts a list by the quotation on top, which gets two elements in their original order \
         and gives `true` to exchange them. So `'>` ascends and `'<` descends, and both keep \
         ties in order.",
    )
    .example("(3 1 2) '> sort", "((1 2 3))")
    .example("((1 2) (3) (4 5)) (size swap size <) sort", "(((3) (1 2) (4 5)))")];

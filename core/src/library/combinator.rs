//! Declaring an operator that only starts a [`Combinator`](crate::op::Combinator) on its inputs.

/// The row of such an operator, from the combinator, the name and the signature.
macro_rules! combinator {
    ($kind:ident, $name:literal, $signature:literal) => {{
        use $crate::op::{Combinator, Intrinsic};
        $crate::Op::new($name, $signature, |_, args| {
            $crate::vm::tasks::Control::start(Combinator::$kind, args)
        })
        .intrinsic(Intrinsic::Combinator(Combinator::$kind))
    }};
}

pub(super) use combinator;

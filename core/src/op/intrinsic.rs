//! What the compiler knows about a built-in, beyond its signature.

use crate::Value;
use crate::value::kinds::{DATA, INERT, Kinds};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Intrinsic {
    None,
    /// It has an effect, but neither looks at names nor runs code.
    Leaf,
    /// A leaf that always fails.
    Raise,
    /// It pushes its inputs again: a hexadecimal digit for each result, the lowest input being 1.
    Shuffle(u16),
    /// It gives a value a name. The name of a `quoted` one pushes even a quotation.
    Store {
        defines: bool,
        quoted: bool,
    },
    QuoteSymbol,
    Dequote,
    PrefixDequote,
    Expect,
    Keep,
    Swons,
    Call,
    Invoke,
    With,
    Try,
    Cleave,
    Spread,
    Tap {
        keeps_result: bool,
    },
    ApplyInterpolate,
    /// The inputs that have a bit here, from the lowest, may be drafts.
    TakesDrafts(u8),
    /// It tells whether a value is among these kinds.
    Among(Kinds),
    Combinator(Combinator),
    Primitive(Primitive),
}

impl Intrinsic {
    /// The kinds of draft that the input of this number may be. All others are settled first.
    pub fn drafts(self, input: usize) -> Kinds {
        use Primitive::*;
        let inputs = match self {
            Intrinsic::TakesDrafts(inputs) => inputs,
            Intrinsic::Shuffle(_) | Intrinsic::Swons => 0b111,
            // A list that is given a name becomes code.
            Intrinsic::Store { quoted: false, .. } => return if input == 0 { INERT } else { 0 },
            Intrinsic::Store { .. } | Intrinsic::Keep | Intrinsic::Tap { .. } => 0b1,
            Intrinsic::Combinator(Combinator::Dip) => 0b1,
            Intrinsic::Combinator(Combinator::Reduce) => 0b10,
            Intrinsic::Primitive(Size | First | Rest | Get | GetField | HasField)
            | Intrinsic::Among(_) => 0b1,
            Intrinsic::Primitive(Set | Append | Prepend | SetField | Equal | Unequal) => 0b11,
            _ => 0,
        };
        if inputs >> input & 1 == 1 { DATA } else { 0 }
    }

    /// The numbers of the inputs that a shuffle pushes, from 0.
    pub fn shuffled(order: u16) -> impl Iterator<Item = usize> {
        (0..4).rev().filter_map(move |digit| usize::from(order >> (4 * digit) & 15).checked_sub(1))
    }
}

/// The pure operators and updates that have instructions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Primitive {
    Add,
    Subtract,
    Multiply,
    Divide,
    Quotient,
    Remainder,
    BitAnd,
    BitOr,
    BitXor,
    ShiftLeft,
    ShiftRight,
    Succ,
    Pred,
    Even,
    Odd,
    Less,
    Greater,
    AtMost,
    AtLeast,
    Equal,
    Unequal,
    Not,
    And,
    Or,
    Size,
    First,
    Get,
    Set,
    Append,
    Prepend,
    Rest,
    GetField,
    HasField,
    SetField,
}

/// A state machine that runs quotations, and that the plain path and compiled code can hand to each
/// other at any point.
///
/// Its state is a phase, 0 at the start, and [`Combinator::PARTS`] values: first the inputs of its
/// operator, then its own. `vm::tasks` defines what each does.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "docs", derive(Debug))]
pub(crate) enum Combinator {
    If,
    When,
    Unless,
    Case,
    /// `&&`.
    Conjunction,
    /// `||`.
    Disjunction,
    /// `dequote-and`.
    Both,
    /// `dequote-or`.
    Either,
    /// Runs its second part, and pushes its first.
    Dip,
    /// Pushes its first part, unless it is `ANSWERED`, and runs or evaluates its second.
    Then,
    /// Runs or evaluates each element of a list. For `tap`, its second part tells whether the value
    /// that goes from step to step is kept.
    Steps,
    /// Gathers what its first part leaves on a stack of its own. For `=%`, a template and the
    /// operator that fills it are the next two.
    Apply,
    /// The body of `try`, and that of an `operator`. The plain path has tasks of their own for them.
    Try,
    /// Its second part may list what the generics have been fixed as.
    Operator,
    // The loops.
    While,
    Times,
    /// Its list makes way for a sorter when it starts.
    Sort,
    Linrec,
    // The loops over a list.
    Foreach,
    Reduce,
    MapReduce,
    Find,
    Any,
    All,
    One,
    // Those that give a list.
    Map,
    Filter,
    Reject,
    Partition,
}

impl Combinator {
    pub const PARTS: usize = 6;
    /// The part that counts the levels of `linrec`, or the elements taken from a list.
    pub const COUNT: usize = 4;
    /// The part with the result so far. `reduce` has it in its second input instead, and
    /// `partition` has the rejected elements in [`Combinator::OTHERS`].
    pub const RESULT: usize = 5;
    pub const OTHERS: usize = 2;
    /// Where compiled code keeps the element of a round. The task has no use for it.
    pub const ELEMENT: usize = 3;

    /// The phase in which a test or a round has run, and its answer is on the stack. Those that go
    /// through a list of tests add twice the test's index.
    pub const ANSWERED: u16 = 1;
    /// The phase of `map-reduce` in which an element is mapped, but not yet combined.
    pub const MAPPED: u16 = 2;

    pub fn is_loop(self) -> bool {
        self >= Combinator::While
    }

    pub fn gives_a_list(self) -> bool {
        self >= Combinator::Map
    }

    /// What a part that is no input holds at the start. A list of results is made later.
    pub fn initial(self, part: usize) -> Value {
        match (part, self) {
            (Combinator::COUNT, _) if self >= Combinator::Linrec => 0.into(),
            (Combinator::RESULT, Combinator::Find) => (-1).into(),
            (Combinator::RESULT, Combinator::All) => true.into(),
            (Combinator::RESULT, Combinator::Any | Combinator::One) => false.into(),
            _ => Value::NULL,
        }
    }

    /// The answer of a round that decides `find`, `any?`, `all?` or `one?`, or that keeps an element.
    pub fn wanted_answer(self) -> bool {
        !matches!(self, Combinator::All | Combinator::Reject)
    }
}

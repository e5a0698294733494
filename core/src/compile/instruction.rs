//! The instruction set. Variables, constants and temporaries are all cells, so one instruction
//! serves every mixture of them.

use crate::Op;
use crate::op::MOST_INPUTS;

/// A cell, or, if negative, an item counted from the top of the stack.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Operand(pub i32);

impl Default for Operand {
    /// One that is nowhere.
    fn default() -> Operand {
        Operand(i32::MIN)
    }
}

/// Where a result goes: a cell, the top of the stack, or in place of an item.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Sink(pub i32);

impl Sink {
    pub const PUSH: Sink = Sink(-1);
    pub const TOP: Sink = Sink::replacing(1, 0);
    pub const PAIR: Sink = Sink::replacing(2, 1);

    /// Replaces the item at `depth` (the top is at 1), and then pops `pops` items.
    pub const fn replacing(depth: u8, pops: u8) -> Sink {
        Sink(!((depth as i32) << 8 | pops as i32))
    }

    #[inline(always)]
    pub fn depth_and_pops(self) -> (usize, usize) {
        let bits = !self.0 as u32 as usize;
        (bits >> 8, bits & 0xff)
    }
}

/// Truth tables, with the bit `2 * a + b` for the inputs `a` and `b`.
pub(crate) mod truth {
    pub const AND: u8 = 0b1000;
    pub const OR: u8 = 0b1110;
    /// For two inputs that are the same.
    pub const NOT: u8 = 0b0001;
}

/// How an instruction gets a value to keep.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Access {
    /// Clone it, and miss if its name would not simply push it.
    Variable,
    Clone,
    /// Move it out of a temporary.
    Take,
    Pop,
}

#[derive(Clone, Copy)]
pub(crate) struct Binary {
    pub a: Operand,
    pub b: Operand,
    pub to: Sink,
}

#[derive(Clone, Copy)]
pub(crate) struct Comparison {
    pub a: Operand,
    pub b: Operand,
    pub target: u32,
}

/// Sets a variable. `quoted` is for `=` and `#`.
#[derive(Clone, Copy)]
pub(crate) struct Store {
    pub slot: u32,
    pub from: Operand,
    pub access: Access,
    pub quoted: bool,
    pub level: u8,
}

/// A `level` is that of the instruction's block. A `bool` beside a test is the answer that gives
/// `true`, or that jumps.
#[derive(Clone, Copy)]
#[repr(u8)]
pub(crate) enum Instruction {
    /// Misses unless the operand is there, and would simply be pushed.
    Check(Operand),
    /// Misses unless the cell still holds the built-in of this native.
    Expect {
        slot: u32,
        native: u32,
    },
    /// Misses unless the cell still holds the word, or if it `is_quoted` the quotation, at this
    /// address.
    ExpectWord {
        is_quoted: bool,
        slot: u32,
        address: u64,
    },
    /// Misses unless the module in the cell `holder` still has the word at this address.
    ExpectMember {
        holder: u16,
        slot: u32,
        address: u64,
    },
    /// Puts the module in the cell `holder` in front of the chain, until the next `Leave`.
    Link {
        level: u8,
        holder: u32,
    },
    /// Reads a variable that may be in a module.
    Load {
        level: u8,
        slot: u32,
        to: Sink,
    },
    Move {
        access: Access,
        from: Operand,
        to: Sink,
    },
    Drop(u8),
    Swap,

    Add(Binary),
    Subtract(Binary),
    Multiply(Binary),
    Divide(Binary),
    Quotient(Binary),
    Remainder(Binary),
    /// `succ` and `pred`, which take no float.
    Offset {
        by: i8,
        from: Operand,
        to: Sink,
    },
    Parity {
        odd: bool,
        from: Operand,
        to: Sink,
    },
    Less(bool, Binary),
    AtMost(bool, Binary),
    Equal(bool, Binary),
    /// `and`, `or` and `not`, by a [`truth`] table.
    Logic(u8, Binary),
    /// Makes a list, for an `apply` that only computes.
    Gather {
        list: u32,
        to: Sink,
    },
    /// Calls a pure built-in, or an update on a value that nothing else needs.
    Compute {
        native: u32,
        to: Sink,
    },

    Define(Store),
    Bind(Store),
    /// Updates a variable where it is.
    Update {
        quoted: bool,
        native: u32,
    },

    Jump(u32),
    /// The jump back in a loop, which takes fuel.
    Loop(u32),
    /// As `Loop`, for as long as the held count is above zero.
    CountDown(u32),
    CountUp,
    JumpIf {
        answer: bool,
        from: Operand,
        target: u32,
    },
    JumpIfLess(bool, Comparison),
    JumpIfAtMost(bool, Comparison),
    JumpIfEqual(bool, Comparison),
    JumpIfOdd {
        answer: bool,
        from: Operand,
        target: u32,
    },
    JumpIfLogic(u8, Comparison),
    Remember,
    /// Pops an answer and ends the snapshot, which is restored unless `keeps` says otherwise for
    /// that answer.
    Choose {
        answer: bool,
        keeps: [bool; 2],
        target: u32,
    },
    /// Sets a value aside, for `dip` or as the count of `times`.
    Hold {
        is_count: bool,
        access: Access,
        from: Operand,
    },
    PutBack,
    /// Closes the scopes deeper than this level.
    Leave(u8),

    /// Evaluates a name.
    Call {
        level: u8,
        slot: u32,
    },
    /// Runs the quotation in a variable or on top of the stack.
    Dequote {
        level: u8,
        from: Operand,
    },
    /// Calls a name in the module that is in a variable or on top of the stack.
    Member {
        level: u8,
        slot: u32,
        from: Operand,
    },
    /// Calls a built-in on the real stack. `rebinds` if the next word binds its result.
    Builtin {
        rebinds: bool,
        level: u8,
        op: &'static Op,
    },
    /// Evaluates the word as the plain path would.
    Evaluate(u8),
    /// The word `return`. It `is_direct` if no block around it holds a value or a snapshot.
    Escape {
        is_direct: bool,
        level: u8,
    },
    Return,
}

impl Instruction {
    pub fn sink_mut(&mut self) -> Option<&mut Sink> {
        use Instruction::*;
        match self {
            Add(x) | Subtract(x) | Multiply(x) | Divide(x) | Quotient(x) | Remainder(x) => {
                Some(&mut x.to)
            }
            Less(_, x) | AtMost(_, x) | Equal(_, x) | Logic(_, x) => Some(&mut x.to),
            Offset { to, .. } | Parity { to, .. } | Compute { to, .. } | Load { to, .. } => {
                Some(to)
            }
            Gather { to, .. } => Some(to),
            _ => None,
        }
    }

    /// Whether its result is surely no quotation, which `bind` would have to make a word.
    pub fn gives_scalar(&self) -> bool {
        use Instruction::*;
        matches!(self, Add(_) | Subtract(_) | Multiply(_) | Divide(_) | Quotient(_) | Remainder(_))
            || matches!(
                self,
                Offset { .. } | Parity { .. } | Less(..) | AtMost(..) | Equal(..) | Logic(..)
            )
    }

    pub fn target_mut(&mut self) -> Option<&mut u32> {
        use Instruction::*;
        match self {
            Jump(target)
            | JumpIf { target, .. }
            | JumpIfOdd { target, .. }
            | Choose { target, .. } => Some(target),
            JumpIfLess(_, x) | JumpIfAtMost(_, x) | JumpIfEqual(_, x) | JumpIfLogic(_, x) => {
                Some(&mut x.target)
            }
            _ => None,
        }
    }

    /// The operands that it reads as variables, apart from a native's, and the one that it binds.
    pub fn operands(&self) -> ([Operand; MOST_INPUTS], Operand) {
        use Instruction::*;
        let none = Operand::default();
        let mut written = { *self }.sink_mut().map_or(none, |sink| Operand(sink.0));
        let (a, b) = match *self {
            Add(x) | Subtract(x) | Multiply(x) | Divide(x) | Quotient(x) | Remainder(x) => {
                (x.a, x.b)
            }
            Less(_, x) | AtMost(_, x) | Equal(_, x) | Logic(_, x) => (x.a, x.b),
            JumpIfLess(_, x) | JumpIfAtMost(_, x) | JumpIfEqual(_, x) | JumpIfLogic(_, x) => {
                (x.a, x.b)
            }
            Check(from) | Move { from, .. } | Offset { from, .. } | Parity { from, .. } => {
                (from, none)
            }
            JumpIf { from, .. }
            | JumpIfOdd { from, .. }
            | Hold { from, .. }
            | Dequote { from, .. } => (from, none),
            Define(store) => (store.from, none),
            Bind(store) => {
                written = Operand(store.slot as i32);
                (store.from, none)
            }
            _ => (none, none),
        };
        ([a, b, none, none], written)
    }
}

const _: () = assert!(size_of::<Instruction>() == 16);

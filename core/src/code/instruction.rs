//! The instruction set.
//!
//! Variables, constants and registers are all cells, so an operand is the number of a slot and one
//! instruction serves every mixture of them. Numbers that are no slots go in `index`.
//!
//! An instruction that meets anything but the case described here *misses*: it has no effect, and
//! the plain path takes over at its [`Site`](super::Site).

use core::cell::Cell;

/// Bits of [`Instruction::mode`], for the opcodes that do not keep kinds there.
pub(crate) mod mode {
    /// A comparison gives the opposite answer. A conditional jump is taken on `false`.
    pub const NEGATED: u8 = 1;
    /// `a` is a register with no later use, so its value may be moved.
    pub const LAST_USE: u8 = 1 << 1;
    /// The key is a constant, which may be swapped for the dictionary's own equal string. No load
    /// gives code, which leaves this bit free beside the kinds.
    pub const CONSTANT_KEY: u8 = 1 << 7;
    /// The callee is a quotation to run, not an entry to apply.
    pub const DEQUOTE: u8 = 1 << 2;
    /// The callee is a built-in that looks at no names.
    pub const LEAF: u8 = 1 << 3;
}

#[derive(Clone)]
pub(crate) struct Instruction {
    pub opcode: Opcode,
    /// The kinds that the value must be among, if the opcode [loads](Opcode::loads) or checks one.
    /// Otherwise, bits of [`mode`].
    pub mode: u8,
    /// The slot that is written.
    pub to: u16,
    /// The slots that are read.
    pub a: u16,
    pub b: u16,
    /// A jump's target, an index into a table of the code, or where a key was last found.
    pub index: Cell<u16>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "docs", derive(Debug))]
pub(crate) enum Opcode {
    // Loads.
    /// `to` = the top of the stack, which is popped.
    Pop,
    /// `to` = the element of the list `a` at `b`.
    Get,
    /// `to` = the value of the plain dictionary `a` under the key `b`.
    GetField,
    /// `to` = the value of the name whose cell is `a`, wherever in the chain it is bound.
    LoadName,
    /// `to` = the value of the name `b` in the module `a`.
    LoadMember,
    /// `to` = the result of the pure operator `index`.
    Builtin,
    /// `to` = the element of the list `a` at `b`, and `b` counts on. Past the end, jumps.
    Next,

    // Jumps, with `Next`.
    /// `to` and `b` = the next two elements that the sorter `a` compares. When it is done, it makes
    /// way for the sorted list, and jumps.
    NextPair,
    /// Counts `a` down, or jumps if it is 0.
    Countdown,
    /// Jumps if the bool `a` is true.
    JumpIf,
    /// These compare `a` with `b`, and jump. They may clear `to`, which is `a`, `b` or unused.
    JumpIfLess,
    JumpIfAtMost,
    JumpIfEqual,
    /// Jumps if `a` is among the kinds that are the int `b`. It may clear `to`, likewise.
    JumpIfAmong,
    /// Jumps unless `a` is like the pattern `b`.
    JumpUnlessLike,
    /// Does nothing. If the `Call` before it fails, the error goes to `to`, and it jumps.
    Rescue,
    Jump,
    /// Jumps back, at a cost of `mode` steps. The code may pause here.
    Loop,

    // `to` = `a` with `b`, as the operators of these names have it.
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
    Less,
    AtMost,
    Equal,
    And,
    Or,
    /// `to` = the int `a` plus `index`, which is signed.
    Increment,
    /// `to` = whether `a` is among the kinds that are the int `b`.
    Among,
    Not,
    Size,
    /// `to` = whether the plain dictionary `a` has the key `b`.
    HasField,
    /// `to` = an empty list with room for `index` times the size of the list `a`.
    NewList,
    /// `to` = a sorter for the list `a`.
    NewSorter,
    /// `to` = a list of the slots at `index` of `Code::slot_lists`.
    Gather,
    /// `to` = a dictionary of those, with the keys of `a`.
    GatherFields,
    /// `to` = what `define` would store for `a`.
    Definition,
    /// `to` = `a`.
    Copy,
    /// `to` = `a`, which is left `null`.
    Move,

    // Updates of `to`, in place if it has no other holder.
    /// Puts `a` in the list at `b`.
    Set,
    /// Adds `a` to the list.
    Append,
    Prepend,
    /// Drops the first element of the list.
    Rest,
    /// Puts `a` in the plain dictionary under the key `b`.
    SetField,
    /// Applies the update `index`.
    Update,
    /// Tells the sorter whether to exchange its pair, by the bool `a`.
    Exchange,

    /// Binds the name whose cell is `b` to `a`, wherever in the chain it is bound.
    StoreName,
    /// Binds the name `b` in the module `to` to `a`.
    StoreMember,
    /// Drops what `to`, `a` and `b` hold.
    Clear,
    /// Pushes `a`, once the stack has room for `index` items.
    Push,

    // Guards.
    /// `a` is among the kinds in `mode`.
    Check,
    /// `a` is the very same as `b`.
    CheckSame,
    /// `a` is like the pattern `b`.
    CheckLike,
    /// `a` will do as the parameter `index` of the operator `b`.
    CheckParameter,
    /// The stack is as its newest snapshot has it.
    CheckBalance,

    /// Takes a snapshot of the stack.
    Remember,
    /// Ends the snapshot, and puts the stack back.
    Restore,
    /// Ends the snapshot.
    Release,
    /// Applies `a`, with the call site `index`. If `a` is absent, evaluates the site's word.
    Call,
    Return,
    /// Only while compiling.
    Nop,
}

impl Opcode {
    /// Whether it gives a value of any kind, and misses unless that is among those in `mode`.
    pub fn loads(self) -> bool {
        self <= Opcode::Next
    }

    /// Whether the VM may need its site.
    pub fn has_site(self) -> bool {
        use Opcode::*;
        !matches!(self, Rescue | Jump | Copy | Move | Clear | Restore | Release | Return)
    }

    /// Whether `index` is the number of an instruction.
    pub fn jumps(self) -> bool {
        (Opcode::Next..=Opcode::Loop).contains(&self)
    }

    /// The jump that does this and then tests its result.
    pub fn as_jump(self) -> Option<Opcode> {
        match self {
            Opcode::Less => Some(Opcode::JumpIfLess),
            Opcode::AtMost => Some(Opcode::JumpIfAtMost),
            Opcode::Equal => Some(Opcode::JumpIfEqual),
            Opcode::Among => Some(Opcode::JumpIfAmong),
            Opcode::Not => Some(Opcode::JumpIf),
            _ => None,
        }
    }

    /// Whether the next instruction can follow it.
    pub fn falls_through(self) -> bool {
        !matches!(self, Opcode::Jump | Opcode::Loop | Opcode::Return)
    }
}

impl Instruction {
    pub fn new(opcode: Opcode) -> Instruction {
        Instruction { opcode, mode: 0, to: 0, a: 0, b: 0, index: Cell::new(0) }
    }

    #[inline(always)]
    pub fn index(&self) -> usize {
        self.index.get().into()
    }

    #[inline(always)]
    pub fn has(&self, bit: u8) -> bool {
        self.mode & bit != 0
    }
}

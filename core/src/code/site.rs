//! The plain path's state at an instruction, in terms of where compiled code keeps its values.
//!
//! A state is two lists of [`Entry`]s: the scopes, frames and tasks that the plain path would have,
//! and the items that it would have on top of the stack. Neighbouring instructions have much the
//! same state, so the lists are linked from their ends, and share their beginnings.

use super::Code;
use crate::op::Combinator;
use crate::value::kinds::{DATA, Kinds};
use crate::{Quot, Value};

/// A value of the code.
#[derive(Clone, Copy)]
pub(crate) struct Operand {
    pub storage: Storage,
    /// What the compiler knows of it.
    pub kinds: Kinds,
    pub index: u16,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Storage {
    /// The index is the register's number.
    Register,
    /// The index is the slot of a name. The operand borrows the value that it has now.
    Variable,
    /// The index is among `Code::constants`.
    Constant,
}

/// Operands are equal if they are in one place.
impl PartialEq for Operand {
    fn eq(&self, other: &Operand) -> bool {
        self.storage == other.storage && self.index == other.index
    }
}

impl Operand {
    /// For an entry that needs no value.
    pub const NONE: Operand = Operand { storage: Storage::Constant, kinds: 0, index: u16::MAX };

    pub fn register(number: u16, kinds: Kinds) -> Operand {
        Operand { storage: Storage::Register, kinds, index: number }
    }

    pub fn variable(slot: u16) -> Operand {
        Operand { storage: Storage::Variable, kinds: DATA, index: slot }
    }

    /// Its bit in a set of registers, or 0 if it is none.
    #[inline]
    pub fn register_bit(self) -> usize {
        usize::from(self.is_register()).wrapping_shl(self.index.into())
    }

    pub fn is_register(self) -> bool {
        self.storage == Storage::Register
    }

    pub fn is_constant(self) -> bool {
        self.storage == Storage::Constant
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Entry {
    pub role: Role,
    pub value: Operand,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    /// On the stack.
    Item,
    /// On the compiler's stack in the middle of one word, and in no site.
    Scratch,
    /// Opens a scope.
    Scope,
    /// Puts a module or dictionary in the chain. The constant at this index has its keys.
    Link(u16),
    /// A binding in the newest scope, of the name that has this cell.
    Local(u16),
    /// A quotation, at its element of this index.
    Frame { index: u16, is_started: bool },
    /// The part of this number of the next task.
    Part(u8),
    /// A combinator, in this phase.
    Task(Combinator, u16),
    /// An item that was on the stack at the next `Snapshot` or `Isolation`.
    Saved,
    /// A snapshot of the stack that exists only in the compiler.
    Snapshot,
    /// Likewise, a stack of its own, as `apply` has.
    Isolation,
    /// A snapshot that the code has really taken.
    Mark,
}

pub(crate) struct Node {
    pub entry: Entry,
    pub previous: u16,
}

/// The last node of each list, counted from 1.
#[derive(Clone, Copy, Default)]
pub(crate) struct Site {
    pub control: u16,
    pub stack: u16,
}

impl Code {
    /// The entries of a list, from its end.
    pub fn entries(&self, mut last: u16) -> impl Iterator<Item = Entry> {
        core::iter::from_fn(move || {
            let node = self.nodes.get(usize::from(last).checked_sub(1)?)?;
            last = node.previous;
            Some(node.entry)
        })
    }

    /// The scopes, frames and tasks at an instruction, innermost first.
    pub fn control(&self, instruction: usize) -> impl Iterator<Item = Entry> {
        self.entries(self.sites.get(instruction).map_or(0, |site| site.control))
    }

    /// For a frame, its element and those after it.
    pub fn elements(&self, entry: Entry) -> &[Value] {
        let Role::Frame { index, .. } = entry.role else { return &[] };
        let quot = self.constants.get(usize::from(entry.value.index)).and_then(Value::as_quot);
        quot.and_then(|quot: &Quot| quot.get(index.into()..)).unwrap_or_default()
    }

    /// The innermost word at an instruction, and the elements after it.
    pub fn current_elements(&self, instruction: usize) -> &[Value] {
        let frame = self.control(instruction).find(|it| matches!(it.role, Role::Frame { .. }));
        frame.map_or(&[], |frame| self.elements(frame))
    }
}

//! Compiled code, as data: what `compile` makes and `vm::compiled` runs.
//!
//! Besides its [`Instruction`]s, code has what it [assumes](Assumption) of names, and a [`Site`]
//! for each instruction, from which the VM can rebuild the state of the plain path.

mod assumption;
#[cfg(feature = "docs")]
mod disassembly;
mod instruction;
mod site;

use alloc::vec::Vec;
use core::cell::Cell;
use core::ops::Range;

pub(crate) use assumption::{Assumption, Claim};
pub(crate) use instruction::{Instruction, Opcode, mode};
pub(crate) use site::{Entry, Node, Operand, Role, Site, Storage};

use crate::op::MOST_INPUTS;
use crate::scope::Lease;
use crate::tuning::SPEED;
use crate::value::kinds::Kinds;
use crate::{Op, Value};

#[derive(Default)]
pub(crate) struct Code {
    /// The first is only a place to pause; a run starts at [`Code::START`].
    pub instructions: Vec<Instruction>,
    /// One for each instruction.
    pub sites: Vec<Site>,
    pub nodes: Vec<Node>,
    /// The first is the *source*: the quotation, operator or loop body that was compiled.
    pub constants: Vec<Value>,
    pub builtins: Vec<BuiltinCall>,
    /// Lists of slots, each after its length.
    pub slot_lists: Vec<u16>,
    pub calls: Vec<CallSite>,
    pub saves: Vec<Save>,
    pub assumptions: Vec<Assumption>,
    /// Whether it makes no call, and so has been given the registers that callers never use.
    pub is_leaf: bool,
    pub epoch: usize,
    /// The version of the scopes at which the assumptions last held.
    pub checked_at: Cell<usize>,
    /// The mask of the names that it takes from its callers, as of that version.
    pub free_names: Cell<usize>,
    /// For the cells of its constants, and for the registers.
    pub leases: [Lease; 2],
}

/// A pure operator or an update, with the slots of its inputs.
pub(crate) struct BuiltinCall {
    pub op: &'static Op,
    pub inputs: [u16; MOST_INPUTS],
    /// For each, the kinds that need no closer look.
    pub plain_kinds: [Kinds; MOST_INPUTS],
}

/// What a `Call` does around the callee.
pub(crate) struct CallSite {
    /// Among `Code::saves`, outermost first.
    pub saves: Range<u16>,
    /// The registers among those, as the index of a list of slots.
    pub registers: u16,
    /// The mask of the locals among those.
    pub hidden_names: usize,
    /// How many scopes the code has open.
    pub level: u16,
}

/// A register that lives across a call, or a local that is a constant.
#[derive(Clone, Copy)]
pub(crate) struct Save {
    pub slot: u16,
    /// For a local, the cell of its name.
    pub name: u16,
    /// For a local, the level of its scope, from 1. Otherwise 0.
    pub level: u16,
    /// What a callee may leave in the local. A constant has none, and must stay what it is.
    pub kinds: Kinds,
}

impl Code {
    pub const START: usize = 1;

    #[inline(always)]
    pub fn source(&self) -> Option<&Value> {
        self.constants.first()
    }

    /// The list of slots at this index.
    #[inline(always)]
    pub fn slots_at(&self, index: usize) -> &[u16] {
        match self.slot_lists.get(index..) {
            Some([length, slots @ ..]) => slots.get(..usize::from(*length)).unwrap_or_default(),
            _ => &[],
        }
    }

    /// Which of the interpreter's registers is the code's of this number.
    pub fn register_number(&self, own: u16) -> usize {
        if SPEED { 2 * usize::from(own) + usize::from(self.is_leaf) } else { own.into() }
    }

    /// The site of the `Call` at this index, and what it saves.
    #[inline(always)]
    pub fn call_at(&self, at: usize) -> (&CallSite, &[Save]) {
        let site = &self.calls[self.instructions[at].index()];
        (site, &self.saves[site.saves.start.into()..site.saves.end.into()])
    }

    /// Whether nothing but this code holds its source, so that it can never run again.
    pub fn is_orphan(&self) -> bool {
        let Some((holders, counter)) = self.source().and_then(Value::as_node) else { return true };
        let is_source = |node: &(usize, &Cell<u32>)| core::ptr::eq(node.1, counter);
        holders <= self.constants.iter().filter_map(Value::as_node).filter(is_source).count()
    }

    /// About the bytes that it takes.
    pub fn size(&self) -> usize {
        self.instructions.len() * 32 + self.nodes.len() * size_of::<Node>() + size_of::<Code>()
    }
}

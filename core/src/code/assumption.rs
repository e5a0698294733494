//! What code takes for granted about names, in place of a guard at each use.
//!
//! Only a call can change what a name means. So assumptions are checked when code is entered and
//! when a call returns to it, and then only if the version of the scopes has changed.

use super::Code;
use crate::Str;
use crate::scope::Scopes;
use crate::value::{Repr, Storage};

pub(crate) struct Assumption {
    pub claim: Claim,
    pub slot: u16,
    /// Keeps the cell that name's.
    pub _name: Str,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Claim {
    /// Nothing: the code has a local of this name.
    Local,
    /// Nothing, but the code looks the name up as it runs.
    Dynamic,
    /// It is not bound.
    Unbound,
    /// Its cell holds data.
    Readable,
    /// Its cell holds data, which `bind` has only to replace.
    Writable,
    /// Its cell holds the constant at this index.
    Same(u16),
    /// The module that is the constant at this index has not been revised. The name is a member's.
    Revision(u16, u32),
}

impl Code {
    /// Checks the assumptions. A name whose assumption fails is noted, for the next compilation.
    pub fn check(&self, scopes: &mut Scopes) -> bool {
        let mut free_names = 0;
        for Assumption { claim, slot, .. } in &self.assumptions {
            let slot = u32::from(*slot);
            if !self.holds(*claim, slot, scopes) {
                if let Some(profile) = scopes.profile(slot) {
                    profile.failures = profile.failures.saturating_add(1);
                }
                return false;
            }
            if !matches!(claim, Claim::Local | Claim::Revision(..)) {
                free_names |= scopes.hiding_mask(slot);
            }
        }
        self.free_names.set(free_names);
        let is_current = self.epoch == scopes.epoch;
        if is_current {
            self.checked_at.set(scopes.version);
        }
        is_current
    }

    /// Whether the code takes any of these names from its callers.
    pub fn uses_any(&self, names: usize, scopes: &mut Scopes) -> bool {
        self.assumptions.iter().any(|Assumption { claim, slot, .. }| {
            *claim != Claim::Local && scopes.hiding_mask((*slot).into()) & names != 0
        })
    }

    fn holds(&self, claim: Claim, slot: u32, scopes: &Scopes) -> bool {
        let Some(cell) = scopes.cells.get(slot as usize) else { return false };
        let constant = |index: u16| &self.constants[usize::from(index)];
        match claim {
            Claim::Local | Claim::Dynamic => true,
            Claim::Unbound => cell.value.is_absent(),
            Claim::Readable => cell.value.is_data(),
            Claim::Writable => cell.is_variable(),
            Claim::Same(index) => cell.value.is_identical(constant(index)),
            Claim::Revision(index, revision) => match &constant(index).0 {
                Repr::Module(module) => {
                    matches!(&*module.storage(), Storage::Table(it) if it.revision == revision)
                }
                _ => false,
            },
        }
    }
}

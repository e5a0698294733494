//! Who has which cell: names, and the constants and temporaries of compiled code.

use alloc::vec::Vec;

use super::builtins::Space;
use super::scopes::{Binding, Scopes};
use crate::{Budget, Dict, Result, Str};

/// What a cell is used for.
pub(super) enum Tenant {
    Nobody,
    /// `hint` is where the name was last found in a module.
    Name {
        space: Space,
        name: Str,
        #[cfg(feature = "speed")]
        doubt: super::compiled::Doubt,
        #[cfg(feature = "speed")]
        hint: core::cell::Cell<u16>,
    },
    /// A constant, for as long as its code lives.
    #[cfg(feature = "speed")]
    Constant(alloc::rc::Weak<()>),
    #[cfg(feature = "speed")]
    Temporary,
}

#[derive(Default)]
pub(super) struct Tenants {
    /// One for each cell.
    pub list: Vec<Tenant>,
    /// Each name's slot, by `Space`.
    slots: [Dict; 2],
    #[cfg(feature = "speed")]
    pub temporaries: Vec<u32>,
    first_free: usize,
    since_sweep: usize,
    /// Changes whenever a name gets or loses its cell.
    pub version: usize,
}

impl Tenants {
    pub fn shrink(&mut self) {
        self.list.shrink_to_fit();
        self.slots.iter_mut().for_each(Dict::shrink);
    }
}

/// Whether evaluating `name` may come to a built-in sigil.
pub(crate) fn looks_like_sigil(name: &[u8]) -> bool {
    match name {
        [] | [_] => false,
        [first, rest @ ..] => {
            !(first.is_ascii_alphanumeric() || *first == b'_') || rest.contains(&b'"')
        }
    }
}

impl Scopes {
    /// The cell of a name, if it has one.
    pub fn slot(&self, space: Space, name: &[u8]) -> Option<u32> {
        self.tenants.slots[space as usize].get(name)?.as_int().map(|slot| slot as u32)
    }

    /// The name of a cell. The cell stays that name's for as long as a clone of this lives.
    #[inline]
    pub fn name(&self, slot: u32) -> Option<&Str> {
        match self.tenants.list.get(slot as usize)? {
            Tenant::Name { name, .. } => Some(name),
            _ => None,
        }
    }

    pub(super) fn free_slot(&mut self, budget: &Budget) -> Result<usize> {
        let Tenants { list, first_free, since_sweep, .. } = &mut self.tenants;
        while list.get(*first_free).is_some_and(|tenant| !matches!(tenant, Tenant::Nobody)) {
            *first_free += 1;
        }
        if *first_free == list.len() {
            i32::try_from(list.len()).map_err(|_| budget.exhausted())?;
            budget.reserve(&mut self.cells, 1)?;
            budget.push(list, Tenant::Nobody)?;
            self.cells.push(Binding::ABSENT);
        }
        *since_sweep += 1;
        Ok(*first_free)
    }

    /// The cell of a name, which is made if need be.
    pub fn intern(&mut self, space: Space, name: &Str, budget: &Budget) -> Result<u32> {
        if let Some(slot) = self.slot(space, name) {
            return Ok(slot);
        }
        let slot = self.free_slot(budget)?;
        self.tenants.slots[space as usize].insert(name, (slot as i64).into(), budget)?;
        self.tenants.list[slot] = Tenant::Name {
            space,
            name: name.clone(),
            #[cfg(feature = "speed")]
            doubt: super::compiled::Doubt::None,
            #[cfg(feature = "speed")]
            hint: Default::default(),
        };
        self.tenants.version = self.tenants.version.wrapping_add(1);
        if let Some(op) = self.builtins.find(space, name) {
            self.cells[slot] = Binding::builtin(op);
        }
        #[cfg(feature = "speed")]
        if !self.cells[slot].value.is_absent() || looks_like_sigil(name) {
            self.outdate_code();
        }
        Ok(slot as u32)
    }

    pub(super) fn sweep_if_due(&mut self, budget: &Budget) {
        if self.tenants.since_sweep > self.cells.len() / 2 + 16 {
            budget.forced(|| self.sweep(budget));
        }
    }

    /// Frees the cells that say nothing and that no code refers to.
    pub(super) fn sweep(&mut self, budget: &Budget) {
        let Tenants { list, slots, first_free, since_sweep, version, .. } = &mut self.tenants;
        for (slot, (tenant, cell)) in list.iter_mut().zip(&mut self.cells).enumerate().rev() {
            let is_unused = match tenant {
                #[cfg(feature = "speed")]
                Tenant::Constant(lease) => lease.strong_count() == 0,
                // The two holders are `slots` and `list`. A linked module may count on the cell.
                Tenant::Name { space, name, .. } => {
                    cell.depth == 0
                        && cell.value.is_absent()
                        && name.holders() <= 2
                        && (self.links.is_empty() || !looks_like_sigil(name))
                        && self.builtins.find(*space, name).is_none()
                        && slots[*space as usize].remove(name, budget).is_ok()
                }
                _ => false,
            };
            if is_unused {
                (*tenant, *cell) = (Tenant::Nobody, Binding::ABSENT);
                *first_free = slot.min(*first_free);
                *version = version.wrapping_add(1);
            }
        }
        while list.pop_if(|tenant| matches!(tenant, Tenant::Nobody)).is_some() {
            self.cells.pop();
        }
        *since_sweep = 0;
    }
}

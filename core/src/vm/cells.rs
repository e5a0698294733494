//! Who has which cell: names, and the constants and temporaries of compiled code.

use alloc::rc::{Rc, Weak};
use alloc::vec::Vec;

use super::builtins::Space;
use super::scopes::{Binding, Scopes};
use crate::value::Flags;
use crate::{Budget, Dict, Result, Str, Value};

/// What compiled code has wrongly taken for granted about a name.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Doubt {
    None,
    /// That its value is in its cell and not in a module, or is always the same word.
    Place,
    /// That it pushes a value, or that it runs.
    Meaning,
}

enum Tenant {
    Nobody,
    /// `hint` is where the name was last found in a module.
    Name {
        space: Space,
        name: Str,
        doubt: Doubt,
        #[cfg(feature = "speed")]
        hint: core::cell::Cell<u16>,
    },
    /// A constant, for as long as its code lives.
    Constant(Weak<()>),
    Temporary,
}

#[derive(Default)]
pub(super) struct Tenants {
    /// One for each cell.
    list: Vec<Tenant>,
    /// Each name's slot, by `Space`.
    slots: [Dict; 2],
    temporaries: Vec<u32>,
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

    fn free_slot(&mut self, budget: &Budget) -> Result<usize> {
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
            doubt: Doubt::None,
            #[cfg(feature = "speed")]
            hint: Default::default(),
        };
        self.tenants.version = self.tenants.version.wrapping_add(1);
        if let Some(op) = self.builtins.find(space, name) {
            self.cells[slot] = Binding::builtin(op);
            self.outdate_code();
        } else if looks_like_sigil(name) {
            self.outdate_code();
        }
        Ok(slot as u32)
    }

    /// A cell that holds `value` for as long as `lease` lives.
    pub fn constant(&mut self, value: &Value, lease: &Rc<()>, budget: &Budget) -> Result<u32> {
        let slot = self.free_slot(budget)?;
        self.tenants.list[slot] = Tenant::Constant(Rc::downgrade(lease));
        self.cells[slot].value = value.clone();
        Ok(slot as u32)
    }

    /// The cell of a temporary. All code shares them, since none is in use across a call.
    pub fn temporary(&mut self, number: usize, budget: &Budget) -> Result<u32> {
        while self.tenants.temporaries.len() <= number {
            let slot = self.free_slot(budget)?;
            budget.push(&mut self.tenants.temporaries, slot as u32)?;
            self.tenants.list[slot] = Tenant::Temporary;
            self.cells[slot] = Binding { value: Value::NULL, flags: Flags::WRAPPED, depth: 0 };
        }
        Ok(self.tenants.temporaries[number])
    }

    pub(super) fn clear_temporaries(&mut self) {
        for &slot in &self.tenants.temporaries {
            self.cells[slot as usize].value = Value::NULL;
        }
    }

    pub fn doubt_about(&self, slot: u32) -> Doubt {
        match self.tenants.list[slot as usize] {
            Tenant::Name { doubt, .. } => doubt,
            _ => Doubt::None,
        }
    }

    pub(super) fn doubt(&mut self, slot: u32, new: Doubt) {
        if let Some(Tenant::Name { doubt, .. }) = self.tenants.list.get_mut(slot as usize)
            && *doubt < new
        {
            *doubt = new;
            self.lessons = self.lessons.wrapping_add(1);
        }
    }

    /// Where the name of a cell is among `entries`.
    #[cfg(feature = "speed")]
    #[inline(always)]
    pub(super) fn position_among(&self, slot: u32, entries: &Dict) -> Option<usize> {
        let Tenant::Name { name, hint, .. } = self.tenants.list.get(slot as usize)? else {
            return None;
        };
        if entries.key(hint.get().into()).is_some_and(|key| key.is(name) || key == name) {
            return Some(hint.get().into());
        }
        entries.position(name).inspect(|&position| hint.set(position as u16))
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
                Tenant::Nobody | Tenant::Temporary => false,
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

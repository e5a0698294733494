//! What compiled code keeps among the cells, and what it takes for granted about them.

use alloc::rc::Rc;
use core::cell::Cell;

use crate::value::Flags;
use crate::vm::cells::Tenant;
use crate::vm::scopes::{Binding, Scopes};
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

/// A span of time in one interpreter. It is an address, so that a quotation that a host takes to
/// another interpreter never brings code that seems valid there.
#[derive(Clone, Default)]
pub(crate) struct Epoch(Rc<()>);

impl Epoch {
    /// Never 0, and no other epoch's while this one lives.
    #[inline(always)]
    pub fn number(&self) -> usize {
        Rc::as_ptr(&self.0).addr()
    }
}

impl Scopes {
    pub fn outdate_code(&mut self) {
        self.epoch = Epoch::default();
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

    pub(in crate::vm) fn clear_temporaries(&mut self) {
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
    #[inline(always)]
    pub(super) fn position_among(&self, slot: u32, entries: &Dict) -> Option<usize> {
        let Tenant::Name { name, hint, .. } = self.tenants.list.get(slot as usize)? else {
            return None;
        };
        let hinted = entries.key(hint.get().into());
        if hinted.is_some_and(|key| key.is(name) || key.is_same_short(name)) {
            return Some(hint.get().into());
        }
        search_and_hint(entries, name, hint)
    }
}

#[cold]
#[inline(never)]
fn search_and_hint(entries: &Dict, name: &Str, hint: &Cell<u16>) -> Option<usize> {
    entries.position(name).inspect(|&position| hint.set(position as u16))
}

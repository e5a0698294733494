//! What each cell is used for: a name, or a constant or register of compiled code.

use alloc::rc::{Rc, Weak};
use alloc::vec::Vec;

use super::{Binding, Scopes, Space};
use crate::syntax::names::looks_like_sigil;
use crate::tuning::SPEED;
use crate::{Budget, Dict, Result, Str, Value};

/// Keeps cells without a name from being freed.
pub(crate) type Lease = Rc<()>;

enum SlotKind {
    Free,
    Name { space: Space, name: Str, profile: Profile },
    Leased(Weak<()>),
}

/// What compiled code has made of a name.
#[derive(Clone, Copy, Default)]
pub(crate) struct Profile {
    /// Whether any code has assumed something of it.
    pub is_watched: bool,
    /// How often such an assumption has failed.
    pub failures: u8,
    /// If it has been a local across a call: its bit in the masks of hidden names, plus one.
    hiding_bit: u8,
}

#[derive(Default)]
pub(super) struct Slots {
    /// One for each cell.
    kinds: Vec<SlotKind>,
    /// Each name's slot, by `Space`.
    by_name: [Dict; 2],
    /// The registers, which all compiled code shares, and their lease.
    registers: Vec<u16>,
    register_lease: Weak<()>,
    hiding_bits_given: u8,
    first_free: usize,
    since_sweep: usize,
    /// Changes whenever a name gets or loses its cell.
    pub version: usize,
    /// Stands for the fact that no name which a module must give a cell has lost its own.
    pub vetting: Option<Rc<()>>,
}

impl Slots {
    pub fn shrink(&mut self) {
        self.kinds.shrink_to_fit();
        self.by_name.iter_mut().for_each(Dict::shrink);
        if self.register_lease.strong_count() == 0 {
            (self.registers, self.register_lease) = Default::default();
        }
    }
}

impl Scopes {
    /// The cell of a name, if it has one.
    pub fn slot(&self, space: Space, name: &[u8]) -> Option<u32> {
        self.slots.by_name[space as usize].get(name)?.as_int().map(|slot| slot as u32)
    }

    /// The name of a cell. The cell stays that name's for as long as a clone of this lives.
    #[inline]
    pub fn name(&self, slot: u32) -> Option<&Str> {
        match self.slots.kinds.get(slot as usize)? {
            SlotKind::Name { name, .. } => Some(name),
            _ => None,
        }
    }

    pub(super) fn name_in(&self, wanted: Space, slot: u32) -> Option<&Str> {
        match self.slots.kinds.get(slot as usize)? {
            SlotKind::Name { space, name, .. } if *space == wanted => Some(name),
            _ => None,
        }
    }

    #[inline]
    pub fn profile(&mut self, slot: u32) -> Option<&mut Profile> {
        match self.slots.kinds.get_mut(slot as usize)? {
            SlotKind::Name { profile, .. } => Some(profile),
            _ => None,
        }
    }

    /// Notes that a name has another binding now.
    #[inline]
    pub(super) fn touch(&mut self, slot: u32) {
        if self.profile(slot).is_some_and(|profile| profile.is_watched) {
            self.next_version();
        }
    }

    /// The name's bit in the masks of hidden names, or 0 if it is never hidden.
    pub fn hiding_mask(&mut self, slot: u32) -> usize {
        let bit = self.profile(slot).and_then(|profile| profile.hiding_bit.checked_sub(1));
        bit.map_or(0, |bit| 1 << bit)
    }

    /// Gives a name a bit in the masks of hidden names. Once all are taken, names share them.
    pub fn allow_hiding(&mut self, slot: u32) -> usize {
        let bit = self.slots.hiding_bits_given % usize::BITS as u8;
        if let Some(profile) = self.profile(slot).filter(|profile| profile.hiding_bit == 0) {
            profile.hiding_bit = bit + 1;
            self.slots.hiding_bits_given = bit + 1;
            self.next_version();
        }
        self.hiding_mask(slot)
    }

    fn free_slot(&mut self, budget: &Budget) -> Result<usize> {
        let Slots { kinds, first_free, since_sweep, .. } = &mut self.slots;
        while kinds.get(*first_free).is_some_and(|kind| !matches!(kind, SlotKind::Free)) {
            *first_free += 1;
        }
        if *first_free == kinds.len() {
            i32::try_from(kinds.len()).map_err(|_| budget.exhausted())?;
            budget.reserve(&mut self.cells, 1)?;
            budget.push(kinds, SlotKind::Free)?;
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
        self.slots.by_name[space as usize].insert(name, (slot as i64).into(), budget)?;
        self.slots.kinds[slot] =
            SlotKind::Name { space, name: name.clone(), profile: Profile::default() };
        self.slots.version = self.slots.version.wrapping_add(1);
        if let Some(op) = self.builtins.find(space, name) {
            self.cells[slot] = Binding::builtin(op);
        }
        if !self.cells[slot].value.is_absent() || looks_like_sigil(name) {
            self.next_epoch();
        }
        Ok(slot as u32)
    }

    /// A cell that holds `value` for as long as `lease` lives, and that an instruction can name.
    pub fn lease(&mut self, value: Value, lease: &Lease, budget: &Budget) -> Result<u16> {
        let slot = self.free_slot(budget)?;
        let narrow = u16::try_from(slot).map_err(|_| budget.exhausted())?;
        self.slots.kinds[slot] = SlotKind::Leased(Rc::downgrade(lease));
        self.cells[slot].value = value;
        Ok(narrow)
    }

    /// What code must hold to use the registers.
    pub fn register_lease(&mut self) -> Lease {
        self.slots.register_lease.upgrade().unwrap_or_else(|| {
            let lease = Lease::default();
            (self.slots.registers, self.slots.register_lease) = (Vec::new(), Rc::downgrade(&lease));
            lease
        })
    }

    /// The cell of a register, which is made if need be.
    pub fn register(&mut self, number: usize, budget: &Budget) -> Result<u16> {
        loop {
            if let Some(slot) = self.registers().get(number) {
                return Ok(*slot);
            }
            let lease = self.register_lease();
            let slot = self.lease(Value::NULL, &lease, budget)?;
            budget.push(&mut self.slots.registers, slot)?;
        }
    }

    pub fn registers(&self) -> &[u16] {
        if self.slots.register_lease.strong_count() > 0 { &self.slots.registers } else { &[] }
    }

    /// Drops what the registers hold.
    pub fn clear_registers(&mut self) {
        for index in 0..self.registers().len() {
            let slot = self.slots.registers[index];
            self.cells[usize::from(slot)].value = Value::NULL;
        }
    }

    pub(super) fn sweep_if_due(&mut self, budget: &Budget) {
        if self.slots.since_sweep > self.cells.len() / 2 + 16 {
            budget.forced(|| self.sweep(budget));
        }
    }

    /// Frees the cells of code that is gone.
    pub fn end_leases(&mut self) {
        let Slots { kinds, first_free, .. } = &mut self.slots;
        for (slot, (kind, cell)) in kinds.iter_mut().zip(&mut self.cells).enumerate() {
            if matches!(kind, SlotKind::Leased(lease) if lease.strong_count() == 0) {
                (*kind, *cell) = (SlotKind::Free, Binding::ABSENT);
                *first_free = slot.min(*first_free);
            }
        }
    }

    /// Frees the cells that say nothing and that no code refers to.
    pub(super) fn sweep(&mut self, budget: &Budget) {
        self.words.forget();
        self.end_leases();
        let Slots { kinds, by_name, first_free, since_sweep, version, vetting, .. } =
            &mut self.slots;
        for (slot, (kind, cell)) in kinds.iter_mut().zip(&mut self.cells).enumerate().rev() {
            // The two holders are `by_name` and `kinds`. A linked module may count on the cell.
            if let SlotKind::Name { space, name, .. } = kind
                && cell.depth == 0
                && cell.value.is_absent()
                && name.holders() <= 2
                && (self.links.is_empty() || !looks_like_sigil(name))
                && self.builtins.find(*space, name).is_none()
                && by_name[*space as usize].remove(name, budget).is_ok()
            {
                vetting.take_if(|_| SPEED && looks_like_sigil(name));
                (*kind, *cell) = (SlotKind::Free, Binding::ABSENT);
                *first_free = slot.min(*first_free);
                *version = version.wrapping_add(1);
            }
        }
        while kinds.pop_if(|kind| matches!(kind, SlotKind::Free)).is_some() {
            self.cells.pop();
        }
        *since_sweep = 0;
    }
}

//! Putting a module in the chain. It becomes a *link*, which takes up one depth, and it masks the
//! cells that it would contradict.

use alloc::rc::Rc;
use alloc::vec::Vec;

use super::{Binding, Cursor, Owner, Part, Scopes, Space};
use crate::syntax::names::looks_like_sigil;
use crate::tuning::SPEED;
use crate::value::{Contested, Repr, Storage, Table};
use crate::{Budget, Dict, Module, Result, Str, Value};

/// For so many sets of keys it is remembered which cells they contest.
const RECENT: usize = 8;

pub(super) struct Link {
    pub depth: u32,
    pub module: Module,
    /// Whether lookups go on in the module's home, rather than in the scopes below.
    pub is_barrier: bool,
}

impl Scopes {
    pub(super) fn link_at_most(&self, depth: u32) -> Option<&Link> {
        match self.links.last() {
            Some(last) if last.depth > depth => {
                self.links[..self.links.partition_point(|link| link.depth <= depth)].last()
            }
            last => last,
        }
    }

    pub(super) fn link_at(&self, depth: u32) -> Option<&Link> {
        self.link_at_most(depth).filter(|link| link.depth == depth)
    }

    /// A new binding below links may be hidden by any of them, or be reached through one.
    pub(super) fn mask_under_links(
        &mut self,
        slot: u32,
        depth: u32,
        budget: &Budget,
    ) -> Result<()> {
        for index in self.links.partition_point(|link| link.depth <= depth)..self.links.len() {
            budget.work(1)?;
            self.bind_at(slot, self.links[index].depth, Binding::ABSENT, budget)?;
        }
        Ok(())
    }

    /// The cell that a table's entry could contradict. A built-in of that name is given one.
    pub(super) fn contested_slot(
        &mut self,
        space: Space,
        name: &Str,
        value: &Value,
        budget: &Budget,
    ) -> Result<Option<u32>> {
        let slot = self.slot(space, name);
        let needs_cell = slot.is_none()
            && match self.builtins.find(space, name) {
                Some(op) => !value.is_identical(&Value(Repr::Builtin(op))),
                None => looks_like_sigil(name),
            };
        if needs_cell { self.intern(space, name, budget).map(Some) } else { Ok(slot) }
    }

    /// Makes a module the current scope, in front of the chain or, as a barrier, of its own home.
    pub(crate) fn link(&mut self, module: Module, is_barrier: bool, budget: &Budget) -> Result<()> {
        budget.reserve(&mut self.links, 1)?;
        let owns_table = SPEED && matches!(*module.storage(), Storage::Table(_));
        self.depth += 1;
        if owns_table && !is_barrier {
            self.mask_table(&module, budget)?;
        } else if is_barrier {
            self.mask_above(0, budget)?;
            let mut cursor = Cursor::Module(module.clone());
            // The links among running scopes have their masks already.
            while let (Cursor::Module(_), _) = (&cursor, budget.work(1)?) {
                if let Some(Part::Table(table)) = self.advance(&mut cursor) {
                    self.mask_table(&table, budget)?;
                }
            }
        } else {
            match self.owner(&module) {
                Owner::Scope(depth) => self.mask_above(depth, budget)?,
                Owner::Table(table) => self.mask_table(&table, budget)?,
            }
        }
        self.links.push(Link { depth: self.depth, module, is_barrier });
        self.deepest_special = self.depth;
        Ok(())
    }

    #[inline]
    fn mask(&mut self, slot: u32, budget: &Budget) -> Result<()> {
        if self.cells[slot as usize].value.is_absent() {
            return Ok(());
        }
        self.bind_at(slot, self.depth, Binding::ABSENT, budget)
    }

    fn mask_above(&mut self, depth: u32, budget: &Budget) -> Result<()> {
        budget.work(self.cells.len() / 8)?;
        for slot in 0..self.cells.len() {
            if self.cells[slot].depth > depth {
                self.mask(slot as u32, budget)?;
            }
        }
        Ok(())
    }

    fn mask_table(&mut self, module: &Module, budget: &Budget) -> Result<()> {
        let known = module.table_mut().contested.clone();
        let contested = match known.filter(|it| it.version == self.slots.version) {
            Some(known) => known,
            None => {
                let found = self.find_contested(module, budget)?;
                module.table_mut().contested.insert(found).clone()
            }
        };
        contested.slots.iter().try_for_each(|&slot| self.mask(slot, budget))
    }

    /// Notes in a table which cells it could contradict.
    #[inline(never)]
    fn find_contested(&mut self, module: &Module, budget: &Budget) -> Result<Rc<Contested>> {
        let Table { spaces: [symbols, sigils], backing, .. } = &*module.table_mut();
        // Objects of one kind share their keys, and each call makes a new module of one.
        let keys = symbols.as_ref().filter(|_| SPEED && sigils.is_none() && backing.is_none());
        let known = self.recently_contested.iter().filter(|_| SPEED).find(|(known, contested)| {
            contested.version == self.slots.version && keys.is_some_and(|keys| known.is_of(keys))
        });
        if let Some((_, contested)) = known {
            return Ok(contested.clone());
        }
        let mut slots = Vec::new();
        for (space, entries) in
            [(Space::Symbol, symbols), (Space::Sigil, sigils), (Space::Symbol, backing)]
        {
            entries
                .iter()
                .try_for_each(|entries| self.contest(space, entries, &mut slots, budget))?;
        }
        budget.allocate(size_of::<Contested>())?;
        let contested = Rc::new(Contested { slots, version: self.slots.version });
        // Whether a built-in's name needs a cell depends on the value under it.
        let holds_builtins =
            |keys: &&Dict| keys.values().iter().any(|it| matches!(it.0, Repr::Builtin(_)));
        if let Some(keys) = keys.filter(|keys| keys.len() <= Table::LARGE && !holds_builtins(keys))
            && let Some(keys) = keys.key_set()
        {
            self.recently_contested.truncate(RECENT - 1);
            budget.reserve(&mut self.recently_contested, 1)?;
            self.recently_contested.insert(0, (keys, contested.clone()));
        }
        Ok(contested)
    }

    /// Lists the cells that `entries` could contradict, and makes those that are missing.
    pub(crate) fn contest(
        &mut self,
        space: Space,
        entries: &Dict,
        slots: &mut Vec<u32>,
        budget: &Budget,
    ) -> Result<()> {
        if SPEED && entries.len() > self.cells.len().max(Table::LARGE) {
            return self.contest_large(space, entries, slots, budget);
        }
        budget.work(entries.len())?;
        for position in 0..entries.len() {
            let (name, value, _) = entries.at(position);
            if let Some(slot) = self.contested_slot(space, name, value, budget)? {
                budget.push(slots, slot)?;
            }
        }
        Ok(())
    }

    /// Likewise, but it goes through the cells, and through only those keys that are new.
    fn contest_large(
        &mut self,
        space: Space,
        entries: &Dict,
        slots: &mut Vec<u32>,
        budget: &Budget,
    ) -> Result<()> {
        let token = self.slots.vetting.get_or_insert_default().clone();
        entries.vet(&token, &mut |position| {
            let (name, value, _) = entries.at(position);
            budget.work(1)?;
            let has_cell = self.contested_slot(space, name, value, budget)?.is_some();
            Ok(has_cell || self.builtins.find(space, name).is_none())
        })?;
        budget.work(self.cells.len() / 4)?;
        for slot in 0..self.cells.len() as u32 {
            if self.name_in(space, slot).is_some_and(|name| entries.position_of(name).is_some()) {
                budget.push(slots, slot)?;
            }
        }
        Ok(())
    }
}

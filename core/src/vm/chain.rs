//! The chain of tables: running scopes, and the modules that `call` and `with` put among them.
//!
//! A module in the chain is a *link*, which takes up one depth. A running scope that `scope` has
//! captured gets an *anchor*: a module that reads and writes the cells for as long as the scope
//! runs, and that gets a table of its own when the scope closes.

use alloc::vec::Vec;

use super::builtins::Space;
use super::cells::looks_like_sigil;
use super::scopes::{Binding, Scopes};
use crate::value::{Repr, Storage, Table};
use crate::{Budget, Dict, Module, Op, Result, Str, Value};

pub(super) struct Link {
    pub depth: u32,
    pub module: Module,
    /// Whether lookups go on in the module's home, rather than in the scopes below.
    is_barrier: bool,
}

/// One table, wherever its entries are.
#[derive(Clone)]
pub(crate) enum Owner {
    Scope(u32),
    Table(Module),
}

/// A stretch of the chain.
pub(super) enum Part {
    /// The running scopes from the first depth up to the second.
    Scopes(u32, u32),
    Table(Module),
}

/// What is left of a walk along the chain.
pub(super) enum Cursor {
    Depth(u32),
    Module(Module),
    End,
}

/// Where a binding is. It holds until a name is added or removed.
pub(crate) enum Place {
    /// In a cell, or on the trail at this index.
    Slot(u32, Option<usize>),
    Table(Module, usize),
    Builtin(&'static Op),
}

impl Scopes {
    fn link_at_most(&self, depth: u32) -> Option<&Link> {
        match self.links.last() {
            Some(last) if last.depth > depth => {
                self.links[..self.links.partition_point(|link| link.depth <= depth)].last()
            }
            last => last,
        }
    }

    fn link_at(&self, depth: u32) -> Option<&Link> {
        self.link_at_most(depth).filter(|link| link.depth == depth)
    }

    /// The table that a module refers to.
    pub(crate) fn owner(&self, module: &Module) -> Owner {
        let mut module = module.clone();
        loop {
            let next = match &*module.storage() {
                Storage::Alias(other) => other.clone(),
                Storage::Live(depth) => match self.link_at(*depth) {
                    Some(link) => link.module.clone(),
                    None => return Owner::Scope(*depth),
                },
                Storage::Table(_) | Storage::Emptied => return Owner::Table(module.clone()),
            };
            self.count_walk();
            module = next;
        }
    }

    /// The table that `define` writes to.
    pub(crate) fn current(&self) -> Owner {
        self.link_at(self.depth).map_or(Owner::Scope(self.depth), |link| self.owner(&link.module))
    }

    fn part(&self, module: &Module) -> Part {
        match self.owner(module) {
            Owner::Scope(depth) => Part::Scopes(depth, depth),
            Owner::Table(module) => Part::Table(module),
        }
    }

    pub(super) fn advance(&self, cursor: &mut Cursor) -> Option<Part> {
        loop {
            self.count_walk();
            match core::mem::replace(cursor, Cursor::End) {
                Cursor::End => return None,
                Cursor::Depth(depth) => match self.link_at_most(depth) {
                    None => return Some(Part::Scopes(0, depth)),
                    Some(link) if link.depth < depth => {
                        *cursor = Cursor::Depth(link.depth);
                        return Some(Part::Scopes(link.depth + 1, depth));
                    }
                    Some(link) if link.is_barrier => *cursor = Cursor::Module(link.module.clone()),
                    Some(link) => {
                        *cursor = Cursor::Depth(depth - 1);
                        return Some(self.part(&link.module));
                    }
                },
                Cursor::Module(module) => {
                    if let Storage::Live(depth) = *module.storage() {
                        *cursor = Cursor::Depth(depth);
                        continue;
                    }
                    *cursor = module.home().map_or(Cursor::Depth(0), Cursor::Module);
                    return Some(self.part(&module));
                }
            }
        }
    }

    /// The nearest binding of a name.
    pub(crate) fn find(&self, space: Space, name: &[u8]) -> Option<Place> {
        let slot = self.slot(space, name);
        match slot {
            Some(slot) if !self.cells[slot as usize].value.is_absent() => {
                return Some(Place::Slot(slot, None));
            }
            Some(_) => {}
            // Had a linked module a name of either kind, linking would have given it a cell.
            None => match self.builtins.find(space, name) {
                Some(op) => return Some(Place::Builtin(op)),
                None if self.links.is_empty() || looks_like_sigil(name) => return None,
                None => {}
            },
        }
        self.search(space, name, slot)
    }

    /// The nearest binding of the symbol that has this cell.
    pub(super) fn find_slot(&self, slot: u32) -> Option<Place> {
        #[cfg(feature = "speed")]
        if let Some(place) = self.linked_place(slot) {
            return Some(place);
        }
        if self.cells[slot as usize].value.is_absent() {
            self.search(Space::Symbol, self.name(slot)?, Some(slot))
        } else {
            Some(Place::Slot(slot, None))
        }
    }

    /// The entry of the symbol that has this cell; absent if there is none.
    #[inline(never)]
    pub(crate) fn slot_entry(&self, slot: u32) -> Value {
        let value = &self.cells[slot as usize].value;
        if !value.is_absent() {
            return value.share();
        }
        #[cfg(feature = "speed")]
        if let Some(found) =
            self.with_linked(slot, |value, flags| Some(Binding::of_entry(value.share(), flags)))
        {
            return found.value;
        }
        self.find_slot(slot).map_or(Value::ABSENT, |place| self.read(Space::Symbol, &place).value)
    }

    /// Stores the value of the symbol that has this cell, if `bind` can.
    #[cfg(feature = "speed")]
    pub(super) fn rebind(&mut self, slot: u32, value: Value, budget: &Budget) -> Option<()> {
        let place =
            self.find_slot(slot).filter(|place| !self.read(Space::Symbol, place).is_sealed())?;
        self.write(
            Space::Symbol,
            place,
            Binding { value, flags: crate::value::Flags::WRAPPED, depth: 0 },
            budget,
        )
        .ok()
    }

    /// The nearest binding of a name whose cell is absent or missing.
    pub(crate) fn search(&self, space: Space, name: &[u8], slot: Option<u32>) -> Option<Place> {
        let mut cursor = Cursor::Depth(self.depth);
        loop {
            let found = match self.advance(&mut cursor)? {
                Part::Scopes(low, high) => slot.and_then(|slot| self.find_between(slot, low, high)),
                Part::Table(module) => find_in_table(module, space, name),
            };
            if found.is_some() {
                return found;
            }
        }
    }

    pub(super) fn find_between(&self, slot: u32, low: u32, mut high: u32) -> Option<Place> {
        loop {
            let index = self.seen_from(slot, high);
            let binding = self.binding(slot, index);
            if binding.depth >= low && !binding.value.is_absent() {
                return Some(Place::Slot(slot, index));
            } else if binding.depth <= low {
                return None;
            }
            high = binding.depth - 1;
        }
    }

    /// The binding of a name in one table.
    pub(crate) fn find_in(&self, owner: &Owner, space: Space, name: &[u8]) -> Option<Place> {
        match (owner, self.slot(space, name)) {
            (Owner::Table(module), _) => find_in_table(module.clone(), space, name),
            (&Owner::Scope(depth), Some(slot)) => self.find_between(slot, depth, depth),
            (Owner::Scope(0), None) => self.builtins.find(space, name).map(Place::Builtin),
            (Owner::Scope(_), None) => None,
        }
    }

    pub(crate) fn read(&self, space: Space, place: &Place) -> Binding {
        match place {
            Place::Slot(slot, index) => self.binding(*slot, *index).clone(),
            Place::Builtin(op) => Binding::builtin(op),
            Place::Table(module, position) => {
                module.entries(space as usize).map_or(Binding::ABSENT, |dict| {
                    let (_, value, flags) = dict.at(*position);
                    Binding::of_entry(value.clone(), flags)
                })
            }
        }
    }

    /// Replaces only the value of a symbol that holds data.
    pub(super) fn set_value(&mut self, place: &Place, value: Value, budget: &Budget) -> Result<()> {
        match *place {
            Place::Slot(slot, index) => self.binding_mut(slot, index).value = value,
            Place::Table(ref module, position) => {
                *module.entries_mut(0).value_mut(position, budget)? = value
            }
            Place::Builtin(_) => {}
        }
        Ok(())
    }

    /// Replaces a binding.
    pub(crate) fn write(
        &mut self,
        space: Space,
        place: Place,
        binding: Binding,
        budget: &Budget,
    ) -> Result<()> {
        let (slot, index) = match place {
            Place::Slot(slot, index) => (slot, index),
            Place::Builtin(op) => (self.intern(space, &op.name.into(), budget)?, None),
            Place::Table(module, position) => {
                let (value, flags) = binding.into_entry();
                return module.entries_mut(space as usize).replace(position, value, flags, budget);
            }
        };
        let old = self.binding_mut(slot, index);
        *old = Binding { depth: old.depth, ..binding };
        Ok(())
    }

    /// Adds or replaces a binding in one table.
    pub(crate) fn insert(
        &mut self,
        owner: &Owner,
        space: Space,
        name: &Str,
        binding: Binding,
        budget: &Budget,
    ) -> Result<()> {
        if let Some(place) = self.find_in(owner, space, name) {
            return self.write(space, place, binding, budget);
        }
        match owner {
            &Owner::Scope(depth) => {
                let slot = self.intern(space, name, budget)?;
                self.mask_under_links(slot, depth, budget)?;
                self.bind_at(slot, depth, binding, budget)
            }
            Owner::Table(module) => {
                let (value, flags) = binding.into_entry();
                if !self.links.is_empty()
                    && let Some(slot) = self.contested_slot(space, name, &value, budget)?
                {
                    self.mask_under_links(slot, 0, budget)?;
                }
                module.table_mut().version = None;
                module.entries_mut(space as usize).insert_flagged(name, value, flags, budget)
            }
        }
    }

    /// Removes a binding from one table, if it is there.
    pub(crate) fn remove(
        &mut self,
        owner: &Owner,
        space: Space,
        name: &[u8],
        budget: &Budget,
    ) -> Result<()> {
        match self.find_in(owner, space, name) {
            Some(Place::Table(module, _)) => {
                module.entries_mut(space as usize).remove(name, budget).map(drop)
            }
            Some(place) => self.write(space, place, Binding::ABSENT, budget),
            None => Ok(()),
        }
    }

    /// A new binding below links may be hidden by any of them, or be reached through one.
    fn mask_under_links(&mut self, slot: u32, depth: u32, budget: &Budget) -> Result<()> {
        for index in self.links.partition_point(|link| link.depth <= depth)..self.links.len() {
            budget.work(1)?;
            self.bind_at(slot, self.links[index].depth, Binding::ABSENT, budget)?;
        }
        Ok(())
    }

    /// The cell that a table's entry could contradict. A built-in of that name is given one.
    fn contested_slot(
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
        let owns_table = cfg!(feature = "speed") && matches!(*module.storage(), Storage::Table(_));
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

    #[cfg_attr(feature = "speed", inline(always))]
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
        let table = module.table_mut();
        if table.version == Some(self.tenants.version) {
            return table.slots.iter().try_for_each(|&slot| self.mask(slot, budget));
        }
        drop(table);
        self.find_slots(module, budget)?;
        module.table_mut().slots.iter().try_for_each(|&slot| self.mask(slot, budget))
    }

    /// Notes in a table which cells it could contradict.
    #[inline(never)]
    fn find_slots(&mut self, module: &Module, budget: &Budget) -> Result<()> {
        let mut slots = Vec::new();
        for space in Space::BOTH {
            let Some(dict) = module.entries(space as usize).as_deref().cloned() else {
                continue;
            };
            budget.work(dict.len())?;
            for position in 0..dict.len() {
                let (name, value, _) = dict.at(position);
                if let Some(slot) = self.contested_slot(space, name, value, budget)? {
                    budget.push(&mut slots, slot)?;
                }
            }
        }
        let mut table = module.table_mut();
        (table.slots, table.version) = (slots, Some(self.tenants.version));
        Ok(())
    }

    /// The module that stands for the scope at `depth`, with the chain behind it as its home.
    pub(crate) fn capture(&mut self, depth: u32, budget: &Budget) -> Result<Module> {
        if let Some(link) = self.link_at(depth).filter(|link| link.is_barrier) {
            return Ok(link.module.clone());
        }
        let index = self.anchors.partition_point(|anchor| anchor.0 < depth);
        if let Some((_, module)) = self.anchors.get(index).filter(|anchor| anchor.0 == depth) {
            return Ok(module.clone());
        }
        budget.reserve(&mut self.anchors, 1)?;
        let module = self.heap.adopt(Storage::Live(depth), None, budget)?;
        self.anchors.insert(index, (depth, module.clone()));
        self.deepest_special = self.deepest_special.max(depth);
        Ok(module)
    }

    /// Closes the links and anchors deeper than `depth`.
    #[inline(never)]
    pub(super) fn close_special(&mut self, depth: u32, budget: &Budget) {
        while self.deepest_special > depth {
            let closing = self.deepest_special;
            self.unwind_trail(closing);
            let linked = self.links.pop_if(|link| link.depth == closing).map(|link| link.module);
            if let Some((_, anchor)) = self.anchors.pop_if(|anchor| anchor.0 == closing) {
                self.close_anchor(&anchor, closing, linked, budget);
            }
            let anchor = self.anchors.last().map_or(0, |anchor| anchor.0);
            self.deepest_special = anchor.max(self.links.last().map_or(0, |link| link.depth));
        }
    }

    #[cfg_attr(feature = "speed", inline(never))]
    fn close_anchor(
        &mut self,
        anchor: &Module,
        depth: u32,
        linked: Option<Module>,
        budget: &Budget,
    ) {
        // The two holders are `anchor` and the heap.
        let is_wanted = anchor.holders() > 2 && !budget.is_overdrawn();
        let kept = is_wanted.then(|| budget.forced(|| self.keep(depth, linked, budget)));
        let (storage, home) = kept.and_then(Result::ok).unwrap_or((Storage::Emptied, None));
        anchor.reset(storage, home);
    }

    /// The storage and the home of an anchor whose scope is closing.
    fn keep(
        &mut self,
        depth: u32,
        linked: Option<Module>,
        budget: &Budget,
    ) -> Result<(Storage, Option<Module>)> {
        let storage = match linked {
            Some(module) => Storage::Alias(module),
            None => {
                let mut table = Table::default();
                for space in Space::BOTH {
                    let entries = self.entries(&Owner::Scope(depth), space, budget)?;
                    table.spaces[space as usize] = Some(entries).filter(|dict| !dict.is_empty());
                }
                Storage::Table(table)
            }
        };
        Ok((storage, Some(self.capture(depth - 1, budget)?)))
    }

    /// The entries of one table, with their flags.
    pub(crate) fn entries(&self, owner: &Owner, space: Space, budget: &Budget) -> Result<Dict> {
        let depth = match owner {
            Owner::Scope(depth) => *depth,
            Owner::Table(module) => {
                return Ok(module.entries(space as usize).as_deref().cloned().unwrap_or_default());
            }
        };
        let mut entries = Dict::new();
        let mut add = |name: &Str| {
            let Some(place) = self.find_in(owner, space, name) else { return Ok(()) };
            let (value, flags) = self.read(space, &place).into_entry();
            budget.work(1)?;
            entries.insert_flagged(name, value, flags, budget)
        };
        if depth == 0 {
            let mut result = Ok(());
            self.builtins.for_each_table(&mut |ops| {
                for op in ops.iter().filter(|op| Space::of(op) == space) {
                    result =
                        result.clone().and_then(|()| add(&Str::new(op.name.as_bytes(), budget)?));
                }
            });
            result?;
            (0..self.cells.len() as u32).filter_map(|slot| self.name(slot)).try_for_each(add)?;
        } else {
            for shadowed in &self.trail[self.trail_above(depth - 1)..self.trail_above(depth)] {
                self.name(shadowed.slot).map(&mut add).transpose()?;
            }
        }
        Ok(entries)
    }
}

fn find_in_table(module: Module, space: Space, name: &[u8]) -> Option<Place> {
    let position = module.entries(space as usize)?.position(name)?;
    Some(Place::Table(module, position))
}

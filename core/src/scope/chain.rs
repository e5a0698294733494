//! The chain of tables: running scopes, and the modules that `call` and `with` put among them.
//! Names are found, read and written here when their cells do not have the answer.

use core::cell::Ref;

use super::{Binding, Scopes, Space};
use crate::syntax::names::looks_like_sigil;
use crate::value::{Flags, Storage};
use crate::{Budget, Dict, Module, Op, Result, Str, Value};

/// One table, wherever its entries are.
#[derive(Clone)]
pub(crate) enum Owner {
    Scope(u32),
    Table(Module),
}

/// A stretch of the chain.
pub(crate) enum Part {
    /// The running scopes from the first depth up to the second.
    Scopes(u32, u32),
    Table(Module),
}

/// What is left of a walk along the chain.
pub(crate) enum Cursor {
    Depth(u32),
    Module(Module),
    End,
}

/// Where a binding is. It holds until a name is added or removed.
pub(crate) enum Place {
    /// In a cell, or on the trail at this index.
    Slot(u32, Option<usize>),
    Table(Module, usize),
    /// In the dictionary behind a table.
    Backing(Module, usize),
    Builtin(&'static Op),
}

impl Scopes {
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

    pub(crate) fn advance(&self, cursor: &mut Cursor) -> Option<Part> {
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
    pub(crate) fn find_slot(&self, slot: u32) -> Option<Place> {
        if self.cells[slot as usize].value.is_absent() {
            self.search(Space::Symbol, self.name(slot)?, Some(slot))
        } else {
            Some(Place::Slot(slot, None))
        }
    }

    /// The module that has the answer for a cell that is absent, if it has the name at all.
    #[inline]
    pub(crate) fn nearest_link(&self, slot: u32) -> Option<&Module> {
        let (link, cell) = (self.links.last()?, self.cells.get(slot as usize)?);
        (cell.value.is_absent() && cell.depth <= link.depth).then_some(&link.module)
    }

    /// The entry of the symbol that has this cell; absent if there is none.
    #[inline(never)]
    pub(crate) fn slot_entry(&self, slot: u32) -> Value {
        self.find_slot(slot).map_or(Value::ABSENT, |place| self.read(Space::Symbol, &place).value)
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
        let entry = |entries: Option<Ref<Dict>>, position| {
            entries.map_or(Binding::ABSENT, |dict| {
                let (_, value, flags) = dict.at(position);
                Binding::of_entry(value.clone(), flags)
            })
        };
        match place {
            Place::Slot(slot, index) => self.binding(*slot, *index).clone(),
            Place::Builtin(op) => Binding::builtin(op),
            Place::Table(module, position) => entry(module.entries(space as usize), *position),
            Place::Backing(module, position) => entry(module.backing(), *position),
        }
    }

    /// Binds the name that has this cell to data, if it holds data and is not sealed.
    pub(crate) fn rebind(&mut self, slot: u32, value: Value, budget: &Budget) -> Option<()> {
        let place = self.find_slot(slot)?;
        let old = self.read(Space::Symbol, &place);
        (old.value.is_data() && !old.is_sealed()).then_some(())?;
        let new = Binding { value, flags: Flags::WRAPPED, depth: 0 };
        self.write(Space::Symbol, place, new, budget).map_or_else(|it| budget.shrug(it), Some)
    }

    /// Replaces only the value of a symbol that holds data.
    pub(crate) fn set_value(&mut self, place: &Place, value: Value, budget: &Budget) -> Result<()> {
        match *place {
            Place::Slot(slot, index) => self.binding_mut(slot, index).value = value,
            Place::Table(ref module, position) => {
                *module.entries_mut(0).value_mut(position, budget)? = value
            }
            Place::Builtin(_) | Place::Backing(..) => {}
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
            Place::Table(ref module, position) => {
                if !binding.value.is_data() || !self.read(space, &place).value.is_data() {
                    self.revise(module);
                }
                let (value, flags) = binding.into_entry();
                return module.entries_mut(space as usize).replace(position, value, flags, budget);
            }
            Place::Backing(module, position) => {
                let name = module.backing().and_then(|dict| dict.key(position).cloned());
                let (Some(name), (value, flags)) = (name, binding.into_entry()) else {
                    return Ok(());
                };
                self.revise(&module);
                return module.entries_mut(0).insert_flagged(&name, value, flags, budget);
            }
        };
        if !binding.is_variable() || !self.binding(slot, index).is_variable() {
            self.touch(slot);
        }
        let old = self.binding_mut(slot, index);
        *old = Binding { depth: old.depth, ..binding };
        Ok(())
    }

    fn revise(&mut self, module: &Module) {
        let revision = &mut module.table_mut().revision;
        *revision = revision.wrapping_add(1);
        self.next_version();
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
                module.table_mut().contested = None;
                self.revise(module);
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
            Some(Place::Table(module, _) | Place::Backing(module, _)) => {
                self.revise(&module);
                if module.backing().is_some() {
                    let symbols = self.entries(owner, Space::Symbol, budget)?;
                    let mut table = module.table_mut();
                    (table.spaces[0], table.backing) = (Some(symbols), None);
                }
                module.entries_mut(space as usize).remove(name, budget).map(drop)
            }
            Some(place) => self.write(space, place, Binding::ABSENT, budget),
            None => Ok(()),
        }
    }
}

fn find_in_table(module: Module, space: Space, name: &[u8]) -> Option<Place> {
    let own = module.entries(space as usize).and_then(|entries| entries.position(name));
    if let Some(position) = own {
        return Some(Place::Table(module, position));
    }
    let position = module.backing().filter(|_| space == Space::Symbol)?.position(name)?;
    Some(Place::Backing(module, position))
}

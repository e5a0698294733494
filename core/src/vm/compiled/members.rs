//! Quick ways to a module's entries. `None` leaves the question to a search of the chain.

use crate::value::{Flags, Repr};
use crate::vm::chain::Place;
use crate::vm::scopes::Scopes;
use crate::{Module, Quot, Value};

impl Scopes {
    /// The innermost module in the chain, if it is the first place to look for this cell's name.
    #[inline(always)]
    fn nearest_module(&self, slot: u32) -> Option<&Module> {
        let (link, cell) = (self.links.last()?, self.cells.get(slot as usize)?);
        (cell.value.is_absent() && cell.depth <= link.depth).then_some(&link.module)
    }

    #[inline(always)]
    fn with_entry<T>(
        &self,
        module: &Module,
        slot: u32,
        read: impl FnOnce(&Value, Flags) -> Option<T>,
    ) -> Option<T> {
        let entries = module.entries(0)?;
        let (_, value, flags) = entries.at(self.position_among(slot, &entries)?);
        read(value, flags)
    }

    /// Reads the entry that a cell's name has in the innermost module.
    #[inline(always)]
    pub(in crate::vm) fn with_linked<T>(
        &self,
        slot: u32,
        read: impl FnOnce(&Value, Flags) -> Option<T>,
    ) -> Option<T> {
        self.with_entry(self.nearest_module(slot)?, slot, read)
    }

    #[inline(always)]
    pub(in crate::vm) fn linked_place(&self, slot: u32) -> Option<Place> {
        let module = self.nearest_module(slot)?;
        let position = self.position_among(slot, &*module.entries(0)?)?;
        Some(Place::Table(module.clone(), position))
    }

    /// Reads the word that a name means, in its cell or in the innermost module.
    #[inline(always)]
    pub(crate) fn with_word<T>(
        &self,
        slot: u32,
        read: impl FnOnce(&Quot) -> Option<T>,
    ) -> Option<T> {
        match &self.cells.get(slot as usize)?.value.0 {
            Repr::Word(word) => read(word),
            _ => self.with_linked(slot, |value, flags| read(word(value, flags)?)),
        }
    }

    /// Reads the word that a name means in the module that the cell `holder` has.
    #[inline(always)]
    pub(crate) fn with_member<T>(
        &self,
        holder: u32,
        slot: u32,
        read: impl FnOnce(&Module, &Quot) -> Option<T>,
    ) -> Option<T> {
        let Repr::Module(module) = &self.cells.get(holder as usize)?.value.0 else { return None };
        self.with_entry(module, slot, |value, flags| read(module, word(value, flags)?))
    }

    /// Binds an int that is in the innermost module to another.
    #[inline(always)]
    pub(super) fn rebind_linked(&self, slot: u32, int: i64) -> Option<()> {
        let mut table = self.nearest_module(slot)?.changed_table()?;
        let entries = table.spaces[0].as_mut()?;
        let position = self.position_among(slot, entries)?;
        let Value(Repr::Int(old)) = entries.owned_field(position, Flags::WRAPPED)? else {
            return None;
        };
        *old = int;
        Some(())
    }
}

#[inline(always)]
fn word(value: &Value, flags: Flags) -> Option<&Quot> {
    value.as_quot().filter(|_| !flags.has(Flags::WRAPPED))
}

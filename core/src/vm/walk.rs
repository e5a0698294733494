//! Going through nested values in print order, with the path on the heap.

use alloc::vec::Vec;

use crate::{Budget, Result, Str, Value, View, Vm};

/// The quotations and dictionaries that have been entered and not yet left.
#[derive(Default)]
pub(crate) struct Walk {
    levels: Vec<Level>,
    modules: AddressSet,
}

/// A quotation or plain dictionary, and how far into it the walk is.
pub(crate) struct Level {
    pub container: Value,
    /// How many items have been taken.
    pub taken: usize,
    /// The table that the container is a snapshot of, or 0.
    table: usize,
}

impl Level {
    /// The item at `index`, with its key if it has one.
    #[inline]
    pub fn item(&self, index: usize) -> Option<(Option<&Str>, &Value)> {
        match self.container.view() {
            View::Quot(quot) => Some((None, quot.get(index)?)),
            View::Dict(dict) => dict.entry(index).map(|(key, value)| (Some(key), value)),
            _ => None,
        }
    }
}

impl Walk {
    /// Goes into a quotation, dictionary or module. Gives `false`, and stays where it is, for a
    /// module that it is already inside: only modules can hold themselves.
    pub fn enter(&mut self, vm: &Vm, mut container: Value) -> Result<bool> {
        let mut table = 0;
        if let View::Module(module) = container.view() {
            table = vm.table_address(module);
            if !self.modules.insert([table, 0], vm.budget())? {
                return Ok(false);
            }
            container = vm.contents(module)?.into();
        }
        vm.budget().push(&mut self.levels, Level { container, taken: 0, table })?;
        Ok(true)
    }

    /// The innermost container.
    #[inline]
    pub fn level(&mut self) -> Option<&mut Level> {
        self.levels.last_mut()
    }

    /// Comes out of the innermost container.
    pub fn leave(&mut self) {
        if let Some(Level { table: table @ 1.., .. }) = self.levels.pop() {
            self.modules.remove([table, 0]);
        }
    }
}

/// Whether a walk can enter `value`.
#[inline]
pub(crate) fn is_container(value: &Value) -> bool {
    matches!(value.view(), View::Quot(_) | View::Dict(_) | View::Module(_))
}

/// Pairs of addresses, hashed.
#[cfg(feature = "speed")]
#[derive(Default)]
pub(crate) struct AddressSet(hashbrown::HashSet<[usize; 2], foldhash::fast::FixedState>);

#[cfg(feature = "speed")]
impl AddressSet {
    /// Adds a pair, and tells whether it is new.
    pub fn insert(&mut self, pair: [usize; 2], budget: &Budget) -> Result<bool> {
        if self.0.len() == self.0.capacity() {
            // The table doubles, and has more buckets than entries.
            budget.allocate(self.0.len() * 3 * size_of_val(&pair))?;
            self.0.try_reserve(1).map_err(|_| budget.exhausted())?;
        }
        Ok(self.0.insert(pair))
    }

    fn remove(&mut self, pair: [usize; 2]) {
        self.0.remove(&pair);
    }
}

/// Pairs of addresses. A board has few modules, so they are simply searched.
#[cfg(not(feature = "speed"))]
#[derive(Default)]
pub(crate) struct AddressSet(Vec<[usize; 2]>);

#[cfg(not(feature = "speed"))]
impl AddressSet {
    /// Adds a pair, and tells whether it is new.
    pub fn insert(&mut self, pair: [usize; 2], budget: &Budget) -> Result<bool> {
        budget.work(self.0.len() / 16)?;
        let is_new = !self.0.iter().any(|known| known[0] == pair[0] && known[1] == pair[1]);
        if is_new {
            budget.push(&mut self.0, pair)?;
        }
        Ok(is_new)
    }

    /// A walk leaves the module that it entered last.
    fn remove(&mut self, _: [usize; 2]) {
        self.0.pop();
    }
}

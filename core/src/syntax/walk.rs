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

/// Pairs of addresses, kept sorted.
#[derive(Default)]
pub(crate) struct AddressSet(Vec<[usize; 2]>);

impl AddressSet {
    /// Adds a pair, and tells whether it is new.
    pub fn insert(&mut self, pair: [usize; 2], budget: &Budget) -> Result<bool> {
        let Err(index) = self.search(pair) else { return Ok(false) };
        budget.work((self.0.len() - index) / 16)?;
        budget.reserve(&mut self.0, 1)?;
        self.0.insert(index, pair);
        Ok(true)
    }

    fn remove(&mut self, pair: [usize; 2]) {
        if let Ok(index) = self.search(pair) {
            self.0.remove(index);
        }
    }

    fn search(&self, [left, right]: [usize; 2]) -> core::result::Result<usize, usize> {
        self.0.binary_search_by(|known| (known[0], known[1]).cmp(&(left, right)))
    }
}

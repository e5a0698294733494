//! Modules: references to a table of names, each with the chain of scopes behind it.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::{Cell, Ref, RefCell, RefMut};

use super::{Dict, Symbol, Value};
use crate::tuning::SPEED;

/// A dictionary of type `module`. It belongs to the interpreter that made it, and is empty once
/// that is dropped.
#[derive(Clone)]
pub struct Module(Rc<Node>);

struct Node {
    storage: RefCell<Storage>,
    /// Where lookups go on under `with`. `None` is the root.
    home: RefCell<Option<Module>>,
    visits: Cell<u32>,
}

/// Where a module's entries are.
pub(crate) enum Storage {
    /// Still in the cells of the running scope at this depth; its home is the scopes below it.
    Live(u32),
    Table(Table),
    /// In another module's table. Only the home differs.
    Alias(Module),
    /// Nowhere: the module was garbage, or its interpreter is gone.
    Emptied,
}

#[derive(Default)]
pub(crate) struct Table {
    /// The symbols and the sigils, indexed by `Space`.
    pub spaces: [Option<Dict>; 2],
    /// More symbols, which those of `spaces` hide. It is a large dictionary that `call` or `with` has
    /// been given, and is never written to, since that would take a copy.
    pub backing: Option<Dict>,
    pub contested: Option<Rc<Contested>>,
    /// Whether a script has written to it. A library's module that is unchanged can be made again.
    pub changed: bool,
    /// Counts the changes but those from one data value to another. Compiled code relies on it.
    pub revision: u32,
    /// Whether this is a shared dictionary, which has no type; see `Vm::share`.
    pub is_shared_dict: bool,
}

/// The cells of the names in a table, valid while the interpreter's names are at `version`.
pub(crate) struct Contested {
    pub slots: Vec<u32>,
    pub version: usize,
}

impl Table {
    /// With more entries than this, a dictionary is data, and too large to go through at each call.
    pub const LARGE: usize = 64;
}

/// What `publish` makes: a name to evaluate in a captured chain.
pub(crate) struct Published {
    pub chain: Module,
    pub name: Symbol,
    pub visits: Cell<u32>,
}

impl Module {
    pub(crate) const OVERHEAD: usize = size_of::<Node>() + 2 * size_of::<usize>();

    pub(crate) fn new(storage: Storage, home: Option<Module>) -> Module {
        Module(Rc::new(Node { storage: storage.into(), home: home.into(), visits: Cell::new(0) }))
    }

    #[inline]
    pub(crate) fn storage(&self) -> Ref<'_, Storage> {
        self.0.storage.borrow()
    }

    /// The table of a module that owns one. An emptied module gets a new one.
    #[inline]
    pub(crate) fn table_mut(&self) -> RefMut<'_, Table> {
        RefMut::map(self.0.storage.borrow_mut(), |storage| {
            if !matches!(storage, Storage::Table(_)) {
                *storage = Storage::Table(Table::default());
            }
            let Storage::Table(table) = storage else { unreachable!() };
            table
        })
    }

    /// The symbols or the sigils of a module that owns a table.
    #[inline]
    pub(crate) fn entries(&self, space: usize) -> Option<Ref<'_, Dict>> {
        let entries = Ref::filter_map(self.storage(), |storage| match storage {
            Storage::Table(table) => table.spaces[space].as_ref(),
            _ => None,
        });
        entries.ok()
    }

    /// See [`Table::backing`]. A small build has none.
    #[inline]
    pub(crate) fn backing(&self) -> Option<Ref<'_, Dict>> {
        let backing = Ref::filter_map(self.storage(), |storage| match storage {
            Storage::Table(table) if SPEED => table.backing.as_ref(),
            _ => None,
        });
        backing.ok()
    }

    #[inline]
    pub(crate) fn entries_mut(&self, space: usize) -> RefMut<'_, Dict> {
        RefMut::map(self.table_mut(), |table| {
            table.changed = true;
            table.spaces[space].get_or_insert_default()
        })
    }

    /// The contents, if this is a shared dictionary.
    pub(crate) fn shared_dict(&self) -> Option<Dict> {
        match &*self.storage() {
            Storage::Table(table) if table.is_shared_dict => table.spaces[0].clone(),
            _ => None,
        }
    }

    pub(crate) fn empty(&self) {
        self.reset(Storage::Emptied, None);
    }

    pub(crate) fn home(&self) -> Option<Module> {
        self.0.home.borrow().clone()
    }

    pub(crate) fn reset(&self, storage: Storage, home: Option<Module>) {
        self.0.storage.replace(storage);
        self.0.home.replace(home);
    }

    #[inline]
    pub(crate) fn is(&self, other: &Module) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    /// A number that no other module has while this one lives.
    pub(crate) fn address(&self) -> usize {
        Rc::as_ptr(&self.0).addr()
    }

    pub(crate) fn holders(&self) -> usize {
        Rc::strong_count(&self.0)
    }

    pub(crate) fn visits(&self) -> &Cell<u32> {
        &self.0.visits
    }

    pub(super) fn for_each_child(&self, visit: &mut dyn FnMut(&Value)) {
        match &*self.storage() {
            Storage::Table(table) => {
                table
                    .spaces
                    .iter()
                    .chain([&table.backing])
                    .flatten()
                    .for_each(|dict| visit(&dict.clone().into()));
            }
            Storage::Alias(owner) => visit(&owner.clone().into()),
            Storage::Live(_) | Storage::Emptied => {}
        }
        if let Some(home) = self.home() {
            visit(&home.into());
        }
    }
}

//! Making modules, and treating them and plain dictionaries alike.

use crate::scope::{Binding, Owner, Space};
use crate::tuning::SPEED;
use crate::value::{Flags, Repr, Storage, Table};
use crate::{Dict, Error, Module, Result, Str, Value, Vm};

#[cold]
fn no_dictionary(value: &Value) -> Error {
    Error::invalid("Expected a dictionary, but got {}").cite_type(value)
}

impl Vm {
    /// A module's symbols as they are now, in a dictionary of type `module`.
    pub fn contents(&self, module: &Module) -> Result<Dict> {
        if let Some(dict) = module.shared_dict() {
            return Ok(dict);
        }
        let budget = &self.budget;
        let mut dict = self.scopes.entries(&self.scopes.owner(module), Space::Symbol, budget)?;
        budget.work(dict.len())?;
        for position in 0..dict.len() {
            let (_, value, flags) = dict.at(position);
            if flags.has(Flags::WRAPPED) {
                let stored = crate::Quot::new(core::slice::from_ref(value), budget)?;
                dict.replace(position, stored.into(), flags.with(Flags::WRAPPED, false), budget)?;
            }
        }
        dict.set_type(&"module".into(), budget)?;
        Ok(dict)
    }

    /// A plain dictionary itself, or the [contents](Vm::contents) of a module.
    pub fn dict(&self, value: &Value) -> Result<Dict> {
        match &value.settled(&self.budget)?.0 {
            Repr::Dict(dict) => Ok(dict.clone()),
            Repr::Module(module) => self.contents(module),
            _ => Err(no_dictionary(value)),
        }
    }

    /// One entry of a dictionary or module, as [`Vm::dict`] would show it. Any other value is an
    /// error.
    #[inline]
    pub fn entry(&self, dict: &Value, key: &[u8]) -> Result<Option<Value>> {
        match &dict.settled(&self.budget)?.0 {
            Repr::Dict(dict) => Ok(dict.get(key).map(Value::share)),
            Repr::Module(module) => {
                let found = self.binding_in(&self.scopes.owner(module), Space::Symbol, key);
                found.map(|binding| binding.into_stored(&self.budget)).transpose()
            }
            _ => Err(no_dictionary(dict)),
        }
    }

    /// Sets an entry of a dictionary or module, as `dset` does.
    #[inline]
    pub fn set_entry(&mut self, dict: &mut Value, key: &Str, mut value: Value) -> Result<()> {
        dict.settle(&self.budget)?;
        value.settle(&self.budget)?;
        match &mut dict.0 {
            Repr::Dict(dict) => dict.insert(key, value, &self.budget),
            Repr::Module(module) => self.set_member(module, key, value),
            _ => Err(no_dictionary(dict)),
        }
    }

    /// Sets an entry of a module. A draft waits there as data while it is settled, since the entry
    /// that it replaces is likely to be its old value.
    pub(crate) fn set_member(
        &mut self,
        module: &Module,
        key: &Str,
        mut value: Value,
    ) -> Result<()> {
        let owner = self.scopes.owner(module);
        loop {
            let is_draft = value.is_draft();
            let flags = Flags::NONE.with(Flags::WRAPPED, is_draft);
            let new = Binding::of_entry(value.share(), flags);
            self.scopes.insert(&owner, Space::Symbol, key, new, &self.budget)?;
            if !is_draft {
                return Ok(());
            }
            self.budget.forced(|| value.settle(&self.budget))?;
        }
    }

    /// Removes an entry of a module, if it is there.
    pub(crate) fn remove_member(&mut self, module: &Module, key: &[u8]) -> Result<()> {
        self.scopes.remove(&self.scopes.owner(module), Space::Symbol, key, &self.budget)
    }

    /// An untyped dictionary to put inside another, whose copies all see what
    /// [`Vm::edit_shared`] does to it. A script that takes it out gets a snapshot.
    ///
    /// It is a module underneath, so it may hold itself, and is reclaimed as modules are.
    pub fn share(&mut self, dict: Dict) -> Result<Value> {
        let table = Table { spaces: [Some(dict), None], is_shared_dict: true, ..Table::default() };
        Ok(self.scopes.heap.adopt(Storage::Table(table), None, &self.budget)?.into())
    }

    /// Changes a dictionary made by [`Vm::share`], which is empty to others meanwhile. Gives `None`
    /// for any other value.
    pub fn edit_shared<T>(&self, shared: &Value, change: impl FnOnce(&mut Dict) -> T) -> Option<T> {
        let Repr::Module(module) = &shared.0 else { return None };
        let mut dict = module.shared_dict()?;
        *module.entries_mut(Space::Symbol as usize) = Dict::new();
        let outcome = change(&mut dict);
        *module.entries_mut(Space::Symbol as usize) = dict;
        module.table_mut().contested = None;
        Some(outcome)
    }

    /// Whether two modules refer to one table.
    pub(crate) fn same_table(&self, a: &Module, b: &Module) -> bool {
        match (self.scopes.owner(a), self.scopes.owner(b)) {
            (Owner::Scope(a), Owner::Scope(b)) => a == b,
            (Owner::Table(a), Owner::Table(b)) => a.is(&b),
            _ => false,
        }
    }

    /// A number, never 0, that stands for the module's table until min code next runs.
    pub(crate) fn table_address(&self, module: &Module) -> usize {
        match self.scopes.owner(module) {
            // Real addresses are even.
            Owner::Scope(depth) => 2 * depth as usize + 1,
            Owner::Table(owner) => owner.address(),
        }
    }

    /// The current scope as a module.
    pub(crate) fn capture_scope(&mut self) -> Result<Module> {
        self.scopes.capture(self.scopes.depth, &self.budget)
    }

    /// A new module with a copy of a dictionary's entries.
    pub(crate) fn module_of(&mut self, symbols: Dict, home: Module) -> Result<Module> {
        self.new_module([Some(symbols), None], Some(home))
    }

    /// A module that stands for a plain dictionary in the chain.
    pub(crate) fn private_module(&mut self, dict: Dict) -> Result<Module> {
        if !SPEED || dict.len() <= Table::LARGE {
            return self.new_module([Some(dict), None], None);
        }
        let table = Table { backing: Some(dict), ..Table::default() };
        self.scopes.heap.adopt(Storage::Table(table), None, &self.budget)
    }

    pub(crate) fn new_module(
        &mut self,
        spaces: [Option<Dict>; 2],
        home: Option<Module>,
    ) -> Result<Module> {
        let table = Table { spaces, ..Table::default() };
        self.scopes.heap.adopt(Storage::Table(table), home, &self.budget)
    }

    /// The module of a library, which is made when a program first asks for it.
    pub(super) fn library_module(&mut self, name: &'static str) -> Result<Module> {
        if let Some((_, module)) = self.scopes.heap.libraries.iter().find(|made| made.0 == name) {
            return Ok(module.clone());
        }
        let mut spaces = [None, None];
        for library in self.libraries().filter(|library| library.name() == name) {
            for op in library.ops {
                let entries: &mut Dict = spaces[Space::of(op) as usize].get_or_insert_default();
                let (value, flags) = Binding::builtin(op).into_entry();
                let name = Str::new(op.name.as_bytes(), &self.budget)?;
                entries.insert_flagged(&name, value, flags, &self.budget)?;
            }
        }
        let module = self.new_module(spaces, None)?;
        self.budget.push(&mut self.scopes.heap.libraries, (name, module.clone()))?;
        Ok(module)
    }
}

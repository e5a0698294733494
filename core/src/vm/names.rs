//! Defining, binding and looking up names, with the checks that programs meet.

use alloc::vec::Vec;

use crate::host::Level;
use crate::scope::{Binding, Cursor, Owner, Part, Place, Space};
use crate::syntax::names::is_user_name;
use crate::value::Flags;
use crate::{Error, ErrorKind, Result, Str, Value, Vm};

#[cold]
pub(crate) fn undefined(space: Space, name: &[u8]) -> Error {
    Error::new(ErrorKind::Undefined, "Undefined {} '{}'").cite(space.noun().as_bytes()).cite(name)
}

#[cold]
pub(crate) fn sealed(kind: ErrorKind, space: Space, name: &[u8]) -> Error {
    Error::new(kind, "The {} '{}' is sealed").cite(space.noun().as_bytes()).cite(name)
}

impl Vm {
    /// Defines a symbol in the current scope, as `define` does, but under any name.
    pub fn define(&mut self, name: &Str, mut value: Value) -> Result<()> {
        value.settle(&self.budget)?;
        self.define_binding(Space::Symbol, name, Binding::defined(value))
    }

    /// What a symbol stands for, as `source` gives it; for a built-in, a
    /// [native](crate::View::Native).
    pub fn lookup(&self, name: &[u8]) -> Option<Value> {
        let binding = self.find_binding(Space::Symbol, name)?;
        let stored = self.budget.forced(|| binding.clone().into_stored(&self.budget));
        Some(stored.unwrap_or_else(|_| crate::Quot::of(binding.value).into()))
    }

    /// The signature, as written, of the symbol or sigil `name`, if `operator` has defined it.
    #[cfg(feature = "docs")]
    pub fn operator_signature(&self, name: &[u8], is_sigil: bool) -> Option<crate::Quot> {
        let space = if is_sigil { Space::Sigil } else { Space::Symbol };
        match &self.find_entry(space, name)?.0 {
            crate::value::Repr::Operator(operator) => Some(operator.signature.clone()),
            _ => None,
        }
    }

    /// Visits the name of each symbol in scope that starts with `prefix`, ignoring case. They come
    /// in no order, and some twice. It allocates nothing.
    pub fn for_each_name<'a>(&'a self, prefix: &[u8], visit: &mut dyn FnMut(&'a [u8])) {
        let mut offer = |name: &'a [u8]| {
            let start = name.get(..prefix.len());
            if start.is_some_and(|start| start.eq_ignore_ascii_case(prefix))
                && self.find_entry(Space::Symbol, name).is_some()
            {
                visit(name);
            }
        };
        let scopes = &self.scopes;
        scopes
            .builtins
            .for_each_table(&mut |ops| ops.iter().for_each(|op| offer(op.name().as_bytes())));
        (0..scopes.cells.len() as u32)
            .filter_map(|slot| scopes.name(slot))
            .for_each(|name| offer(name));
    }

    /// Puts an entry in the current scope. A quotation will run, unless it is `WRAPPED`.
    pub(crate) fn define_entry(
        &mut self,
        space: Space,
        name: &Str,
        value: Value,
        flags: Flags,
    ) -> Result<()> {
        self.define_binding(space, name, Binding::of_entry(value, flags))
    }

    pub(crate) fn define_binding(&mut self, space: Space, name: &Str, new: Binding) -> Result<()> {
        self.define_in(&self.scopes.current(), space, name, new)
    }

    pub(crate) fn define_in(
        &mut self,
        owner: &Owner,
        space: Space,
        name: &Str,
        binding: Binding,
    ) -> Result<()> {
        if self.binding_in(owner, space, name).is_some_and(|old| old.is_sealed()) {
            return Err(sealed(ErrorKind::Undefined, space, name));
        }
        self.scopes.insert(owner, space, name, binding, &self.budget)
    }

    /// What `define` and `define-sigil` do.
    pub(crate) fn define_for_user(&mut self, space: Space, name: &Str, new: Binding) -> Result<()> {
        if !is_user_name(name) {
            return Err(Error::invalid("'{}' is not a valid name").cite(name));
        }
        self.log_binding("define", name, &new)?;
        self.define_binding(space, name, new)
    }

    /// What `bind` does.
    pub(crate) fn bind(&mut self, name: &[u8], binding: Binding) -> Result<()> {
        let place = self.place(Space::Symbol, name)?;
        if self.scopes.read(Space::Symbol, &place).is_sealed() {
            return Err(sealed(ErrorKind::Invalid, Space::Symbol, name));
        }
        self.log_binding("bind", name, &binding)?;
        self.scopes.write(Space::Symbol, place, binding, &self.budget)
    }

    fn log_binding(&self, action: &str, name: &[u8], binding: &Binding) -> Result<()> {
        if self.level > Level::Info {
            return Ok(());
        }
        self.log_action(action, name, Some(&binding.clone().into_stored(&self.budget)?))
    }

    /// Where the nearest binding is. To have none is an error.
    pub(crate) fn place(&self, space: Space, name: &[u8]) -> Result<Place> {
        self.scopes.find(space, name).ok_or_else(|| undefined(space, name))
    }

    pub(crate) fn find_binding(&self, space: Space, name: &[u8]) -> Option<Binding> {
        Some(self.scopes.read(space, &self.scopes.find(space, name)?))
    }

    pub(crate) fn binding_in(&self, owner: &Owner, space: Space, name: &[u8]) -> Option<Binding> {
        Some(self.scopes.read(space, &self.scopes.find_in(owner, space, name)?))
    }

    /// The nearest entry, ready for `Next::Feed`, which applies it.
    pub(crate) fn find_entry(&self, space: Space, name: &[u8]) -> Option<Value> {
        self.find_binding(space, name).map(|binding| binding.value)
    }

    /// The nearest symbol's entry. To have none is an error.
    pub(crate) fn symbol_entry(&self, name: &[u8]) -> Result<Value> {
        self.find_entry(Space::Symbol, name).ok_or_else(|| undefined(Space::Symbol, name))
    }

    /// Opens a fresh scope. It closes when a frame that was started before it resumes.
    pub(crate) fn enter_scope(&mut self) {
        self.scopes.depth += 1;
    }

    /// Adds the sorted names of one table to `names`.
    pub(crate) fn list(&self, owner: &Owner, space: Space, names: &mut Vec<Value>) -> Result<()> {
        let entries = self.scopes.entries(owner, space, &self.budget)?;
        self.budget.work(entries.len() + 1)?;
        self.budget.reserve(names, entries.len())?;
        names.extend(entries.iter().map(|(name, _)| name.clone().into()));
        Ok(())
    }

    /// The names of each table in the chain, innermost first.
    pub(crate) fn list_chain(&self, space: Space) -> Result<Vec<Value>> {
        let (mut names, mut cursor) = (Vec::new(), Cursor::Depth(self.scopes.depth));
        while let Some(part) = self.scopes.advance(&mut cursor) {
            match part {
                Part::Table(module) => self.list(&Owner::Table(module), space, &mut names)?,
                Part::Scopes(low, high) => {
                    for depth in (low..=high).rev() {
                        self.list(&Owner::Scope(depth), space, &mut names)?;
                    }
                }
            }
        }
        Ok(names)
    }
}

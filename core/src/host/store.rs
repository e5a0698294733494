//! Saved symbols: definitions that outlast the interpreter.

use crate::{Result, Str, Value, Vm};

/// Where saved symbols are kept, in a form of the host's choice.
///
/// A host that needs no particular form can keep the bytes of [`Vm::pack`]:
///
/// ```
/// use min_core::{Result, Str, Value, Vm, host::Store};
///
/// /// Has room for one symbol.
/// struct Slot(Option<(Str, Vec<u8>)>);
///
/// impl Store for Slot {
///     fn names(&mut self, _: &Vm, each: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()> {
///         self.0.iter().try_for_each(|(name, _)| each(name))
///     }
///     fn load(&mut self, vm: &Vm, name: &Str) -> Result<Option<Value>> {
///         let entry = self.0.as_ref().filter(|(saved, _)| saved == name);
///         entry.map(|(_, bytes)| vm.unpack(bytes)).transpose()
///     }
///     fn save(&mut self, vm: &Vm, name: &Str, value: &Value) -> Result<()> {
///         let mut bytes = Vec::new();
///         vm.pack(value, &mut |piece| vm.budget().extend(&mut bytes, piece))?;
///         self.0 = Some((name.clone(), bytes));
///         Ok(())
///     }
///     fn remove(&mut self, _: &Vm, name: &Str) -> Result<bool> {
///         Ok(self.0.take_if(|(saved, _)| saved == name).is_some())
///     }
/// }
///
/// let mut vm = Vm::builder().store(Slot(None)).build();
/// vm.eval("(dup *) :square >square ~square <square 7 square")?;
/// assert_eq!(vm.pop()?.as_int(), Some(49));
/// # Ok::<(), min_core::Error>(())
/// ```
pub trait Store {
    /// Calls `each` with every name, in the order of first saving.
    fn names(&mut self, vm: &Vm, each: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()>;

    /// The value saved under `name`, if there is one. Dictionaries come back without their type.
    fn load(&mut self, vm: &Vm, name: &Str) -> Result<Option<Value>>;

    /// Adds or replaces an entry; a failure must leave the old one. [`Vm::pack`] is known to
    /// accept the value.
    fn save(&mut self, vm: &Vm, name: &Str, value: &Value) -> Result<()>;

    /// Deletes an entry, and tells whether there was one.
    fn remove(&mut self, vm: &Vm, name: &Str) -> Result<bool>;
}

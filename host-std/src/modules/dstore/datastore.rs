//! A datastore value, and the data that its copies share.

use std::rc::Rc;

use min_core::{Dict, Result, Str, Value, Vm, invalid};

use super::dictionary;
use super::file::OpenFile;

pub struct Datastore {
    /// Their handle is the [`OpenFile`], if there is one.
    fields: Dict,
    /// A shared dictionary, unless the file held something else.
    data: Value,
}

impl Datastore {
    pub fn new(vm: &mut Vm, path: &Str, data: Value, file: OpenFile) -> Result<Datastore> {
        let mut fields = Dict::of(&[("data", data), ("path", path.clone().into())], vm.budget())?;
        fields.set_type(&"datastore".into(), vm.budget())?;
        fields.set_handle(Some(Rc::new(file)), vm.budget())?;
        Datastore::of(vm, &fields.into())
    }

    /// An operand. The data of one that a script has put together is shared from here on.
    pub fn of(vm: &mut Vm, value: &Value) -> Result<Datastore> {
        let mut fields = vm.dict(value)?;
        let (Some(mut data), Some(_)) = (fields.get("data").cloned(), fields.get("path")) else {
            return Err(invalid!("A datastore needs the keys 'data' and 'path'"));
        };
        if is_unshared(&data) {
            data = vm.share(vm.dict(&data)?)?;
            fields.insert(&"data".into(), data.clone(), vm.budget())?;
        }
        Ok(Datastore { fields, data })
    }

    /// Refuses an operand whose changes nobody else would see, for an operator that drops it.
    pub fn expect_shared(vm: &Vm, value: &Value, operator: &str) -> Result<()> {
        if vm.entry(value, b"data")?.as_ref().is_some_and(is_unshared) {
            return Err(invalid!(
                "The data of this datastore was set by hand, so `{operator}!` would change only a \
                 copy; use `{operator}` and keep the datastore that it leaves"
            ));
        }
        Ok(())
    }

    pub fn into_dict(self) -> Dict {
        self.fields
    }

    fn path(&self) -> Result<&Str> {
        let path = self.fields.get("path").and_then(Value::as_name);
        path.ok_or_else(|| invalid!("The 'path' of a datastore must be a string"))
    }

    /// Saves the changes to the file that was opened, or all the data to any other.
    pub fn save(&mut self, vm: &Vm) -> Result<()> {
        let name = self.path()?;
        match self.fields.handle::<OpenFile>() {
            Some(file) if file.is_called(name)? => file.save(vm, &self.data),
            Some(_) => OpenFile::create(vm, name, &self.data).map(drop),
            None => {
                let file = OpenFile::create(vm, name, &self.data)?;
                self.fields.set_handle(Some(Rc::new(file)), vm.budget())
            }
        }
    }

    pub fn put(&self, vm: &Vm, collection: &[u8], id: &Str, item: Dict) -> Result<()> {
        let budget = vm.budget();
        self.edit(vm, collection, |items| {
            if let Some(file) = self.fields.handle::<OpenFile>() {
                file.note_put(&Str::new(collection, budget)?, id, budget)?;
            }
            items.insert(id, item.into(), budget)
        })
    }

    pub fn collection(&self, vm: &Vm, name: &[u8]) -> Result<Option<Dict>> {
        let data = dictionary(vm, &self.data, "datastore's", b"data")?;
        data.get(name).map(|items| dictionary(vm, items, "collection", name)).transpose()
    }

    /// Changes a collection, which is made if it is missing.
    pub fn edit(
        &self,
        vm: &Vm,
        name: &[u8],
        change: impl FnOnce(&mut Dict) -> Result<()>,
    ) -> Result<()> {
        let (mut items, budget) = (self.collection(vm, name)?.unwrap_or_default(), vm.budget());
        let name = Str::new(name, budget)?;
        let outcome = vm.edit_shared(&self.data, |data| {
            // The data lets go of the collection, so that this changes in place.
            data.insert(&name, Value::NULL, budget)?;
            let outcome = change(&mut items);
            data.insert(&name, items.into(), budget)?;
            outcome
        });
        outcome.unwrap_or_else(|| Err(invalid!("The datastore's data cannot be changed")))
    }
}

/// Whether `data` is a plain dictionary or a module, which only a script can have put there.
fn is_unshared(data: &Value) -> bool {
    data.as_dict().is_some() || data.dict_type().is_some()
}

//! A datastore value, and the data that its copies share.

use min_core::{Dict, Result, Str, Value, Vm, invalid};

use super::dictionary;

pub struct Datastore {
    fields: Dict,
    /// A shared dictionary, unless the file held something else.
    data: Value,
}

impl Datastore {
    pub fn new(vm: &mut Vm, path: &Str, data: Value) -> Result<Datastore> {
        let mut fields = Dict::of(&[("data", data), ("path", path.clone().into())], vm.budget())?;
        fields.set_type(&"datastore".into(), vm.budget())?;
        Datastore::of(vm, &fields.into())
    }

    /// An operand. The data of one that a script has put together is shared from here on.
    pub fn of(vm: &mut Vm, value: &Value) -> Result<Datastore> {
        let mut fields = vm.dict(value)?;
        let (Some(mut data), Some(_)) = (fields.get("data").cloned(), fields.get("path")) else {
            return Err(invalid!("A datastore needs the keys 'data' and 'path'"));
        };
        if data.as_dict().is_some() || data.dict_type().is_some() {
            data = vm.share(vm.dict(&data)?)?;
            fields.insert(&"data".into(), data.clone(), vm.budget())?;
        }
        Ok(Datastore { fields, data })
    }

    pub fn into_dict(self) -> Dict {
        self.fields
    }

    pub fn path(&self) -> Result<&Str> {
        let path = self.fields.get("path").and_then(Value::as_name);
        path.ok_or_else(|| invalid!("The 'path' of a datastore must be a string"))
    }

    pub fn data(&self) -> &Value {
        &self.data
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

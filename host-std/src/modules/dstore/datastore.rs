//! A datastore value, and the data that its copies share.

use std::cell::RefCell;
use std::rc::Rc;

use min_core::{Dict, Result, Str, Value, Vm, invalid};

use super::dictionary;

/// The data lives in the dictionary's handle. The key `data` shows it as it was when an operator
/// last gave that copy out.
pub struct Datastore {
    fields: Dict,
    shared: Rc<RefCell<Value>>,
}

impl Datastore {
    pub fn new(vm: &Vm, path: &Str, data: Value) -> Result<Datastore> {
        let mut fields = Dict::of(&[("data", data), ("path", path.clone().into())], vm.budget())?;
        fields.set_type(&"datastore".into(), vm.budget())?;
        Datastore::of(vm, &fields.into())
    }

    /// An operand. The data of one that a script has put together is shared from here on.
    pub fn of(vm: &Vm, value: &Value) -> Result<Datastore> {
        let fields = vm.dict(value)?;
        let (Some(data), Some(_)) = (fields.get("data"), fields.get("path")) else {
            return Err(invalid!("A datastore needs the keys 'data' and 'path'"));
        };
        let shared = fields.handle().unwrap_or_else(|| Rc::new(RefCell::new(data.clone())));
        Ok(Datastore { fields, shared })
    }

    pub fn into_dict(mut self, vm: &Vm) -> Result<Dict> {
        self.fields.insert(&"data".into(), self.data(), vm.budget())?;
        self.fields.set_handle(Some(self.shared), vm.budget())?;
        Ok(self.fields)
    }

    pub fn path(&self) -> Result<&Str> {
        let path = self.fields.get("path").and_then(Value::as_name);
        path.ok_or_else(|| invalid!("The 'path' of a datastore must be a string"))
    }

    pub fn data(&self) -> Value {
        self.shared.borrow().clone()
    }

    pub fn collection(&self, vm: &Vm, name: &[u8]) -> Result<Option<Dict>> {
        let data = dictionary(vm, &self.data(), "datastore's", b"data")?;
        data.get(name).map(|items| dictionary(vm, items, "collection", name)).transpose()
    }

    /// Changes a collection, which is made if it is missing.
    pub fn edit(
        &self,
        vm: &Vm,
        name: &[u8],
        change: impl FnOnce(&mut Dict) -> Result<()>,
    ) -> Result<()> {
        let budget = vm.budget();
        let is_new = self.collection(vm, name)?.is_none();
        let mut data = self.shared.borrow_mut();
        let data = plain(vm, &mut data)?;
        if is_new {
            data.insert(&Str::new(name, budget)?, Dict::new().into(), budget)?;
        }
        data.get_mut(name, budget)?.map_or(Ok(()), |items| change(plain(vm, items)?))
    }
}

/// A dictionary, to change it where it is. A module is first replaced by its contents.
fn plain<'a>(vm: &Vm, value: &'a mut Value) -> Result<&'a mut Dict> {
    *value = vm.dict(value)?.into();
    value.as_dict_mut().ok_or_else(|| invalid!("Expected a dictionary"))
}

//! The host's own objects in the hands of scripts.

use alloc::rc::Rc;
use alloc::string::String;
use core::cell::{Cell, OnceCell};
use core::ops::Deref;

use super::convert::unexpected;
use crate::{Dict, Error, FromValue, IntoValue, Result, Value, Vm};

/// A type whose objects scripts may hold through a [`Handle`].
pub trait HostType: 'static {
    /// The `NAME` in the type `dict:NAME` that scripts see.
    const NAME: &'static str;
}

/// A shared object of the host. Scripts see a dictionary such as `{1 :id ;file}`, which they can
/// pass around but neither look into nor forge. The object is dropped with its last holder.
///
/// A [`Value`] inside the object is hidden from the collector: if it leads back to the handle,
/// neither is freed.
pub struct Handle<T>(Rc<Held<T>>);

struct Held<T> {
    /// Equality sees only entries, so this is what tells two handles apart.
    id: OnceCell<i64>,
    object: T,
}

#[derive(Default)]
struct LastId(Cell<i64>);

impl<T> Handle<T> {
    /// Takes the object. To let natives change it, give it a `Cell` or a `RefCell`.
    pub fn new(object: T) -> Handle<T> {
        Handle(Rc::new(Held { id: OnceCell::new(), object }))
    }
}

impl<T> Clone for Handle<T> {
    fn clone(&self) -> Handle<T> {
        Handle(self.0.clone())
    }
}

impl<T> Deref for Handle<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0.object
    }
}

impl<T: HostType> FromValue for Handle<T> {
    fn min_type() -> String {
        String::from("dict:") + T::NAME
    }

    fn from_value(value: &Value, _: &Vm) -> Result<Self> {
        if value.dict_type() != Some(T::NAME.as_bytes()) {
            return Err(unexpected(&<Self as FromValue>::min_type(), value));
        }
        let forged = || Error::invalid("This {} was not made by the host").cite_type(value);
        value.as_dict().and_then(Dict::handle).map(Handle).ok_or_else(forged)
    }
}

impl<T: HostType> IntoValue for Handle<T> {
    fn min_type() -> String {
        <Self as FromValue>::min_type()
    }

    fn into_value(self, vm: &Vm) -> Result<Value> {
        let id = *self.0.id.get_or_init(|| {
            let last = vm.state_or_default::<LastId>();
            last.0.update(|id| id + 1);
            last.0.get()
        });
        let mut dict = Dict::of(&[("id", id.into())], &vm.budget)?;
        dict.set_type(&T::NAME.into(), &vm.budget)?;
        dict.set_handle(Some(self.0), &vm.budget)?;
        Ok(dict.into())
    }
}

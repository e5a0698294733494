//! Conversions between one Rust value and one min value.

use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;

use crate::{Dict, Error, Quot, Result, Str, Value, View, Vm, invalid};

/// A type that can be read from a min value.
///
/// | Rust | min |
/// | --- | --- |
/// | `bool` | `bool` |
/// | `i8` to `i64`, `u8` to `u64`, `isize`, `usize` | `int`; one that does not fit is an error |
/// | `f32`, `f64` | `float`, or `int` as an input |
/// | `String`, [`Str`] | `string`; for `String` it must be UTF-8 |
/// | `Vec<T>`, [`Quot`] | `quot` |
/// | `BTreeMap<String, T>`, [`Dict`] | `dict` |
/// | `Option<T>` | `T` or `null` |
/// | [`Handle<T>`](crate::Handle) | `dict:NAME` |
/// | [`Value`] | anything |
pub trait FromValue: Sized {
    /// The type in signatures and errors, written as for `expect`: `int`, `string|null`, `a`.
    fn min_type() -> String {
        "a".into()
    }

    /// Reads `value`, which may be of any type.
    fn from_value(value: &Value, vm: &Vm) -> Result<Self>;
}

/// A type that can become a min value: those of [`FromValue`], `&str` and `&[u8]`.
pub trait IntoValue {
    /// The type in signatures, written as for `expect`.
    fn min_type() -> String {
        "a".into()
    }

    /// Makes the value, within the interpreter's [budget](Vm::budget).
    fn into_value(self, vm: &Vm) -> Result<Value>;
}

#[cold]
pub(super) fn unexpected(wanted: &str, value: &Value) -> Error {
    Error::invalid("Expected {}, but got {}").cite(wanted.as_bytes()).cite_type(value)
}

pub(super) fn bytes_of(value: &Value) -> Result<&Str> {
    value.as_str().ok_or_else(|| unexpected("string", value))
}

pub(super) fn utf8<'a>(bytes: &'a [u8], vm: &Vm) -> Result<&'a str> {
    vm.budget.work(bytes.len() / 64)?;
    str::from_utf8(bytes).map_err(|_| Error::invalid("The string '{}' is not UTF-8").cite(bytes))
}

fn owned_text(bytes: &[u8], vm: &Vm) -> Result<String> {
    let mut copy = Vec::new();
    vm.budget.extend(&mut copy, bytes)?;
    String::from_utf8(copy).map_err(|_| Error::invalid("The string '{}' is not UTF-8").cite(bytes))
}

macro_rules! from_value {
    ($($type:ty: $name:literal, |$value:ident, $vm:pat_param| $read:expr;)*) => {$(
        impl FromValue for $type {
            fn min_type() -> String {
                $name.into()
            }

            #[inline]
            fn from_value($value: &Value, $vm: &Vm) -> Result<Self> {
                $read.ok_or_else(|| unexpected($name, $value))
            }
        }
    )*};
}

macro_rules! into_value {
    ($($type:ty: $name:literal, |$own:ident, $vm:pat_param| $make:expr;)*) => {$(
        impl IntoValue for $type {
            fn min_type() -> String {
                $name.into()
            }

            #[inline]
            fn into_value(self, $vm: &Vm) -> Result<Value> {
                let $own = self;
                Ok(Value::from($make))
            }
        }
    )*};
}

macro_rules! integers {
    ($($type:ty)*) => {$(
        from_value! {
            $type: "int", |value, _| value
                .as_int()
                .map(|int| Self::try_from(int).map_err(|_| beyond(int, stringify!($type))))
                .transpose()?;
        }
        into_value! {
            $type: "int", |int, _| i64::try_from(int)
                .map_err(|_| invalid!("The integer is too large for min"))?;
        }
    )*};
}

#[cold]
fn beyond(int: i64, name: &str) -> Error {
    Error::invalid("The integer {} does not fit in {}").cite_int(int).cite(name.as_bytes())
}

integers!(i8 i16 i32 i64 isize u8 u16 u32 u64 usize);

from_value! {
    bool: "bool", |value, _| value.as_bool();
    f64: "num", |value, _| value.as_num();
    f32: "num", |value, _| value.as_num().map(|float| float as f32);
    Str: "string", |value, _| value.as_str().cloned();
    String: "string", |value, vm| value.as_str().map(|text| owned_text(text, vm)).transpose()?;
    Quot: "quot", |value, _| value.as_quot().cloned();
    Dict: "dict", |value, vm| (value.base_type() == "dict").then(|| vm.dict(value)).transpose()?;
}

into_value! {
    bool: "bool", |truth, _| truth;
    f64: "float", |float, _| float;
    f32: "float", |float, _| f64::from(float);
    Str: "string", |text, _| text;
    String: "string", |text, vm| Str::new(text.as_bytes(), &vm.budget)?;
    &str: "string", |text, vm| Str::new(text.as_bytes(), &vm.budget)?;
    &[u8]: "string", |bytes, vm| Str::new(bytes, &vm.budget)?;
    Quot: "quot", |quot, _| quot;
    Dict: "dict", |dict, _| dict;
}

/// An operator that a module holds must stay off the stack and out of lists.
fn unless_native(value: Value) -> Result<Value> {
    match value.view() {
        View::Native => Err(unexpected("a value", &value)),
        _ => Ok(value),
    }
}

impl FromValue for Value {
    fn from_value(value: &Value, _: &Vm) -> Result<Value> {
        unless_native(value.clone())
    }
}

impl IntoValue for Value {
    fn into_value(self, _: &Vm) -> Result<Value> {
        unless_native(self)
    }
}

impl<T: FromValue> FromValue for Option<T> {
    fn min_type() -> String {
        T::min_type() + "|null"
    }

    fn from_value(value: &Value, vm: &Vm) -> Result<Self> {
        match value.view() {
            View::Null => Ok(None),
            _ => T::from_value(value, vm).map(Some),
        }
    }
}

impl<T: IntoValue> IntoValue for Option<T> {
    fn min_type() -> String {
        T::min_type() + "|null"
    }

    fn into_value(self, vm: &Vm) -> Result<Value> {
        self.map_or(Ok(Value::NULL), |some| some.into_value(vm))
    }
}

impl<T: FromValue> FromValue for Vec<T> {
    fn min_type() -> String {
        "quot".into()
    }

    fn from_value(value: &Value, vm: &Vm) -> Result<Self> {
        let list = Quot::from_value(value, vm)?;
        vm.budget.work(list.len())?;
        let mut items = vm.budget.vec(list.len())?;
        for item in list.iter() {
            items.push(T::from_value(item, vm)?);
        }
        Ok(items)
    }
}

impl<T: IntoValue> IntoValue for Vec<T> {
    fn min_type() -> String {
        "quot".into()
    }

    fn into_value(self, vm: &Vm) -> Result<Value> {
        let mut items = vm.budget.vec(self.len())?;
        for item in self {
            items.push(item.into_value(vm)?);
        }
        Ok(Quot::from(items).into())
    }
}

impl<T: FromValue> FromValue for BTreeMap<String, T> {
    fn min_type() -> String {
        "dict".into()
    }

    fn from_value(value: &Value, vm: &Vm) -> Result<Self> {
        let mut map = BTreeMap::new();
        for (key, item) in Dict::from_value(value, vm)?.iter() {
            // A tree's nodes may be half empty.
            vm.budget.allocate(2 * size_of::<(String, T)>())?;
            map.insert(owned_text(key, vm)?, T::from_value(item, vm)?);
        }
        Ok(map)
    }
}

impl<K: AsRef<str>, T: IntoValue> IntoValue for BTreeMap<K, T> {
    fn min_type() -> String {
        "dict".into()
    }

    fn into_value(self, vm: &Vm) -> Result<Value> {
        let mut dict = Dict::new();
        for (key, item) in self {
            let key = Str::new(key.as_ref().as_bytes(), &vm.budget)?;
            dict.insert(&key, item.into_value(vm)?, &vm.budget)?;
        }
        Ok(dict.into())
    }
}

//! A serde `Serializer` that makes a min value.

use alloc::vec::Vec;

use serde::ser::{self, Serialize, Serializer};

use super::Level;
use crate::embed::convert::unexpected;
use crate::{Dict, Error, IntoValue, Quot, Result, Str, Value};

type Name = &'static str;

impl<'a> Level<'a> {
    fn element(self, element: &(impl Serialize + ?Sized)) -> Result<Value> {
        element.serialize(self.inner()?)
    }

    fn tagged(self, variant: Option<Name>, value: Value) -> Result<Value> {
        let Some(variant) = variant else { return Ok(value) };
        Ok(Dict::of(&[(variant, value)], &self.vm.budget)?.into())
    }

    fn list(self, variant: Option<Name>) -> Result<List<'a>> {
        Ok(List { items: Vec::new(), variant, level: self })
    }

    fn record(self, variant: Option<Name>) -> Result<Record<'a>> {
        Ok(Record { dict: Dict::new(), key: Value::NULL, variant, level: self })
    }
}

macro_rules! scalars {
    ($($method:ident $type:ty,)*) => {$(
        fn $method(self, scalar: $type) -> Result<Value> {
            scalar.into_value(self.vm)
        }
    )*};
}

impl<'a> Serializer for Level<'a> {
    type Ok = Value;
    type Error = Error;
    type SerializeSeq = List<'a>;
    type SerializeTuple = List<'a>;
    type SerializeTupleStruct = List<'a>;
    type SerializeTupleVariant = List<'a>;
    type SerializeMap = Record<'a>;
    type SerializeStruct = Record<'a>;
    type SerializeStructVariant = Record<'a>;

    scalars! {
        serialize_bool bool, serialize_f32 f32, serialize_f64 f64,
        serialize_i8 i8, serialize_i16 i16, serialize_i32 i32, serialize_i64 i64,
        serialize_u8 u8, serialize_u16 u16, serialize_u32 u32, serialize_u64 u64,
        serialize_str &str, serialize_bytes &[u8],
    }

    fn serialize_char(self, character: char) -> Result<Value> {
        self.serialize_str(character.encode_utf8(&mut [0; 4]))
    }

    fn serialize_none(self) -> Result<Value> {
        Ok(Value::NULL)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, some: &T) -> Result<Value> {
        self.element(some)
    }

    fn serialize_unit(self) -> Result<Value> {
        Ok(Value::NULL)
    }

    fn serialize_unit_struct(self, _: Name) -> Result<Value> {
        Ok(Value::NULL)
    }

    fn serialize_unit_variant(self, _: Name, _: u32, variant: Name) -> Result<Value> {
        self.serialize_str(variant)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: Name, inner: &T) -> Result<Value> {
        self.element(inner)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: Name,
        _: u32,
        variant: Name,
        inner: &T,
    ) -> Result<Value> {
        self.tagged(Some(variant), self.element(inner)?)
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<List<'a>> {
        self.list(None)
    }

    fn serialize_tuple(self, _: usize) -> Result<List<'a>> {
        self.list(None)
    }

    fn serialize_tuple_struct(self, _: Name, _: usize) -> Result<List<'a>> {
        self.list(None)
    }

    fn serialize_tuple_variant(self, _: Name, _: u32, variant: Name, _: usize) -> Result<List<'a>> {
        self.inner()?.list(Some(variant))
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Record<'a>> {
        self.record(None)
    }

    fn serialize_struct(self, _: Name, _: usize) -> Result<Record<'a>> {
        self.record(None)
    }

    fn serialize_struct_variant(
        self,
        _: Name,
        _: u32,
        variant: Name,
        _: usize,
    ) -> Result<Record<'a>> {
        self.inner()?.record(Some(variant))
    }
}

pub(super) struct List<'a> {
    items: Vec<Value>,
    variant: Option<Name>,
    level: Level<'a>,
}

macro_rules! lists {
    ($($trait:ident $method:ident,)*) => {$(
        impl ser::$trait for List<'_> {
            type Ok = Value;
            type Error = Error;

            fn $method<T: Serialize + ?Sized>(&mut self, item: &T) -> Result<()> {
                self.level.vm.budget.push(&mut self.items, self.level.element(item)?)
            }

            fn end(self) -> Result<Value> {
                self.level.tagged(self.variant, Quot::from(self.items).into())
            }
        }
    )*};
}

lists! {
    SerializeSeq serialize_element,
    SerializeTuple serialize_element,
    SerializeTupleStruct serialize_field,
    SerializeTupleVariant serialize_field,
}

pub(super) struct Record<'a> {
    dict: Dict,
    /// The key whose value comes next.
    key: Value,
    variant: Option<Name>,
    level: Level<'a>,
}

impl ser::SerializeMap for Record<'_> {
    type Ok = Value;
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        self.key = self.level.element(key)?;
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let key: &Str =
            self.key.as_str().ok_or_else(|| unexpected("a string as key", &self.key))?;
        self.dict.insert(key, self.level.element(value)?, &self.level.vm.budget)
    }

    fn end(self) -> Result<Value> {
        self.level.tagged(self.variant, self.dict.into())
    }
}

macro_rules! records {
    ($($trait:ident)*) => {$(
        impl ser::$trait for Record<'_> {
            type Ok = Value;
            type Error = Error;

            fn serialize_field<T: Serialize + ?Sized>(&mut self, key: Name, value: &T) -> Result<()> {
                ser::SerializeMap::serialize_entry(self, key, value)
            }

            fn end(self) -> Result<Value> {
                ser::SerializeMap::end(self)
            }
        }
    )*};
}

records!(SerializeStruct SerializeStructVariant);

//! A min value as a serde `Deserializer`.

use serde::de::value::{MapAccessDeserializer, StrDeserializer};
use serde::de::{DeserializeSeed, Deserializer, Error as _, MapAccess, SeqAccess, Visitor};

use super::Level;
use crate::embed::convert::{unexpected, utf8};
use crate::{Dict, Error, ErrorKind, Excerpt, Result, Value, View, invalid};

pub(super) struct Reader<'a> {
    pub value: &'a Value,
    pub level: Level<'a>,
}

impl Reader<'_> {
    /// The same value a level down, since a type can recurse without taking the value apart.
    fn inner(self) -> Result<Self> {
        Ok(Reader { level: self.level.inner()?, ..self })
    }

    fn entries(&self) -> Result<Entries<'_>> {
        Ok(Entries { dict: self.level.vm.dict(self.value)?, taken: 0, level: self.level })
    }
}

impl<'de> Deserializer<'de> for Reader<'_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let text = match self.value.view() {
            View::Null => return visitor.visit_unit(),
            View::Bool(truth) => return visitor.visit_bool(truth),
            View::Int(int) => return visitor.visit_i64(int),
            View::Float(float) => return visitor.visit_f64(float),
            View::Str(text) => text,
            View::Symbol(symbol) => symbol.name(),
            View::Quot(list) => {
                let mut items = Items { rest: list.iter(), level: self.level };
                let result = visitor.visit_seq(&mut items)?;
                return match items.rest.len() {
                    0 => Ok(result),
                    _ => Err(Error::invalid_length(list.len(), &"fewer elements")),
                };
            }
            View::Dict(_) | View::Module(_) => return visitor.visit_map(self.entries()?),
            View::Native => return Err(unexpected("a value", self.value)),
        };
        self.level.vm.budget.allocate(text.len())?;
        match str::from_utf8(text) {
            Ok(text) => visitor.visit_str(text),
            Err(_) => visitor.visit_bytes(text),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.value.view() {
            View::Null => visitor.visit_none(),
            _ => visitor.visit_some(self.inner()?),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_newtype_struct(self.inner()?)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        match (self.value.as_name(), self.value.as_dict()) {
            (Some(name), _) => visitor.visit_enum(StrDeserializer::new(utf8(name, self.level.vm)?)),
            (_, Some(dict)) if dict.len() == 1 => {
                visitor.visit_enum(MapAccessDeserializer::new(self.entries()?))
            }
            _ => Err(unexpected("a variant's name or a dictionary with one key", self.value)),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf unit
        unit_struct seq tuple tuple_struct map struct identifier
    }
}

struct Items<'a> {
    rest: core::slice::Iter<'a, Value>,
    level: Level<'a>,
}

impl<'de> SeqAccess<'de> for Items<'_> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some(value) = self.rest.next() else { return Ok(None) };
        seed.deserialize(Reader { value, level: self.level.inner()? }).map(Some)
    }
}

struct Entries<'a> {
    dict: Dict,
    taken: usize,
    level: Level<'a>,
}

impl<'de> MapAccess<'de> for Entries<'_> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some((key, _)) = self.dict.entry(self.taken) else { return Ok(None) };
        seed.deserialize(Reader { value: &key.clone().into(), level: self.level }).map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let (key, value) = self.dict.entry(self.taken).ok_or_else(|| Error::custom("no entry"))?;
        self.taken += 1;
        let read = seed.deserialize(Reader { value, level: self.level.inner()? });
        read.map_err(|error| match error.kind() {
            ErrorKind::Invalid => {
                invalid!("{}, under the key \"{}\"", error.message(), Excerpt(key))
            }
            _ => error,
        })
    }
}

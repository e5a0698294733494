//! A frame from a board, as the client reads it.
//!
//! A derived reader would skip an unknown field by recursion, as deep as a board cares to nest it.

use alloc::string::String;
use core::fmt;

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};

/// Any frame from a board. Fields that a later release adds are skipped.
#[derive(Default)]
pub(crate) struct Message {
    pub v: u32,
    pub op: String,
    pub id: u32,
    pub at: u32,
    pub size: u32,
    pub code: u32,
    pub line: u32,
    pub column: u32,
    pub kind: String,
    pub name: String,
    pub data: String,
    pub file: String,
    pub symbol: String,
}

impl<'de> Deserialize<'de> for Message {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Message, D::Error> {
        deserializer.deserialize_map(Message::default())
    }
}

impl<'de> Visitor<'de> for Message {
    type Value = Message;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a frame")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut fields: A) -> Result<Message, A::Error> {
        while let Some(key) = fields.next_key()? {
            match key {
                "v" => self.v = fields.next_value()?,
                "op" => self.op = fields.next_value()?,
                "id" => self.id = fields.next_value()?,
                "at" => self.at = fields.next_value()?,
                "size" => self.size = fields.next_value()?,
                "code" => self.code = fields.next_value()?,
                "line" => self.line = fields.next_value()?,
                "column" => self.column = fields.next_value()?,
                "kind" => self.kind = fields.next_value()?,
                "name" => self.name = fields.next_value()?,
                "data" => self.data = fields.next_value()?,
                "file" => self.file = fields.next_value()?,
                "symbol" => self.symbol = fields.next_value()?,
                _ => _ = fields.next_value::<Flat>()?,
            }
        }
        Ok(self)
    }
}

/// Any value but an array or an object.
struct Flat;

impl<'de> Deserialize<'de> for Flat {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Flat, D::Error> {
        deserializer.deserialize_ignored_any(Flat)
    }
}

impl Visitor<'_> for Flat {
    type Value = Flat;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a flat value")
    }

    fn visit_str<E>(self, _: &str) -> Result<Flat, E> {
        Ok(Flat)
    }

    /// `serde-json-core` skips a number, a boolean or null as a unit.
    fn visit_unit<E>(self) -> Result<Flat, E> {
        Ok(Flat)
    }
}

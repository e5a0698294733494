//! JSON, for scripts and for hosts.
//!
//! min's JSON is lenient and holds raw bytes, which rules out the usual crates. `read` turns text
//! into events and `build` makes values of them; `write` lays values out. None of them recurses.

mod build;
mod read;
mod write;

use alloc::vec::Vec;

use read::{Event, Reader};
use write::Writer;

use crate::{Dict, Library, Op, Result, Str, Value, Vm, invalid};

pub(super) static TABLES: &[Library] = &[Library::new("lang", OPS)];

static OPS: &[Op] = &[
    Op::pure("from-json", "string -> a", |vm, args| vm.from_json(args.str(0), Json::Data))
        .doc(
            "Reads one JSON value: an array as a quotation, an object as a dictionary. Comments \
             and trailing commas are allowed, and an integer beyond 64 bits becomes a string, \
             which `to-json` writes as a number again. It never makes a symbol, so the data \
             cannot run.",
        )
        .example(r#""{\"size\": [1, 2.5]}" from-json"#, "({(1 2.5) :size})"),
    Op::pure("to-json", "a -> string", |vm, args| {
        Ok(vm.to_json(args.value(0), Json::Data)?.into())
    })
    .doc(
        "Writes a value as indented JSON with sorted keys. A symbol becomes the string \
         `;sym:NAME`, `nan` and the infinities become strings, and a dictionary loses its \
         type.",
    )
    .example("2.5 to-json () to-json", r#"("2.5" "[]")"#)
    .example("(1 dup) to-json from-json", r#"((1 ";sym:dup"))"#),
];

/// What a string starts with when it stands for a symbol.
const SYMBOL_MARK: &[u8] = b";sym:";

// Stored JSON tells these two from ordinary strings by a needless escape, which no version of min
// writes otherwise. So no data is taken for one, and other readers still find valid JSON.
/// The inside of the string that stands for the float `nan`.
const NAN_MARK: &[u8] = br"\u006ean";
/// The inside of the key whose value is the type of its dictionary.
const TYPE_MARK: &[u8] = br"\u003btype";

/// What a JSON text is for. A symbol is always written as the string `;sym:NAME`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Json {
    /// As `from-json` and `to-json`: such a string is read as a string.
    Data,
    /// For saved definitions: as [`Json::Stored`], but such a string is read as a symbol, so the
    /// text must be trusted. Writing a real string that starts with `;sym:` is an error.
    Code,
    /// For data that min will read again: as [`Json::Data`], but `nan`, the infinities and the
    /// types of dictionaries are kept.
    Stored,
}

impl Vm {
    /// The JSON text of `value`. Natives and modules that hold themselves are an error.
    pub fn to_json(&self, value: &Value, purpose: Json) -> Result<Str> {
        let mut writer = Writer::new(self.budget());
        writer.value(self, value, purpose)?;
        Ok(writer.finish())
    }

    /// The value of a JSON text. An error gives the line and column.
    pub fn from_json(&self, text: &[u8], purpose: Json) -> Result<Value> {
        build::value(text, purpose, self.budget())
    }

    /// The members of a JSON object, in the order of the text: each name, and its value's JSON.
    ///
    /// With [`Vm::json_object`] this edits one member and keeps the order of every other key,
    /// which a dictionary would sort.
    ///
    /// ```
    /// let vm = min_core::Vm::new();
    /// let mut members = vm.json_members(br#"{"z": {"b": 1, "a": 2}}"#)?;
    /// members.push(("k".into(), vm.to_json(&true.into(), min_core::Json::Data)?));
    /// let text = "{\n  \"z\": {\n    \"b\": 1,\n    \"a\": 2\n  },\n  \"k\": true\n}";
    /// assert_eq!(vm.json_object(&members)?, text.into());
    /// # Ok::<(), min_core::Error>(())
    /// ```
    pub fn json_members(&self, text: &[u8]) -> Result<Vec<(Str, Str)>> {
        let budget = self.budget();
        let mut reader = Reader::new(text, budget);
        let Event::Open(b'{') = reader.next()? else {
            return Err(invalid!("The JSON text is not an object"));
        };
        let (mut members, mut places) = (Vec::<(Str, Str)>::new(), Dict::new());
        while let Event::Key(key) = reader.next()? {
            let name = Str::new(reader.decode(key)?, budget)?;
            let mut writer = Writer::new(budget);
            writer.copy_value(&mut reader)?;
            if let Some(place) = places.get(&name).and_then(Value::as_int) {
                members[place as usize].1 = writer.finish();
            } else {
                places.insert(&name, (members.len() as i64).into(), budget)?;
                budget.push(&mut members, (name, writer.finish()))?;
            }
        }
        reader.finish()?;
        Ok(members)
    }

    /// The JSON object of these names and JSON texts, in their order and in `to-json`'s layout.
    pub fn json_object(&self, members: &[(Str, Str)]) -> Result<Str> {
        let mut writer = Writer::new(self.budget());
        writer.open(b'{')?;
        for (name, text) in members {
            let mut reader = Reader::new(text, self.budget());
            writer.key(name)?;
            writer.copy_value(&mut reader)?;
            reader.finish()?;
        }
        writer.close(b'}')?;
        Ok(writer.finish())
    }
}

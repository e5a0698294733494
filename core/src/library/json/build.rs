//! Values from JSON events.
//!
//! Large documents repeat themselves. An object with the same keys as a recent one borrows that
//! one's shape, so it costs one vector of values: its keys are neither copied nor sorted.

use alloc::vec::Vec;

use super::read::{Event, Quoted, Reader};
use super::{Json, NAN_MARK, SYMBOL_MARK, TYPE_MARK};
use crate::number::{parse_float, parse_int};
use crate::syntax::recent::{RecentStrings, hash, slot_of};
use crate::{Budget, Dict, Quot, Result, Str, Symbol, Value, View};

const MOST_TEMPLATES: usize = 1024;
/// A larger object is likely to be a table, whose keys will not come again.
const MOST_TEMPLATE_KEYS: usize = 256;
/// About what the counts and fields of a quotation or dictionary take.
const CONTAINER_BYTES: usize = 10 * size_of::<usize>();

/// An object that has been read, as a pattern for others.
struct Template<'a> {
    dict: Dict,
    /// Each key as written, in the order of the text, and its position in `dict`.
    keys: Vec<(&'a [u8], usize)>,
}

struct Builder<'a> {
    reader: Reader<'a>,
    /// The contents so far of all open arrays and objects.
    values: Vec<Value>,
    keys: Vec<Quoted<'a>>,
    strings: RecentStrings,
    /// Indexed by a hash of the keys.
    templates: Vec<Option<Template<'a>>>,
    budget: &'a Budget,
}

pub(super) fn value(text: &[u8], purpose: Json, budget: &Budget) -> Result<Value> {
    budget.work(text.len() / 64)?;
    let (values, keys, strings, templates) = Default::default();
    let reader = Reader::new(text, budget);
    let mut builder = Builder { reader, values, keys, strings, templates, budget };
    let slots = (text.len() / 128).min(MOST_TEMPLATES);
    builder.templates = budget.vec(slots)?;
    builder.templates.resize_with(slots, || None);
    builder.strings.prepare(text.len() / 4, budget)?;
    builder.read(purpose)
}

impl Builder<'_> {
    fn read(&mut self, purpose: Json) -> Result<Value> {
        // Where the contents of each open array and object start among the values.
        let mut starts: Vec<usize> = Vec::new();
        loop {
            let value = match self.reader.next()? {
                Event::Open(_) => {
                    self.budget.push(&mut starts, self.values.len())?;
                    continue;
                }
                Event::Key(key) => {
                    self.budget.push(&mut self.keys, key)?;
                    continue;
                }
                Event::Close(bracket) => {
                    self.budget.allocate(CONTAINER_BYTES)?;
                    let start = starts.pop().unwrap_or(0);
                    if bracket == b']' {
                        self.array(start)?.into()
                    } else {
                        let type_name =
                            if purpose == Json::Data { None } else { self.take_type(start)? };
                        let mut dict = self.object(start)?;
                        if let Some(name) = type_name {
                            dict.set_type(&name, self.budget)?;
                        }
                        dict.into()
                    }
                }
                Event::String(quoted) if purpose != Json::Data && quoted.raw == NAN_MARK => {
                    f64::NAN.into()
                }
                Event::String(quoted) => {
                    let text = self.reader.decode(quoted)?;
                    match text.strip_prefix(SYMBOL_MARK) {
                        Some(name @ [_, ..]) if purpose == Json::Code => {
                            self.budget.allocate(CONTAINER_BYTES)?;
                            Symbol::new(self.strings.share(name, self.budget)?).into()
                        }
                        _ => self.strings.share(text, self.budget)?.into(),
                    }
                }
                Event::Int(text) => match parse_int(text) {
                    Some(int) => int.into(),
                    None => Str::large_integer(text, self.budget)?.into(),
                },
                Event::Float(text) => parse_float(text).map(Value::from).unwrap_or_default(),
                Event::Constant(b"null") => Value::NULL,
                Event::Constant(word) => (word == b"true").into(),
            };
            if starts.is_empty() {
                return self.reader.finish().map(|()| value);
            }
            self.budget.push(&mut self.values, value)?;
        }
    }

    fn array(&mut self, start: usize) -> Result<Quot> {
        let mut items = self.budget.vec(self.values.len() - start)?;
        items.extend(self.values.drain(start..));
        Ok(items.into())
    }

    /// Removes the member that gives the type of the object at `start`, if it has one.
    fn take_type(&mut self, start: usize) -> Result<Option<Str>> {
        let first_key = self.keys.len() - (self.values.len() - start);
        let Some(index) = self.keys[first_key..].iter().position(|key| key.raw == TYPE_MARK) else {
            return Ok(None);
        };
        let name = match self.values[start + index].view() {
            View::Str(name) => name.clone(),
            // The type's name starts as a symbol does.
            View::Symbol(rest) => Str::concat(SYMBOL_MARK, rest.name(), self.budget)?,
            _ => return Ok(None),
        };
        self.keys.remove(first_key + index);
        self.values.remove(start + index);
        Ok(Some(name))
    }

    fn object(&mut self, start: usize) -> Result<Dict> {
        let first_key = self.keys.len() - (self.values.len() - start);
        let (keys, members) = (&self.keys[first_key..], self.values.drain(start..));
        let index =
            slot_of(keys.iter().fold(0, |sum, key| hash(sum, key.raw)), self.templates.len());
        let slot = self.templates.get_mut(index).filter(|_| keys.len() <= MOST_TEMPLATE_KEYS);
        let dict = match slot {
            Some(Some(template)) if template.fits(keys) => {
                let mut values = self.budget.vec(template.dict.len())?;
                values.resize_with(template.dict.len(), Value::default);
                for (value, &(_, position)) in members.zip(&template.keys) {
                    values[position].assign(value);
                }
                template.dict.with_values(values)
            }
            _ => {
                let mut dict = Dict::new();
                for (value, &key) in members.zip(keys) {
                    let name = self.strings.share(self.reader.decode(key)?, self.budget)?;
                    dict.insert(&name, value, self.budget)?;
                }
                if let Some(slot) = slot {
                    let mut places = self.budget.vec(keys.len())?;
                    for &key in keys {
                        places.extend(
                            dict.position(self.reader.decode(key)?).map(|at| (key.raw, at)),
                        );
                    }
                    *slot = Some(Template { dict: dict.clone(), keys: places });
                }
                dict
            }
        };
        self.keys.truncate(first_key);
        Ok(dict)
    }
}

impl Template<'_> {
    fn fits(&self, keys: &[Quoted<'_>]) -> bool {
        self.keys.len() == keys.len()
            && self.keys.iter().zip(keys).all(|((known, _), key)| *known == key.raw)
    }
}

//! The packed form of a value: exact, compact, and read without recursion.
//!
//! It is a list of records: a tag, a number in LEB128, and for a text that many bytes. A container
//! comes after its items and counts them, so that unpacking needs only a stack.

use alloc::vec::Vec;

use super::Output;
use crate::vm::walk::{Walk, is_container};
use crate::{Dict, Error, ErrorKind, Quot, Result, Str, Symbol, Value, View, Vm, invalid};

mod tag {
    pub const NULL: u8 = b'n';
    pub const BOOL: u8 = b'b';
    pub const INT: u8 = b'i';
    pub const FLOAT: u8 = b'f';
    pub const STRING: u8 = b's';
    pub const SYMBOL: u8 = b'y';
    pub const QUOT: u8 = b'q';
    /// Its items are each key followed by its value.
    pub const DICT: u8 = b'd';
    /// A text: the type of the dictionary before it.
    pub const TYPE: u8 = b't';
    /// A string that JSON has as an integer.
    pub const LARGE_INTEGER: u8 = b'l';
}

impl Vm {
    /// Hands a compact, exact form of `value` to `output` in small pieces, for [`Vm::unpack`].
    ///
    /// It refuses what cannot be saved: an operator, a module that holds itself, and a string that
    /// starts with `;sym:`, which marks a symbol in the desktop's file.
    pub fn pack(&self, value: &Value, output: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()> {
        self.ensure_printable(value, 0)?;
        let mut walk = Walk::default();
        let mut next = Some(value.clone());
        loop {
            self.budget().work(1)?;
            if let Some(value) = next.take() {
                if !is_container(&value) {
                    pack_leaf(&value, output)?;
                } else if !walk.enter(self, value)? {
                    return Err(invalid!("A module that holds itself cannot be saved"));
                }
            }
            let Some(level) = walk.level() else { return Ok(()) };
            if let Some((key, item)) = level.item(level.taken) {
                if let Some(key) = key {
                    pack_text(tag::STRING, key, output)?;
                }
                next = Some(item.clone());
                level.taken += 1;
            } else {
                match level.container.as_quot() {
                    Some(_) => pack_record(tag::QUOT, level.taken as u64, output)?,
                    None => pack_record(tag::DICT, 2 * level.taken as u64, output)?,
                }
                if let Some(name) = level.container.dict_type() {
                    pack_text(tag::TYPE, name, output)?;
                }
                walk.leave();
            }
        }
    }

    /// The value that [`Vm::pack`] made these bytes of. Malformed bytes are an error.
    pub fn unpack(&self, mut bytes: &[u8]) -> Result<Value> {
        let (mut values, budget) = (Vec::<Value>::new(), self.budget());
        while let Some(&tag) = bytes.split_off_first() {
            budget.work(1)?;
            let number = unpack_number(&mut bytes).ok_or_else(damaged)?;
            let count = usize::try_from(number).unwrap_or(usize::MAX);
            let value = match tag {
                tag::NULL => Value::NULL,
                tag::BOOL => (number != 0).into(),
                tag::INT => number.cast_signed().into(),
                tag::FLOAT => f64::from_bits(number).into(),
                tag::STRING | tag::SYMBOL | tag::TYPE | tag::LARGE_INTEGER => {
                    let text = Str::new(bytes.split_off(..count).ok_or_else(damaged)?, budget)?;
                    match tag {
                        tag::SYMBOL => Symbol::new(text).into(),
                        tag::TYPE => {
                            let dict = values.last_mut().and_then(Value::as_dict_mut);
                            dict.ok_or_else(damaged)?.set_type(&text, budget)?;
                            continue;
                        }
                        #[cfg(feature = "json")]
                        tag::LARGE_INTEGER if is_integer(&text) => {
                            Str::large_integer(&text, budget)?.into()
                        }
                        _ => text.into(),
                    }
                }
                tag::QUOT | tag::DICT => {
                    let start = values.len().checked_sub(count).ok_or_else(damaged)?;
                    let container = self.unpack_container(tag, &values[start..])?;
                    values.truncate(start);
                    container
                }
                _ => return Err(damaged()),
            };
            budget.push(&mut values, value)?;
        }
        values.pop().filter(|_| values.is_empty()).ok_or_else(damaged)
    }

    fn unpack_container(&self, tag: u8, mut items: &[Value]) -> Result<Value> {
        if tag == tag::QUOT {
            return Ok(Quot::new(items, self.budget())?.into());
        }
        let mut dict = Dict::new();
        while let [key, value, rest @ ..] = items {
            dict.insert(key.as_str().ok_or_else(damaged)?, value.clone(), self.budget())?;
            items = rest;
        }
        if items.is_empty() { Ok(dict.into()) } else { Err(damaged()) }
    }
}

#[cold]
fn damaged() -> Error {
    Error::new(ErrorKind::Host, "The saved symbol is damaged")
}

/// A large integer goes into JSON without quotes, so it must hold nothing else.
#[cfg(feature = "json")]
fn is_integer(text: &[u8]) -> bool {
    let digits = text.strip_prefix(b"-").unwrap_or(text);
    !digits.is_empty() && digits.iter().all(u8::is_ascii_digit)
}

fn pack_leaf(value: &Value, output: Output<'_>) -> Result<()> {
    match value.view() {
        View::Null => pack_record(tag::NULL, 0, output),
        View::Bool(truth) => pack_record(tag::BOOL, truth.into(), output),
        View::Int(int) => pack_record(tag::INT, int.cast_unsigned(), output),
        View::Float(float) => pack_record(tag::FLOAT, float.to_bits(), output),
        View::Str(text) if text.starts_with(b";sym:") => {
            Err(Error::invalid("The string \"{}\" would be read back as a symbol").cite(text))
        }
        #[cfg(feature = "json")]
        View::Str(text) if text.is_large_integer() => pack_text(tag::LARGE_INTEGER, text, output),
        View::Str(text) => pack_text(tag::STRING, text, output),
        View::Symbol(symbol) if symbol.is_inert() => pack_text(tag::STRING, symbol.name(), output),
        View::Symbol(symbol) => pack_text(tag::SYMBOL, symbol.name(), output),
        _ => Err(invalid!("An operator cannot be saved")),
    }
}

fn pack_text(tag: u8, text: &[u8], output: Output<'_>) -> Result<()> {
    pack_record(tag, text.len() as u64, output)?;
    output(text)
}

fn pack_record(tag: u8, mut number: u64, output: Output<'_>) -> Result<()> {
    output(&[tag])?;
    while number >= 0x80 {
        output(&[number as u8 | 0x80])?;
        number >>= 7;
    }
    output(&[number as u8])
}

fn unpack_number(bytes: &mut &[u8]) -> Option<u64> {
    let (mut number, mut shift) = (0, 0);
    loop {
        let byte = *bytes.split_off_first()?;
        number |= u64::from(byte & 0x7F).checked_shl(shift)?;
        if byte < 0x80 {
            return Some(number);
        }
        shift += 7;
    }
}

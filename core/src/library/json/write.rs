//! JSON text in min's one layout: an item to a line, and two more spaces for each level.

use alloc::vec::Vec;

use super::read::{Event, Reader};
use super::{Json, NAN_MARK, SYMBOL_MARK, TYPE_MARK};
use crate::number::{float_text, int_text, split_sign};
use crate::syntax::escape::escape_into;
use crate::vm::walk::{Walk, is_container};
use crate::{Budget, Excerpt, Result, Str, Value, View, Vm, invalid};

pub(super) struct Writer<'a> {
    output: Vec<u8>,
    depth: usize,
    budget: &'a Budget,
}

impl<'a> Writer<'a> {
    pub fn new(budget: &'a Budget) -> Writer<'a> {
        Writer { output: Vec::new(), depth: 0, budget }
    }

    pub fn finish(self) -> Str {
        self.output.into()
    }

    pub fn value(&mut self, vm: &Vm, value: &Value, purpose: Json) -> Result<()> {
        if !is_container(value) {
            return self.leaf(value, purpose);
        }
        vm.ensure_printable(value, 2)?;
        let mut walk = Walk::default();
        self.enter(vm, &mut walk, value.clone())?;
        while let Some(level) = walk.level() {
            self.budget.work(1)?;
            level.taken += 1;
            let Some((key, item)) = level.item(level.taken - 1) else {
                if let Some(name) = level.container.dict_type().filter(|_| purpose != Json::Data) {
                    self.marked_key(TYPE_MARK, b"")?;
                    self.string(b"", name)?;
                }
                self.close(if level.container.as_quot().is_some() { b']' } else { b'}' })?;
                walk.leave();
                continue;
            };
            match key {
                Some(key) => self.key(key)?,
                None => self.start_item()?,
            }
            if is_container(item) {
                let item = item.clone();
                self.enter(vm, &mut walk, item)?;
            } else {
                self.leaf(item, purpose)?;
            }
        }
        Ok(())
    }

    /// Lays out the next value of `reader`, keeping its order of keys, its numbers and its marks.
    pub fn copy_value(&mut self, reader: &mut Reader<'_>) -> Result<()> {
        let depth = self.depth;
        let mut needs_line = false;
        loop {
            let event = reader.next()?;
            if needs_line && !matches!(event, Event::Key(_) | Event::Close(_)) {
                self.start_item()?;
            }
            needs_line = !matches!(event, Event::Key(_));
            match event {
                Event::Open(bracket) => self.open(bracket)?,
                Event::Close(bracket) => self.close(bracket)?,
                Event::Key(key) if key.raw == TYPE_MARK => self.marked_key(TYPE_MARK, b"")?,
                Event::Key(key) => self.key(reader.decode(key)?)?,
                Event::String(text) if text.raw == NAN_MARK => self.string(NAN_MARK, b"")?,
                Event::String(text) => self.string(b"", reader.decode(text)?)?,
                Event::Int(text) | Event::Float(text) | Event::Constant(text) => self.add(text)?,
            }
            if self.depth == depth {
                return Ok(());
            }
        }
    }

    pub fn open(&mut self, bracket: u8) -> Result<()> {
        self.depth += 1;
        self.add(&[bracket])
    }

    pub fn close(&mut self, bracket: u8) -> Result<()> {
        self.depth -= 1;
        if !self.has_just_opened() {
            self.new_line()?;
        }
        self.add(&[bracket])
    }

    pub fn key(&mut self, key: &[u8]) -> Result<()> {
        self.marked_key(b"", key)
    }

    #[inline]
    fn marked_key(&mut self, mark: &[u8], key: &[u8]) -> Result<()> {
        self.start_item()?;
        self.string(mark, key)?;
        self.add(b": ")
    }

    fn enter(&mut self, vm: &Vm, walk: &mut Walk, container: Value) -> Result<()> {
        self.open(if container.as_quot().is_some() { b'[' } else { b'{' })?;
        match walk.enter(vm, container)? {
            true => Ok(()),
            false => Err(invalid!("A module that holds itself has no JSON form")),
        }
    }

    fn leaf(&mut self, value: &Value, purpose: Json) -> Result<()> {
        match value.view() {
            View::Null => self.add(b"null"),
            View::Bool(truth) => self.add(if truth { b"true" } else { b"false" }),
            View::Int(int) => self.add(&int_text(int)),
            View::Float(float) if float.is_finite() => self.add(&float_text(float)),
            View::Float(float) if purpose == Json::Data => self.string(b"", &float_text(float)),
            View::Float(float) if float.is_nan() => self.string(NAN_MARK, b""),
            View::Float(float) => self.add(if float < 0.0 { b"-1e999" } else { b"1e999" }),
            View::Str(text) if text.is_large_integer() => self.large_integer(text),
            View::Str(text) if purpose == Json::Code && text.starts_with(SYMBOL_MARK) => {
                Err(invalid!("The string \"{}\" would be read back as a symbol", Excerpt(text)))
            }
            View::Str(text) => self.string(b"", text),
            View::Symbol(symbol) if symbol.is_inert() => {
                self.leaf(&symbol.name().clone().into(), purpose)
            }
            View::Symbol(symbol) if purpose == Json::Code && symbol.name().is_empty() => {
                Err(invalid!("A symbol without a name would be read back as a string"))
            }
            View::Symbol(symbol) => self.string(SYMBOL_MARK, symbol.name()),
            _ => Err(invalid!("A native operator has no JSON form")),
        }
    }

    /// Leaves out leading zeros, which min reads but JSON forbids.
    fn large_integer(&mut self, text: &[u8]) -> Result<()> {
        self.budget.work_on(text)?;
        let (is_negative, mut digits) = split_sign(text);
        while let [b'0', rest @ ..] = digits
            && !rest.is_empty()
        {
            digits = rest;
        }
        self.add(if is_negative { b"-" } else { b"" })?;
        self.add(digits)
    }

    #[inline]
    fn string(&mut self, mark: &[u8], text: &[u8]) -> Result<()> {
        self.add(b"\"")?;
        self.add(mark)?;
        escape_into(text, &mut self.output, self.budget)?;
        self.add(b"\"")
    }

    /// No complete value ends in an opening bracket, so the last byte tells.
    fn has_just_opened(&self) -> bool {
        matches!(self.output.last(), Some(b'[' | b'{'))
    }

    fn start_item(&mut self) -> Result<()> {
        if !self.has_just_opened() {
            self.add(b",")?;
        }
        self.new_line()
    }

    fn new_line(&mut self) -> Result<()> {
        self.budget.reserve(&mut self.output, 1 + 2 * self.depth)?;
        self.output.push(b'\n');
        self.output.resize(self.output.len() + 2 * self.depth, b' ');
        Ok(())
    }

    #[inline]
    fn add(&mut self, bytes: &[u8]) -> Result<()> {
        self.budget.extend(&mut self.output, bytes)
    }
}

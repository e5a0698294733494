//! Values as text.

use alloc::vec::Vec;

use super::Output;
use crate::number::{float_text, int_text};
use crate::scan::has_byte;
use crate::vm::walk::{Walk, is_container};
use crate::{Result, Str, Value, View, Vm};

/// How a value is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// As `puts` shows it: a string is its bytes, and any other value is in source form.
    Plain,
    /// As it shows inside a quotation: a string is in quotes.
    Source,
}

impl Vm {
    /// Hands the text of `value` to `output` in small pieces, so it never has to fit in memory.
    /// A text of more than a gigabyte is refused at once if it also exceeds the limit on memory.
    pub fn print(
        &self,
        value: &Value,
        form: Form,
        output: &mut dyn FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        match (value.view(), form) {
            (View::Str(text), Form::Plain) => output(text),
            _ if is_container(value) => self.print_nested(value, output),
            _ => self.print_leaf(value, output),
        }
    }

    /// Adds the text of `value` to `buffer`.
    pub fn print_into(&self, value: &Value, form: Form, buffer: &mut Vec<u8>) -> Result<()> {
        self.print(value, form, &mut |piece| self.budget().extend(buffer, piece))
    }

    /// What the operator `string` gives.
    pub fn text(&self, value: &Value) -> Result<Str> {
        match value.view() {
            View::Str(text) => Ok(text.as_text()),
            #[cfg(feature = "speed")]
            View::Int(int) => Str::new(&int_text(int), self.budget()),
            _ => {
                let mut buffer = Vec::new();
                self.print_into(value, Form::Plain, &mut buffer)?;
                Ok(buffer.into())
            }
        }
    }

    fn print_nested(&self, value: &Value, output: Output<'_>) -> Result<()> {
        self.ensure_printable(value, 0)?;
        let mut walk = Walk::default();
        self.print_opening(&mut walk, value.clone(), output)?;
        while let Some(level) = walk.level() {
            self.budget().work(1)?;
            // A key comes after its value, which may have taken many rounds.
            if let Some((Some(key), _)) = level.item(level.taken.wrapping_sub(1)) {
                self.budget().work(key.len() / 16)?;
                let quote: &[u8] = if has_byte(key, b' ') { b"\"" } else { b"" };
                print_all(&[b" :", quote, key, quote], output)?;
            }
            let index = level.taken;
            let separator: &[u8] = if index > 0 { b" " } else { b"" };
            level.taken += 1;
            if let Some((_, item)) = level.item(index) {
                print_all(&[separator], output)?;
                if is_container(item) {
                    let item = item.clone();
                    self.print_opening(&mut walk, item, output)?;
                } else {
                    self.print_leaf(item, output)?;
                }
                continue;
            }
            if let Some(name) = level.container.dict_type() {
                print_all(&[separator, b";", name], output)?;
            }
            output(if level.container.as_quot().is_some() { b")" } else { b"}" })?;
            walk.leave();
        }
        Ok(())
    }

    fn print_opening(&self, walk: &mut Walk, container: Value, output: Output<'_>) -> Result<()> {
        let bracket = if container.as_quot().is_some() { b"(" } else { b"{" };
        output(if walk.enter(self, container)? { bracket } else { b"{...}" })
    }

    fn print_leaf(&self, value: &Value, output: Output<'_>) -> Result<()> {
        match value.view() {
            View::Null => output(b"null"),
            View::Bool(truth) => output(if truth { b"true" } else { b"false" }),
            View::Int(int) => output(&int_text(int)),
            View::Float(float) => output(&float_text(float)),
            View::Symbol(symbol) => output(symbol.name()),
            View::Str(text) => {
                self.budget().work(text.len() / 16)?;
                let mut quote: &[u8] = b"\"";
                for piece in text.split(|&byte| byte == b'"') {
                    print_all(&[quote, piece], output)?;
                    quote = b"\\\"";
                }
                output(b"\"")
            }
            _ => output(b"<native>"),
        }
    }
}

fn print_all(pieces: &[&[u8]], output: Output<'_>) -> Result<()> {
    pieces.iter().filter(|piece| !piece.is_empty()).try_for_each(|piece| output(piece))
}

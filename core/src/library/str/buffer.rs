//! Building a string piece by piece.

use alloc::vec::Vec;

use crate::number::int_text;
use crate::tuning::SPEED;
use crate::value::Repr;
use crate::{Form, Result, Str, Value, View, Vm};

const STARTS_INLINE: bool = cfg!(feature = "speed");

/// Text under construction. With `speed` it starts on the native stack, so that a short result
/// costs one allocation.
pub(crate) struct Buffer<'a> {
    vm: &'a Vm,
    inline: [u8; Buffer::INLINE],
    /// How much of `inline` is used; above its size once the text has moved to `spilled`.
    inline_length: usize,
    spilled: Vec<u8>,
    /// A long string that is part of the text, after so many of the other bytes. It is kept whole,
    /// so that a text which is built from its own last version can grow in place.
    long_part: Option<(usize, Str)>,
}

impl<'a> Buffer<'a> {
    const INLINE: usize = if STARTS_INLINE { size_of::<[usize; 8]>() } else { 0 };

    pub fn new(vm: &'a Vm) -> Buffer<'a> {
        Buffer {
            vm,
            inline: [0; Buffer::INLINE],
            inline_length: 0,
            spilled: Vec::new(),
            long_part: None,
        }
    }

    #[cfg_attr(feature = "speed", inline)]
    pub fn push(&mut self, bytes: &[u8]) -> Result<()> {
        let end = self.inline_length + bytes.len();
        let Some(room) = self.inline.get_mut(self.inline_length..end).filter(|_| STARTS_INLINE)
        else {
            return self.push_to_heap(bytes);
        };
        match (room, bytes) {
            // Separators are mostly one byte, which is not worth a call to `memcpy`.
            ([slot], [byte]) => *slot = *byte,
            (room, _) => room.copy_from_slice(bytes),
        }
        self.inline_length = end;
        Ok(())
    }

    fn push_to_heap(&mut self, bytes: &[u8]) -> Result<()> {
        let budget = self.vm.budget();
        if let Some(start) = self.inline.get(..self.inline_length).filter(|_| STARTS_INLINE) {
            self.spilled = budget.vec((start.len() + bytes.len()).max(2 * self.inline.len()))?;
            self.spilled.extend_from_slice(start);
            self.inline_length = Buffer::INLINE + 1;
        }
        budget.work(1)?;
        budget.extend(&mut self.spilled, bytes)
    }

    /// Adds `count` copies of `bytes`.
    pub fn push_repeated(&mut self, bytes: &[u8], count: usize) -> Result<()> {
        let budget = self.vm.budget();
        let total = bytes.len().saturating_mul(count);
        let is_long = total > Buffer::INLINE;
        if is_long {
            self.push_to_heap(&[])?;
            budget.reserve(&mut self.spilled, total)?;
        }
        if !is_long || !cfg!(feature = "speed") {
            return (0..count.min(total)).try_for_each(|_| self.push(bytes));
        }
        let start = self.spilled.len();
        self.spilled.extend_from_slice(bytes);
        // Doubling needs few copies; the cap keeps each one short enough to be interrupted.
        let longest = bytes.len() * ((1 << 20) / bytes.len()).max(1);
        while let done = self.spilled.len() - start
            && done < total
        {
            let length = done.min(total - done).min(longest);
            budget.work(length / 64)?;
            self.spilled.extend_from_within(start..start + length);
        }
        Ok(())
    }

    /// Adds two hex digits, taken from the sixteen `digits`.
    pub fn push_hex(&mut self, byte: u8, digits: &[u8; 16]) -> Result<()> {
        self.push(&[digits[usize::from(byte >> 4)], digits[usize::from(byte & 15)]])
    }

    /// Adds an integer, its digits padded with zeros to `width`.
    pub fn push_int(&mut self, int: i64, width: usize) -> Result<()> {
        let text = int_text(int);
        let (sign, digits) = text.split_at(usize::from(int < 0));
        if digits.len() >= width {
            return self.push(&text);
        }
        self.push(sign)?;
        self.push_repeated(b"0", width - digits.len())?;
        self.push(digits)
    }

    /// Adds what `puts` would write.
    pub fn push_text(&mut self, value: &Value) -> Result<()> {
        match value.view() {
            View::Str(text) => self.push(text),
            #[cfg(feature = "speed")]
            View::Int(int) => self.push(&int_text(int)),
            _ => {
                let vm = self.vm;
                vm.print(value, Form::Plain, &mut |bytes| self.push(bytes))
            }
        }
    }

    /// Likewise, but the result may be a draft.
    pub fn push_part(&mut self, value: &Value) -> Result<()> {
        match &value.0 {
            Repr::Str(text) if SPEED && value.is_long_text() && self.long_part.is_none() => {
                self.long_part = Some((self.bytes_mut().len(), text.clone()));
                Ok(())
            }
            _ => self.push_text(value),
        }
    }

    pub fn bytes_mut(&mut self) -> &mut [u8] {
        self.inline
            .get_mut(..self.inline_length)
            .filter(|_| STARTS_INLINE)
            .unwrap_or(&mut self.spilled)
    }

    pub fn finish(&mut self) -> Result<Value> {
        if SPEED && let Some((index, text)) = self.long_part.take() {
            let (vm, mut joined) = (self.vm, Value::from(text));
            let (before, after) = self.bytes_mut().split_at(index);
            joined.join(&string(vm, before)?, true, vm.budget())?;
            return joined.join(&string(vm, after)?, false, vm.budget()).map(|()| joined);
        }
        match self.inline.get(..self.inline_length).filter(|_| STARTS_INLINE) {
            Some(bytes) => string(self.vm, bytes),
            None => Ok(Str::from(core::mem::take(&mut self.spilled)).into()),
        }
    }
}

/// A string value with a copy of `bytes`.
pub(crate) fn string(vm: &Vm, bytes: &[u8]) -> Result<Value> {
    Str::new(bytes, vm.budget()).map(Value::from)
}

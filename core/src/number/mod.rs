//! Numbers to and from decimal text.
//!
//! The usual float algorithms bring some 35 KB of tables and code. They are used with the `speed`
//! feature; without it, [`compact`] gives the very same results.

mod closeness;
#[cfg(any(test, not(feature = "speed")))]
mod compact;
#[cfg(any(test, feature = "speed"))]
mod fast;
#[cfg(test)]
mod tests;

use core::ops::Deref;

pub(crate) use closeness::are_close;

#[cfg(not(feature = "speed"))]
use compact as floats;
#[cfg(feature = "speed")]
use fast as floats;

/// The text of a number, held without allocating.
#[derive(Default)]
pub(crate) struct NumberText {
    /// The longest is a float such as `-2.2250738585072014e-308`.
    bytes: [u8; 24],
    length: u8,
}

impl NumberText {
    fn push(&mut self, byte: u8) {
        if let Some(slot) = self.bytes.get_mut(usize::from(self.length)) {
            *slot = byte;
            self.length += 1;
        }
    }

    fn extend(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.push(byte));
    }
}

impl Deref for NumberText {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        self.bytes.get(..usize::from(self.length)).unwrap_or_default()
    }
}

/// An int in decimal.
pub(crate) fn int_text(int: i64) -> NumberText {
    let mut text = NumberText::default();
    text.bytes[0] = b'-';
    let (mut rest, start) = (int.unsigned_abs(), usize::from(int < 0));
    let end = start + rest.checked_ilog10().unwrap_or(0) as usize + 1;
    for digit in text.bytes[start..end].iter_mut().rev() {
        *digit = b'0' + (rest % 10) as u8;
        rest /= 10;
    }
    text.length = end as u8;
    text
}

/// The shortest text that reads back as `float`, laid out as by Python's `repr`.
pub(crate) fn float_text(float: f64) -> NumberText {
    let mut text = NumberText::default();
    if float.is_sign_negative() && !float.is_nan() {
        text.push(b'-');
    }
    if !float.is_finite() || float == 0.0 {
        text.extend(if float.is_nan() {
            b"nan"
        } else if float == 0.0 {
            b"0.0"
        } else {
            b"inf"
        });
        return text;
    }
    let (digits, magnitude) = floats::shortest(float.abs());
    let has_exponent = !(-3..=16).contains(&magnitude);
    let point = if has_exponent { 1 } else { magnitude };
    // Zeros fill the places between the digits and the point, and one on each side of the point.
    let end = (digits.len() as i32).max(point + i32::from(!has_exponent));
    for place in (point - 1).min(0)..end {
        if place == point {
            text.push(b'.');
        }
        text.push(digits.get(place as usize).copied().unwrap_or(b'0'));
    }
    if has_exponent {
        let exponent = (magnitude - 1).abs();
        text.extend(if magnitude > 0 { b"e+" } else { b"e-" });
        if exponent < 10 {
            text.push(b'0');
        }
        text.extend(&int_text(exponent.into()));
    }
    text
}

/// Whether `text` starts with `-`, and what follows its `-` or `+`.
pub(crate) fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [sign @ (b'-' | b'+'), rest @ ..] => (*sign == b'-', rest),
        _ => (false, text),
    }
}

/// Reads one or more digits in a base of at most 16, if they fit in 64 bits.
#[inline]
pub(crate) fn parse_digits(digits: &[u8], radix: u32) -> Option<u64> {
    digits.first()?;
    digits.iter().try_fold(0_u64, |value, &byte| {
        let digit = char::from(byte).to_digit(16).filter(|&digit| digit < radix)?;
        value.checked_mul(radix.into())?.checked_add(digit.into())
    })
}

/// Reads `[+-]? digit+`, if it is in range.
pub(crate) fn parse_int(text: &[u8]) -> Option<i64> {
    let (is_negative, digits) = split_sign(text);
    let size = parse_digits(digits, 10)?;
    if is_negative { 0_i64.checked_sub_unsigned(size) } else { size.try_into().ok() }
}

/// Reads `[+-]? digit* (. digit*)? ([eE] [+-]? digit+)?`, with at least one digit before the
/// exponent, as the nearest double.
pub(crate) fn parse_float(text: &[u8]) -> Option<f64> {
    let (is_negative, unsigned) = split_sign(text);
    let size = floats::parse(unsigned)?;
    Some(if is_negative { -size } else { size })
}

//! Finding things in bytes.

use crate::number::parse_int;
use crate::{Budget, Result};

/// Space, TAB, LF, VT, FF or CR. `u8::is_ascii_whitespace` leaves VT out.
#[inline]
pub(crate) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

/// Cuts `text` after its leading run of bytes that pass `test`.
pub(crate) fn span(text: &[u8], test: fn(u8) -> bool) -> (&[u8], &[u8]) {
    text.split_at(text.iter().position(|byte| !test(*byte)).unwrap_or(text.len()))
}

/// Cuts `text` after its leading decimal digits, and gives their value if there are any and it
/// fits an int.
pub(crate) fn leading_number(text: &[u8]) -> (Option<i64>, &[u8]) {
    let (digits, rest) = span(text, |byte| byte.is_ascii_digit());
    (parse_int(digits), rest)
}

/// What comes before and after the first `divider`. Without one, all of `text` comes before.
pub(crate) fn cut(text: &[u8], divider: u8) -> (&[u8], &[u8]) {
    match text.iter().position(|byte| *byte == divider) {
        Some(index) => (&text[..index], &text[index + 1..]),
        None => (text, &[]),
    }
}

/// `contains`, whose word-at-a-time search is too large for a small build.
#[cfg_attr(feature = "speed", inline)]
#[cfg_attr(not(feature = "speed"), inline(never))]
pub(crate) fn has_byte(text: &[u8], byte: u8) -> bool {
    if cfg!(feature = "speed") {
        text.contains(&byte)
    } else {
        cut(text, byte).0.len() < text.len()
    }
}

/// The word with this index, counted from 0, in a list of `words` separated by single spaces.
pub(crate) fn word(words: &[u8], index: usize) -> &[u8] {
    cut((0..index).fold(words, |rest, _| cut(rest, b' ').1), b' ').0
}

/// Where `part` first occurs in `text`.
#[cfg(feature = "speed")]
#[inline]
pub(crate) fn find(text: &[u8], part: &[u8], budget: &Budget) -> Result<Option<usize>> {
    let found = match part {
        [byte] if text.len() < 32 => text.iter().position(|other| other == byte),
        [byte] => memchr::memchr(*byte, text),
        _ => memchr::memmem::find(text, part),
    };
    budget.work(1 + found.unwrap_or(text.len()) / 64 + part.len() / 4)?;
    Ok(found)
}

/// Where `part` first occurs in `text`.
#[cfg(not(feature = "speed"))]
pub(crate) fn find(text: &[u8], part: &[u8], budget: &Budget) -> Result<Option<usize>> {
    for index in 0..=text.len() {
        budget.work(1 + part.len() / 64)?;
        if text[index..].starts_with(part) {
            return Ok(Some(index));
        }
    }
    Ok(None)
}

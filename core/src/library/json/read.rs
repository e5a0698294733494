//! JSON text as a series of events, checked against the grammar.

use alloc::vec::Vec;

use crate::syntax::escape::{
    control_byte, is_high_surrogate, join_surrogates, leading_hex, push_code_point,
};
use crate::syntax::{encoding_fault, without_byte_order_mark};
use crate::{Budget, Error, Result, invalid};

const DEEPEST: usize = 1001;
const NOT_FINITE: &str = "JSON has no NaN or Infinity";

pub(super) enum Event<'a> {
    /// `[` or `{`.
    Open(u8),
    /// `]` or `}`.
    Close(u8),
    Key(Quoted<'a>),
    String(Quoted<'a>),
    Int(&'a [u8]),
    Float(&'a [u8]),
    /// `true`, `false` or `null`.
    Constant(&'a [u8]),
}

/// The inside of a string, as written. Its escapes are known to be well formed.
#[derive(Clone, Copy)]
pub(super) struct Quoted<'a> {
    pub raw: &'a [u8],
    has_escapes: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    /// At the start, or after a key.
    BeforeValue,
    AfterOpening,
    AfterValue,
}

pub(super) struct Reader<'a> {
    text: &'a [u8],
    rest: &'a [u8],
    place: Place,
    /// The closing brackets that are due, innermost last.
    closers: Vec<u8>,
    decoded: Vec<u8>,
    budget: &'a Budget,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a [u8], budget: &'a Budget) -> Reader<'a> {
        let text = without_byte_order_mark(text);
        let (closers, decoded) = Default::default();
        Reader { text, rest: text, place: Place::BeforeValue, closers, decoded, budget }
    }

    /// The next event of a value that is not yet complete.
    #[cfg_attr(feature = "speed", inline(always))]
    pub fn next(&mut self) -> Result<Event<'a>> {
        self.budget.work(1)?;
        let place = core::mem::replace(&mut self.place, Place::AfterValue);
        if let (Some(&closer), true) = (self.closers.last(), place != Place::BeforeValue) {
            let may_go_on = place == Place::AfterOpening || self.take(b',');
            if self.take(closer) {
                self.closers.pop();
                return Ok(Event::Close(closer));
            } else if !may_go_on {
                return Err(self.error(if closer == b']' {
                    "expected , or ]"
                } else {
                    "expected , or }"
                }));
            } else if closer == b'}' {
                return self.key();
            }
        }
        self.skip_space();
        match self.rest {
            [b'"', rest @ ..] => {
                self.rest = rest;
                Ok(Event::String(self.string()?))
            }
            [b'0'..=b'9' | b'-' | b'.', ..] => self.number(),
            [bracket @ (b'[' | b'{'), rest @ ..] => {
                if self.closers.len() >= DEEPEST.min(self.budget.limits().nesting) {
                    return Err(self.error("arrays and objects are nested too deeply"));
                }
                self.budget.push(&mut self.closers, if *bracket == b'[' { b']' } else { b'}' })?;
                (self.rest, self.place) = (rest, Place::AfterOpening);
                Ok(Event::Open(*bracket))
            }
            [b't', b'r', b'u', b'e', rest @ ..]
            | [b'f', b'a', b'l', b's', b'e', rest @ ..]
            | [b'n', b'u', b'l', b'l', rest @ ..] => Ok(Event::Constant(self.advance_to(rest))),
            [b'N', b'a', b'N', ..] | [b'I', b'n', b'f', ..] => Err(self.error(NOT_FINITE)),
            [b'`', ..] => Err(self.error("a Markdown fence is no part of JSON")),
            _ => Err(self.error("expected a value")),
        }
    }

    /// Checks that nothing follows the value.
    pub fn finish(&mut self) -> Result<()> {
        self.skip_space();
        if self.rest.is_empty() { Ok(()) } else { Err(self.error("more text follows the value")) }
    }

    /// The bytes that a string stands for.
    #[inline]
    pub fn decode(&mut self, quoted: Quoted<'a>) -> Result<&[u8]> {
        if quoted.has_escapes { self.unescape(quoted.raw) } else { Ok(quoted.raw) }
    }

    fn unescape(&mut self, mut rest: &[u8]) -> Result<&[u8]> {
        self.decoded.clear();
        loop {
            let (plain, escape) =
                rest.split_at(rest.iter().take_while(|&&byte| byte != b'\\').count());
            self.budget.extend(&mut self.decoded, plain)?;
            let Some((code, after)) = read_escape(escape) else { return Ok(&self.decoded) };
            push_code_point(code, &mut self.decoded, self.budget)?;
            rest = after;
        }
    }

    /// Goes on at `rest`, and gives the text stepped over.
    #[inline]
    fn advance_to(&mut self, rest: &'a [u8]) -> &'a [u8] {
        let passed = &self.rest[..self.rest.len() - rest.len()];
        self.rest = rest;
        passed
    }

    /// Steps over white space, and then over `wanted` if it is next.
    #[inline]
    fn take(&mut self, wanted: u8) -> bool {
        self.skip_space();
        let found = self.rest.first() == Some(&wanted);
        if found {
            self.rest = &self.rest[1..];
        }
        found
    }

    #[inline]
    fn skip_space(&mut self) {
        let mut rest = self.rest;
        loop {
            rest = match rest {
                [b' ' | b'\t' | b'\n' | b'\r', after @ ..] => after,
                [b'/', kind @ (b'/' | b'*'), after @ ..] => after_comment(*kind == b'*', after),
                _ => break,
            };
        }
        self.rest = rest;
    }

    #[inline]
    fn key(&mut self) -> Result<Event<'a>> {
        if !self.take(b'"') {
            return Err(self.error("expected a key in double quotes"));
        }
        let key = self.string()?;
        self.place = Place::BeforeValue;
        if self.take(b':') {
            Ok(Event::Key(key))
        } else {
            Err(self.error("expected : after the key"))
        }
    }

    /// Reads from just after the opening quote.
    #[inline]
    fn string(&mut self) -> Result<Quoted<'a>> {
        let (mut rest, mut has_escapes) = (self.rest, false);
        let cause = loop {
            rest = skip_plain(rest);
            match rest {
                [b'"', after @ ..] => {
                    let raw = self.advance_to(rest);
                    self.rest = after;
                    return Ok(Quoted { raw, has_escapes });
                }
                [] => return Err(self.error("this string is never closed")),
                [0, ..] => break "a NUL byte must be written \\u0000",
                _ => match read_escape(rest) {
                    Some((_, after)) => (rest, has_escapes) = (after, true),
                    None => break "\\u needs four hex digits, and a high surrogate needs a low one",
                },
            }
        };
        self.rest = rest;
        Err(self.error(cause))
    }

    #[inline]
    fn number(&mut self) -> Result<Event<'a>> {
        let unsigned = self.rest.strip_prefix(b"-").unwrap_or(self.rest);
        let (mut rest, mut is_valid) = skip_digits(unsigned);
        let after_whole = rest.len();
        if let [b'.', fraction @ ..] = rest {
            let (after, has_fraction) = skip_digits(fraction);
            (rest, is_valid) = (after, is_valid || has_fraction);
        }
        if let [b'e' | b'E', b'+' | b'-', exponent @ ..] | [b'e' | b'E', exponent @ ..] = rest {
            let (after, has_exponent) = skip_digits(exponent);
            (rest, is_valid) = (after, is_valid && has_exponent);
        }
        if !is_valid {
            let is_infinity = unsigned.starts_with(b"Inf");
            return Err(self.error(if is_infinity {
                NOT_FINITE
            } else {
                "this number lacks digits"
            }));
        }
        let text = self.advance_to(rest);
        Ok(if rest.len() == after_whole { Event::Int(text) } else { Event::Float(text) })
    }

    #[cold]
    fn error(&self, cause: &str) -> Error {
        let cause = encoding_fault(self.text).unwrap_or(cause);
        let read = &self.text[..self.text.len() - self.rest.len()];
        let line = 1 + read.iter().filter(|&&byte| byte == b'\n').count();
        let column = 1 + read.iter().rev().take_while(|&&byte| byte != b'\n').count();
        let end = if self.rest.is_empty() { " (the end of the text)" } else { "" };
        invalid!("Invalid JSON at line {line}, column {column}{end}: {cause}")
    }
}

/// What follows the digits that `text` starts with, and whether there are any.
#[inline]
fn skip_digits(text: &[u8]) -> (&[u8], bool) {
    let count = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
    (&text[count..], count > 0)
}

/// Steps to the next quote, backslash or NUL.
#[inline]
fn skip_plain(mut text: &[u8]) -> &[u8] {
    #[cfg(feature = "speed")]
    while let Some((chunk, rest)) = text.split_first_chunk() {
        // Subtracting 1 from each byte sets the top bit of those that were zero. The borrow may
        // also mark later bytes, which does no harm: only the first mark counts.
        const ONES: u64 = u64::MAX / 255;
        let zeros = |word: u64| word.wrapping_sub(ONES) & !word & (ONES * 0x80);
        let word = u64::from_le_bytes(*chunk);
        let equal_to = |byte: u8| zeros(word ^ (ONES * u64::from(byte)));
        let marks = equal_to(b'"') | equal_to(b'\\') | equal_to(0);
        if marks != 0 {
            return &text[marks.trailing_zeros() as usize / 8..];
        }
        text = rest;
    }
    while let [byte, rest @ ..] = text
        && !matches!(byte, b'"' | b'\\' | 0)
    {
        text = rest;
    }
    text
}

/// What follows a comment. It stops at a NUL, which is then reported as out of place.
#[cold]
fn after_comment(is_block: bool, mut text: &[u8]) -> &[u8] {
    loop {
        text = match text {
            [] | [0, ..] => return text,
            [b'*', b'/', rest @ ..] if is_block => return rest,
            [b'\n' | b'\r', rest @ ..] if !is_block => return rest,
            [_, rest @ ..] => rest,
        };
    }
}

/// The code point of the escape that `text` starts with, and what follows. An unknown escape is
/// only its backslash, which stands for itself.
fn read_escape(text: &[u8]) -> Option<(u32, &[u8])> {
    let after_backslash = text.get(1..)?;
    match after_backslash {
        [b'u', digits @ ..] => {
            let (code, 4) = leading_hex(digits, 4) else { return None };
            let mut rest = digits.get(4..)?;
            let code = join_surrogates(code, &mut rest);
            (!is_high_surrogate(code)).then_some((code, rest))
        }
        [itself @ (b'"' | b'\\' | b'/' | b'\''), rest @ ..] => Some(((*itself).into(), rest)),
        [b'v', rest @ ..] => Some((0x0B, rest)),
        [letter, rest @ ..] if let Some(byte) = control_byte(*letter) => Some((byte.into(), rest)),
        _ => Some((b'\\'.into(), after_backslash)),
    }
}

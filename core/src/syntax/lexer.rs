//! Cutting source text into tokens.

use core::ops::Range;

use super::without_byte_order_mark;
use crate::scan::is_space;

/// What a piece of source text is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TokenKind {
    /// `(` or `{`.
    Open,
    /// `)` or `}`.
    Close,
    /// An integer in any base. It may still be out of range.
    Int,
    /// A number with a point or an exponent.
    Float,
    /// A string, with its quotes.
    String,
    /// `true`, `false` or `null`.
    Constant,
    /// A word, with its sigil and any quoted text that ends it.
    Symbol,
    /// A comment of any form.
    Comment,
    /// A string, or a symbol's quoted text, that is still open at the end.
    UnclosedString,
    /// A `/*` that is still open at the end.
    UnclosedComment,
    /// A number with an empty exponent, or with a digit too large for its base.
    BadNumber,
    /// A word or comment that holds a NUL byte.
    Nul,
}

/// A piece of source text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Token {
    /// What it is.
    pub kind: TokenKind,
    /// Its bytes in the text; never empty.
    pub range: Range<usize>,
}

/// The tokens of a text, for syntax colours and the like. It accepts any bytes, and skips only
/// white space and a leading byte order mark.
///
/// ```
/// use min_core::{Lexer, TokenKind};
///
/// let tokens = Lexer::new(b"6dup").map(|token| (token.kind, token.range));
/// assert!(tokens.eq([(TokenKind::Int, 0..1), (TokenKind::Symbol, 1..4)]));
/// ```
#[derive(Clone)]
pub struct Lexer<'a> {
    text: &'a [u8],
    offset: usize,
}

impl<'a> Lexer<'a> {
    /// Starts at the beginning of `text`.
    pub fn new(text: &'a [u8]) -> Lexer<'a> {
        Lexer::at(text, text.len() - without_byte_order_mark(text).len())
    }

    pub(super) fn at(text: &'a [u8], offset: usize) -> Lexer<'a> {
        Lexer { text, offset }
    }

    #[cfg_attr(not(feature = "speed"), inline(never))]
    fn rest(&self) -> &'a [u8] {
        self.text.get(self.offset..).unwrap_or_default()
    }

    /// Steps over the bytes that `accepts`, and tells whether there were any.
    fn skip(&mut self, accepts: fn(u8) -> bool) -> bool {
        let count = self.rest().iter().take_while(|&&byte| accepts(byte)).count();
        self.offset += count;
        count > 0
    }

    /// Steps over the next byte if it is either of these.
    fn skip_one(&mut self, this: u8, that: u8) -> bool {
        let found = self.rest().first().is_some_and(|&byte| byte == this || byte == that);
        self.offset += usize::from(found);
        found
    }

    fn skip_digits(&mut self) -> bool {
        self.skip(|byte| byte.is_ascii_digit())
    }

    fn number(&mut self) -> TokenKind {
        self.skip_one(b'-', b'-');
        if let Some((radix, digits)) = radix_prefix(self.rest()) {
            self.offset += 2 + digits.iter().take_while(|&&byte| is_digit(byte, radix)).count();
            return if self.skip_digits() { TokenKind::BadNumber } else { TokenKind::Int };
        }
        self.skip_digits();
        let has_point = self.skip_one(b'.', b'.');
        self.skip_digits();
        if self.skip_one(b'e', b'E') {
            self.skip_one(b'+', b'-');
            return if self.skip_digits() { TokenKind::Float } else { TokenKind::BadNumber };
        }
        if has_point { TokenKind::Float } else { TokenKind::Int }
    }

    /// Reads from just after an opening quote, and gives `kind` if the text closes.
    fn quoted(&mut self, kind: TokenKind) -> TokenKind {
        while let Some(&byte) = self.text.get(self.offset) {
            self.offset += if byte == b'\\' { 2 } else { 1 };
            if byte == b'"' {
                return kind;
            }
        }
        self.offset = self.text.len();
        TokenKind::UnclosedString
    }

    fn line_comment(&mut self) -> TokenKind {
        self.skip(|byte| byte != b'\n' && byte != 0);
        if self.skip_one(0, 0) { TokenKind::Nul } else { TokenKind::Comment }
    }

    fn block_comment(&mut self) -> TokenKind {
        self.offset += 2;
        loop {
            self.skip(|byte| byte != b'*' && byte != 0);
            if !self.skip_one(b'*', b'*') {
                let has_nul = self.skip_one(0, 0);
                return if has_nul { TokenKind::Nul } else { TokenKind::UnclosedComment };
            }
            if self.skip_one(b'/', b'/') {
                return TokenKind::Comment;
            }
        }
    }

    /// A string is a word with nothing before its quote.
    fn word(&mut self) -> TokenKind {
        let start = self.offset;
        let has_name = self
            .skip(|byte| !is_space(byte) && !matches!(byte, b'(' | b')' | b'{' | b'}' | b'"' | 0));
        if self.skip_one(b'"', b'"') {
            self.quoted(if has_name { TokenKind::Symbol } else { TokenKind::String })
        } else if self.skip_one(0, 0) {
            TokenKind::Nul
        } else if self.text.get(start..self.offset).is_some_and(is_constant) {
            TokenKind::Constant
        } else {
            TokenKind::Symbol
        }
    }
}

impl Iterator for Lexer<'_> {
    type Item = Token;

    #[cfg_attr(not(feature = "speed"), inline(never))]
    fn next(&mut self) -> Option<Token> {
        self.skip(is_space);
        let start = self.offset;
        let kind = match self.rest() {
            [] => return None,
            [bracket @ (b'(' | b'{' | b')' | b'}'), ..] => {
                self.offset += 1;
                if matches!(bracket, b'(' | b'{') { TokenKind::Open } else { TokenKind::Close }
            }
            [b'0'..=b'9', ..] | [b'-' | b'.', b'0'..=b'9', ..] => self.number(),
            [b';', ..] | [b'/', b'/', ..] => self.line_comment(),
            [b'/', b'*', ..] => self.block_comment(),
            _ => self.word(),
        };
        Some(Token { kind, range: start..self.offset })
    }
}

fn is_constant(word: &[u8]) -> bool {
    word == b"true" || word == b"false" || word == b"null"
}

fn is_digit(byte: u8, radix: u32) -> bool {
    char::from(byte).to_digit(16).is_some_and(|digit| digit < radix)
}

/// The base and the text after `0x`, `0o` or `0b`, if a digit of that base follows.
pub(super) fn radix_prefix(text: &[u8]) -> Option<(u32, &[u8])> {
    let (radix, digits) = match text {
        [b'0', b'x', digits @ ..] => (16, digits),
        [b'0', b'o', digits @ ..] => (8, digits),
        [b'0', b'b', digits @ ..] => (2, digits),
        _ => return None,
    };
    is_digit(*digits.first()?, radix).then_some((radix, digits))
}

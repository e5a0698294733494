//! Reading source text.
//!
//! The [`Lexer`] cuts text into tokens and allocates nothing; the [`Parser`] makes values of them.
//! Brackets in progress are kept on the heap.

pub(crate) mod escape;
mod lexer;
pub(crate) mod names;
mod parser;
pub(crate) mod recent;

pub use lexer::{Lexer, Token, TokenKind};
pub use parser::Parser;

/// `text` without a leading UTF-8 byte order mark.
pub(crate) fn without_byte_order_mark(text: &[u8]) -> &[u8] {
    match text {
        [0xEF, 0xBB, 0xBF, rest @ ..] => rest,
        _ => text,
    }
}

/// Why a reader of data cannot take `text`, if that lies in the way it was saved.
pub(crate) fn encoding_fault(text: &[u8]) -> Option<&'static str> {
    match text {
        [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [0, _, ..] | [_, 0, ..] => {
            Some("this text is UTF-16 or UTF-32; save it as UTF-8")
        }
        [.., 0x1A] => Some("this text ends in Ctrl-Z; remove it"),
        _ => None,
    }
}

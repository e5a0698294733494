//! The fast engine: regex-automata's `meta`, which picks among literal search, a lazy DFA and
//! bounded backtracking. It reads Rust's syntax, so the pattern is translated.

use alloc::string::String;
use core::fmt::Write;

use regex_automata::meta::{Config, Regex};
use regex_automata::util::syntax;

use super::pattern::{Reader, Repeat, Token};
use crate::{Budget, Result};

/// The engine allocates without asking, so it is used only when this much memory is free.
const ROOM_NEEDED: usize = 64 << 20;
/// Limits that keep it within that room, and its recursive compiler within the native stack.
const LARGEST_AUTOMATON: usize = 4 << 20;
const LONGEST_TRANSLATION: usize = 256 << 10;
const DEEPEST_GROUP: usize = 32;

/// The engine, or none if the pattern is better left to the compact one.
pub(super) fn compile(mut reader: Reader<'_>, budget: &Budget) -> Result<Option<Regex>> {
    if budget.room() < ROOM_NEEDED {
        return Ok(None);
    }
    let mut translation = String::new();
    while let Some(token) = reader.next_token(budget)? {
        let is_written = translate(&token, &mut translation).is_ok();
        if !is_written || reader.depth > DEEPEST_GROUP || translation.len() > LONGEST_TRANSLATION {
            return Ok(None);
        }
    }
    let syntax = syntax::Config::new().unicode(false).utf8(false).crlf(true);
    let limit = budget.limits().regex_size.min(LARGEST_AUTOMATON);
    Ok(Regex::builder()
        .syntax(syntax.multi_line(reader.modifiers.is_multiline))
        .configure(Config::new().utf8_empty(false).nfa_size_limit(Some(limit)))
        .build(&translation)
        .ok())
}

fn translate(token: &Token, text: &mut String) -> core::fmt::Result {
    match token {
        Token::Bytes(set, repeat) => {
            text.push('[');
            if set.ranges().next().is_none() {
                text.push_str(r"^\x00-\xFF");
            }
            for (first, last) in set.ranges() {
                write!(text, r"\x{first:02X}-\x{last:02X}")?;
            }
            text.push(']');
            translate_repeat(*repeat, text)
        }
        // The repeat goes between the two closing brackets, so that the whole run is captured.
        Token::Open(Some(_)) => text.write_str("((?:"),
        Token::Open(None) => text.write_str("(?:(?:"),
        Token::Close(repeat) => {
            text.push(')');
            translate_repeat(*repeat, text)?;
            text.write_char(')')
        }
        Token::Or => text.write_char('|'),
        Token::Start => text.write_char('^'),
        Token::End => text.write_char('$'),
    }
}

fn translate_repeat(repeat: Repeat, text: &mut String) -> core::fmt::Result {
    let (least, laziness) = (repeat.least, if repeat.is_lazy { "?" } else { "" });
    match repeat.most {
        _ if repeat == Repeat::ONCE => Ok(()),
        Some(most) => write!(text, "{{{least},{most}}}{laziness}"),
        None => write!(text, "{{{least},}}{laziness}"),
    }
}

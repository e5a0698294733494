//! The token at fault, and what stands around it in the text that was run.

use std::collections::VecDeque;
use std::ops::Range;

use min_core::{Lexer, Position, Token, TokenKind};

/// How many tokens before the fault the hints may look at one by one.
const NEARBY_TOKENS: usize = 200;

pub(super) struct Place<'a> {
    pub text: &'a [u8],
    /// The token, up to the byte that the position names.
    pub range: Range<usize>,
    /// The tokens just before it, the nearest first.
    pub before: VecDeque<Token>,
}

impl<'a> Place<'a> {
    pub fn of(position: &'a Position) -> Option<Place<'a>> {
        let source = position.source();
        let text = source.strip_prefix("\u{feff}".as_bytes()).unwrap_or(source);
        let lines = text.split_inclusive(|&byte| byte == b'\n');
        let line_start: usize =
            lines.take((position.line as usize).checked_sub(1)?).map(<[u8]>::len).sum();
        Place::at(text, line_start.checked_add(position.column as usize)?)
    }

    /// The token that reaches the offset `end`.
    pub fn at(text: &'a [u8], end: usize) -> Option<Place<'a>> {
        let mut before = VecDeque::new();
        for token in tokens(text.get(..end).map(|_| text)?) {
            if token.range.end >= end {
                return Some(Place { text, range: token.range.start.min(end)..end, before });
            }
            before.truncate(NEARBY_TOKENS);
            if token.kind != TokenKind::Comment {
                before.push_front(token);
            }
        }
        None
    }

    pub fn word(&self) -> &'a [u8] {
        &self.text[self.range.clone()]
    }

    pub fn spelling(&self, token: &Token) -> &'a [u8] {
        &self.text[token.range.clone()]
    }

    /// Every token of the text.
    pub fn tokens(&self) -> impl Iterator<Item = Token> + 'a {
        tokens(self.text)
    }

    /// Every word such as `:name` or `=name`, with the name. A dictionary's keys are left out.
    pub fn definitions(&self) -> impl Iterator<Item = (Token, &'a [u8])> + 'a {
        let text = self.text;
        // One bit for each of the innermost open brackets, set for a dictionary.
        let mut in_dict = 0_u128;
        self.tokens().filter_map(move |token| {
            match (token.kind, &text[token.range.clone()]) {
                (TokenKind::Open, bracket) => in_dict = in_dict << 1 | u128::from(bracket == b"{"),
                (TokenKind::Close, _) => in_dict >>= 1,
                (TokenKind::Symbol, [b':' | b'=', name @ ..])
                    if in_dict & 1 == 0
                        && matches!(name, [b'A'..=b'Z' | b'a'..=b'z' | b'_', ..]) =>
                {
                    return Some((token, name));
                }
                _ => {}
            }
            None
        })
    }

    /// The first token of each earlier element of the same quotation, the nearest first.
    pub fn earlier_elements(&self) -> impl Iterator<Item = &Token> {
        let mut depth = 0_usize;
        let levels = self.before.iter().map_while(move |token| {
            match token.kind {
                TokenKind::Close => depth += 1,
                TokenKind::Open => depth = depth.checked_sub(1)?,
                _ => {}
            }
            Some((depth == 0).then_some(token))
        });
        levels.flatten()
    }

    /// The innermost bracket that is open here, if it is near.
    pub fn open_bracket(&self) -> Option<&Token> {
        let mut depth = 0;
        self.before.iter().find(|token| {
            depth += nesting(token);
            depth > 0
        })
    }

    /// The tokens after the bracket that closes around this one.
    pub fn tokens_after_bracket(&self) -> impl Iterator<Item = Token> + 'a {
        let mut depth = 0;
        let is_inside = move |token: &Token| {
            depth += nesting(token);
            depth >= 0
        };
        self.later_tokens().skip_while(is_inside).skip(1)
    }

    /// The tokens after this one, without comments.
    pub fn later_tokens(&self) -> impl Iterator<Item = Token> + 'a {
        let end = self.range.end;
        self.tokens()
            .filter(move |token| token.range.start >= end && token.kind != TokenKind::Comment)
    }
}

/// By how much a token changes the count of open brackets.
pub(super) fn nesting(token: &Token) -> isize {
    isize::from(token.kind == TokenKind::Open) - isize::from(token.kind == TokenKind::Close)
}

/// The tokens after any `#!` line.
fn tokens(text: &[u8]) -> impl Iterator<Item = Token> {
    let line_end = || text.iter().position(|&byte| byte == b'\n');
    let start = if text.starts_with(b"#!") { line_end().unwrap_or(0) } else { 0 };
    Lexer::new(&text[start..]).map(move |mut token| {
        token.range = token.range.start + start..token.range.end + start;
        token
    })
}

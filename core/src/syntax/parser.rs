//! Making values of tokens.

use alloc::vec::Vec;
use core::ops::Range;

use super::lexer::{Lexer, Token, TokenKind, radix_prefix};
use super::recent::RecentStrings;
use super::{escape, without_byte_order_mark};
use crate::number;
use crate::scan::has_byte;
use crate::{Budget, Dict, Error, ErrorKind, Position, Quot, Result, Str, Symbol, Value};

/// About what a symbol and an empty dictionary take on the heap.
const SYMBOL_BYTES: usize = 6 * size_of::<usize>();
const DICT_BYTES: usize = 18 * size_of::<usize>();

/// Reads source text, one top-level value at a time.
///
/// ```
/// use min_core::{ErrorKind, Parser, Vm};
///
/// let vm = Vm::new();
/// let mut parser = Parser::new("0x10 (dup".into(), "<example>".into());
/// assert_eq!(parser.next_value(vm.budget())?.and_then(|value| value.as_int()), Some(16));
/// let error = parser.next_value(vm.budget()).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Unfinished);
/// assert_eq!(error.position().unwrap().column, 6);
/// # Ok::<(), min_core::Error>(())
/// ```
pub struct Parser {
    text: Str,
    name: Str,
    /// Where the next token is looked for.
    offset: usize,
    lines: LineCount,
    names: RecentStrings,
}

/// How far the line feeds have been counted.
struct LineCount {
    offset: usize,
    line: u32,
    line_start: usize,
}

impl LineCount {
    fn start(text: &[u8]) -> LineCount {
        let offset = text.len() - without_byte_order_mark(text).len();
        LineCount { offset, line: 1, line_start: offset }
    }
}

/// A bracket that waits for its partner.
#[derive(Clone, Copy)]
struct Bracket {
    offset: usize,
    /// Where its contents start among the pending values. In a dictionary those are each value
    /// and then its key, as a string.
    first: usize,
    is_dict: bool,
}

impl Parser {
    /// A parser for `text`. Positions give `name` as their file.
    pub fn new(text: Str, name: Str) -> Parser {
        let lines = LineCount::start(&text);
        Parser { text, name, offset: lines.offset, lines, names: RecentStrings::default() }
    }

    /// A parser for the contents of a file: CRLF and CR read as LF, and a first line that starts
    /// with `#!` is skipped.
    pub fn for_file(text: Str, name: Str, budget: &Budget) -> Result<Parser> {
        let mut parser = Parser::new(with_line_feeds(text, budget)?, name);
        if let line @ [b'#', b'!', ..] = without_byte_order_mark(&parser.text) {
            parser.offset += line.iter().take_while(|&&byte| byte != b'\n').count();
        }
        Ok(parser)
    }

    /// Whether the next token is `@name` or `#name`, which cannot fail to parse.
    pub(crate) fn is_before_binding(&self) -> bool {
        let rest = self.text.get(self.offset..).unwrap_or_default().trim_ascii_start();
        let [b'@' | b'#', rest @ ..] = rest else { return false };
        rest.split(u8::is_ascii_whitespace).next().is_some_and(super::names::is_user_name)
    }

    /// The next top-level value, or `None` at the end. Nothing after that value is looked at.
    ///
    /// An error is of the kind [`ErrorKind::Unfinished`] if more text could mend it, and its
    /// position is then that of the bracket, string or comment left open.
    pub fn next_value(&mut self, budget: &Budget) -> Result<Option<Value>> {
        let text = self.text.clone();
        let mut brackets: Vec<Bracket> = Vec::new();
        let mut pending: Vec<Value> = Vec::new();
        for Token { kind, range } in Lexer::at(&text, self.offset) {
            self.offset = range.end;
            budget.work(1 + range.len() / 16)?;
            let bytes = text.get(range.clone()).unwrap_or_default();
            let wants_key = brackets
                .last()
                .is_some_and(|open| open.is_dict && (pending.len() - open.first) % 2 == 1);
            let value = match kind {
                TokenKind::Comment => continue,
                TokenKind::UnclosedString => {
                    let quote = bytes.iter().take_while(|&&byte| byte != b'"').count();
                    let opening = range.start..range.start + quote + 1;
                    return Err(self.unfinished(opening, "string"));
                }
                TokenKind::UnclosedComment => {
                    return Err(self.unfinished(range.start..range.start + 2, "comment"));
                }
                TokenKind::Nul => {
                    let error = syntax("A NUL byte may stand only in a string");
                    return Err(self.place(error, range.end - 1..range.end));
                }
                _ if wants_key => self.key(bytes, range, budget)?.into(),
                TokenKind::Open => {
                    if brackets.len() >= budget.limits().nesting {
                        return Err(self.place(syntax("Brackets are nested too deeply"), range));
                    }
                    // Only words in brackets outlive their turn, so only they gain by sharing.
                    self.names.prepare(text.len(), budget)?;
                    let is_dict = bytes == b"{";
                    let bracket = Bracket { offset: range.start, first: pending.len(), is_dict };
                    budget.push(&mut brackets, bracket)?;
                    continue;
                }
                TokenKind::Close => match brackets.pop() {
                    Some(open) if open.is_dict == (bytes == b"}") => {
                        open.close(&mut pending, budget)?
                    }
                    open => return Err(self.stray_bracket(open, range)),
                },
                TokenKind::Symbol => {
                    let name = self.symbol_name(bytes, budget)?;
                    budget.allocate(SYMBOL_BYTES)?;
                    Symbol::at(name, self.position(range.end - 1)).into()
                }
                TokenKind::String => string(between_quotes(bytes), budget)?.into(),
                _ => scalar(kind, bytes).map_err(|cause| self.place(syntax(cause), range))?,
            };
            if brackets.is_empty() {
                return Ok(Some(value));
            }
            budget.push(&mut pending, value)?;
        }
        match brackets.last() {
            Some(open) => Err(self.unfinished(open.offset..open.offset + 1, open.noun())),
            None => Ok(None),
        }
    }

    fn symbol_name(&mut self, token: &[u8], budget: &Budget) -> Result<Str> {
        let (prefix, quoted) =
            token.split_at(token.iter().take_while(|&&byte| byte != b'"').count());
        if quoted.is_empty() {
            return self.names.share(token, budget);
        }
        // The quotes themselves decode to themselves.
        Str::concat(prefix, &string(quoted, budget)?, budget)
    }

    fn key(&mut self, token: &[u8], range: Range<usize>, budget: &Budget) -> Result<Str> {
        match token {
            [b':', quoted @ ..] if quoted.first() == Some(&b'"') => {
                string(between_quotes(quoted), budget)
            }
            [b':', name @ ..] if !name.is_empty() => self.symbol_name(name, budget),
            _ => Err(self.place(syntax("A value in a dictionary needs a :key after it"), range)),
        }
    }

    /// The position of the byte at `offset`. Asking in rising order takes linear time in all.
    fn position(&mut self, offset: usize) -> Position {
        if offset < self.lines.offset {
            self.lines = LineCount::start(&self.text);
        }
        let lines = &mut self.lines;
        for &byte in self.text.get(lines.offset..offset).unwrap_or_default() {
            lines.offset += 1;
            if byte == b'\n' {
                (lines.line, lines.line_start) = (lines.line.saturating_add(1), lines.offset);
            }
        }
        let column = u32::try_from(lines.offset - lines.line_start + 1).unwrap_or(u32::MAX);
        Position {
            file: self.name.clone(),
            line: lines.line,
            column,
            #[cfg(feature = "docs")]
            source: self.text.clone(),
        }
    }

    /// Makes the text in `range` the token of `error`.
    #[cold]
    fn place(&mut self, error: Error, range: Range<usize>) -> Error {
        const LONGEST: usize = 40;
        let position = self.position(range.end - 1);
        let culprit = self.text.get(range).unwrap_or_default();
        let shown = if culprit == [0] { b"NUL" } else { culprit.get(..LONGEST).unwrap_or(culprit) };
        error.passed(&Symbol::at(shown.into(), position));
        error
    }

    #[cold]
    fn unfinished(&mut self, opening: Range<usize>, noun: &str) -> Error {
        let error =
            Error::new(ErrorKind::Unfinished, "The {} at line {}, column {} is never closed");
        let error = self.cite_opening(error, noun, opening.start);
        self.place(error, opening)
    }

    fn cite_opening(&mut self, error: Error, noun: &str, offset: usize) -> Error {
        let Position { line, column, .. } = self.position(offset);
        error.cite(noun.as_bytes()).cite_count(line as usize).cite_count(column as usize)
    }

    #[cold]
    #[cfg_attr(not(feature = "speed"), inline(never))]
    fn stray_bracket(&mut self, open: Option<Bracket>, range: Range<usize>) -> Error {
        let Some(open) = open else {
            return self.place(syntax("There is no bracket to close"), range);
        };
        let error = syntax("The {} at line {}, column {} is still open");
        let error = self.cite_opening(error, open.noun(), open.offset);
        self.place(error, range)
    }
}

impl Bracket {
    fn noun(self) -> &'static str {
        if self.is_dict { "dictionary" } else { "quotation" }
    }

    /// Makes a value of the bracket's contents, which leave `pending`.
    #[cfg_attr(not(feature = "speed"), inline(never))]
    fn close(self, pending: &mut Vec<Value>, budget: &Budget) -> Result<Value> {
        let contents = pending.get(self.first..).unwrap_or_default();
        let value = if self.is_dict {
            budget.allocate(DICT_BYTES)?;
            let mut dict = Dict::new();
            for [value, key] in contents.as_chunks().0 {
                if let Some(key) = key.as_str() {
                    dict.insert(key, value.clone(), budget)?;
                }
            }
            dict.into()
        } else {
            Quot::new(contents, budget)?.into()
        };
        pending.truncate(self.first);
        Ok(value)
    }
}

/// The text with LF for each CRLF and CR.
fn with_line_feeds(text: Str, budget: &Budget) -> Result<Str> {
    if !has_byte(&text, b'\r') {
        return Ok(text);
    }
    let mut output = budget.vec(text.len())?;
    let mut previous = 0;
    for &byte in text.iter() {
        if (previous, byte) != (b'\r', b'\n') {
            budget.push(&mut output, if byte == b'\r' { b'\n' } else { byte })?;
        }
        previous = byte;
    }
    Ok(output.into())
}

fn syntax(message: &'static str) -> Error {
    Error::new(ErrorKind::Syntax, message)
}

fn between_quotes(token: &[u8]) -> &[u8] {
    if let [_, inside @ .., _] = token { inside } else { token }
}

fn string(escaped: &[u8], budget: &Budget) -> Result<Str> {
    if !has_byte(escaped, b'\\') {
        return Str::new(escaped, budget);
    }
    let mut bytes = budget.vec(escaped.len())?;
    escape::decode(escaped, &mut bytes, budget)?;
    Ok(bytes.into())
}

/// A number or constant, or what is wrong with it.
#[cfg_attr(not(feature = "speed"), inline(never))]
fn scalar(kind: TokenKind, token: &[u8]) -> core::result::Result<Value, &'static str> {
    const MALFORMED: &str = "Malformed number: an empty exponent, or a digit beyond its base";
    match (kind, token) {
        (TokenKind::Constant, [b'n', ..]) => Ok(Value::NULL),
        (TokenKind::Constant, _) => Ok((token == b"true").into()),
        (TokenKind::Int, _) => {
            integer(token).map(Value::from).ok_or("The integer does not fit in 64 bits")
        }
        (TokenKind::Float, _) => number::parse_float(token).map(Value::from).ok_or(MALFORMED),
        _ => Err(MALFORMED),
    }
}

fn integer(token: &[u8]) -> Option<i64> {
    let (is_negative, unsigned) = number::split_sign(token);
    let Some((radix, digits)) = radix_prefix(unsigned) else { return number::parse_int(token) };
    let bits = number::parse_digits(digits, radix)?.cast_signed();
    Some(if is_negative { bits.wrapping_neg() } else { bits })
}

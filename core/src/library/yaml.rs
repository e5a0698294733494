//! YAML, as far as min knows it: one flat map of strings.
//!
//! A general YAML library would give other results, because here `12` and `true` are strings too.

use alloc::vec::Vec;

use crate::scan::{cut, has_byte, is_space, span};
use crate::syntax::escape::{
    control_byte, escape_into, is_high_surrogate, join_surrogates, leading_hex, push_code_point,
};
use crate::syntax::{encoding_fault, without_byte_order_mark};
use crate::{Args, Budget, Dict, Error, Library, Op, Result, Str, Value, Vm};

pub(super) static TABLES: &[Library] = &[Library::new("lang", OPS)];

static OPS: &[Op] = &[
    Op::pure("from-yaml", "string -> dict", from_yaml)
        .doc(
            "Reads `key: value` lines as a dictionary of strings. Comments and quoted text are \
             understood; lists, nested maps, blocks, anchors, aliases and tags are an error.",
        )
        .example(
            r#""port: 80 # default\nname: 'a: b'" from-yaml"#,
            r#"({"a: b" :name "80" :port})"#,
        ),
    Op::pure("to-yaml", "pairs -> string", to_yaml)
        .doc(
            "Writes a dictionary of strings as `key: value` lines, in key order. Text that a YAML \
             reader would refuse or change is put in quotes; plain numbers, `true` and `false` \
             stay bare.",
        )
        .example(r#"{"80" :port} to-yaml"#, r#"("port: 80")"#),
];

const NESTED: &str = "nested YAML is not supported, only a flat map of strings";
const MARKED: &str = "tags, anchors and aliases are not supported; put text in quotes";
const NO_ENTRY: &str = "expected `key: value`";
/// YAML's limit for a key that does not follow a `?`.
const LONGEST_KEY: usize = 1024;

enum Line<'a> {
    Nothing,
    /// `---` or `...`.
    DocumentMark,
    /// `? "key"`, whose value may follow as `: value`.
    Key(Scalar<'a>),
    Entry(Scalar<'a>, Scalar<'a>),
    Bad(&'static str),
}

/// A key or value as written.
#[derive(Clone, Copy)]
struct Scalar<'a> {
    /// Without the quotes, and not yet decoded.
    text: &'a [u8],
    quote: Option<u8>,
}

const EMPTY: Scalar<'_> = Scalar { text: &[], quote: None };

fn from_yaml(vm: &Vm, args: Args<'_>) -> Result<Value> {
    if let Some(cause) = encoding_fault(args.str(0)) {
        return Err(Error::invalid("Invalid YAML: {}").cite(cause.as_bytes()));
    }
    let budget = vm.budget();
    let mut dict = Dict::new();
    let (mut previous_indent, mut has_ended, mut open_key) = (usize::MAX, false, EMPTY);
    let (mut rest, mut number) = (without_byte_order_mark(args.str(0)), 0);
    let cause = loop {
        if rest.is_empty() {
            return Ok(dict.into());
        }
        let (line, after) = span(rest, |byte| byte != b'\n');
        budget.work(1 + line.len() / 8)?;
        let indent = line.len() - skip(line, is_blank).len();
        let read = read_line(line, rest);
        (rest, number) = (after.get(1..).unwrap_or_default(), number + 1);
        let (key, value, next_key) = match read {
            Line::Nothing => continue,
            Line::DocumentMark if indent <= previous_indent => {
                has_ended = !dict.is_empty();
                continue;
            }
            Line::DocumentMark => break NESTED,
            _ if has_ended => break "a second document is not supported",
            _ if indent > previous_indent => break NESTED,
            Line::Bad(cause) => break cause,
            Line::Key(key) => (key, EMPTY, key),
            Line::Entry(Scalar { text: [], quote: None }, value) => (open_key, value, EMPTY),
            Line::Entry(key, value) => (key, value, EMPTY),
        };
        let (Some(key), Some(value)) = (key.decode(budget)?, value.decode(budget)?) else {
            break "bad escape in double quotes";
        };
        dict.insert(&key, value.into(), budget)?;
        (previous_indent, open_key) = (indent, next_key);
    };
    Err(Error::invalid("Invalid YAML at line {}: {}").cite_count(number).cite(cause.as_bytes()))
}

/// `onwards` is the line and all that follows it.
fn read_line<'a>(whole: &'a [u8], onwards: &'a [u8]) -> Line<'a> {
    let line = strip(whole);
    let head = before_comment(line);
    match line {
        _ if !skip(line, |byte| byte != b'\r').is_empty() => {
            return Line::Bad("lines end in CR alone; save it with LF or CRLF");
        }
        [] | [b'#', ..] => return Line::Nothing,
        _ if has_document_mark(line) => {
            return if strip(head).len() == 3 { Line::DocumentMark } else { Line::Bad(NO_ENTRY) };
        }
        [b'?', b' ', key @ ..] => return lone_quoted(key).map_or(Line::Bad(NESTED), Line::Key),
        [b'-' | b'?', after @ ..] if is_word_end(after) => return Line::Bad(NESTED),
        [b'[' | b'{', ..] => return Line::Bad(NESTED),
        _ => {}
    }
    let (key, after) = if let Some((key, after)) = quoted(line)
        && let [b':', after @ ..] = skip(after, is_blank)
    {
        (key, after)
    } else if let Some(colon) = key_colon(head).or(tight_colon(head))
        && let Some((key, [_, after @ ..])) = line.split_at_checked(colon)
        && lone_quoted(skip(onwards, is_space)).is_none()
    {
        let text = strip(key);
        if has_mark(text) {
            return Line::Bad(MARKED);
        }
        (Scalar { text, quote: None }, after)
    } else {
        return Line::Bad(NO_ENTRY);
    };
    if let [0xC2, 0xA0, ..] = after {
        return Line::Bad("a no-break space follows the colon");
    }
    let text = strip(after);
    if let Some(value) = lone_quoted(text) {
        return Line::Entry(key, value);
    }
    let start = skip(whole, is_space).len() - line.len() + text.len();
    if onwards.get(whole.len() - start..).and_then(lone_quoted).is_some() {
        return Line::Bad("quoted text must end on its line");
    }
    let text = match text {
        [b'#', after @ ..] if is_word_end(after) => &[],
        _ => strip(before_comment(text)),
    };
    match text {
        // One word, such as `#fff`, is text as in min 0.29.1.
        [b'#', ..] if !skip(text, |byte| !is_blank(byte)).is_empty() => {
            Line::Bad("put a space after the # of a comment, or text in quotes")
        }
        _ if has_mark(text) => Line::Bad(MARKED),
        _ if is_structure(text) => Line::Bad(NESTED),
        _ => Line::Entry(key, Scalar { text, quote: None }),
    }
}

fn has_document_mark(text: &[u8]) -> bool {
    matches!(text.split_first_chunk(), Some((b"---" | b"...", after)) if is_word_end(after))
}

/// Whether `text` starts with a tag or an anchor, or is an alias. `*.min` is none.
fn has_mark(text: &[u8]) -> bool {
    match text {
        [b'!', ..] => true,
        [b'&', name @ ..] => !is_word_end(name),
        [b'*', name @ ..] if !name.is_empty() => {
            skip(name, |byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-'))
                .is_empty()
        }
        _ => false,
    }
}

/// Whether `text` may start a block, a list or a map. `[wip] notes` and `> 5` cannot.
fn is_structure(text: &[u8]) -> bool {
    match text {
        [b'|' | b'>', options @ ..] => {
            let after = skip(options, |byte| matches!(byte, b'+' | b'-' | b'0'..=b'9'));
            matches!(after, [] | [b'#', ..])
        }
        [b'[', .., b']'] | [b'{', .., b'}'] => true,
        [b'[' | b'{', inside @ ..] => {
            let (mut depth, mut rest) = (1_usize, inside);
            while depth > 0 {
                match rest {
                    [] | [b'"' | b'\'', ..] => return true,
                    [b'[' | b'{', ..] => depth += 1,
                    [b']' | b'}', ..] => depth -= 1,
                    _ => {}
                }
                rest = rest.get(1..).unwrap_or_default();
            }
            matches!(rest, [b'#', ..])
        }
        _ => false,
    }
}

/// The quoted text that `text` starts with, if at most a comment follows on its last line.
fn lone_quoted(text: &[u8]) -> Option<Scalar<'_>> {
    let (scalar, after) = quoted(text)?;
    matches!(skip(after, is_blank), [] | [b'#' | b'\r' | b'\n', ..]).then_some(scalar)
}

/// The quoted text that `text` starts with, and what follows it.
fn quoted(text: &[u8]) -> Option<(Scalar<'_>, &[u8])> {
    let [quote @ (b'"' | b'\''), inside @ ..] = text else { return None };
    let mut rest = inside;
    loop {
        rest = match (quote, rest) {
            (b'"', [b'\\', _, after @ ..]) | (b'\'', [b'\'', b'\'', after @ ..]) => after,
            (_, [byte, after @ ..]) if byte == quote => {
                let text = inside.get(..inside.len() - rest.len())?;
                return Some((Scalar { text, quote: Some(*quote) }, after));
            }
            _ => rest.get(1..)?,
        };
    }
}

impl Scalar<'_> {
    /// The string that this stands for, or `None` if it has a bad escape.
    fn decode(&self, budget: &Budget) -> Result<Option<Str>> {
        let Some(quote) = self.quote else { return Str::new(self.text, budget).map(Some) };
        let mut bytes = budget.vec(self.text.len())?;
        let mut rest = self.text;
        while let [byte, after @ ..] = rest {
            rest = after;
            if (quote, *byte) == (b'"', b'\\') {
                let Some(code) = read_escape(&mut rest) else { return Ok(None) };
                push_code_point(code, &mut bytes, budget)?;
            } else {
                budget.push(&mut bytes, *byte)?;
                if *byte == quote {
                    rest = rest.get(1..).unwrap_or_default();
                }
            }
        }
        Ok(Some(bytes.into()))
    }
}

/// Steps over what follows a backslash, and gives its code point.
fn read_escape(rest: &mut &[u8]) -> Option<u32> {
    let (&letter, digits) = rest.split_first()?;
    *rest = digits;
    let length = match letter {
        b'x' => 2,
        b'u' => 4,
        b'U' => 8,
        b'\\' | b'"' | b'/' | b' ' | b'\t' => return Some(letter.into()),
        b'N' => return Some(0x85),
        b'_' => return Some(0xA0),
        b'L' => return Some(0x2028),
        b'P' => return Some(0x2029),
        b'0' => return Some(0),
        b'a' => return Some(0x07),
        b'v' => return Some(0x0B),
        b'e' => return Some(0x1B),
        _ => return control_byte(letter).map(u32::from),
    };
    let (code, count) = leading_hex(digits, length);
    *rest = digits.get(count..)?;
    let code = join_surrogates(code, rest);
    (count == length && code <= char::MAX.into() && !is_high_surrogate(code)).then_some(code)
}

fn to_yaml(vm: &Vm, args: Args<'_>) -> Result<Value> {
    let budget = vm.budget();
    let mut output = Vec::new();
    for (key, value) in vm.record(args.value(0))?.iter() {
        let Some(text) = value.as_str() else {
            return Err(Error::invalid("YAML values must be strings, but '{}' is of type {}")
                .cite(key)
                .cite_type(value));
        };
        if !output.is_empty() {
            budget.push(&mut output, b'\n')?;
        }
        let start = output.len();
        write_scalar(key, key.is_empty() || has_document_mark(key), &mut output, budget)?;
        if output.len() - start > LONGEST_KEY {
            output.truncate(start);
            budget.extend(&mut output, b"? ")?;
            write_scalar(key, true, &mut output, budget)?;
            budget.push(&mut output, b'\n')?;
        }
        budget.extend(&mut output, b": ")?;
        write_scalar(text, false, &mut output, budget)?;
    }
    // Only an empty last value leaves a space at the end.
    output.pop_if(|last| *last == b' ');
    Ok(Str::from(output).into())
}

fn write_scalar(
    mut text: &[u8],
    must_quote: bool,
    output: &mut Vec<u8>,
    budget: &Budget,
) -> Result<()> {
    budget.work(1 + text.len() / 8)?;
    if !must_quote && can_be_bare(text) {
        return budget.extend(output, text);
    }
    budget.push(output, b'"')?;
    while let Some((before, code, after)) = split_at_unprintable(text) {
        escape_into(before, output, budget)?;
        budget.extend(output, b"\\u")?;
        for place in (0..4).rev() {
            budget.push(output, b"0123456789ABCDEF"[usize::from(code >> (4 * place) & 15)])?;
        }
        text = after;
    }
    escape_into(text, output, budget)?;
    budget.push(output, b'"')
}

/// Whether every reader takes `text` without quotes as itself (YAML 1.2, 7.3.3).
fn can_be_bare(text: &[u8]) -> bool {
    let starts_well = match text {
        [b'-' | b'?', after @ ..] => !is_word_end(after),
        [first, ..] => !has_byte(b",[]{}#&*!|>'\"%@`", *first),
        [] => true,
    };
    starts_well
        && !may_be_typed(text)
        && strip(before_comment(text)).len() == text.len()
        && skip(text, |byte| byte >= b' ').is_empty()
        && key_colon(text).is_none()
        && split_at_unprintable(text).is_none()
        && encoding_fault(text).is_none()
}

/// Whether a reader of YAML 1.1 or 1.2 may give `text` a type. Plain numbers, `true` and `false`
/// do not count, because min 0.29.1 has no other way to write those types.
fn may_be_typed(text: &[u8]) -> bool {
    let unsigned = skip(text, |byte| matches!(byte, b'+' | b'-'));
    if let [b'0'..=b'9', ..] | [b'.', b'0'..=b'9' | b'_', ..] = unsigned {
        // Dates, times, other bases, exponents and grouped digits.
        return !skip(unsigned, |byte| matches!(byte, b'.' | b'0'..=b'9')).is_empty()
            && skip(text, |byte| has_byte(b"0123456789abcdefABCDEFoxtTZ+-.:_ ", byte)).is_empty();
    }
    let mut words: &[u8] = b"y n yes no on off true false null ~ .inf +.inf -.inf .nan = <<";
    while !words.is_empty() {
        let (word, rest) = cut(words, b' ');
        if word.eq_ignore_ascii_case(text) {
            return !matches!(text, b"true" | b"false");
        }
        words = rest;
    }
    false
}

/// Cuts `text` around its first character beyond JSON's escapes that YAML forbids, or that YAML 1.1
/// takes for a line break.
fn split_at_unprintable(text: &[u8]) -> Option<(&[u8], u16, &[u8])> {
    let mut rest = text;
    loop {
        let (code, after) = match rest {
            [code @ 0x7F, after @ ..] | [0xC2, code @ 0x80..=0x9F, after @ ..] => {
                (u16::from(*code), after)
            }
            [0xE2, 0x80, last @ (0xA8 | 0xA9), after @ ..] => (0x1F80 + u16::from(*last), after),
            [0xEF, 0xBB, 0xBF, after @ ..] => (0xFEFF, after),
            [0xEF, 0xBF, last @ (0xBE | 0xBF), after @ ..] => (0xFF40 + u16::from(*last), after),
            _ => {
                rest = rest.get(1..)?;
                continue;
            }
        };
        return Some((text.get(..text.len() - rest.len())?, code, after));
    }
}

/// Where the first `:` before a blank or the end is.
fn key_colon(text: &[u8]) -> Option<usize> {
    (0..text.len()).find(|&index| text[index] == b':' && is_word_end(&text[index + 1..]))
}

/// Where the colon of `key:value` is, which min 0.29.1 allows. A directive has none.
fn tight_colon(text: &[u8]) -> Option<usize> {
    text.iter().position(|&byte| byte == b':').filter(|_| !matches!(text, [b'%', ..]))
}

fn before_comment(text: &[u8]) -> &[u8] {
    let comment = text.windows(2).position(|pair| matches!(pair, [b' ' | b'\t', b'#']));
    comment.and_then(|start| text.get(..start)).unwrap_or(text)
}

fn is_blank(byte: u8) -> bool {
    byte == b' ' || byte == b'\t'
}

fn is_word_end(rest: &[u8]) -> bool {
    rest.first().is_none_or(|&byte| is_blank(byte))
}

fn skip(text: &[u8], accepts: fn(u8) -> bool) -> &[u8] {
    span(text, accepts).1
}

fn strip(mut text: &[u8]) -> &[u8] {
    while let [rest @ .., last] = text
        && is_space(*last)
    {
        text = rest;
    }
    skip(text, is_space)
}

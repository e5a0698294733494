//! YAML, as far as min knows it: one flat map of strings.
//!
//! A general YAML library would give other results, because here `12` and `true` are strings too.

use alloc::vec::Vec;

use crate::scan::{is_space, span};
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
             understood; lists, nested maps, blocks, anchors and tags are an error.",
        )
        .example(
            r#""port: 80 # default\nname: 'a: b'" from-yaml"#,
            r#"({"a: b" :name "80" :port})"#,
        ),
    Op::pure("to-yaml", "pairs -> string", to_yaml)
        .doc(
            "Writes a dictionary of strings as `key: value` lines, in key order. Text that would \
             not read back unchanged is put in quotes.",
        )
        .example(r#"{"80" :port} to-yaml"#, r#"("port: 80")"#),
];

const NESTED: &str = "nested YAML is not supported, only a flat map of strings";

enum Line<'a> {
    Nothing,
    /// `---` or `...`.
    DocumentMark,
    Entry(Scalar<'a>, Scalar<'a>),
    Bad(&'static str),
}

/// A key or value as written.
struct Scalar<'a> {
    /// Without the quotes, and not yet decoded.
    text: &'a [u8],
    quote: Option<u8>,
}

fn from_yaml(vm: &Vm, args: Args<'_>) -> Result<Value> {
    if let Some(cause) = encoding_fault(args.str(0)).or(line_end_fault(args.str(0))) {
        return Err(Error::invalid("Invalid YAML: {}").cite(cause.as_bytes()));
    }
    let budget = vm.budget();
    let mut dict = Dict::new();
    let (mut previous_indent, mut has_ended) = (usize::MAX, false);
    let lines = without_byte_order_mark(args.str(0)).split(|&byte| byte == b'\n');
    for (number, line) in (1_usize..).zip(lines) {
        budget.work(1 + line.len() / 8)?;
        let indent = line.len() - skip(line, is_blank).len();
        let cause = match read_line(line) {
            Line::Nothing => continue,
            Line::DocumentMark => {
                has_ended = !dict.is_empty();
                continue;
            }
            _ if has_ended => "a second document is not supported",
            _ if indent > previous_indent => NESTED,
            Line::Bad(cause) => cause,
            Line::Entry(key, value) => match (key.decode(budget)?, value.decode(budget)?) {
                (Some(key), Some(value)) => {
                    dict.insert(&key, value.into(), budget)?;
                    previous_indent = indent;
                    continue;
                }
                _ => "bad escape in double quotes",
            },
        };
        return Err(Error::invalid("Invalid YAML at line {}: {}")
            .cite_count(number)
            .cite(cause.as_bytes()));
    }
    Ok(dict.into())
}

/// Lines that end in CR alone would all be read as the value of the first.
fn line_end_fault(text: &[u8]) -> Option<&'static str> {
    let later_lines = skip(text, |byte| byte != b'\r');
    let is_cut_by_returns = later_lines.iter().any(|byte| matches!(byte, b':' | b'#'))
        && skip(text, |byte| byte != b'\n').is_empty();
    is_cut_by_returns.then_some("lines end in CR alone; save it with LF or CRLF")
}

fn read_line(line: &[u8]) -> Line<'_> {
    let line = strip(line);
    let head = before_comment(line);
    match (line, strip(head)) {
        ([] | [b'#', ..], _) => return Line::Nothing,
        (_, b"---" | b"...") => return Line::DocumentMark,
        ([b'[' | b'{', ..] | [b'-' | b'?'] | [b'-' | b'?', b' ' | b'\t', ..], _) => {
            return Line::Bad(NESTED);
        }
        _ => {}
    }
    let (key, rest) = if let Some((key, after)) = quoted(line)
        && let [b':', rest @ ..] = skip(after, is_blank)
    {
        (key, rest)
    } else if let Some(colon) = key_colon(head).or(head.iter().position(|&byte| byte == b':')) {
        (Scalar { text: strip(&line[..colon]), quote: None }, &line[colon + 1..])
    } else {
        return Line::Bad("expected `key: value`");
    };
    read_value(strip(rest)).map_or(Line::Bad(NESTED), |value| Line::Entry(key, value))
}

/// `None` if the text starts a structure, an anchor or a tag.
fn read_value(text: &[u8]) -> Option<Scalar<'_>> {
    if let Some((value, after)) = quoted(text)
        && strip(before_comment(after)).is_empty()
    {
        return Some(value);
    }
    let text = match text {
        [b'#'] | [b'#', b' ' | b'\t', ..] => &[],
        _ => strip(before_comment(text)),
    };
    let is_structure = match text {
        [b'[', .., b']'] | [b'{', .., b'}'] | [b'!', b'!', ..] => true,
        [b'|' | b'>', options @ ..] => {
            skip(options, |byte| matches!(byte, b'+' | b'-' | b'0'..=b'9')).is_empty()
        }
        [b'&', name @ ..] => {
            let after =
                skip(name, |byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-'));
            after.len() < name.len() && is_word_end(after)
        }
        _ => false,
    };
    (!is_structure).then_some(Scalar { text, quote: None })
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
        b'\\' | b'"' | b'/' | b' ' => return Some(letter.into()),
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
        let probe = Str::concat(key, b": v", budget)?;
        let key_reads_back = encoding_fault(&probe).is_none()
            && matches!(
                read_line(without_byte_order_mark(&probe)),
                Line::Entry(read, _) if *read.text == key[..]
            );
        write_scalar(key, key_reads_back, &mut output, budget)?;
        budget.extend(&mut output, b": ")?;
        let value_reads_back = read_value(strip(text)).is_some_and(|read| *read.text == text[..]);
        write_scalar(text, value_reads_back, &mut output, budget)?;
    }
    // Only an empty last value leaves a space at the end.
    output.pop_if(|last| *last == b' ');
    Ok(Str::from(output).into())
}

fn write_scalar(
    text: &[u8],
    reads_back: bool,
    output: &mut Vec<u8>,
    budget: &Budget,
) -> Result<()> {
    budget.work(1 + text.len() / 8)?;
    let has_control = text.iter().any(|&byte| byte < b' ' && byte != b'\t');
    let starts_quoted = matches!(text, [b'"' | b'\'', ..]);
    if reads_back && !has_control && !starts_quoted && key_colon(text).is_none() {
        return budget.extend(output, text);
    }
    budget.push(output, b'"')?;
    escape_into(text, output, budget)?;
    budget.push(output, b'"')
}

/// Where the first `:` before a blank or the end is.
fn key_colon(text: &[u8]) -> Option<usize> {
    (0..text.len()).find(|&index| text[index] == b':' && is_word_end(&text[index + 1..]))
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

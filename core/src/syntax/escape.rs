//! Backslash escapes: the parts that min source, JSON and YAML have in common.

use alloc::vec::Vec;

use crate::{Budget, Result};

/// The control byte that `\b`, `\t`, `\n`, `\f` or `\r` stands for.
pub(crate) fn control_byte(letter: u8) -> Option<u8> {
    match letter {
        b'b' => Some(0x08),
        b't' => Some(b'\t'),
        b'n' => Some(b'\n'),
        b'f' => Some(0x0C),
        b'r' => Some(b'\r'),
        _ => None,
    }
}

/// The value of at most `most` leading hex digits, and how many there are.
pub(crate) fn leading_hex(text: &[u8], most: usize) -> (u32, usize) {
    let digits = text.iter().take(most).map_while(|&byte| char::from(byte).to_digit(16));
    digits.fold((0, 0), |(value, count), digit| (value << 4 | digit, count + 1))
}

/// Whether `code` is the first half of a UTF-16 pair.
pub(crate) fn is_high_surrogate(code: u32) -> bool {
    (0xD800..0xDC00).contains(&code)
}

/// If `code` is a high surrogate and `rest` starts with the `\u` escape of a low one, steps over
/// that and gives their character. Otherwise gives `code`.
pub(crate) fn join_surrogates(code: u32, rest: &mut &[u8]) -> u32 {
    if is_high_surrogate(code)
        && let [b'\\', b'u', digits @ ..] = *rest
        && let (low @ 0xDC00..0xE000, _) = leading_hex(digits, 4)
    {
        *rest = digits.get(4..).unwrap_or_default();
        return 0x10000 + ((code - 0xD800) << 10) + (low - 0xDC00);
    }
    code
}

/// Adds a code point in UTF-8. Unlike a `char`, it may be a surrogate.
pub(crate) fn push_code_point(code: u32, output: &mut Vec<u8>, budget: &Budget) -> Result<()> {
    let (mark, tails) = match code {
        0..0x80 => (0, 0),
        0x80..0x800 => (0xC0, 1),
        0x800..0x10000 => (0xE0, 2),
        _ => (0xF0, 3),
    };
    budget.push(output, mark | (code >> (6 * tails)) as u8)?;
    (0..tails)
        .rev()
        .try_for_each(|tail| budget.push(output, 0x80 | (code >> (6 * tail)) as u8 & 0x3F))
}

/// The code point that follows a `\u`, and the text after it: up to four digits, or up to six in
/// braces. Without digits, as in `C:\users`, there is no escape.
fn code_point(text: &[u8]) -> Option<(u32, &[u8])> {
    let braced = text.strip_prefix(b"{");
    let digits = braced.unwrap_or(text);
    let (code, count) = leading_hex(digits, if braced.is_some() { 6 } else { 4 });
    let after = digits.get(count..).filter(|_| count > 0 && code <= 0x10_FFFF)?;
    Some((code, if braced.is_some() { after.strip_prefix(b"}")? } else { after }))
}

/// Adds the inside of a min string literal, with its escapes decoded.
pub(super) fn decode(mut rest: &[u8], output: &mut Vec<u8>, budget: &Budget) -> Result<()> {
    while let [byte, after @ ..] = rest {
        rest = after;
        let mut byte = *byte;
        if let (b'\\', [letter, after @ ..]) = (byte, rest) {
            if *letter == b'u'
                && let Some((code, after)) = code_point(after)
            {
                rest = after;
                push_code_point(join_surrogates(code, &mut rest), output, budget)?;
                continue;
            }
            let itself = matches!(letter, b'\\' | b'"' | b'\'' | b'/').then_some(*letter);
            if let Some(decoded) = itself.or(control_byte(*letter)) {
                (byte, rest) = (decoded, after);
            }
        }
        budget.push(output, byte)?;
    }
    Ok(())
}

/// Adds `text` as the operator `escape` gives it, which suits double quotes in JSON and YAML.
pub(crate) fn escape_into(mut text: &[u8], output: &mut Vec<u8>, budget: &Budget) -> Result<()> {
    budget.work(text.len() / 16)?;
    loop {
        let is_plain = |&&byte: &&u8| byte >= b' ' && byte != b'"' && byte != b'\\';
        let (plain, rest) = text.split_at(text.iter().take_while(is_plain).count());
        budget.extend(output, plain)?;
        let [byte, rest @ ..] = rest else { return Ok(()) };
        text = rest;
        let letter = match byte {
            0x08..=0x0D => b"btnufr"[usize::from(byte - 0x08)],
            b'"' | b'\\' => *byte,
            _ => b'u',
        };
        // min writes VT, and only VT, with a lower-case digit.
        let low_digit =
            if *byte == 0x0B { b'b' } else { b"0123456789ABCDEF"[usize::from(byte & 15)] };
        let escape = [b'\\', letter, b'0', b'0', b'0' + (byte >> 4), low_digit];
        budget.extend(output, if letter == b'u' { &escape } else { &escape[..2] })?;
    }
}

//! Text files that an editor has saved in a wide encoding.

use min_core::{Budget, Error, ErrorKind, Excerpt, Lexer, Result, Str, TokenKind};

/// The encoding that text seems to have, if it is a wide one that [`source_text`] cannot decode.
pub(super) fn wide_encoding(bytes: &[u8]) -> Option<&'static str> {
    match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => Some("UTF-32"),
        [0, 0, 0, 1..=255, ..] | [1..=255, 0, 0, 0, ..] => Some("UTF-32"),
        [0, 1..=255, 0, _, ..] | [1..=255, 0, _, 0, ..] => Some("UTF-16 without a byte order mark"),
        _ => None,
    }
}

/// The text in the bytes of the file `name`: UTF-16 with a byte order mark becomes UTF-8, other
/// wide encodings are refused, and anything else stays as it is.
pub fn source_text(bytes: Vec<u8>, name: &[u8], budget: &Budget) -> Result<Str> {
    // A program may also start with a string that holds a NUL.
    if let Some(encoding) = wide_encoding(&bytes)
        && Lexer::new(&bytes).any(|token| token.kind == TokenKind::Nul)
    {
        let name = Excerpt(name);
        let message = format_args!("'{name}' looks like {encoding}; save it as UTF-8");
        return Err(Error::formatted(ErrorKind::Syntax, message));
    }
    let (unit, body): (fn([u8; 2]) -> u16, _) = match &bytes[..] {
        [0xFF, 0xFE, body @ ..] => (u16::from_le_bytes, body),
        [0xFE, 0xFF, body @ ..] => (u16::from_be_bytes, body),
        _ => return Ok(bytes.into()),
    };
    let malformed = |text: &[u8]| {
        let (name, line) = (Excerpt(name), text.split(|&byte| byte == b'\n').count());
        let message = format_args!("'{name}' is marked as UTF-16, but line {line} is not");
        Error::formatted(ErrorKind::Syntax, message)
    };
    let (pairs, odd_byte) = body.as_chunks();
    let mut text = budget.vec(pairs.len())?;
    for character in char::decode_utf16(pairs.iter().copied().map(unit)) {
        let character = character.map_err(|_| malformed(&text))?;
        budget.extend(&mut text, character.encode_utf8(&mut [0; 4]).as_bytes())?;
    }
    if odd_byte.is_empty() { Ok(text.into()) } else { Err(malformed(&text)) }
}

//! What the spelling of a word tells.

use crate::scan::has_byte;

/// Whether programs may define this name.
pub(crate) fn is_user_name(name: &[u8]) -> bool {
    let may_follow = |byte: &u8| byte.is_ascii_alphanumeric() || has_byte(b"/!?+*._-", *byte);
    matches!(name, [b'A'..=b'Z' | b'a'..=b'z' | b'_', rest @ ..] if rest.iter().all(may_follow))
}

/// A word's sigil and the text after it, if the word can be read so.
pub(crate) fn split_sigil(word: &[u8]) -> Option<(&[u8], &[u8])> {
    let rest = word.get(1..).filter(|rest| !rest.is_empty())?;
    Some(match rest.iter().position(|&byte| byte == b'"') {
        Some(index) => {
            let text = &rest[index + 1..];
            (&word[..=index], text.strip_suffix(b"\"").unwrap_or(text))
        }
        None => (&word[..1], rest),
    })
}

/// Whether evaluating `name` may come to a built-in sigil.
pub(crate) fn looks_like_sigil(name: &[u8]) -> bool {
    match name {
        [] | [_] => false,
        [first, rest @ ..] => {
            !(first.is_ascii_alphanumeric() || *first == b'_') || rest.contains(&b'"')
        }
    }
}

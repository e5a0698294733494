//! Hints for characters that cannot be seen, or that pass for plain ones.

use min_core::{Token, TokenKind};

use super::Hint;
use crate::diagnostics::place::Place;

/// Cyrillic and Greek letters, each followed by the Latin one that it looks like.
const LETTERS: &str = "аaсcԁdеeһhіiјjоoрpԛqѕsԝwхxуyАAВBСCЕEНHІIЈJКKМMОOРPЅSТTХXУY\
    αaιiνvοoρpυuΑAΒBΕEΗHΙIΚKΜMΝNΟOΡPΤTΧXΥYΖZıiɡg";

/// What word processors and web pages put in place of plain text, and that text.
const SIGNS: &str = "×* ∗* ÷/ ⁄/ ∕/ ≤<= ≥>= ≠!= →-> ⇒=> ⟹==> …... ∶: ꞉: \u{37e}; ǃ! ∣| ˆ^ \
    ﬀff ﬁfi ﬂfl ﬃffi ﬄffl";

/// What a character that leaves no mark is, and its cure.
fn blank(character: char) -> Option<(&'static str, &'static str)> {
    Some(match u32::from(character) {
        0xA0 | 0x202F => ("a no-break space", "type a space in its place"),
        0x85 | 0x2028 | 0x2029 => ("a special line break", "type a plain one"),
        0x115F | 0x1160 | 0x1680 | 0x2000..=0x200A | 0x205F | 0x2800 | 0x3000 | 0x3164 | 0xFFA0 => {
            ("a special space", "type a plain one")
        }
        0xAD | 0x34F | 0x61C | 0x17B4 | 0x17B5 | 0x180B..=0x180F | 0x200B..=0x200F => INVISIBLE,
        0x202A..=0x202E | 0x2060..=0x206F | 0xFE00..=0xFE0F | 0xFEFF | 0xFFF9..=0xFFFB => INVISIBLE,
        0x1D173..=0x1D17A | 0xE0000..=0xE0FFF => INVISIBLE,
        _ if character.is_control() && !character.is_ascii_whitespace() => {
            ("a control character", "delete it")
        }
        _ => return None,
    })
}

const INVISIBLE: (&str, &str) = ("an invisible character", "delete it");

fn latin_twin(character: char) -> Option<char> {
    LETTERS.chars().skip_while(|&other| other != character).nth(1).filter(|_| !character.is_ascii())
}

/// What any misleading character is, and its cure.
fn misleading(character: char, is_latin_word: bool) -> Option<(&'static str, String)> {
    if let Some((what, cure)) = blank(character) {
        return Some((what, cure.into()));
    }
    let (what, plain) = match character {
        '“'..='‟' | '″' | '«' | '»' => ("a curly quote", "\"".into()),
        '‘'..='‛' | '′' | '´' | 'ʼ' => {
            return Some((
                "a curly quote",
                "type `'` before a name, or `\"` around a string".into(),
            ));
        }
        '\u{2010}'..='\u{2015}' | '\u{2212}' | '\u{fe58}' | '\u{fe63}' => ("a dash", "-".into()),
        '！'..='～' => {
            let narrow = u32::from(character) - u32::from('！') + u32::from('!');
            ("a full-width character", char::from_u32(narrow)?.into())
        }
        _ => match SIGNS.split(' ').find_map(|pair| pair.strip_prefix(character)) {
            Some(plain) => ("a typographic sign", String::from(plain)),
            None if is_latin_word => {
                ("a letter that only looks Latin", latin_twin(character)?.into())
            }
            None => return None,
        },
    };
    Some((what, format!("type `{plain}` in its place")))
}

/// Each character, and whether it is a lone byte, which is read as Windows-1252.
fn characters(text: &[u8]) -> impl Iterator<Item = (char, Option<u8>)> {
    text.utf8_chunks().flat_map(|chunk| {
        let legacy = chunk.invalid().iter().map(|&byte| {
            let character = match byte {
                0x91 | 0x92 => '’',
                0x93 | 0x94 => '”',
                0x96 | 0x97 => '–',
                0xA0 | 0xAD => char::from(byte),
                _ => char::REPLACEMENT_CHARACTER,
            };
            (character, Some(byte))
        });
        chunk.valid().chars().map(|character| (character, None)).chain(legacy)
    })
}

/// Names the first misleading character of `text`.
pub(super) fn pasted(text: &[u8]) -> Option<Hint> {
    let is_latin_word = characters(text).all(|(it, _)| it.is_ascii() || latin_twin(it).is_some());
    characters(text).find_map(|(character, byte)| {
        let (what, cure) = misleading(character, is_latin_word)?;
        let code = match byte {
            Some(byte) => format!("the byte 0x{byte:02X}"),
            None => format!("U+{:04X}", u32::from(character)),
        };
        Some(format!("this holds {what} ({code}), as pasted text often does: {cure}").into())
    })
}

/// A word without the quoted text that may end it, where any character is at home.
pub(super) fn unquoted(word: &[u8]) -> &[u8] {
    word.split(|&byte| byte == b'"').next().unwrap_or_default()
}

/// A blank that has joined two words into one, here or earlier in the line. For an error of
/// syntax, which shows only later, it may be in an earlier line.
pub(super) fn joined_words(place: &Place, is_syntax: bool) -> Option<Hint> {
    let has_blank = |word| characters(unquoted(word)).any(|(it, _)| blank(it).is_some());
    if has_blank(place.word()) {
        return pasted(unquoted(place.word()));
    }
    let is_near = |token: &&Token| {
        is_syntax || !place.text[token.range.start..place.range.start].contains(&b'\n')
    };
    let mut words = place.before.iter().take_while(is_near);
    let word = words.find(|it| it.kind == TokenKind::Symbol && has_blank(place.spelling(it)))?;
    Some(pasted(unquoted(place.spelling(word)))?.with(word.range.clone(), "in this word"))
}

//! Turns a terminal's bytes into keys: escape sequences, and characters of UTF-8.

use min_core::host::Key;

const ESCAPE: u8 = 0x1b;
const DELETE: u8 = 0x7f;

/// What a byte has completed.
pub(super) enum Stroke {
    Nothing,
    /// A character, in as many of the bytes as the number says.
    Text([u8; 4], usize),
    Key(Key),
    /// What no keyboard sends.
    Noise,
}

#[derive(Clone, Copy, Default)]
pub(super) enum Decoder {
    #[default]
    Ground,
    Escape,
    /// After `ESC [` or `ESC O`, with the number so far.
    Sequence(u8),
    /// The first bytes of a character, and their count.
    Character([u8; 4], u8),
}

impl Decoder {
    /// Whether a character has been started, and `byte` cannot be part of it.
    pub fn is_cut_short_by(self, byte: u8) -> bool {
        matches!(self, Decoder::Character(..)) && byte.is_ascii()
    }

    pub fn feed(&mut self, byte: u8) -> Stroke {
        match (core::mem::take(self), byte) {
            (_, ESCAPE) => *self = Decoder::Escape,
            (_, 1..=26) => return Stroke::Key(Key::Control(b'a' - 1 + byte)),
            (_, DELETE) => return Stroke::Key(Key::Control(b'h')),
            (_, ..b' ' | 0xf8..) => return Stroke::Noise,
            (Decoder::Escape, b'[' | b'O') => *self = Decoder::Sequence(0),
            (Decoder::Sequence(number), ..b'@') => {
                *self = Decoder::Sequence(number.saturating_mul(10).saturating_add(byte & 15));
            }
            (Decoder::Sequence(number), ..DELETE) => {
                return special_key(number, byte).map_or(Stroke::Nothing, Stroke::Key);
            }
            (Decoder::Character(bytes, count), 0x80..) => return self.add(bytes, count, byte),
            _ => return self.add([0; 4], 0, byte),
        }
        Stroke::Nothing
    }

    fn add(&mut self, mut bytes: [u8; 4], count: u8, byte: u8) -> Stroke {
        bytes[usize::from(count % 4)] = byte;
        let length = match bytes[0] {
            ..0x80 => 1,
            0xc2.. if count == 0 || is_continuation(byte) => bytes[0].leading_ones() as u8,
            _ => return Stroke::Noise,
        };
        if count + 1 >= length {
            return Stroke::Text(bytes, length.into());
        }
        *self = Decoder::Character(bytes, count + 1);
        Stroke::Nothing
    }
}

/// Whether the byte is a later one of its character.
pub(super) fn is_continuation(byte: u8) -> bool {
    byte & 0xc0 == 0x80
}

fn special_key(number: u8, last: u8) -> Option<Key> {
    Some(match (number, last) {
        (_, b'A') => Key::Up,
        (_, b'B') => Key::Down,
        (_, b'C') => Key::Right,
        (_, b'D') => Key::Left,
        (_, b'H') | (1 | 7, b'~') => Key::Home,
        (_, b'F') | (4 | 8, b'~') => Key::End,
        (2, b'~') => Key::Insert,
        (3, b'~') => Key::Delete,
        _ => return None,
    })
}

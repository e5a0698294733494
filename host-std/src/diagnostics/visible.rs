//! Showing the characters of a message that a terminal would hide or obey.

use std::fmt::{self, Write};

/// Passes text on with those characters as the escapes of a string. Tabs and line feeds stay.
pub(super) struct Visible<'a>(pub &'a mut dyn Write);

impl Write for Visible<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let mut start = 0;
        for (index, character) in text.char_indices().filter(|found| is_hidden(found.1)) {
            self.0.write_str(&text[start..index])?;
            match character {
                '\r' => self.0.write_str(r"\r")?,
                _ => write!(self.0, r"\u{:04x}", u32::from(character))?,
            }
            start = index + character.len_utf8();
        }
        self.0.write_str(&text[start..])
    }
}

pub(super) fn is_hidden(character: char) -> bool {
    match character {
        '\t' | '\n' => false,
        '\u{200b}' | '\u{2060}' | '\u{feff}' => true,
        // These turn the direction of writing.
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => true,
        _ => character.is_control(),
    }
}

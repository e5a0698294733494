//! A console of Windows takes only Unicode, but a script prints bytes, in pieces of any size.

pub struct ConsoleText {
    /// The start of a character that the next piece may complete.
    unfinished: Vec<u8>,
}

impl ConsoleText {
    pub const fn new() -> ConsoleText {
        ConsoleText { unfinished: Vec::new() }
    }

    /// The text of the next piece, with U+FFFD for what is not UTF-8.
    pub fn convert(&mut self, piece: &[u8]) -> String {
        let bytes = [&self.unfinished, piece].concat();
        let tail = bytes.utf8_chunks().last().map_or(&[][..], |chunk| chunk.invalid());
        let may_go_on = str::from_utf8(tail).is_err_and(|fault| fault.error_len().is_none());
        self.unfinished = if may_go_on { tail.into() } else { Vec::new() };
        String::from_utf8_lossy(&bytes[..bytes.len() - self.unfinished.len()]).into()
    }
}

#[cfg(test)]
mod tests {
    use super::ConsoleText;

    #[test]
    fn the_text_does_not_depend_on_the_pieces() {
        let bytes = b"caf\xe9! \xf0\x9f\x99\x82 \xff\xe2\x82.";
        for size in 1..=bytes.len() {
            let mut console = ConsoleText::new();
            let text: String = bytes.chunks(size).map(|piece| console.convert(piece)).collect();
            assert_eq!(text, "caf\u{fffd}! 🙂 \u{fffd}\u{fffd}.");
        }
    }
}

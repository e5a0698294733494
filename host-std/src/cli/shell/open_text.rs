//! What the lines typed so far have left open.

use min_core::{Lexer, TokenKind};

/// Follows brackets, strings and comments a line at a time, so that no line is read twice.
#[derive(Clone, Copy, Default)]
pub(super) struct OpenText {
    depth: usize,
    opening: &'static str,
}

impl OpenText {
    pub fn add_line(&mut self, line: &[u8]) {
        let text = [self.opening.as_bytes(), line].concat();
        self.opening = "";
        for token in Lexer::new(&text) {
            match token.kind {
                TokenKind::Open => self.depth += 1,
                TokenKind::Close => self.depth = self.depth.saturating_sub(1),
                TokenKind::UnclosedString => self.opening = "\"",
                TokenKind::UnclosedComment => self.opening = "/* ",
                _ => {}
            }
        }
    }

    pub fn is_open(self) -> bool {
        self.depth > 0 || !self.opening.is_empty()
    }

    /// What to put before the next line, for a lexer to start inside the open string or comment.
    pub fn opening(self) -> &'static str {
        self.opening
    }
}

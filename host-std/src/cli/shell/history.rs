//! `.min_history`: the last lines of the full shell, joined by LF.

use std::path::PathBuf;
use std::{fs, io};

use min_core::{Lexer, TokenKind};

use crate::cli::home::Home;
use crate::os::replace::replace;

pub(super) const MOST_LINES: usize = 256;

/// The shell works without a home, so failures to read or write are ignored.
pub(super) struct HistoryFile(Option<PathBuf>);

impl HistoryFile {
    pub fn in_home() -> HistoryFile {
        HistoryFile(Home::find().and_then(|home| home.history()))
    }

    /// The lines, oldest first.
    pub fn lines(&self) -> Vec<String> {
        let text = self.0.as_ref().and_then(|path| fs::read(path).ok()).unwrap_or_default();
        lines_of(&text).map(|line| String::from_utf8_lossy(line).into_owned()).collect()
    }

    /// The file is read afresh, which keeps what other shells have added.
    pub fn add(&self, text: &[u8]) {
        let Some(path) = &self.0 else { return };
        let old = match fs::read(path) {
            Err(cause) if cause.kind() != io::ErrorKind::NotFound => return,
            old => old.unwrap_or_default(),
        };
        let new = on_one_line(text);
        let lines: Vec<&[u8]> = lines_of(&old).chain(lines_of(&new)).collect();
        _ = replace(path, &lines[lines.len().saturating_sub(MOST_LINES)..].join(&b'\n'));
    }
}

fn lines_of(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let lines = text.split(|&byte| byte == b'\n');
    lines.map(|line| line.strip_suffix(b"\r").unwrap_or(line)).filter(|line| !is_blank(line))
}

pub(super) fn is_blank(line: &[u8]) -> bool {
    line.trim_ascii().is_empty()
}

/// The same code without line breaks, for which the file has no escape. Its comments have to go.
fn on_one_line(text: &[u8]) -> Vec<u8> {
    if !text.contains(&b'\n') {
        return text.to_vec();
    }
    let (mut line, mut end) = (Vec::new(), 0);
    for token in Lexer::new(text).filter(|token| token.kind != TokenKind::Comment) {
        if token.range.start > end && !line.is_empty() {
            line.push(b' ');
        }
        end = token.range.end;
        for &byte in &text[token.range] {
            match byte {
                b'\n' => line.extend(b"\\n"),
                _ => line.push(byte),
            }
        }
    }
    line
}

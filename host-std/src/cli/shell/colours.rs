//! Syntax colours.

use min_core::{Lexer, Token, TokenKind, Value, View, Vm};

pub(super) const FAINT: &str = "2";
const RED: &str = "31";
const GREEN: &str = "32";
const YELLOW: &str = "33";
const MAGENTA: &str = "35";
const CYAN: &str = "36";
const MATCHED: &str = "1;4";

pub(super) fn painted(text: &str, style: &str) -> String {
    format!("\x1b[{style}m{text}\x1b[0m")
}

/// `line` in colour, read as if it came after `opening`. A bracket at `cursor`, or else just before
/// it, is marked along with its partner.
pub(super) fn coloured(vm: &Vm, opening: &str, line: &str, cursor: Option<usize>) -> String {
    let text = [opening, line].concat();
    let tokens: Vec<Token> = Lexer::new(text.as_bytes()).collect();
    let pair = cursor.map(|cursor| cursor + opening.len()).and_then(|cursor| {
        pair_at(&tokens, cursor).or_else(|| pair_at(&tokens, cursor.checked_sub(1)?))
    });
    let (mut output, mut done) = (String::new(), opening.len());
    for Token { kind, range, .. } in tokens {
        let start = range.start.max(done);
        let (Some(gap), Some(word)) = (text.get(done..start), text.get(start..range.end)) else {
            continue;
        };
        let is_matched = pair.is_some_and(|pair| pair.contains(&start));
        if let Some(style) = if is_matched { Some(MATCHED) } else { style(vm, kind, word) } {
            output.extend([gap, &painted(word, style)]);
            done = range.end;
        }
    }
    output + &text[done..]
}

fn style(vm: &Vm, kind: TokenKind, word: &str) -> Option<&'static str> {
    match kind {
        TokenKind::Int | TokenKind::Float | TokenKind::Constant => Some(YELLOW),
        TokenKind::String | TokenKind::UnclosedString => Some(GREEN),
        TokenKind::Comment | TokenKind::UnclosedComment => Some(FAINT),
        TokenKind::BadNumber | TokenKind::Nul => Some(RED),
        TokenKind::Symbol if is_operator(vm, word) => Some(CYAN),
        TokenKind::Symbol if word.starts_with(|first: char| first.is_ascii_punctuation()) => {
            Some(MAGENTA)
        }
        _ => None,
    }
}

pub(super) fn is_operator(vm: &Vm, name: &str) -> bool {
    matches!(vm.lookup(name.as_bytes()).as_ref().map(Value::view), Some(View::Native))
}

/// The offsets of the two brackets of which one is at `offset`.
fn pair_at(tokens: &[Token], offset: usize) -> Option<[usize; 2]> {
    let mut open = Vec::new();
    tokens.iter().find_map(|token| match token.kind {
        TokenKind::Open => {
            open.push(token.range.start);
            None
        }
        TokenKind::Close => {
            Some([open.pop()?, token.range.start]).filter(|pair| pair.contains(&offset))
        }
        _ => None,
    })
}

//! Symbols: the words of a program, each with the place where it was written.

use alloc::rc::Rc;

use super::Str;

/// A word of a program. Evaluating it looks its name up.
#[derive(Clone)]
pub struct Symbol(Rc<Token>);

struct Token {
    name: Str,
    /// Line 0 marks an [inert](Symbol::inert) one. A field for that would cost a board 8 bytes.
    position: Option<Position>,
}

/// A place in source text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Position {
    /// The file's name, or a word such as `<eval>`.
    pub file: Str,
    /// The line, from 1.
    pub line: u32,
    /// The column of the token's last byte, from 1.
    pub column: u32,
    #[cfg(feature = "docs")]
    pub(crate) source: Str,
}

#[cfg(feature = "docs")]
impl Position {
    /// The whole text that was parsed, whatever has become of its file since.
    pub fn source(&self) -> &Str {
        &self.source
    }
}

impl Symbol {
    /// A symbol made at run time, which has no position.
    pub fn new(name: Str) -> Symbol {
        Symbol::with(name, None)
    }

    pub(crate) fn at(name: Str, position: Position) -> Symbol {
        Symbol::with(name, Some(position))
    }

    /// A symbol that only looks like one, for text that may have come from outside: evaluating it
    /// pushes that text, and it is stored as a string.
    pub(crate) fn inert(name: Str) -> Symbol {
        let nowhere = Position {
            file: name.clone(),
            line: 0,
            column: 0,
            #[cfg(feature = "docs")]
            source: name.clone(),
        };
        Symbol::at(name, nowhere)
    }

    fn with(name: Str, position: Option<Position>) -> Symbol {
        Symbol(Rc::new(Token { name, position }))
    }

    pub(crate) fn is_inert(&self) -> bool {
        self.0.position.as_ref().is_some_and(|position| position.line == 0)
    }

    /// The word as written, sigil included.
    #[inline]
    pub fn name(&self) -> &Str {
        &self.0.name
    }

    /// Where the word was written.
    pub fn position(&self) -> Option<&Position> {
        self.0.position.as_ref().filter(|_| !self.is_inert())
    }

    pub(crate) fn is(&self, other: &Symbol) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

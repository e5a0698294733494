//! What the editor asks for while a line is typed: completions, hints and colours.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};

use min_core::{Lexer, TokenKind, Vm};
use rustyline::completion::Completer;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::{Hint, Hinter};
use rustyline::validate::Validator;
use rustyline::{Context, Helper};

use super::colours::{FAINT, coloured, is_operator, painted};
use super::completion::candidates;
use super::keys::Keys;
use super::open_text::OpenText;
use crate::diagnostics::names::built_in;

/// Colours and hints redraw the line at every key, which a long paste cannot afford.
const LONGEST_ASSISTED_LINE: usize = 2000;

pub(super) struct Assistant {
    /// The shell's interpreter while a line is read, and an idle one otherwise.
    pub vm: Vm,
    pub open: OpenText,
    keys: Keys,
    /// The start of the text that Tab replaces, and the candidates that it goes round.
    round: RefCell<(usize, Vec<String>)>,
    is_line_done: Cell<bool>,
}

impl Assistant {
    pub fn new(keys: Keys) -> Assistant {
        Assistant {
            vm: Vm::lite_builder().build(),
            open: OpenText::default(),
            keys,
            round: RefCell::default(),
            is_line_done: Cell::new(false),
        }
    }
}

impl Helper for Assistant {}

impl Validator for Assistant {}

impl Completer for Assistant {
    type Candidate = String;

    /// Gives one candidate at a time: the editor's own round would pass through the typed word.
    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let (mut round, mut keys) = (self.round.borrow_mut(), self.keys.state());
        // After an only candidate, which may be a folder, Tab goes on from there.
        if keys.tabs_in_a_row <= 1 || round.1.len() <= 1 {
            *round = candidates(&self.vm, &line[..cursor]);
            keys.tabs_in_a_row = 1;
        }
        let turn = (keys.tabs_in_a_row - 1).checked_rem(round.1.len());
        Ok((round.0, turn.map(|turn| round.1[turn].clone()).into_iter().collect()))
    }
}

/// A hint that is only shown, and that no key inserts.
pub(super) struct Remark(String);

impl Hint for Remark {
    fn display(&self) -> &str {
        &self.0
    }

    fn completion(&self) -> Option<&str> {
        None
    }
}

impl Hinter for Assistant {
    type Hint = Remark;

    fn hint(&self, line: &str, cursor: usize, _: &Context) -> Option<Remark> {
        if cursor < line.len() || line.len() > LONGEST_ASSISTED_LINE {
            return None;
        }
        let text = [self.open.opening(), line].concat();
        let last = Lexer::new(text.as_bytes()).last()?;
        let name = text.get(last.range.start..)?;
        if last.kind != TokenKind::Symbol || !is_operator(&self.vm, name) {
            return None;
        }
        let operator = |name: &str| Some(built_in(&self.vm, name.as_bytes(), false)?.1);
        let op = operator(name)?;
        Some(Remark(match op.alias_of() {
            Some(name) => format!("  ; {name}: {}", operator(name)?.signature()),
            None => format!("  ; {}", op.signature()),
        }))
    }
}

impl Highlighter for Assistant {
    fn highlight<'l>(&self, line: &'l str, cursor: usize) -> Cow<'l, str> {
        if line.len() > LONGEST_ASSISTED_LINE {
            return line.into();
        }
        let cursor = (!self.is_line_done.get()).then_some(cursor);
        coloured(&self.vm, self.open.opening(), line, cursor).into()
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        painted(hint, FAINT).into()
    }

    fn highlight_char(&self, line: &str, _: usize, kind: CmdKind) -> bool {
        self.is_line_done.set(kind == CmdKind::ForcedRefresh);
        kind != CmdKind::ForcedRefresh && line.len() <= LONGEST_ASSISTED_LINE
    }
}

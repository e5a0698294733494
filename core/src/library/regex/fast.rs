//! The fast engine: regex-automata's `meta`, which picks among literal search, a lazy DFA and
//! bounded backtracking. It reads Rust's syntax, so the pattern is translated.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec;
use core::fmt::Write;

use regex_automata::Input;
use regex_automata::meta::{Cache, Config, Regex};
use regex_automata::util::syntax;

use super::Slot;
use super::pattern::{Reader, Repeat, Token};
use crate::{Budget, Result, Vm};

/// The engine allocates without asking, so it is used only when this much memory is free.
const ROOM_NEEDED: usize = 64 << 20;
/// Limits that keep it within that room, and its recursive compiler within the native stack.
const LARGEST_AUTOMATON: usize = 4 << 20;
const LONGEST_TRANSLATION: usize = 256 << 10;
const DEEPEST_GROUP: usize = 32;

/// A search cannot be stopped, and at worst takes each copy of each atom over each byte. This many
/// such visits take a few seconds.
const MOST_VISITS: usize = 1 << 28;
/// Nor does it tell how much work it did, which a step limit needs to know of a long search.
const MOST_UNCOUNTED_VISITS: usize = 1 << 16;

/// A compiled pattern. It is reached only through pointers that [`enable`] hands out, so that the
/// linker drops the engine's 400 KB from a program with lite interpreters alone.
pub(super) trait Engine {
    /// About how many bytes it holds.
    fn size(&self) -> usize;

    /// As [`Searcher::search`](super::search::Searcher::search); `None` if that has to do it.
    fn search(
        &mut self,
        subject: &[u8],
        from: usize,
        found: &mut [Slot],
        budget: &Budget,
    ) -> Result<Option<bool>>;
}

type Compiled = Result<Option<Box<dyn Engine>>>;

struct Compiler(fn(Reader<'_>, &Budget) -> Compiled);

/// Lets `vm` use this engine.
pub(crate) fn enable(vm: &Vm) {
    vm.set_state(Compiler(Meta::compile));
}

/// The engine, or none if the pattern is left to the compact one.
pub(super) fn compile(vm: &Vm, reader: Reader<'_>) -> Compiled {
    vm.state::<Compiler>().map_or(Ok(None), |compiler| compiler.0(reader, vm.budget()))
}

struct Meta {
    regex: Regex,
    cache: Cache,
    /// The atoms and groups of the pattern, with each repeat written out.
    atoms: usize,
}

impl Meta {
    fn compile(mut reader: Reader<'_>, budget: &Budget) -> Compiled {
        if budget.room() < ROOM_NEEDED {
            return Ok(None);
        }
        let mut translation = String::new();
        let (mut atoms, mut outer_atoms) = (0_usize, vec![]);
        while let Some(token) = reader.next_token(budget)? {
            let is_written = translate(&token, &mut translation).is_ok();
            if !is_written
                || reader.depth > DEEPEST_GROUP
                || translation.len() > LONGEST_TRANSLATION
            {
                return Ok(None);
            }
            let copies = |repeat: Repeat| repeat.most.unwrap_or(repeat.least).max(1) as usize;
            atoms = match token {
                Token::Bytes(_, repeat) => atoms.saturating_add(copies(repeat)),
                Token::Open(_) => {
                    outer_atoms.push(atoms);
                    1
                }
                Token::Close(repeat) => atoms
                    .saturating_mul(copies(repeat))
                    .saturating_add(outer_atoms.pop().unwrap_or(0)),
                _ => atoms.saturating_add(1),
            };
        }
        // Building takes far longer for each atom than a step does.
        budget.work(atoms.min(LARGEST_AUTOMATON / 64) * 64)?;
        let syntax = syntax::Config::new().unicode(false).utf8(false).crlf(true);
        let limit = budget.limits().regex_size.min(LARGEST_AUTOMATON);
        let regex = Regex::builder()
            .syntax(syntax.multi_line(reader.modifiers.is_multiline))
            .configure(Config::new().utf8_empty(false).nfa_size_limit(Some(limit)))
            .build(&translation);
        let Ok(regex) = regex else { return Ok(None) };
        Ok(Some(Box::new(Meta { cache: regex.create_cache(), regex, atoms })))
    }
}

impl Engine for Meta {
    fn size(&self) -> usize {
        self.regex.memory_usage() + self.cache.memory_usage()
    }

    fn search(
        &mut self,
        subject: &[u8],
        from: usize,
        found: &mut [Slot],
        budget: &Budget,
    ) -> Result<Option<bool>> {
        let visits = (subject.len() - from).saturating_mul(self.atoms);
        if visits > MOST_UNCOUNTED_VISITS {
            if visits > MOST_VISITS || budget.limits().steps < u64::MAX {
                return Ok(None);
            }
            budget.check_stop()?;
        }
        let input = Input::new(subject).span(from..subject.len());
        let end = if found.is_empty() {
            let input = input.earliest(true);
            self.regex.search_half_with(&mut self.cache, &input).map(|found| found.offset())
        } else {
            // Groups under `{0}` are dropped, and the engine wants no slots for them.
            let known = found.len().min(self.regex.group_info().slot_len());
            let pattern =
                self.regex.search_slots_with(&mut self.cache, &input, &mut found[..known]);
            pattern.and(found[1]).map(|end| end.get())
        };
        budget.work((end.unwrap_or(subject.len()) - from) / 8)?;
        Ok(Some(end.is_some()))
    }
}

fn translate(token: &Token, text: &mut String) -> core::fmt::Result {
    match token {
        Token::Bytes(set, repeat) => {
            text.push('[');
            if set.ranges().next().is_none() {
                text.push_str(r"^\x00-\xFF");
            }
            for (first, last) in set.ranges() {
                write!(text, r"\x{first:02X}-\x{last:02X}")?;
            }
            text.push(']');
            translate_repeat(*repeat, text)
        }
        // The repeat goes between the two closing brackets, so that the whole run is captured.
        Token::Open(Some(_)) => text.write_str("((?:"),
        Token::Open(None) => text.write_str("(?:(?:"),
        Token::Close(repeat) => {
            text.push(')');
            translate_repeat(*repeat, text)?;
            text.write_char(')')
        }
        Token::Or => text.write_char('|'),
        Token::Start => text.write_char('^'),
        Token::End => text.write_char('$'),
    }
}

fn translate_repeat(repeat: Repeat, text: &mut String) -> core::fmt::Result {
    let (least, laziness) = (repeat.least, if repeat.is_lazy { "?" } else { "" });
    match repeat.most {
        _ if repeat == Repeat::ONCE => Ok(()),
        Some(most) => write!(text, "{{{least},{most}}}{laziness}"),
        None => write!(text, "{{{least},}}{laziness}"),
    }
}

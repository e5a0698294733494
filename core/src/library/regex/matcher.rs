//! Compiled patterns, and the cache that keeps the recent ones.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::cell::Cell;
use core::ops::Range;

use super::pattern::{MOST_GROUPS, Modifiers, Reader};
use super::search::Searcher;
use super::{Slot, compact};
use crate::{Budget, Result, Str, Value, Vm};

/// A compiled pattern, with the groups of its last search.
pub(super) struct Matcher {
    pattern: Str,
    modifiers: Modifiers,
    #[cfg(feature = "speed")]
    fast: Option<Box<dyn super::fast::Engine>>,
    /// Compiled for the first search that the fast engine does not take.
    compact: Option<Searcher>,
    /// The capturing groups, the whole match included.
    pub groups: usize,
    /// Where each group starts and ends.
    slots: [Slot; 2 * (MOST_GROUPS + 1)],
}

impl Matcher {
    fn new(vm: &Vm, pattern: &[u8], modifiers: Modifiers) -> Result<Box<Matcher>> {
        let (reader, budget) = (Reader::new(pattern, modifiers), vm.budget());
        let mut checker = reader;
        while checker.next_token(budget)?.is_some() {}
        budget.allocate(size_of::<Matcher>())?;
        Ok(Box::new(Matcher {
            pattern: Str::new(pattern, budget)?,
            modifiers,
            #[cfg(feature = "speed")]
            fast: super::fast::compile(vm, reader)?,
            compact: None,
            groups: checker.groups + 1,
            slots: [None; _],
        }))
    }

    pub fn is_match(&mut self, subject: &[u8], budget: &Budget) -> Result<bool> {
        self.search(subject, 0, 0, budget)
    }

    /// The first match that starts at or after `from`. Only the first `groups` groups are noted,
    /// since the match alone is found much faster.
    pub fn find(
        &mut self,
        subject: &[u8],
        from: usize,
        groups: usize,
        budget: &Budget,
    ) -> Result<Option<Range<usize>>> {
        if !self.search(subject, from, groups.min(self.groups), budget)? {
            self.slots.fill(None);
        }
        Ok(self.span(0))
    }

    fn search(
        &mut self,
        subject: &[u8],
        from: usize,
        groups: usize,
        budget: &Budget,
    ) -> Result<bool> {
        let slots = &mut self.slots[..2 * groups];
        slots.fill(None);
        #[cfg(feature = "speed")]
        if let Some(fast) = &mut self.fast
            && let Some(is_found) = fast.search(subject, from, slots, budget)?
        {
            return Ok(is_found);
        }
        let compact = match &mut self.compact {
            Some(compact) => compact,
            none => {
                none.insert(compact::compile(Reader::new(&self.pattern, self.modifiers), budget)?)
            }
        };
        compact.search(subject, from, slots, budget)
    }

    fn span(&self, group: usize) -> Option<Range<usize>> {
        let [start, end] = *self.slots.as_chunks().0.get(group)?;
        Some(start?.get()..end?.get())
    }

    /// What a group took in the last `find`; nothing if it took no part.
    pub fn group<'a>(&self, subject: &'a [u8], group: usize) -> &'a [u8] {
        self.span(group).and_then(|span| subject.get(span)).unwrap_or_default()
    }

    /// About how many bytes it holds, with all that its searches have cached.
    fn current_size(&self) -> usize {
        let size = self.pattern.len() + self.compact.as_ref().map_or(0, Searcher::size);
        #[cfg(feature = "speed")]
        let size = size + self.fast.as_ref().map_or(0, |fast| fast.size());
        size
    }
}

/// The recently compiled patterns, oldest first. They are boxed so that the list stays small.
#[derive(Default)]
#[expect(clippy::vec_box)]
struct Recent(Cell<Vec<Box<Matcher>>>);

/// Runs `action` with the compiled form of `pattern`.
pub(super) fn with_matcher(
    vm: &Vm,
    pattern: &[u8],
    modifiers: Modifiers,
    action: &mut dyn FnMut(&mut Matcher) -> Result<Value>,
) -> Result<Value> {
    let (recent, budget) = (vm.state_or_default::<Recent>(), vm.budget());
    // After an error the cache is dropped with this, which helps when memory is short.
    let mut matchers = recent.0.take();
    let is_wanted = |known: &Matcher| known.modifiers == modifiers && known.pattern[..] == *pattern;
    let index = match matchers.iter().rposition(|known| is_wanted(known)) {
        Some(index) => index,
        None => {
            make_room(&mut matchers, budget);
            budget.push(&mut matchers, Matcher::new(vm, pattern, modifiers)?)?;
            matchers.len() - 1
        }
    };
    let result = action(&mut matchers[index])?;
    recent.0.set(matchers);
    Ok(result)
}

/// Forgets the oldest patterns, until the rest take only a modest part of the memory.
#[expect(clippy::vec_box)]
fn make_room(matchers: &mut Vec<Box<Matcher>>, budget: &Budget) {
    const MOST_KEPT: usize = 256;
    let allowed = budget.limits().regex_size.min(budget.room() / 4);
    let mut total: usize = matchers.iter().map(|matcher| matcher.current_size()).sum();
    while total > allowed || matchers.len() >= MOST_KEPT {
        total -= matchers.remove(0).current_size();
    }
}

//! Compiled patterns, and the cache that keeps the recent ones.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::cell::Cell;
use core::ops::Range;

use regex_automata::Input;
#[cfg(feature = "speed")]
use regex_automata::meta;
use regex_automata::nfa::thompson::pikevm;

use super::pattern::{MOST_GROUPS, Modifiers, Reader};
use super::{Slot, compact};
use crate::{Budget, Result, Str, Value, Vm};

#[cfg_attr(feature = "speed", expect(clippy::large_enum_variant, reason = "a matcher is boxed"))]
enum Engine {
    Compact(pikevm::PikeVM, pikevm::Cache),
    #[cfg(feature = "speed")]
    Fast(meta::Regex, meta::Cache),
}

/// A compiled pattern, with the groups of its last search.
pub(super) struct Matcher {
    pattern: Str,
    modifiers: Modifiers,
    engine: Engine,
    /// About how many bytes it takes.
    size: usize,
    /// The capturing groups, the whole match included.
    pub groups: usize,
    /// Where each group starts and ends.
    slots: [Slot; 2 * (MOST_GROUPS + 1)],
}

impl Matcher {
    fn new(pattern: &[u8], modifiers: Modifiers, budget: &Budget) -> Result<Box<Matcher>> {
        let reader = Reader::new(pattern, modifiers);
        let mut checker = reader;
        while checker.next_token(budget)?.is_some() {}
        let (engine, size) = Engine::new(reader, budget)?;
        let (pattern, groups) = (Str::new(pattern, budget)?, checker.groups + 1);
        let size = size.saturating_add(pattern.len());
        budget.allocate(size_of::<Matcher>())?;
        Ok(Box::new(Matcher { pattern, modifiers, engine, size, groups, slots: [None; _] }))
    }

    /// Counts the work of searching `subject`, which cannot be stopped once it has begun.
    pub fn charge(&self, subject: &[u8], budget: &Budget) -> Result<()> {
        budget.work(match &self.engine {
            Engine::Compact(engine, _) => {
                subject.len().saturating_mul(1 + engine.get_nfa().states().len() / 32)
            }
            #[cfg(feature = "speed")]
            Engine::Fast(..) => subject.len().saturating_mul(1 + self.size / 4096) / 8,
        })
    }

    pub fn is_match(&mut self, subject: &[u8]) -> bool {
        let input = Input::new(subject).earliest(true);
        match &mut self.engine {
            Engine::Compact(engine, cache) => engine.search_slots(cache, &input, &mut []).is_some(),
            #[cfg(feature = "speed")]
            Engine::Fast(engine, cache) => engine.search_half_with(cache, &input).is_some(),
        }
    }

    /// The first match that starts at or after `from`. Only the first `groups` groups are noted,
    /// since the match alone is found much faster.
    pub fn find(&mut self, subject: &[u8], from: usize, groups: usize) -> Option<Range<usize>> {
        let input = Input::new(subject).span(from..subject.len());
        let slots = &mut self.slots[..2 * groups.min(self.groups)];
        slots.fill(None);
        let found = match &mut self.engine {
            Engine::Compact(engine, cache) => engine.search_slots(cache, &input, slots),
            #[cfg(feature = "speed")]
            Engine::Fast(engine, cache) => {
                // Groups under `{0}` are dropped, and the engine wants no slots for them.
                let known = slots.len().min(engine.group_info().slot_len());
                engine.search_slots_with(cache, &input, &mut slots[..known])
            }
        };
        if found.is_none() {
            slots.fill(None);
        }
        self.span(0)
    }

    fn span(&self, group: usize) -> Option<Range<usize>> {
        let [start, end] = *self.slots.as_chunks().0.get(group)?;
        Some(start?.get()..end?.get())
    }

    /// What a group took in the last `find`; nothing if it took no part.
    pub fn group<'a>(&self, subject: &'a [u8], group: usize) -> &'a [u8] {
        self.span(group).and_then(|span| subject.get(span)).unwrap_or_default()
    }

    /// Its size with all that its searches have cached.
    fn current_size(&self) -> usize {
        match &self.engine {
            Engine::Compact(..) => self.size,
            #[cfg(feature = "speed")]
            Engine::Fast(_, cache) => self.size + cache.memory_usage(),
        }
    }
}

impl Engine {
    fn new(reader: Reader<'_>, budget: &Budget) -> Result<(Engine, usize)> {
        #[cfg(feature = "speed")]
        if let Some(engine) = super::fast::compile(reader, budget)? {
            let (cache, size) = (engine.create_cache(), engine.memory_usage());
            return Ok((Engine::Fast(engine, cache), size));
        }
        let (engine, cache, size) = compact::compile(reader, budget)?;
        Ok((Engine::Compact(engine, cache), size))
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
    // If compiling fails, the cache is dropped with this, which helps when memory is short.
    let mut matchers = recent.0.take();
    let is_wanted = |known: &Matcher| known.modifiers == modifiers && known.pattern[..] == *pattern;
    let index = match matchers.iter().rposition(|known| is_wanted(known)) {
        Some(index) => index,
        None => {
            make_room(&mut matchers, budget);
            budget.push(&mut matchers, Matcher::new(pattern, modifiers, budget)?)?;
            matchers.len() - 1
        }
    };
    let result = action(&mut matchers[index]);
    recent.0.set(matchers);
    result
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

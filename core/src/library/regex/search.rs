//! Running the compact engine's automaton: all its threads in step, one byte at a time.
//!
//! regex-automata's PikeVM does the same, but it cannot be stopped and it allocates without asking.

use alloc::vec::Vec;
use core::mem::{swap, take};

use regex_automata::nfa::thompson::{NFA, State};
use regex_automata::util::look::Look;
use regex_automata::util::primitives::StateID;

use super::Slot;
use super::pattern::ByteSet;
use crate::{Budget, Result};

/// The states that wait for the next byte, the preferred one first, and the groups of each.
#[derive(Default)]
struct Threads {
    states: Vec<StateID>,
    slots: Vec<Slot>,
}

enum Pending {
    Visit(StateID),
    /// Undoes a capture, before an alternative that does not pass through it.
    Restore(usize, Slot),
}

/// An automaton, with the working memory of its searches.
pub(super) struct Searcher {
    automaton: NFA,
    /// The bytes that a match can start with, unless it can be empty.
    first_bytes: Option<ByteSet>,
    /// The last round in which each state was reached. Only the first thread to reach it counts.
    reached: Vec<u64>,
    round: u64,
    pending: Vec<Pending>,
    /// The groups of the thread that is being followed.
    slots: Vec<Slot>,
    upcoming: Threads,
    spare: Threads,
}

impl Searcher {
    pub fn new(automaton: NFA, budget: &Budget) -> Result<Searcher> {
        let mut reached = budget.vec(automaton.states().len())?;
        reached.resize(automaton.states().len(), 0);
        let (pending, slots, upcoming, spare) = Default::default();
        let (first_bytes, round) = (None, 1);
        let mut searcher =
            Searcher { automaton, first_bytes, reached, round, pending, slots, upcoming, spare };
        searcher.follow(searcher.automaton.start_anchored(), None, 0, budget)?;
        let mut first_bytes = ByteSet::default();
        for &state in &searcher.upcoming.states {
            let state = searcher.automaton.state(state);
            if let State::Match { .. } = state {
                return Ok(searcher);
            }
            budget.work(32)?;
            let bytes = (0..=u8::MAX).filter(|byte| after(state, *byte).is_some());
            bytes.for_each(|byte| first_bytes.add(byte));
        }
        searcher.first_bytes = Some(first_bytes);
        Ok(searcher)
    }

    /// About how many bytes it holds.
    pub fn size(&self) -> usize {
        let slots = self.upcoming.slots.capacity() + self.spare.slots.capacity();
        self.automaton.memory_usage() + 32 * self.reached.len() + slots * size_of::<Slot>()
    }

    /// Whether there is a match at or after `from`. The groups of the first go to `found`.
    pub fn search(
        &mut self,
        subject: &[u8],
        from: usize,
        found: &mut [Slot],
        budget: &Budget,
    ) -> Result<bool> {
        let width = found.len();
        self.slots.clear();
        budget.reserve(&mut self.slots, width)?;
        self.slots.resize(width, None);
        self.pending.clear();
        let mut current = take(&mut self.spare);
        self.start_round(&mut current);
        let (mut at, mut is_found) = (from, false);
        while at <= subject.len() && !(is_found && self.upcoming.states.is_empty()) {
            if !is_found {
                if self.upcoming.states.is_empty() {
                    at += self.bytes_to_skip(&subject[at..], budget)?;
                    self.round += 1;
                }
                self.slots.fill(None);
                self.follow(self.automaton.start_anchored(), Some(subject), at, budget)?;
            }
            self.start_round(&mut current);
            for (index, &state) in current.states.iter().enumerate() {
                let slots = &current.slots[index * width..][..width];
                let state = self.automaton.state(state);
                if let State::Match { .. } = state {
                    // The threads after this one are less preferred, and end here.
                    found.copy_from_slice(slots);
                    is_found = true;
                    break;
                }
                if let Some(next) = subject.get(at).and_then(|byte| after(state, *byte)) {
                    self.slots.copy_from_slice(slots);
                    self.follow(next, Some(subject), at + 1, budget)?;
                }
            }
            if is_found && width == 0 {
                break;
            }
            at += 1;
        }
        self.spare = current;
        Ok(is_found)
    }

    /// Makes the upcoming threads the `current` ones.
    fn start_round(&mut self, current: &mut Threads) {
        swap(current, &mut self.upcoming);
        self.upcoming.states.clear();
        self.upcoming.slots.clear();
        self.round += 1;
    }

    fn bytes_to_skip(&self, rest: &[u8], budget: &Budget) -> Result<usize> {
        let Some(first_bytes) = &self.first_bytes else { return Ok(0) };
        let count = rest.iter().take_while(|byte| !first_bytes.has(**byte)).count();
        budget.work(count / 16).map(|()| count)
    }

    /// Adds the threads that `start` leads to without taking a byte. With no subject, every anchor
    /// lets them pass.
    fn follow(
        &mut self,
        start: StateID,
        subject: Option<&[u8]>,
        at: usize,
        budget: &Budget,
    ) -> Result<()> {
        let (mut next, mut visits) = (Some(start), 0);
        loop {
            let id = match next.take().map(Pending::Visit).or_else(|| self.pending.pop()) {
                None => return budget.work(1 + visits / 2),
                Some(Pending::Visit(id)) => id,
                Some(Pending::Restore(index, slot)) => {
                    self.slots[index] = slot;
                    continue;
                }
            };
            visits += 1;
            if core::mem::replace(&mut self.reached[id.as_usize()], self.round) == self.round {
                continue;
            }
            match self.automaton.state(id) {
                State::Fail => {}
                State::Look { look, next: behind } => {
                    next = subject.is_none_or(|text| holds(*look, text, at)).then_some(*behind);
                }
                State::BinaryUnion { alt1, alt2 } => {
                    budget.push(&mut self.pending, Pending::Visit(*alt2))?;
                    next = Some(*alt1);
                }
                State::Union { alternates } => {
                    budget.reserve(&mut self.pending, alternates.len())?;
                    self.pending.extend(alternates.iter().rev().copied().map(Pending::Visit));
                }
                State::Capture { next: behind, slot, .. } => {
                    let index = slot.as_usize();
                    if let Some(slot) = self.slots.get_mut(index) {
                        budget.push(&mut self.pending, Pending::Restore(index, *slot))?;
                        *slot = regex_automata::util::primitives::NonMaxUsize::new(at);
                    }
                    next = Some(*behind);
                }
                _ => {
                    budget.push(&mut self.upcoming.states, id)?;
                    budget.reserve(&mut self.upcoming.slots, self.slots.len())?;
                    self.upcoming.slots.extend_from_slice(&self.slots);
                }
            }
        }
    }
}

/// Where `byte` leads from `state`.
fn after(state: &State, byte: u8) -> Option<StateID> {
    match state {
        State::ByteRange { trans } => trans.matches_byte(byte).then_some(trans.next),
        State::Sparse(transitions) => transitions.matches_byte(byte),
        _ => None,
    }
}

/// Whether an anchor holds at `at`. No line starts or ends between a CR and its LF.
fn holds(anchor: Look, subject: &[u8], at: usize) -> bool {
    let (before, behind) = (subject.get(at.wrapping_sub(1)), subject.get(at));
    let is_break = |byte: Option<&u8>| {
        matches!(byte, None | Some(b'\n' | b'\r'))
            && (before, behind) != (Some(&b'\r'), Some(&b'\n'))
    };
    match anchor {
        Look::Start => before.is_none(),
        Look::End => behind.is_none(),
        Look::StartCRLF => is_break(before),
        _ => is_break(behind),
    }
}

//! The compact engine: an automaton of regex-automata, which is assembled here and run by `search`.
//!
//! The crate's own compiler recurses over the pattern, which a board's native stack cannot afford,
//! and together with its parser it takes most of the crate's flash.

use alloc::vec::Vec;

use regex_automata::nfa::thompson::{BuildError, Builder, NFA, Transition};
use regex_automata::util::look::Look;
use regex_automata::util::primitives::StateID;

use super::pattern::{ByteSet, Reader, Repeat, Token};
use super::search::Searcher;
use crate::{Budget, Error, Result};

pub(super) fn compile(reader: Reader<'_>, budget: &Budget) -> Result<Searcher> {
    // The builder allocates without asking: spare capacity, then a second copy of each state.
    const PEAK_FACTOR: usize = 6;
    const FIXED_BYTES: usize = 2048;
    budget.allocate(FIXED_BYTES)?;
    let allowed = budget.limits().regex_size.saturating_mul(PEAK_FACTOR);
    let peak = in_one_piece(budget.room().min(allowed));
    match assemble(reader, budget, peak / PEAK_FACTOR) {
        Ok(automaton) => Searcher::new(automaton, budget),
        Err(Failure::TooLarge) if peak < allowed => Err(budget.exhausted()),
        Err(Failure::TooLarge) => Err(reader.too_large()),
        Err(Failure::Other(error)) => Err(error),
    }
}

/// `bytes`, or about as many of them as the allocator has in one block. The crate cannot take a
/// refusal, which a fragmented heap gives even within the budget.
fn in_one_piece(mut bytes: usize) -> usize {
    loop {
        let mut trial = Vec::<u8>::new();
        if trial.try_reserve_exact(bytes).is_ok() {
            // An allocation that nothing uses could be optimised away.
            core::hint::black_box(trial);
            return bytes;
        }
        bytes -= bytes.div_ceil(4);
    }
}

enum Failure {
    TooLarge,
    Other(Error),
}

impl From<BuildError> for Failure {
    fn from(_: BuildError) -> Failure {
        Failure::TooLarge
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        Failure::Other(error)
    }
}

type Built<T> = core::result::Result<T, Failure>;

/// A part of the automaton whose last state leads nowhere yet.
#[derive(Clone, Copy)]
struct Fragment {
    start: StateID,
    end: StateID,
    can_be_empty: bool,
}

/// The copies of an atom that a repeat has needed so far.
struct Run {
    copies: u32,
    /// The state that the next copy follows.
    tail: StateID,
    exit: StateID,
}

/// A group whose `)` has not been reached, or the whole pattern.
struct Group<'a> {
    /// Just after the `(`: each copy of a repeated group is read from here anew.
    body: Reader<'a>,
    number: Option<u32>,
    run: Run,
    /// The fork and the join of the copy in progress. Each patch of the fork adds an alternative.
    choice: Fragment,
    /// Whether the alternative in progress can match without taking a byte.
    branch_can_be_empty: bool,
}

fn assemble(mut reader: Reader<'_>, budget: &Budget, limit: usize) -> Built<NFA> {
    let mut states = States(Builder::new());
    states.0.set_size_limit(Some(limit))?;
    states.0.start_pattern()?;
    let start = states.0.add_empty()?;
    let mut group = states.open(start, reader, Some(0))?;
    let mut outer_groups = Vec::new();
    let mut tail = group.choice.start;
    while let Some(token) = reader.next_token(budget)? {
        match token {
            Token::Bytes(set, repeat) => {
                tail = states.repeated_set(tail, &set, repeat, budget)?;
                group.branch_can_be_empty &= repeat.least == 0;
            }
            Token::Start | Token::End => {
                let look = match (token, reader.modifiers.is_multiline) {
                    (Token::Start, false) => Look::Start,
                    (Token::Start, true) => Look::StartCRLF,
                    (_, false) => Look::End,
                    (_, true) => Look::EndCRLF,
                };
                let look = states.0.add_look(StateID::ZERO, look)?;
                tail = states.follow(tail, look)?;
            }
            Token::Or => {
                states.end_branch(&mut group, tail)?;
                tail = group.choice.start;
            }
            Token::Open(number) => {
                let inner = states.open(tail, reader, number)?;
                budget.push(&mut outer_groups, core::mem::replace(&mut group, inner))?;
                tail = group.choice.start;
            }
            Token::Close(repeat) => {
                states.end_branch(&mut group, tail)?;
                if states.add_copy(&mut group.run, group.choice, repeat)? {
                    (reader, group.choice) = (group.body, states.choice()?);
                    tail = group.choice.start;
                } else {
                    tail = states.close(&group)?;
                    let can_be_empty = group.choice.can_be_empty || repeat.least == 0;
                    group = outer_groups.pop().unwrap_or(group);
                    group.branch_can_be_empty &= can_be_empty;
                }
            }
        }
    }
    states.end_branch(&mut group, tail)?;
    states.add_copy(&mut group.run, group.choice, Repeat::ONCE)?;
    let end = states.close(&group)?;
    states.finish(start, end)
}

struct States(Builder);

impl States {
    /// Puts `next` after `tail`, and gives it as the new tail.
    fn follow(&mut self, tail: StateID, next: StateID) -> Built<StateID> {
        self.0.patch(tail, next)?;
        Ok(next)
    }

    /// A state that takes no byte and leads to whatever it is patched with.
    fn junction(&mut self) -> Built<StateID> {
        const MOST_MERGED: usize = 2048;
        let junction = self.0.add_union(Vec::new())?;
        // The builder merges away states with one exit, in time quadratic in the length of a chain
        // of them. In a large automaton, a second exit that leads nowhere prevents that.
        if junction.as_usize() > MOST_MERGED {
            let dead_end = self.0.add_fail()?;
            self.0.patch(junction, dead_end)?;
        }
        Ok(junction)
    }

    fn choice(&mut self) -> Built<Fragment> {
        Ok(Fragment { start: self.junction()?, end: self.junction()?, can_be_empty: false })
    }

    fn run(&mut self, tail: StateID) -> Built<Run> {
        Ok(Run { copies: 0, tail, exit: self.junction()? })
    }

    /// A group captures around its whole run, not around each copy.
    fn open<'a>(
        &mut self,
        mut tail: StateID,
        body: Reader<'a>,
        number: Option<u32>,
    ) -> Built<Group<'a>> {
        if let Some(number) = number {
            let capture = self.0.add_capture_start(StateID::ZERO, number, None)?;
            tail = self.follow(tail, capture)?;
        }
        Ok(Group {
            body,
            number,
            run: self.run(tail)?,
            choice: self.choice()?,
            branch_can_be_empty: true,
        })
    }

    fn end_branch(&mut self, group: &mut Group<'_>, tail: StateID) -> Built<()> {
        group.choice.can_be_empty |= core::mem::replace(&mut group.branch_can_be_empty, true);
        Ok(self.0.patch(tail, group.choice.end)?)
    }

    fn close(&mut self, group: &Group<'_>) -> Built<StateID> {
        let Some(number) = group.number else { return Ok(group.run.exit) };
        let capture = self.0.add_capture_end(StateID::ZERO, number)?;
        self.follow(group.run.exit, capture)
    }

    fn set(&mut self, set: &ByteSet) -> Built<Fragment> {
        let transition = |(start, end), next| Transition { start, end, next };
        let mut ranges = set.ranges();
        if let (Some(only), None) = (ranges.next(), ranges.next()) {
            let state = self.0.add_range(transition(only, StateID::ZERO))?;
            return Ok(Fragment { start: state, end: state, can_be_empty: false });
        }
        let end = self.0.add_empty()?;
        let transitions = set.ranges().map(|range| transition(range, end)).collect();
        Ok(Fragment { start: self.0.add_sparse(transitions)?, end, can_be_empty: false })
    }

    fn repeated_set(
        &mut self,
        tail: StateID,
        set: &ByteSet,
        repeat: Repeat,
        budget: &Budget,
    ) -> Built<StateID> {
        let mut copy = self.set(set)?;
        if repeat == Repeat::ONCE {
            self.0.patch(tail, copy.start)?;
            return Ok(copy.end);
        }
        let mut run = self.run(tail)?;
        while self.add_copy(&mut run, copy, repeat)? {
            budget.work(8)?;
            copy = self.set(set)?;
        }
        Ok(run.exit)
    }

    /// Adds one copy of a repeated atom, and tells whether the repeat needs another.
    fn add_copy(&mut self, run: &mut Run, copy: Fragment, repeat: Repeat) -> Built<bool> {
        let mut entry = copy.start;
        if repeat.most != Some(0) {
            run.copies += 1;
            if run.copies > repeat.least {
                entry = self.fork(copy.start, run.exit, repeat)?;
            }
            self.0.patch(run.tail, entry)?;
            run.tail = copy.end;
        }
        if run.copies < repeat.most.unwrap_or(repeat.least) {
            return Ok(true);
        }
        // Without an upper bound, the last copy loops. The shape of a loop decides which match is
        // preferred when rounds are empty, so these are the shapes of the crate's own compiler.
        let next = match repeat.most {
            Some(_) => run.exit,
            None if repeat.least == 0 && !copy.can_be_empty => entry,
            None => self.fork(copy.start, run.exit, repeat)?,
        };
        self.0.patch(run.tail, next)?;
        Ok(false)
    }

    fn fork(&mut self, again: StateID, exit: StateID, repeat: Repeat) -> Built<StateID> {
        let preferred_first = if repeat.is_lazy { [exit, again] } else { [again, exit] };
        Ok(self.0.add_union(preferred_first.into())?)
    }

    fn finish(mut self, start: StateID, end: StateID) -> Built<NFA> {
        let matched = self.0.add_match()?;
        self.0.patch(end, matched)?;
        self.0.finish_pattern(start)?;
        Ok(self.0.build(start, start)?)
    }
}

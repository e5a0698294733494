//! The writes that are yet to be made to a list, a string or a dictionary.
//!
//! A draft that is updated again shares its journal with the result: each is a [`Version`], which
//! sees so many of the writes. So a recursion that keeps its accumulator at every level keeps one
//! journal. The keys of a list or string are *positions*, counted from the first element of the
//! base, and negative in front of that.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::RefCell;
use core::mem::{replace, take};
use core::ops::Range;

use crate::tuning::SPEED;
use crate::value::kinds::Kinds;
use crate::value::{Key, Repr, Str, Value};
use crate::{Budget, Result};

/// Up to this many writes are searched one by one. A small build searches all so.
const FEW: usize = 8;

#[derive(Default)]
pub(super) struct Journal {
    /// No draft itself. It may hold drafts that are among the writes.
    base: Value,
    writes: Vec<Write>,
    /// For each hash of a key, its newest write. Writes are numbered from 1.
    buckets: Vec<u32>,
    /// The work that the journal has caused since it last led to a copy.
    rent: usize,
    /// That of a copy, those of the drafts inside included.
    price: usize,
}

struct Write {
    /// Its key is one of these two.
    name: Option<Str>,
    position: isize,
    value: Value,
    /// The write before it in its bucket.
    earlier: u32,
    /// How many versions end with it.
    holders: i32,
}

pub(in crate::value) struct Version {
    journal: Rc<RefCell<Journal>>,
    /// How many of the writes it sees.
    count: usize,
    /// The positions of its elements or bytes.
    pub span: Range<isize>,
}

impl Write {
    fn new(key: Key, value: Value, earlier: usize) -> Write {
        let (name, position) = match key {
            Key::Name(name) => (Some(name.clone()), 0),
            Key::Index(position) => (None, position),
        };
        Write { name, position, value, earlier: earlier as u32, holders: 0 }
    }

    fn key(&self) -> Key<'_> {
        self.name.as_ref().map_or(Key::Index(self.position), Key::Name)
    }
}

/// The bucket of a key, if there are any. Keys that collide run up the rent, so it needs no seed.
#[inline]
fn bucket<'a>(buckets: &'a mut [u32], key: Key) -> Option<&'a mut u32> {
    let mask = buckets.len().checked_sub(1).filter(|_| SPEED)?;
    let mix = |sum: usize, &byte: &u8| sum.wrapping_mul(31).wrapping_add(byte.into());
    buckets.get_mut(match key {
        Key::Name(name) => name.iter().fold(0, mix) & mask,
        Key::Index(position) => position as usize & mask,
    })
}

impl Journal {
    fn add(&mut self, key: Key, value: Value, budget: &Budget) -> Result<()> {
        let count = self.writes.len();
        u32::try_from(2 * count).map_err(|_| budget.exhausted())?;
        budget.reserve(&mut self.writes, 1)?;
        let is_crowded = SPEED && count >= FEW.max(self.buckets.len());
        if is_crowded {
            self.buckets = budget.vec(2 * count.next_power_of_two())?;
            self.buckets.resize(2 * count.next_power_of_two(), 0);
        }
        self.writes.push(Write::new(key, value, count));
        for (index, write) in
            self.writes.iter_mut().enumerate().skip(if is_crowded { 0 } else { count })
        {
            if let Some(bucket) = bucket(&mut self.buckets, write.key()) {
                write.earlier = replace(bucket, index as u32 + 1);
            }
        }
        Ok(())
    }

    /// Takes back the newest write, if no version sees it.
    fn pop_unseen(&mut self) -> Option<Write> {
        let write = self.writes.pop_if(|write| write.holders == 0)?;
        if let Some(bucket) = bucket(&mut self.buckets, write.key()) {
            *bucket = write.earlier;
        }
        Some(write)
    }

    /// Counts a version that sees `count` writes in or out.
    fn hold(&mut self, count: usize, change: i32) {
        if let Some(write) = self.writes.get_mut(count.wrapping_sub(1)) {
            write.holders += change;
        }
    }
}

impl Version {
    pub fn of(base: Value) -> Version {
        let (span, price) = (0..base.size() as isize, base.price());
        let journal = Rc::new(RefCell::new(Journal { base, price, ..Journal::default() }));
        Version { journal, count: 0, span }
    }

    pub fn kind(&self) -> Kinds {
        self.journal.borrow().base.settled_kind()
    }

    pub fn is_newest(&self) -> bool {
        self.count == self.journal.borrow().writes.len()
    }

    /// Tells whether it is time for a copy, and if so starts the count anew.
    pub fn take_overdue_rent(&self) -> bool {
        let journal = &mut *self.journal.borrow_mut();
        journal.rent > journal.price / 2 && take(&mut journal.rent) > 0
    }

    /// It must be the newest.
    pub fn write(&mut self, key: Key, value: Value, budget: &Budget) -> Result<()> {
        let (journal, key) = (&mut *self.journal.borrow_mut(), key.moved(self.span.start));
        let is_piece = matches!(journal.base.0, Repr::Str(_));
        let (length, price) = if is_piece { (value.size(), value.price()) } else { (1, 1) };
        journal.rent += price;
        if let Repr::Draft(inner) = &value.0
            && let Some(inner) = inner.pending.borrow().version()
            && let Ok(inner) = inner.journal.try_borrow()
        {
            journal.price = journal.price.max(inner.price);
        }
        journal.add(key, value, budget)?;
        journal.hold(self.count, -1);
        self.count += 1;
        journal.hold(self.count, 1);
        if let (Key::Index(start), false) = (key, matches!(journal.base.0, Repr::Dict(_))) {
            self.span = self.span.start.min(start)..self.span.end.max(start + length as isize);
        }
        Ok(())
    }

    /// Keeps only a range, and tells whether that is too short a piece to keep the base for.
    pub fn narrow(&mut self, range: Range<usize>) -> bool {
        let (journal, start) = (&mut *self.journal.borrow_mut(), self.span.start);
        self.span = start + range.start as isize..start + range.end as isize;
        let is_short = range.len() < journal.base.size().div_ceil(4);
        journal.rent += if is_short { self.count } else { 1 };
        is_short
    }

    /// What is under a name, or under an index of a list.
    pub fn read(&self, key: Key) -> Option<Value> {
        let (journal, key) = (&mut *self.journal.borrow_mut(), key.moved(self.span.start));
        let mut number = bucket(&mut journal.buckets, key).map_or(self.count, |it| *it as usize);
        journal.rent += 1;
        while let Some(write) = journal.writes.get(number.wrapping_sub(1)) {
            if number <= self.count && write.key() == key {
                return Some(write.value.clone()).filter(|value| !value.is_absent());
            }
            (number, journal.rent) = (write.earlier as usize, journal.rent + 1);
        }
        journal.base.under(key).cloned()
    }

    /// Makes the writes and gives the result, or gets as far as it can if it may not copy. It stands
    /// for the same value however it ends, since a write can be made twice.
    pub fn settle(&mut self, may_copy: bool, budget: &Budget) -> Result<Option<Value>> {
        let is_alone = Rc::strong_count(&self.journal) == 1;
        let (mut journal, start) = (self.journal.borrow_mut(), self.span.start);
        let Journal { base, writes, .. } = &mut *journal;
        let is_free = is_alone && base.is_exclusive();
        if !is_free && !may_copy {
            return Ok(None);
        }
        let (writes, mut copy) = (&writes[..self.count], Value::NULL);
        budget.work(writes.len())?;
        if !is_free {
            copy = base.clone();
        }
        let result = if is_free { base } else { &mut copy };
        // Nothing may fail once the positions have changed.
        let mut inner = budget.vec(writes.iter().filter(|it| it.value.is_draft()).count())?;
        replay(result, writes, self.span.clone(), budget)?;
        for write in writes.iter().filter(|write| write.value.is_draft()) {
            let key = write.key().moved(-start);
            if result.under(key).is_some_and(|held| held.is_identical(&write.value)) {
                inner.push(Write::new(key, write.value.clone(), inner.len()));
            }
        }
        let base = take(result);
        if inner.is_empty() {
            return Ok(Some(base));
        }
        let (rent, price) = (journal.rent + inner.len(), journal.price);
        drop(journal);
        let (count, span) = (inner.len(), 0..self.span.len() as isize);
        let mut journal = Journal { base, writes: inner, buckets: Vec::new(), rent, price };
        journal.hold(count, 1);
        *self = Version { journal: Rc::new(RefCell::new(journal)), count, span };
        self.settle_inner(may_copy, budget)
    }

    /// The second half of `settle`. The base is this one's alone, and the writes are its drafts.
    fn settle_inner(&self, may_copy: bool, budget: &Budget) -> Result<Option<Value>> {
        let Journal { base, writes, .. } = &mut *self.journal.borrow_mut();
        let mut is_settled = true;
        for write in writes {
            let Repr::Draft(draft) = &write.value.0 else { continue };
            draft.advance(may_copy, budget)?;
            match draft.settled.get() {
                Some(settled) => base.put(write.key(), settled.clone(), budget)?,
                None => is_settled = false,
            }
        }
        Ok(is_settled.then(|| take(base)))
    }

    /// What another version holds too is left out, and so counts as in use.
    pub fn for_each_child(&self, visit: &mut dyn FnMut(&Value)) {
        if Rc::strong_count(&self.journal) == 1 {
            let journal = self.journal.borrow();
            visit(&journal.base);
            journal.writes.iter().for_each(|write| visit(&write.value));
        }
    }
}

/// A list or string is left as it was if this fails.
fn replay(base: &mut Value, writes: &[Write], span: Range<isize>, budget: &Budget) -> Result<()> {
    let index = |write: &Write| write.position - span.start;
    match &mut base.0 {
        Repr::Quot(list) => {
            let items = list.reframe(span.clone(), budget)?;
            for write in writes {
                if let Some(item) = items.get_mut(index(write) as usize) {
                    item.assign(write.value.share());
                }
            }
            Ok(())
        }
        Repr::Str(text) => text.reframe(span.clone(), budget, &|bytes| {
            for write in writes {
                let (start, Repr::Str(piece)) = (index(write), &write.value.0) else { continue };
                let piece = piece.iter().skip(start.min(0).unsigned_abs());
                bytes.iter_mut().skip(start.max(0) as usize).zip(piece).for_each(|(a, b)| *a = *b);
            }
        }),
        _ => writes.iter().try_for_each(|write| base.put(write.key(), write.value.share(), budget)),
    }
}

impl Clone for Version {
    fn clone(&self) -> Version {
        self.journal.borrow_mut().hold(self.count, 1);
        Version { journal: self.journal.clone(), count: self.count, span: self.span.clone() }
    }
}

impl Drop for Version {
    fn drop(&mut self) {
        if Rc::strong_count(&self.journal) == 1 {
            return;
        }
        let mut journal = self.journal.borrow_mut();
        journal.hold(self.count, -1);
        while let Some(write) = journal.pop_unseen() {
            // It may hold an older version.
            drop(journal);
            drop(write);
            journal = self.journal.borrow_mut();
        }
    }
}

//! Quotations: lists that are also programs.
//!
//! The elements sit in a vector with spare room at both ends, so the only holder of a list can
//! add or remove at either end in constant time. A long part of a list that others hold too is a
//! *view* of the same vector, which makes a `first`/`rest` walk linear.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::Cell;
use core::ops::{Deref, Range};

use super::frame::Frame;
use super::{Heat, Value, teardown};
use crate::tuning::SPEED;
use crate::{Budget, Result};

/// A min quotation. It derefs to a slice of its elements.
///
/// Every method that changes it leaves it as it was if it fails.
#[derive(Clone, Default)]
pub struct Quot(pub(super) Rc<List>);

#[derive(Default)]
pub(super) struct List {
    /// The first `start` are spare and hold `null`. Empty in a view.
    pub(super) items: Vec<Value>,
    start: usize,
    /// For a view: the list, never a view itself, of whose items it has those from `start` to `end`.
    pub(super) whole: Option<Quot>,
    end: usize,
    heat: Heat,
    /// The collector's counter.
    pub(super) visits: Cell<u32>,
}

impl Quot {
    const OVERHEAD: usize = size_of::<List>() + 2 * size_of::<usize>();

    /// A vector with no more slots than this is not worth a copy to be rid of.
    const SMALL: usize = 16;

    /// A quotation of clones of `items`, if the budget allows.
    pub fn new(items: &[Value], budget: &Budget) -> Result<Quot> {
        budget.allocate(Quot::OVERHEAD)?;
        let mut copy = budget.vec(items.len())?;
        for item in items {
            copy.push(item.settled(budget)?.share());
        }
        Ok(copy.into())
    }

    /// A quotation of one element.
    pub fn of(item: Value) -> Quot {
        alloc::vec![item].into()
    }

    pub(crate) fn with_room(
        items: &[Value],
        before: usize,
        after: usize,
        budget: &Budget,
    ) -> Result<Quot> {
        budget.allocate(Quot::OVERHEAD)?;
        let mut copy = budget.vec(before + items.len() + after)?;
        copy.resize_with(before, Value::default);
        copy.extend(items.iter().map(Value::share_inline));
        Ok(Quot::from_parts(copy, before..0, None))
    }

    fn from_parts(
        items: Vec<Value>,
        Range { start, end }: Range<usize>,
        whole: Option<Quot>,
    ) -> Quot {
        let (heat, visits) = Default::default();
        Quot(Rc::new(List { items, start, whole, end, heat, visits }))
    }

    /// Whether nobody else can see any of its vector.
    #[inline]
    pub(super) fn is_exclusive(&self) -> bool {
        let is_alone = |list: &Quot| Rc::strong_count(&list.0) == 1;
        is_alone(self) && self.0.whole.as_ref().is_none_or(is_alone)
    }

    /// The list, if it can be changed in place.
    #[inline(always)]
    fn owned(&mut self) -> Option<&mut List> {
        Rc::get_mut(&mut self.0).filter(|list| list.whole.is_none())
    }

    /// The list, ready for change, with room for `extra` more elements at its end.
    #[inline]
    fn writable(&mut self, extra: usize, budget: &Budget) -> Result<&mut List> {
        if self.owned().is_none() {
            self.unshare(extra, budget)?;
        }
        let list = Rc::get_mut(&mut self.0).ok_or_else(|| budget.exhausted())?;
        if list.items.capacity() - list.items.len() < extra {
            // A queue leaves spare slots behind at the front: use them before growing.
            if list.start > list.items.len() / 2 {
                list.items.drain(..core::mem::take(&mut list.start));
            }
            budget.reserve(&mut list.items, extra)?;
        }
        Ok(list)
    }

    #[cold]
    fn unshare(&mut self, extra: usize, budget: &Budget) -> Result<()> {
        if !self.absorb_whole() {
            *self = Quot::with_room(self, 0, extra, budget)?;
        }
        Ok(())
    }

    /// Turns a view into an ordinary list, if it is all that is left of the list it views.
    fn absorb_whole(&mut self) -> bool {
        let Some(view) = Rc::get_mut(&mut self.0) else { return false };
        let Some(whole) = view.whole.as_mut().and_then(Quot::owned) else { return false };
        whole.cut(view.start - whole.start..view.end - whole.start);
        view.items = core::mem::take(&mut whole.items);
        view.whole = None;
        true
    }

    /// The elements, to change them.
    #[inline]
    pub fn items_mut(&mut self, budget: &Budget) -> Result<&mut [Value]> {
        let list = self.writable(0, budget)?;
        Ok(&mut list.items[list.start..])
    }

    /// Adds an element at the end.
    #[inline]
    pub fn push(&mut self, item: Value, budget: &Budget) -> Result<()> {
        self.writable(1, budget)?.items.push(item);
        Ok(())
    }

    /// The element at `index`, if it can be changed without a copy.
    #[inline(always)]
    pub(crate) fn owned_item(&mut self, index: usize) -> Option<&mut Value> {
        let list = self.owned()?;
        list.items.get_mut(list.start.wrapping_add(index)).filter(|_| index as isize >= 0)
    }

    /// The elements' vector, if one more fits in it without a copy.
    #[inline(always)]
    pub(crate) fn owned_with_room(&mut self) -> Option<&mut Vec<Value>> {
        Some(&mut self.owned()?.items).filter(|items| items.len() != items.capacity())
    }

    /// Makes a spare slot the first element, if there is one and that takes no copy.
    #[inline(always)]
    pub(crate) fn owned_front(&mut self) -> Option<&mut Value> {
        let list = self.owned()?;
        list.start = list.start.checked_sub(1)?;
        list.items.get_mut(list.start)
    }

    /// Makes the first element a spare slot, for the caller to empty, if that takes no copy and does
    /// not leave too many.
    #[inline(always)]
    pub(crate) fn owned_first(&mut self) -> Option<&mut Value> {
        let list = self.owned()?;
        let left = list.items.len().checked_sub(list.start + 1)?;
        (list.items.capacity() <= Quot::SMALL.max(4 * left)).then_some(())?;
        list.start += 1;
        list.items.get_mut(list.start - 1)
    }

    /// Adds clones of `items` at the end.
    pub fn extend(&mut self, items: &[Value], budget: &Budget) -> Result<()> {
        budget.work(items.len())?;
        self.writable(items.len(), budget)?.items.extend(items.iter().map(Value::share_inline));
        Ok(())
    }

    /// Adds an element at the front.
    pub fn push_front(&mut self, item: Value, budget: &Budget) -> Result<()> {
        if SPEED && let Some(slot) = self.owned_front() {
            slot.assign(item);
            return Ok(());
        }
        self.reframe(-1..self.len() as isize, budget).map(|items| items[0].assign(item))
    }

    pub(super) fn extend_front(&mut self, items: &[Value], budget: &Budget) -> Result<()> {
        budget.work(items.len())?;
        let room = self.reframe(-(items.len() as isize)..self.len() as isize, budget)?;
        room.iter_mut().zip(items).for_each(|(slot, item)| slot.assign(item.share()));
        Ok(())
    }

    /// Moves both ends to other indices, with `null` for what is new, and gives the elements.
    pub(super) fn reframe(&mut self, span: Range<isize>, budget: &Budget) -> Result<&mut [Value]> {
        if SPEED && span == (0..self.len() as isize) {
            return self.items_mut(budget);
        }
        let Frame { before, mut kept, after } = Frame::of(span, self.len());
        let is_owned = self.owned().is_some() || self.absorb_whole();
        let length = before + kept.len() + after;
        let is_wasteful = self.0.items.capacity() > Quot::SMALL.max(4 * length);
        // A shared list is likely to be shared again, which would waste any spare room.
        let will_grow = before > 0 && (is_owned || SPEED && self.is_empty());
        let room = before + if will_grow { (kept.len() / 4).max(3) } else { 0 };
        if !is_owned || is_wasteful && kept.len() < self.len() {
            *self = Quot::with_room(&self[kept], room, after, budget)?;
            kept = 0..self.len();
        }
        self.writable(after, budget)?;
        let shift = if self.0.start < before { room } else { 0 };
        let list = self.writable(shift + after, budget)?;
        list.cut(kept);
        if shift > 0 {
            let end = list.items.len();
            list.items.resize_with(end + shift, Value::default);
            (list.start..end).rev().for_each(|index| list.items.swap(index, index + shift));
            list.start += shift;
        }
        list.start -= before;
        list.items.resize_with(list.items.len() + after, Value::default);
        Ok(&mut list.items[list.start..])
    }

    /// Keeps only a range. A short part does not keep the room of a long list.
    pub(super) fn narrow(&mut self, range: Range<usize>, budget: &Budget) -> Result<()> {
        let capacity = self.0.whole.as_ref().unwrap_or(self).0.items.capacity();
        let share = if self.is_exclusive() { 4 } else { 8 };
        if capacity > Quot::SMALL.max(share * range.len()) {
            *self = Quot::with_room(&self[range], 0, 0, budget)?;
        } else {
            budget.allocate(Quot::OVERHEAD)?;
            self.keep(range);
        }
        Ok(())
    }

    /// Keeps only a range, and copies nothing.
    fn keep(&mut self, range: Range<usize>) {
        let within = self.0.start + range.start..self.0.start + range.end;
        match Rc::get_mut(&mut self.0) {
            Some(list) if list.whole.is_none() => list.cut(range),
            Some(view) => {
                (view.start, view.end) = (within.start, within.end);
                self.absorb_whole();
            }
            None => {
                let whole = self.0.whole.as_ref().unwrap_or(self).clone();
                *self = Quot::from_parts(Vec::new(), within, Some(whole));
            }
        }
    }

    /// Puts an element at `index`, or at the end if there are fewer.
    pub fn insert(&mut self, index: usize, item: Value, budget: &Budget) -> Result<()> {
        if index == 0 {
            return self.push_front(item, budget);
        }
        let index = index.min(self.len());
        if SPEED && index < self.len() / 2 {
            budget.work(index / 8)?;
            self.push_front(item, budget)?;
            return self.items_mut(budget).map(|items| items[..=index].rotate_left(1));
        }
        budget.work((self.len() - index) / 8)?;
        let list = self.writable(1, budget)?;
        list.items.insert(list.start + index, item);
        Ok(())
    }

    /// Removes the element at `index`, if there is one.
    pub fn remove(&mut self, index: usize, budget: &Budget) -> Result<()> {
        if index == 0 {
            self.skip(1);
        } else if SPEED && index < self.len() / 2 {
            budget.work(index / 8)?;
            self.items_mut(budget)?[..=index].rotate_right(1);
            self.skip(1);
        } else if index < self.len() {
            budget.work((self.len() - index) / 8)?;
            let list = self.writable(0, budget)?;
            list.items.remove(list.start + index);
        }
        Ok(())
    }

    /// Keeps at most the first `count` elements.
    pub fn truncate(&mut self, count: usize, budget: &Budget) -> Result<()> {
        if count < self.len() { self.narrow(0..count, budget) } else { Ok(()) }
    }

    /// Removes the first `count` elements, or all if there are fewer. Nothing is copied.
    pub fn skip(&mut self, count: usize) {
        self.keep(count.min(self.len())..self.len());
    }

    #[inline]
    pub(crate) fn is(&self, other: &Quot) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    #[inline(always)]
    pub(crate) fn heat(&self) -> &Heat {
        &self.0.heat
    }
}

impl Deref for Quot {
    type Target = [Value];

    #[cfg_attr(feature = "speed", inline(always))]
    fn deref(&self) -> &[Value] {
        match &self.0.whole {
            None => self.0.items.get(self.0.start..),
            Some(whole) => whole.0.items.get(self.0.start..self.0.end),
        }
        .unwrap_or_default()
    }
}

impl From<Vec<Value>> for Quot {
    fn from(items: Vec<Value>) -> Quot {
        Quot::from_parts(items, 0..0, None)
    }
}

impl List {
    /// Drops the elements outside a range.
    #[inline]
    fn cut(&mut self, kept: Range<usize>) {
        self.items.truncate(self.start + kept.end);
        self.items[self.start..][..kept.start].iter_mut().for_each(|item| item.assign(Value::NULL));
        self.start += kept.start;
    }
}

impl Drop for List {
    fn drop(&mut self) {
        teardown::drop_all(&mut self.items);
    }
}

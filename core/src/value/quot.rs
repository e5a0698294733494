//! Quotations: lists that are also programs.
//!
//! The elements sit in a vector with spare room at both ends, so the only holder of a list can
//! add or remove at either end in constant time. The `rest` of a list that others hold too is a
//! *tail*: a view of the same vector, which makes a `first`/`rest` walk linear.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::Cell;
use core::ops::Deref;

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
    /// The first `start` are spare and hold `null`. Empty in a tail.
    pub(super) items: Vec<Value>,
    start: usize,
    /// The list that a tail views, never a tail itself.
    pub(super) whole: Option<Quot>,
    heat: Heat,
    /// The collector's counter.
    pub(super) visits: Cell<u32>,
}

impl Quot {
    const OVERHEAD: usize = size_of::<List>() + 2 * size_of::<usize>();

    /// A quotation of clones of `items`, if the budget allows.
    pub fn new(items: &[Value], budget: &Budget) -> Result<Quot> {
        Quot::with_room(items, 0, 0, budget)
    }

    /// A quotation of one element.
    pub fn of(item: Value) -> Quot {
        alloc::vec![item].into()
    }

    fn with_room(items: &[Value], before: usize, after: usize, budget: &Budget) -> Result<Quot> {
        budget.allocate(Quot::OVERHEAD)?;
        let mut copy = budget.vec(before + items.len() + after)?;
        copy.resize_with(before, Value::default);
        copy.extend(items.iter().map(Value::share));
        Ok(Quot::from_parts(copy, before, None))
    }

    fn from_parts(items: Vec<Value>, start: usize, whole: Option<Quot>) -> Quot {
        Quot(Rc::new(List { items, start, whole, heat: Heat::default(), visits: Cell::new(0) }))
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

    /// Turns a tail into an ordinary list, if it is all that is left of the list it views.
    fn absorb_whole(&mut self) -> bool {
        let Some(tail) = Rc::get_mut(&mut self.0) else { return false };
        let Some(whole) = tail.whole.as_mut().and_then(Quot::owned) else { return false };
        whole.items[whole.start..tail.start].fill(Value::NULL);
        tail.items = core::mem::take(&mut whole.items);
        tail.whole = None;
        self.owned().is_some()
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

    /// Adds clones of `items` at the end.
    pub fn extend(&mut self, items: &[Value], budget: &Budget) -> Result<()> {
        budget.work(items.len())?;
        self.writable(items.len(), budget)?.items.extend(items.iter().map(Value::share));
        Ok(())
    }

    /// Adds an element at the front.
    pub fn push_front(&mut self, item: Value, budget: &Budget) -> Result<()> {
        if SPEED && let Some(list) = self.owned().filter(|list| list.start > 0) {
            list.start -= 1;
            list.items[list.start].assign(item);
            return Ok(());
        }
        let is_owned = self.owned().is_some() || self.absorb_whole();
        if !is_owned || self.0.start == 0 {
            // A shared list is likely to be shared again, which would waste any spare room.
            let will_grow = is_owned || (SPEED && self.is_empty());
            let room = if will_grow { self.len().max(2) } else { 1 };
            *self = Quot::with_room(self, room, 0, budget)?;
        }
        let list = self.writable(0, budget)?;
        list.start -= 1;
        list.items[list.start].assign(item);
        Ok(())
    }

    /// Puts an element at `index`, or at the end if there are fewer.
    pub fn insert(&mut self, index: usize, item: Value, budget: &Budget) -> Result<()> {
        if index == 0 {
            return self.push_front(item, budget);
        }
        let index = index.min(self.len());
        budget.work((self.len() - index) / 8)?;
        let list = self.writable(1, budget)?;
        list.items.insert(list.start + index, item);
        Ok(())
    }

    /// Removes the element at `index`, if there is one.
    pub fn remove(&mut self, index: usize, budget: &Budget) -> Result<()> {
        if index == 0 {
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
        if count < self.len() {
            match self.owned() {
                Some(list) => list.items.truncate(list.start + count),
                None => *self = Quot::new(&self[..count], budget)?,
            }
        }
        Ok(())
    }

    /// Removes the first `count` elements, or all if there are fewer. Nothing is copied.
    pub fn skip(&mut self, count: usize) {
        let start = self.0.start + count.min(self.len());
        if let Some(list) = self.owned() {
            list.items[list.start..start].iter_mut().for_each(|item| item.assign(Value::NULL));
            list.start = start;
        } else {
            let whole = self.0.whole.as_ref().unwrap_or(self).clone();
            *self = Quot::from_parts(Vec::new(), start, Some(whole));
        }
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
        let items = match &self.0.whole {
            None => &self.0.items,
            Some(whole) => &whole.0.items,
        };
        items.get(self.0.start..).unwrap_or_default()
    }
}

impl From<Vec<Value>> for Quot {
    fn from(items: Vec<Value>) -> Quot {
        Quot::from_parts(items, 0, None)
    }
}

impl Drop for List {
    fn drop(&mut self) {
        teardown::drop_all(&mut self.items);
    }
}

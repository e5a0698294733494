//! Reading and changing a list, a string or a dictionary that may be a [draft](super::draft).
//!
//! Each update is made in place if the value has no other holder, on a copy if it is short, and
//! otherwise as a draft. All leave the value as it was if they fail.

use core::ops::Range;

use super::draft::{Draft, Edit};
use super::kinds::STRING;
use super::{Repr, Str, Value};
use crate::tuning::SPEED;
use crate::{Budget, Result};

/// To copy this many bytes costs about as much as to copy one element.
const BYTES_PER_ELEMENT: usize = 16;

/// A place in a container.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Key<'a> {
    Index(isize),
    Name(&'a Str),
}

impl Key<'_> {
    /// Just before the first element of a list.
    pub const FRONT: Key<'static> = Key::Index(-1);

    /// In the journal of a dictionary, its type.
    pub(super) const TYPE: Key<'static> = Key::Index(0);

    pub fn at(index: usize) -> Key<'static> {
        Key::Index(index as isize)
    }

    pub(super) fn moved(self, by: isize) -> Self {
        if let Key::Index(index) = self { Key::Index(index + by) } else { self }
    }
}

impl Value {
    /// The number of elements of a list, or of bytes of a string.
    #[inline]
    pub(crate) fn size(&self) -> usize {
        match &self.0 {
            Repr::Quot(list) => list.len(),
            Repr::Str(text) => text.len(),
            Repr::Draft(draft) => draft.size(),
            _ => 0,
        }
    }

    /// What a copy costs, in elements.
    #[inline]
    pub(super) fn price(&self) -> usize {
        match &self.0 {
            Repr::Dict(dict) => dict.len(),
            _ if self.is_among(STRING) => self.size().div_ceil(BYTES_PER_ELEMENT),
            _ => self.size(),
        }
    }

    /// Whether it can be changed without a copy.
    #[inline]
    pub(super) fn is_exclusive(&self) -> bool {
        match &self.0 {
            Repr::Quot(list) => list.is_exclusive(),
            Repr::Str(text) => text.is_exclusive(),
            _ => !self.is_shared(),
        }
    }

    /// Settles this if that is due, and tells whether an update must be a draft.
    #[inline]
    fn needs_draft(&mut self, budget: &Budget) -> bool {
        if self.is_draft() {
            self.settle_if_due(budget);
        }
        self.is_draft() || !self.is_exclusive() && self.price() >= budget.least_draft
    }

    /// What a list or dictionary that is no draft has under an index or a name.
    pub(super) fn under(&self, key: Key) -> Option<&Value> {
        match (&self.0, key) {
            (Repr::Quot(list), Key::Index(index)) => list.get(index as usize),
            (Repr::Dict(dict), Key::Name(name)) => dict.values().get(dict.position_of(name)?),
            _ => None,
        }
    }

    /// What a list or dictionary has under an index, which must be in bounds, or under a name.
    #[inline(never)]
    pub(crate) fn read(&self, key: Key, budget: &Budget) -> Option<Value> {
        match &self.0 {
            Repr::Draft(draft) => match draft.settle_if_due(budget) {
                Some(settled) => settled.under(key).cloned(),
                None => draft.read(key),
            },
            _ => self.under(key).cloned(),
        }
    }

    /// [`Value::write`], where neither is a draft and a copy is welcome.
    #[inline]
    pub(super) fn put(&mut self, key: Key, value: Value, budget: &Budget) -> Result<()> {
        match (&mut self.0, key) {
            (Repr::Quot(list), Key::Index(..0)) => list.push_front(value, budget),
            (Repr::Quot(list), Key::Index(index)) if (index as usize) < list.len() => {
                list.items_mut(budget).map(|items| items[index as usize].assign(value))
            }
            (Repr::Quot(list), _) => list.push(value, budget),
            (Repr::Dict(dict), Key::Name(name)) if value.is_absent() => {
                dict.remove(name, budget).map(drop)
            }
            (Repr::Dict(dict), Key::Name(name)) => dict.insert(name, value, budget),
            (Repr::Dict(dict), _) if let Repr::Str(name) = &value.0 => dict.set_type(name, budget),
            _ => Ok(()),
        }
    }

    /// Gives a dictionary a type, or none for an empty name.
    pub(crate) fn set_type(&mut self, name: &Str, budget: &Budget) -> Result<()> {
        if self.dict_type().unwrap_or_default() == &name[..] {
            Ok(())
        } else if self.needs_draft(budget) {
            self.edit(budget, &mut |edit| edit.set_type(name, budget))
        } else {
            self.put(Key::TYPE, name.clone().into(), budget)
        }
    }

    /// Puts a value in a list at an index from -1 to its size, or in a dictionary under a name. An
    /// absent value removes the name.
    #[inline(never)]
    pub(crate) fn write(&mut self, key: Key, mut value: Value, budget: &Budget) -> Result<()> {
        if value.is_draft() {
            value.settle_if_due(budget);
        }
        if !self.needs_draft(budget) && !value.is_draft() {
            return self.put(key, value, budget);
        }
        if SPEED
            && !value.is_draft()
            && let Repr::Draft(draft) = &mut self.0
            && let Some(version) = Draft::open_version(draft)
        {
            return version.write(key, value, budget);
        }
        self.edit(budget, &mut |edit| edit.write(key, core::mem::take(&mut value), budget))
    }

    #[inline(never)]
    fn edit(
        &mut self,
        budget: &Budget,
        make: &mut dyn FnMut(&mut Edit) -> Result<()>,
    ) -> Result<()> {
        let mut edit = Edit::begin(self, budget)?;
        make(&mut edit)?;
        *self = edit.finish();
        Ok(())
    }

    /// Keeps only a range of a list or string.
    #[inline(never)]
    pub(crate) fn narrow(&mut self, range: Range<usize>, budget: &Budget) -> Result<()> {
        if self.is_draft() {
            self.settle_if_due(budget);
        }
        match &mut self.0 {
            Repr::Quot(list) => list.narrow(range, budget),
            Repr::Str(text) => text.part(range, budget).map(|part| *text = part),
            _ => Edit::begin(self, budget)?.narrowed(range, budget).map(|piece| *self = piece),
        }
    }

    /// Adds a list to a list, or a string to a string, at the end or in front.
    #[inline(never)]
    pub(crate) fn join(&mut self, other: &Value, in_front: bool, budget: &Budget) -> Result<()> {
        if other.price() >= budget.least_draft.max(2 * self.price() + 1) {
            let mut longer = other.clone();
            return longer.join(self, !in_front, budget).map(|()| *self = longer);
        }
        let other = other.settled(budget)?;
        let is_deferred = self.needs_draft(budget) && 2 * other.price() < self.price();
        let start = if in_front { -(other.size() as isize) } else { self.size() as isize };
        if !is_deferred {
            self.settle(budget)?;
        }
        match (&mut self.0, &other.0) {
            (Repr::Quot(list), Repr::Quot(items)) if !is_deferred => match in_front {
                true => list.extend_front(items, budget),
                false => list.extend(items, budget),
            },
            (Repr::Str(text), Repr::Str(piece)) if !is_deferred => match in_front {
                true => text.prepend(piece, budget),
                false => text.append(piece, budget),
            },
            (_, Repr::Quot(items)) => self.edit(budget, &mut |edit| {
                budget.work(items.len())?;
                // Each goes just outside what is there by then.
                (0..items.len()).try_for_each(|number| {
                    let (index, item) = match in_front {
                        true => (-1, &items[items.len() - 1 - number]),
                        false => (start + number as isize, &items[number]),
                    };
                    edit.write(Key::Index(index), item.share(), budget)
                })
            }),
            _ => {
                self.edit(budget, &mut |edit| edit.write(Key::Index(start), other.clone(), budget))
            }
        }
    }

    /// Finishes a new list or dictionary, which may have been given drafts.
    #[inline(never)]
    pub(crate) fn gathered(self, budget: &Budget) -> Result<Value> {
        let values = match &self.0 {
            Repr::Dict(dict) => dict.values(),
            Repr::Quot(list) => list,
            _ => &[],
        };
        if !values.iter().any(Value::is_draft) {
            return Ok(self);
        }
        let mut edit = Edit::begin(&self, budget)?;
        for (index, value) in values.iter().enumerate().filter(|it| it.1.is_draft()) {
            let name = if let Repr::Dict(dict) = &self.0 { dict.key(index) } else { None };
            edit.write(name.map_or(Key::at(index), Key::Name), value.clone(), budget)?;
        }
        Ok(edit.finish())
    }
}

//! Updates that wait until nobody can see the old value.
//!
//! To change a long list, string or dictionary that has another holder would take a copy. But that
//! holder is most often about to go: a variable that the result will replace, a word's input, the
//! container that the value came out of. So the update gives a *draft*: the old value, untouched,
//! and a [`Journal`] of what was written. When the draft is next used and has become the old value's
//! only holder, it *settles*: the writes are made in place. Until then the few operators of `edit`
//! look through the journal, and all others settle it by a copy.
//!
//! Nothing is ever changed that another holder could see, so no error, interrupt or callee needs
//! any care. What needs care is that settling may fail for lack of memory. So a draft is only ever
//! on the stack, in a binding or in a journal. A container that is given one becomes a draft itself.

mod journal;

use alloc::rc::Rc;
use core::cell::{Cell, OnceCell, RefCell};
use core::ops::Range;

use journal::{Journal, Version};

use super::kinds::{Kinds, QUOT};
use super::{Key, KeySet, Quot, Repr, Str, Value};
use crate::tuning::SPEED;
use crate::{Budget, Limits, Result};

/// Settling and dropping recurse on drafts in drafts, so a deeper one is settled by a copy.
const DEEPEST: u8 = if SPEED { 64 } else { 4 };

pub(crate) struct Draft {
    pub kind: Kinds,
    /// That of a typed dictionary.
    pub type_name: Option<Str>,
    /// How many drafts may be inside one another here.
    depth: u8,
    /// One of these two has the value.
    pending: RefCell<Pending>,
    settled: OnceCell<Value>,
    /// The collector's counter.
    pub(super) visits: Cell<u32>,
}

enum Pending {
    Writes(Version),
    /// The list of these keys. Often only its size or its first is wanted.
    Keys(KeySet),
    Nothing,
}

impl Pending {
    fn version(&self) -> Option<&Version> {
        if let Pending::Writes(version) = self { Some(version) } else { None }
    }
}

impl Draft {
    fn of(kind: Kinds, type_name: Option<Str>, depth: u8, pending: Pending) -> Value {
        let (pending, (settled, visits)) = (pending.into(), Default::default());
        Value(Repr::Draft(Rc::new(Draft { kind, type_name, depth, pending, settled, visits })))
    }

    /// The value, if need be as a copy.
    pub fn settle(&self, budget: &Budget) -> Result<&Value> {
        self.advance(true, budget)?;
        Ok(self.settled.get().unwrap_or(const { &Value::NULL }))
    }

    /// For a host that looks at the stack in mid-run. It sees `null` if the allocator refuses.
    #[cold]
    #[inline(never)]
    fn peek(&self) -> &Value {
        self.settled
            .get()
            .or_else(|| self.settle(&Budget::new(Limits::DESKTOP)).ok())
            .unwrap_or(const { &Value::NULL })
    }

    /// Settles as far as that takes no copy, or wholly if it `may_copy`.
    fn advance(&self, may_copy: bool, budget: &Budget) -> Result<()> {
        let pending = &mut *self.pending.borrow_mut();
        let settled = match pending {
            Pending::Writes(version) => version.settle(may_copy, budget)?,
            Pending::Keys(keys) if SPEED && may_copy => {
                budget.work(keys.count())?;
                let mut list = budget.vec(keys.count())?;
                list.extend((0..keys.count()).map(|rank| keys.key(rank)));
                Some(Quot::from(list).into())
            }
            _ => None,
        };
        if let Some(value) = settled {
            *pending = Pending::Nothing;
            _ = self.settled.set(value);
        }
        Ok(())
    }

    /// The value, if it can be had without a copy, or if the journal has cost as much as one.
    pub fn settle_if_due(&self, budget: &Budget) -> Option<&Value> {
        let is_due = self.pending.borrow().version().is_some_and(Version::take_overdue_rent);
        self.advance(is_due, budget).unwrap_or_else(|error| budget.defer(error));
        self.settled.get()
    }

    /// The number of elements or bytes.
    pub fn size(&self) -> usize {
        match &*self.pending.borrow() {
            Pending::Writes(version) => version.span.len(),
            Pending::Keys(keys) if SPEED => keys.count(),
            _ => self.settled.get().map_or(0, Value::size),
        }
    }

    /// What is under an index or a name, while it has not settled.
    pub(super) fn read(&self, key: Key) -> Option<Value> {
        match (&*self.pending.borrow(), key) {
            (Pending::Keys(keys), Key::Index(rank)) if SPEED => Some(keys.key(rank as usize)),
            (pending, _) => pending.version()?.read(key),
        }
    }

    /// The version of a draft that nobody else holds, if it can take a write of no draft.
    pub(super) fn open_version(draft: &mut Rc<Draft>) -> Option<&mut Version> {
        let Pending::Writes(version) = Rc::get_mut(draft)?.pending.get_mut() else { return None };
        version.is_newest().then_some(version)
    }

    /// Calls `visit` with the values that only this one holds.
    pub(super) fn for_each_child(&self, visit: &mut dyn FnMut(&Value)) {
        self.settled.get().into_iter().for_each(&mut *visit);
        self.pending.borrow().version().iter().for_each(|version| version.for_each_child(visit));
    }
}

/// A draft in the making. Until it is finished, the value that it was begun from is untouched.
pub(super) struct Edit {
    version: Version,
    type_name: Option<Str>,
    depth: u8,
}

impl Edit {
    pub fn begin(old: &Value, budget: &Budget) -> Result<Edit> {
        budget.allocate(size_of::<Draft>() + size_of::<Journal>() + 4 * size_of::<usize>())?;
        budget.has_drafted.set(true);
        let base = match &old.0 {
            Repr::Draft(draft) => {
                // An older version cannot add to a journal that a newer one goes on from.
                let newest = draft.pending.borrow().version().filter(|it| it.is_newest()).cloned();
                match newest {
                    Some(version) => {
                        return Ok(Edit {
                            version,
                            type_name: draft.type_name.clone(),
                            depth: draft.depth,
                        });
                    }
                    None => draft.settle(budget)?,
                }
            }
            _ => old,
        };
        let type_name =
            if let Repr::Dict(dict) = &base.0 { dict.type_name().cloned() } else { None };
        Ok(Edit { version: Version::of(base.clone()), type_name, depth: 0 })
    }

    /// Puts a value under a name or an index, which may be just outside the list or string. An
    /// absent value removes a name. A string's values are pieces, with the index of their first byte.
    pub fn write(&mut self, key: Key, mut value: Value, budget: &Budget) -> Result<()> {
        match &value.0 {
            Repr::Draft(inner) if inner.depth < DEEPEST => {
                self.depth = self.depth.max(inner.depth + 1);
            }
            _ => value.settle(budget)?,
        }
        self.version.write(key, value, budget)
    }

    /// Gives a dictionary a type, or none for an empty name.
    pub fn set_type(&mut self, name: &Str, budget: &Budget) -> Result<()> {
        self.type_name = Some(name.clone()).filter(|name| !name.is_empty());
        self.version.write(Key::TYPE, name.clone().into(), budget)
    }

    /// Finishes with only a range of the list or string. A short piece is copied out.
    pub fn narrowed(mut self, range: Range<usize>, budget: &Budget) -> Result<Value> {
        let is_short = self.version.narrow(range);
        let mut piece = self.finish();
        if is_short { piece.settle(budget).map(|()| piece) } else { Ok(piece) }
    }

    pub fn finish(self) -> Value {
        Draft::of(self.version.kind(), self.type_name, self.depth, Pending::Writes(self.version))
    }
}

impl Value {
    /// The list of a large dictionary's keys, as a draft.
    pub(crate) fn listed_keys(&self, budget: &Budget) -> Option<Value> {
        let Repr::Dict(dict) = &self.0 else { return None };
        let keys = dict.key_set().filter(|keys| SPEED && keys.count() >= budget.least_draft)?;
        budget.has_drafted.set(true);
        Some(Draft::of(QUOT, None, 0, Pending::Keys(keys)))
    }

    #[inline(always)]
    pub(crate) fn is_draft(&self) -> bool {
        matches!(self.0, Repr::Draft(_))
    }

    /// [`Value::settled`] for those who have no budget; see [`Draft::peek`].
    #[inline(always)]
    pub(super) fn seen(&self) -> &Value {
        if let Repr::Draft(draft) = &self.0 { draft.peek() } else { self }
    }

    #[inline(always)]
    pub(super) fn seen_mut(&mut self) -> &mut Value {
        #[cold]
        #[inline(never)]
        fn replace(draft: &mut Value) {
            *draft = draft.seen().clone();
        }
        if self.is_draft() {
            replace(self);
        }
        self
    }

    /// This, or what it stands for if it is a draft.
    #[inline]
    pub(crate) fn settled(&self, budget: &Budget) -> Result<&Value> {
        if let Repr::Draft(draft) = &self.0 { draft.settle(budget) } else { Ok(self) }
    }

    /// Replaces a draft with what it stands for.
    #[cfg_attr(feature = "speed", inline(always))]
    pub(crate) fn settle(&mut self, budget: &Budget) -> Result<()> {
        #[inline(never)]
        fn replace(draft: &mut Value, budget: &Budget) -> Result<()> {
            *draft = draft.settled(budget)?.clone();
            Ok(())
        }
        if self.is_draft() { replace(self, budget) } else { Ok(()) }
    }

    /// Likewise, but see [`Draft::settle_if_due`].
    #[inline(never)]
    pub(crate) fn settle_if_due(&mut self, budget: &Budget) {
        if let Repr::Draft(draft) = &self.0
            && let Some(value) = draft.settle_if_due(budget)
        {
            *self = value.clone();
        }
    }
}

//! Plain dictionaries.
//!
//! The values are kept apart from the *shape*: the keys, the type, and the other parts that
//! seldom change. Copies of a record share one shape, so setting a field of a copy clones only
//! the values.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::any::Any;
use core::cell::Cell;

use super::keys::{Flags, Key, Keys};
use super::{Str, Value, teardown};
use crate::{Budget, Result};

/// A min dictionary: byte-string keys, listed in byte order, and an optional type.
///
/// Every method that changes it leaves it as it was if it fails.
#[derive(Clone, Default)]
pub struct Dict(pub(super) Rc<Record>);

#[derive(Default)]
pub(super) struct Record {
    shape: Rc<Shape>,
    /// In the order of `shape.keys.list`.
    pub(super) values: Vec<Value>,
    /// The collector's counter.
    pub(super) visits: Cell<u32>,
}

#[derive(Default)]
struct Shape {
    keys: Keys,
    type_name: Option<Str>,
    handle: Option<Rc<dyn Any>>,
    /// See [`Dict::successor`].
    #[cfg(feature = "speed")]
    successor: core::cell::RefCell<Option<(Rc<Shape>, usize)>>,
}

/// Stands for the keys of a dictionary as they are now.
pub(crate) struct KeySet(Rc<Shape>);

impl KeySet {
    pub fn count(&self) -> usize {
        self.0.keys.list.len()
    }

    /// The key that comes `rank`-th in byte order.
    pub fn key(&self, rank: usize) -> Value {
        self.0.keys.list[self.0.keys.sorted(rank)].name.clone().into()
    }

    /// Whether a dictionary is sure to have these keys.
    pub fn is_of(&self, dict: &Dict) -> bool {
        Rc::ptr_eq(&self.0, &dict.0.shape)
    }
}

impl Shape {
    fn try_clone(&self, budget: &Budget) -> Result<Shape> {
        Ok(Shape {
            keys: self.keys.try_clone(budget)?,
            type_name: self.type_name.clone(),
            handle: self.handle.clone(),
            #[cfg(feature = "speed")]
            successor: Default::default(),
        })
    }
}

impl Dict {
    const OVERHEAD: usize = size_of::<Record>() + size_of::<Shape>() + 4 * size_of::<usize>();

    /// An empty, untyped dictionary.
    pub fn new() -> Dict {
        Dict::default()
    }

    /// An untyped dictionary of the given fields.
    pub fn of(fields: &[(&str, Value)], budget: &Budget) -> Result<Dict> {
        let mut dict = Dict::new();
        for (key, value) in fields {
            dict.insert(&Str::from(*key), value.clone(), budget)?;
        }
        Ok(dict)
    }

    /// How many keys it has.
    pub fn len(&self) -> usize {
        self.0.values.len()
    }

    /// Whether it has no keys.
    pub fn is_empty(&self) -> bool {
        self.0.values.is_empty()
    }

    /// The value under `key`.
    #[inline]
    pub fn get(&self, key: impl AsRef<[u8]>) -> Option<&Value> {
        self.0.values.get(self.position(key.as_ref())?)
    }

    /// The entry that comes `rank`-th in the byte order of the keys.
    pub fn entry(&self, rank: usize) -> Option<(&Str, &Value)> {
        (rank < self.len()).then(|| {
            let (key, value, _) = self.at(self.0.shape.keys.sorted(rank));
            (key, value)
        })
    }

    /// The entries, in the byte order of their keys.
    pub fn iter(&self) -> impl Iterator<Item = (&Str, &Value)> {
        (0..self.len()).filter_map(|rank| self.entry(rank))
    }

    /// Adds or replaces an entry.
    #[inline]
    pub fn insert(&mut self, key: &Str, value: Value, budget: &Budget) -> Result<()> {
        self.insert_flagged(key, value, Flags::NONE, budget)
    }

    /// The value under `key`, to change it.
    pub fn get_mut(&mut self, key: &[u8], budget: &Budget) -> Result<Option<&mut Value>> {
        self.position(key).map(|position| self.value_mut(position, budget)).transpose()
    }

    /// Removes an entry, and gives its value if there was one.
    pub fn remove(&mut self, key: &[u8], budget: &Budget) -> Result<Option<Value>> {
        let Some(position) = self.position(key) else { return Ok(None) };
        let (shape, values) = self.reshape(budget)?;
        Ok(Some(shape.keys.remove(position, values)))
    }

    /// The type, if it has one.
    pub fn type_name(&self) -> Option<&Str> {
        self.0.shape.type_name.as_ref()
    }

    /// Sets the type; an empty name removes it.
    pub fn set_type(&mut self, name: &Str, budget: &Budget) -> Result<()> {
        self.reshape(budget)?.0.type_name = (!name.is_empty()).then(|| name.clone());
        Ok(())
    }

    /// The host's object that travels with this dictionary and its copies, if it is a `T`.
    pub fn handle<T: Any>(&self) -> Option<Rc<T>> {
        self.0.shape.handle.clone()?.downcast().ok()
    }

    /// Attaches an object of the host, or none. Scripts cannot see it, and equality ignores it.
    pub fn set_handle(&mut self, handle: Option<Rc<dyn Any>>, budget: &Budget) -> Result<()> {
        self.reshape(budget)?.0.handle = handle;
        Ok(())
    }

    #[inline]
    pub(crate) fn is(&self, other: &Dict) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    /// Gives spare capacity back, if nobody else holds the dictionary.
    pub(crate) fn shrink(&mut self) {
        if let Some(Record { shape, values, .. }) = Rc::get_mut(&mut self.0) {
            values.shrink_to_fit();
            Rc::get_mut(shape).into_iter().for_each(|shape| shape.keys.list.shrink_to_fit());
        }
    }

    /// Where a key is stored. Positions hold until a key is added or removed.
    #[inline]
    pub(crate) fn position(&self, key: &[u8]) -> Option<usize> {
        self.0.shape.keys.position(key)
    }

    #[cfg_attr(feature = "speed", inline(always))]
    pub(crate) fn position_of(&self, key: &Str) -> Option<usize> {
        self.0.shape.keys.position_of(key)
    }

    /// The key at a position, if there is one.
    #[inline(always)]
    pub(crate) fn key(&self, position: usize) -> Option<&Str> {
        self.0.shape.keys.list.get(position).map(|key| &key.name)
    }

    /// A value, if it has these flags and can be replaced without a copy.
    #[inline(always)]
    pub(crate) fn owned_field(&mut self, position: usize, flags: Flags) -> Option<&mut Value> {
        let Record { shape, values, .. } = Rc::get_mut(&mut self.0)?;
        let is_alike = shape.keys.list.get(position)?.flags == flags;
        values.get_mut(position).filter(|_| is_alike)
    }

    /// Likewise, but a copy is made if it is short.
    #[inline]
    pub(crate) fn short_field(&mut self, position: usize, budget: &Budget) -> Option<&mut Value> {
        if Rc::strong_count(&self.0) > 1 && self.len() < budget.least_draft {
            self.unshare(0, budget).map_or_else(|error| budget.shrug(error), Some)?;
        }
        self.owned_field(position, Flags::NONE)
    }

    /// There is none if that would keep a host's object alive.
    pub(crate) fn key_set(&self) -> Option<KeySet> {
        self.0.shape.handle.is_none().then(|| KeySet(self.0.shape.clone()))
    }

    /// Whether both have the same keys, at the same positions.
    #[inline]
    pub(crate) fn has_keys_of(&self, other: &Dict) -> bool {
        let (own, others) = (&self.0.shape.keys.list, &other.0.shape.keys.list);
        Rc::ptr_eq(&self.0.shape, &other.0.shape)
            || own.len() == others.len() && own.iter().zip(others).all(|(a, b)| a.name == b.name)
    }

    /// Has `passes` look at each key that it has not passed before for the same `token`. A key that it
    /// does not pass comes again the next time. Only a large dictionary remembers.
    pub(crate) fn vet(
        &self,
        token: &Rc<()>,
        passes: &mut dyn FnMut(usize) -> Result<bool>,
    ) -> Result<()> {
        let memory = self.0.shape.keys.vetted();
        let known = memory.and_then(Cell::take).filter(|it| Rc::ptr_eq(&it.0, token));
        let first = known.map_or(0, |(_, count)| count);
        let mut count = first;
        for position in first..self.len() {
            count += usize::from(passes(position)? && count == position);
        }
        memory.inspect(|memory| memory.set(Some((token.clone(), count))));
        Ok(())
    }

    /// The position of the key that comes `rank`-th in byte order.
    pub(crate) fn sorted_position(&self, rank: usize) -> usize {
        self.0.shape.keys.sorted(rank)
    }

    #[inline]
    pub(crate) fn at(&self, position: usize) -> (&Str, &Value, Flags) {
        let key = &self.0.shape.keys.list[position];
        (&key.name, &self.0.values[position], key.flags)
    }

    /// The values, by position.
    pub(crate) fn values(&self) -> &[Value] {
        &self.0.values
    }

    /// A dictionary with this one's keys and type, and other values, given by position.
    pub(crate) fn with_values(&self, values: Vec<Value>) -> Dict {
        debug_assert_eq!(values.len(), self.len());
        Dict(Rc::new(Record { shape: self.0.shape.clone(), values, visits: Cell::new(0) }))
    }

    #[inline]
    pub(crate) fn value_mut(&mut self, position: usize, budget: &Budget) -> Result<&mut Value> {
        Ok(&mut self.writable(budget)?.values[position])
    }

    pub(crate) fn insert_flagged(
        &mut self,
        key: &Str,
        value: Value,
        flags: Flags,
        budget: &Budget,
    ) -> Result<()> {
        #[cfg(feature = "speed")]
        if let Some((shape, position)) = self.successor(key, flags, budget)? {
            if Rc::strong_count(&self.0) > 1 {
                self.unshare(4, budget)?;
            }
            let record = self.writable(budget)?;
            budget.reserve(&mut record.values, 1)?;
            match position == record.values.len() {
                true => record.values.push(value),
                false => record.values.insert(position, value),
            }
            record.shape = shape;
            return Ok(());
        }
        if let Some(position) = self.position_of(key) {
            return self.replace(position, value, flags, budget);
        }
        let (shape, values) = self.reshape(budget)?;
        budget.reserve(values, 1)?;
        values.insert(shape.keys.add(Key { name: key.as_text(), flags }, budget)?, value);
        Ok(())
    }

    /// If the shape is small and shared: the shape with `key` added, and the position of that key.
    /// A shape remembers its last successor, so records that are built alike come to share theirs.
    #[cfg(feature = "speed")]
    #[inline(always)]
    fn successor(
        &self,
        key: &Str,
        flags: Flags,
        budget: &Budget,
    ) -> Result<Option<(Rc<Shape>, usize)>> {
        const MOST_KEYS: usize = 7;
        let shape = &self.0.shape;
        let is_shared = Rc::strong_count(shape) > 1 || Rc::strong_count(&self.0) > 1;
        if !is_shared || self.len() >= MOST_KEYS {
            return Ok(None);
        }
        let is_wanted = |(next, position): &(Rc<Shape>, usize)| {
            next.keys.list.get(*position).is_some_and(|new| new.name == *key && new.flags == flags)
        };
        let mut successor = shape.successor.borrow_mut();
        if !successor.as_ref().is_some_and(is_wanted) {
            if shape.handle.is_some() || self.position_of(key).is_some() {
                return Ok(None);
            }
            let mut next = shape.try_clone(budget)?;
            let position = next.keys.add(Key { name: key.as_text(), flags }, budget)?;
            *successor = Some((Rc::new(next), position));
        }
        Ok(successor.clone())
    }

    #[inline]
    pub(crate) fn replace(
        &mut self,
        position: usize,
        value: Value,
        flags: Flags,
        budget: &Budget,
    ) -> Result<()> {
        if self.at(position).2 != flags {
            self.reshape(budget)?.0.keys.list[position].flags = flags;
        }
        self.value_mut(position, budget)?.assign(value);
        Ok(())
    }

    #[inline]
    fn writable(&mut self, budget: &Budget) -> Result<&mut Record> {
        if Rc::strong_count(&self.0) > 1 {
            self.unshare(0, budget)?;
        }
        Rc::get_mut(&mut self.0).ok_or_else(|| budget.exhausted())
    }

    fn unshare(&mut self, extra: usize, budget: &Budget) -> Result<()> {
        budget.allocate(Dict::OVERHEAD)?;
        let mut values = budget.vec(self.len() + extra)?;
        values.extend(self.0.values.iter().map(Value::share_inline));
        *self = self.with_values(values);
        Ok(())
    }

    fn reshape(&mut self, budget: &Budget) -> Result<(&mut Shape, &mut Vec<Value>)> {
        let Record { shape, values, .. } = self.writable(budget)?;
        if Rc::strong_count(shape) > 1 {
            *shape = Rc::new(shape.try_clone(budget)?);
        }
        let shape = Rc::get_mut(shape).ok_or_else(|| budget.exhausted())?;
        #[cfg(feature = "speed")]
        shape.successor.take();
        Ok((shape, values))
    }
}

impl Drop for Record {
    fn drop(&mut self) {
        teardown::drop_all(&mut self.values);
    }
}

//! The keys of a dictionary: where each is, and in what order they are listed.
//!
//! A few keys are simply kept sorted. With the `speed` feature, many keys stay in the order of
//! their arrival behind a hash index, and are sorted only when someone lists them.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::Cell;

use super::Str;
#[cfg(feature = "speed")]
use super::key_index as index;
use crate::{Budget, Result};

/// What a table knows of an entry besides its value.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Flags(u8);

impl Flags {
    pub const NONE: Flags = Flags(0);
    pub const SEALED: Flags = Flags(1);
    /// The value stands for a quotation that holds it, as `define` would store it.
    pub const WRAPPED: Flags = Flags(2);

    #[inline]
    pub fn has(self, flag: Flags) -> bool {
        self.0 & flag.0 != 0
    }

    pub fn with(self, flag: Flags, on: bool) -> Flags {
        Flags(if on { self.0 | flag.0 } else { self.0 & !flag.0 })
    }
}

#[derive(Clone)]
pub(super) struct Key {
    pub name: Str,
    pub flags: Flags,
}

#[derive(Default)]
pub(super) struct Keys {
    pub list: Vec<Key>,
    #[cfg(feature = "speed")]
    index: Option<alloc::boxed::Box<index::Index>>,
}

/// See [`Dict::vet`](super::Dict::vet): for whom, and how many of the first keys.
pub(super) type Vetted = Cell<Option<(Rc<()>, usize)>>;

impl Keys {
    pub fn vetted(&self) -> Option<&Vetted> {
        #[cfg(feature = "speed")]
        if let Some(index) = &self.index {
            return Some(&index.vetted);
        }
        None
    }

    #[inline]
    pub fn position(&self, name: &[u8]) -> Option<usize> {
        #[cfg(feature = "speed")]
        return match &self.index {
            Some(index) => index.find(&self.list, name, |key| key[..] == *name),
            None => self.list.iter().position(|key| {
                key.name.len() == name.len() && key.name.iter().zip(name).all(|(a, b)| a == b)
            }),
        };
        #[cfg(not(feature = "speed"))]
        self.search(name).ok()
    }

    /// As `position`, but whole strings compare faster than their bytes.
    pub fn position_of(&self, name: &Str) -> Option<usize> {
        #[cfg(feature = "speed")]
        match &self.index {
            Some(index) => return index.find(&self.list, name, |key| key.is(name) || key == name),
            // A key is most often the very string that is asked for.
            None if let found @ Some(_) = self.list.iter().position(|key| key.name.is(name)) => {
                return found;
            }
            None if name.is_short() => {
                let is_same = |key: &Key| key.name.is_same_short(name);
                return self.list.iter().position(is_same);
            }
            None => {}
        }
        self.position(name)
    }

    fn search(&self, name: &[u8]) -> core::result::Result<usize, usize> {
        self.list.binary_search_by(|key| key.name[..].cmp(name))
    }

    /// The position of the key that comes `rank`-th in byte order.
    pub fn sorted(&self, rank: usize) -> usize {
        #[cfg(feature = "speed")]
        if let Some(index) = &self.index {
            return index.order(&self.list)[rank] as usize;
        }
        rank
    }

    /// Adds a key that is not there, and gives the position at which to insert its value.
    pub fn add(&mut self, key: Key, budget: &Budget) -> Result<usize> {
        budget.reserve(&mut self.list, 1)?;
        #[cfg(feature = "speed")]
        if self.index.is_some() || self.list.len() >= index::WORTH_HASHING {
            let index = match &mut self.index {
                Some(index) => index,
                none => none.insert(index::Index::of(&self.list, budget)?),
            };
            index.add(&key.name, self.list.len(), budget)?;
            self.list.push(key);
            return Ok(self.list.len() - 1);
        }
        let (Ok(position) | Err(position)) = self.search(&key.name);
        self.list.insert(position, key);
        Ok(position)
    }

    /// Removes a key, and its value from `values` in the same way.
    pub fn remove<T>(&mut self, position: usize, values: &mut Vec<T>) -> T {
        #[cfg(feature = "speed")]
        if let Some(index) = &mut self.index {
            index.swap_remove(&self.list, position);
            self.list.swap_remove(position);
            return values.swap_remove(position);
        }
        self.list.remove(position);
        values.remove(position)
    }

    pub fn try_clone(&self, budget: &Budget) -> Result<Keys> {
        let mut list = budget.vec(self.list.len())?;
        list.extend_from_slice(&self.list);
        Ok(Keys {
            #[cfg(feature = "speed")]
            index: self.index.as_ref().map(|_| index::Index::of(&list, budget)).transpose()?,
            list,
        })
    }
}

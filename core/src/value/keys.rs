//! The keys of a dictionary: where each is, and in what order they are listed.
//!
//! A few keys are simply kept sorted. With the `speed` feature, many keys stay in the order of
//! their arrival behind a hash index, and are sorted only when someone lists them.

use alloc::vec::Vec;

use super::Str;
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

impl Keys {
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

#[cfg(feature = "speed")]
mod index {
    use alloc::boxed::Box;
    use alloc::vec::Vec;
    use core::cell::OnceCell;
    use core::hash::{BuildHasher, Hasher};

    use foldhash::fast::RandomState;
    use hashbrown::HashTable;

    use super::Key;
    use crate::{Budget, Result, Str};

    pub const WORTH_HASHING: usize = 8;

    #[derive(Default)]
    pub struct Index {
        /// Each key's position, with its hash so that growing reads no key.
        table: HashTable<(u32, u32)>,
        order: OnceCell<Vec<u32>>,
        /// Keys come from data. With a known seed, they could be chosen to collide.
        seed: RandomState,
    }

    #[inline(always)]
    fn hash(seed: &RandomState, name: &[u8]) -> u32 {
        let mut hasher = seed.build_hasher();
        hasher.write(name);
        hasher.finish() as u32
    }

    /// The table takes its tags from the high bits and its buckets from the low ones.
    fn widen(hash: u32) -> u64 {
        u64::from(hash) << 32 | u64::from(hash)
    }

    impl Index {
        pub fn of(keys: &[Key], budget: &Budget) -> Result<Box<Index>> {
            let mut index = Box::<Index>::default();
            index.reserve(keys.len(), budget)?;
            for (position, key) in keys.iter().enumerate() {
                index.add(&key.name, position, budget)?;
            }
            Ok(index)
        }

        fn reserve(&mut self, more: usize, budget: &Budget) -> Result<()> {
            if self.table.capacity() - self.table.len() < more {
                // Twice the buckets, and the sorted order that may be asked for without a budget.
                budget.allocate((self.table.len() + more) * 32)?;
                let grown = self.table.try_reserve(more, |&(_, hash)| widen(hash));
                grown.map_err(|_| budget.exhausted())?;
            }
            Ok(())
        }

        #[inline(always)]
        pub fn find(
            &self,
            keys: &[Key],
            name: &[u8],
            is_it: impl Fn(&Str) -> bool,
        ) -> Option<usize> {
            let wanted = hash(&self.seed, name);
            let found = self.table.find(widen(wanted), |&(position, hash)| {
                hash == wanted && is_it(&keys[position as usize].name)
            });
            found.map(|&(position, _)| position as usize)
        }

        pub fn add(&mut self, name: &[u8], position: usize, budget: &Budget) -> Result<()> {
            let entry =
                (u32::try_from(position).map_err(|_| budget.exhausted())?, hash(&self.seed, name));
            self.reserve(1, budget)?;
            self.table.insert_unique(widen(entry.1), entry, |&(_, hash)| widen(hash));
            self.order.take();
            Ok(())
        }

        /// Follows a `swap_remove` that is about to be made on `keys`.
        pub fn swap_remove(&mut self, keys: &[Key], position: usize) {
            let last = keys.len() - 1;
            let hash_at = |position: usize| widen(hash(&self.seed, &keys[position].name));
            if let Ok(entry) =
                self.table.find_entry(hash_at(position), |e| e.0 as usize == position)
            {
                entry.remove();
            }
            if let Some(moved) = self.table.find_mut(hash_at(last), |e| e.0 as usize == last) {
                moved.0 = position as u32;
            }
            self.order.take();
        }

        pub fn order(&self, keys: &[Key]) -> &[u32] {
            self.order.get_or_init(|| {
                let mut order: Vec<u32> = (0..keys.len() as u32).collect();
                order.sort_unstable_by_key(|&position| &keys[position as usize].name[..]);
                order
            })
        }
    }
}

//! The hash index of a dictionary with many keys, which stay in the order of their arrival.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::cell::{Cell, OnceCell};
use core::hash::{BuildHasher, Hasher};

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use super::keys::{Key, Vetted};
use crate::{Budget, Result, Str};

pub const WORTH_HASHING: usize = 8;

#[derive(Default)]
pub(super) struct Index {
    /// Each key's position, with its hash so that growing reads no key.
    table: HashTable<(u32, u32)>,
    /// The positions in the byte order of their keys, once someone has asked.
    order: OnceCell<Vec<u32>>,
    /// Otherwise, the order of as many of the first keys as is known.
    earlier_order: Cell<Vec<u32>>,
    pub vetted: Vetted,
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
    pub fn find(&self, keys: &[Key], name: &[u8], is_it: impl Fn(&Str) -> bool) -> Option<usize> {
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
        if let Some(order) = self.order.take() {
            self.earlier_order.set(order);
        }
        Ok(())
    }

    /// Follows a `swap_remove` that is about to be made on `keys`.
    pub fn swap_remove(&mut self, keys: &[Key], position: usize) {
        let last = keys.len() - 1;
        let hash_at = |position: usize| widen(hash(&self.seed, &keys[position].name));
        if let Ok(entry) = self.table.find_entry(hash_at(position), |e| e.0 as usize == position) {
            entry.remove();
        }
        if let Some(moved) = self.table.find_mut(hash_at(last), |e| e.0 as usize == last) {
            moved.0 = position as u32;
        }
        // The last key takes the place of the one that goes. Whoever has just listed the keys has paid
        // for a pass over them.
        let mut order = self.order.take().unwrap_or_default();
        order.retain(|&it| it as usize != position);
        order.iter_mut().filter(|it| **it as usize == last).for_each(|it| *it = position as u32);
        self.earlier_order.set(order);
        if let Some((_, count)) = self.vetted.get_mut() {
            *count = if *count > last { last } else { position.min(*count) };
        }
    }

    pub fn order(&self, keys: &[Key]) -> &[u32] {
        self.order.get_or_init(|| {
            let name = |position: &u32| &keys[*position as usize].name[..];
            let mut order = self.earlier_order.take();
            let mut old = order.len();
            let new = sorted(keys, old);
            if old == 0 {
                return new;
            }
            // Merges from the end, with a search for each new key.
            order.reserve_exact(new.len());
            order.resize(keys.len(), 0);
            for (smaller_new, position) in new.iter().enumerate().rev() {
                let smaller_old =
                    order[..old].partition_point(|other| name(other) < name(position));
                order.copy_within(smaller_old..old, smaller_old + smaller_new + 1);
                (order[smaller_old + smaller_new], old) = (*position, smaller_old);
            }
            order
        })
    }
}

/// The positions from `first` on, in the byte order of their keys.
fn sorted(keys: &[Key], first: usize) -> Vec<u32> {
    let name = |position: u32| &keys[position as usize].name[..];
    let mut order: Vec<u32> = (first as u32..keys.len() as u32).collect();
    // Most pairs differ in their first bytes. Having those at hand saves a trip to each key's memory.
    let mut starts = Vec::new();
    if starts.try_reserve_exact(order.len()).is_err() {
        order.sort_unstable_by_key(|&position| name(position));
        return order;
    }
    starts.extend(order.drain(..).map(|position| {
        let mut start = [0; 8];
        start.iter_mut().zip(name(position)).for_each(|(slot, byte)| *slot = *byte);
        (u64::from_be_bytes(start), position)
    }));
    starts.sort_unstable_by(|a, b| a.0.cmp(&b.0).then_with(|| name(a.1).cmp(name(b.1))));
    order.extend(starts.iter().map(|(_, position)| position));
    order
}

//! Sharing one string among the many places where a text repeats a name.

use alloc::vec::Vec;

use crate::{Budget, Result, Str};

/// Short strings made lately. Each hash has one slot, so a clash costs only a second copy.
#[derive(Default)]
pub(crate) struct RecentStrings(Vec<Option<Str>>);

impl RecentStrings {
    const LONGEST: usize = 24;
    const MOST_SLOTS: usize = if cfg!(feature = "speed") { 1024 } else { 64 };

    /// Starts to remember, with a table that suits a text of `length` bytes.
    #[cfg_attr(not(feature = "speed"), inline(never))]
    pub fn prepare(&mut self, length: usize, budget: &Budget) -> Result<()> {
        if self.0.is_empty() {
            let slots = (length / 8).min(RecentStrings::MOST_SLOTS);
            self.0 = budget.vec(slots)?;
            (0..slots).for_each(|_| self.0.push(None));
        }
        Ok(())
    }

    /// A string of these bytes.
    pub fn share(&mut self, bytes: &[u8], budget: &Budget) -> Result<Str> {
        if bytes.len() > RecentStrings::LONGEST {
            return Str::new(bytes, budget);
        }
        let index = slot_of(hash(0, bytes), self.0.len());
        match self.0.get_mut(index) {
            Some(Some(known)) if known[..] == *bytes => Ok(known.clone()),
            Some(slot) => Ok(slot.insert(Str::new(bytes, budget)?).clone()),
            None => Str::new(bytes, budget),
        }
    }
}

/// Folds `bytes` into the hash `seed`. It is quick and weak: good for caches only.
#[inline]
pub(crate) fn hash(seed: u32, bytes: &[u8]) -> u32 {
    let sum = bytes.iter().fold(seed, |sum, &byte| sum.wrapping_mul(33) ^ u32::from(byte));
    sum.wrapping_mul(0x9E37_79B1)
}

/// Scales a hash to an index below `slots`, by its high bits, which are the well-mixed ones.
#[inline]
pub(crate) fn slot_of(hash: u32, slots: usize) -> usize {
    ((hash >> 16) as usize * slots) >> 16
}

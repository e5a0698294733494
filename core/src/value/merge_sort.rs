//! Sorting by a script's predicate.
//!
//! The standard library's sorts cannot pause for a comparison, and may panic when the answers
//! contradict each other. A merge sort turned inside out can pause, and ends with some order of
//! the same elements whatever it is told.

use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::{RefCell, RefMut};
use core::mem::{swap, take};

use super::{Quot, Repr, Value};
use crate::{Budget, Result};

/// A stable bottom-up merge sort that its user drives, one comparison at a time.
pub(crate) struct MergeSort {
    /// Sorted runs of `width` elements. Those that have moved to `merged` leave `null` behind.
    runs: Vec<Value>,
    merged: Vec<Value>,
    width: usize,
    /// What is left of the two runs that are being merged: `left..middle` and `right..end`.
    left: usize,
    middle: usize,
    right: usize,
    end: usize,
}

impl MergeSort {
    pub fn new(items: &[Value], budget: &Budget) -> Result<MergeSort> {
        let mut runs = budget.vec(items.len())?;
        runs.extend(items.iter().map(Value::share));
        let merged = budget.vec(items.len())?;
        let mut sort = MergeSort { runs, merged, width: 1, left: 0, middle: 0, right: 0, end: 0 };
        sort.next_runs();
        Ok(sort)
    }

    /// The elements to compare next, in the order of the input; `None` once all is sorted.
    #[inline]
    pub fn pair(&self) -> Option<[&Value; 2]> {
        Some([self.runs.get(self.left)?, self.runs.get(self.right)?])
    }

    /// Settles the comparison of [`MergeSort::pair`].
    #[inline]
    pub fn decide(&mut self, exchange: bool) {
        // No branch on the answer, which a processor cannot predict.
        let chosen = if exchange { self.right } else { self.left };
        self.right += usize::from(exchange);
        self.left += usize::from(!exchange);
        self.merged.push(take(&mut self.runs[chosen]));
        if self.left == self.middle || self.right == self.end {
            self.next_runs();
        }
    }

    /// About how many comparisons are still to come.
    pub fn comparisons_left(&self) -> u64 {
        (self.runs.len() * (self.runs.len() / self.width).max(1).ilog2() as usize) as u64
    }

    /// The sorted list.
    pub fn finish(&mut self) -> Quot {
        take(&mut self.runs).into()
    }

    /// Moves on to two runs that both have elements, or leaves `right` past the end.
    fn next_runs(&mut self) {
        let size = self.runs.len();
        loop {
            for rest in [self.left..self.middle, self.right..self.end] {
                self.merged.extend(self.runs[rest].iter_mut().map(take));
            }
            if self.end == size {
                swap(&mut self.runs, &mut self.merged);
                self.merged.clear();
                self.width *= 2;
                self.end = 0;
            }
            self.left = self.end;
            self.middle = size.min(self.left + self.width);
            self.right = self.middle;
            self.end = size.min(self.middle + self.width);
            if self.right < self.end || self.width >= size {
                return;
            }
        }
    }
}

impl Value {
    /// A sort of `items` that a task or a register can hold. No script ever sees one.
    pub(crate) fn sorter(items: &[Value], budget: &Budget) -> Result<Value> {
        let sort = RefCell::new(MergeSort::new(items, budget)?);
        Ok(Value(Repr::Opaque(Rc::new(Box::new(sort)))))
    }

    #[inline]
    pub(crate) fn as_sorter(&self) -> Option<RefMut<'_, MergeSort>> {
        let Repr::Opaque(sort) = &self.0 else { return None };
        Some(sort.downcast_ref::<RefCell<MergeSort>>()?.borrow_mut())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Sorts `0..size`, and gives the order and the number of comparisons.
    fn sorted(size: i64, mut exchange: impl FnMut(i64, i64) -> bool) -> (Vec<i64>, i64) {
        let items: Vec<Value> = (0..size).map(Value::from).collect();
        let mut sort = MergeSort::new(&items, &Budget::new(crate::Limits::DESKTOP)).unwrap();
        let mut comparisons = 0;
        while let Some(pair) = sort.pair() {
            let [earlier, later] = pair.map(|item| item.as_int().unwrap());
            assert!(earlier < later, "a pair comes in the order of the input");
            comparisons += 1;
            sort.decide(exchange(earlier, later));
        }
        (sort.finish().iter().map(|item| item.as_int().unwrap()).collect(), comparisons)
    }

    #[test]
    fn every_size_is_sorted_stably_in_few_comparisons() {
        let key = |item: i64| item * 7919 % 13;
        for size in 0..140 {
            let (order, comparisons) = sorted(size, |earlier, later| key(earlier) > key(later));
            let mut expected: Vec<i64> = (0..size).collect();
            expected.sort_by_key(|item| key(*item));
            assert_eq!(order, expected);
            assert!(comparisons <= size * i64::from((size as u64).next_power_of_two().ilog2()));
        }
    }

    #[test]
    fn contradictory_answers_lose_no_element() {
        for size in 0..140 {
            let (mut order, _) = sorted(size, |earlier, later| (earlier * 31 + later) % 3 == 0);
            order.sort();
            assert!(order.into_iter().eq(0..size));
        }
    }
}

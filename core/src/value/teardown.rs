//! Dropping nested values without recursion and without allocating, and the bookkeeping that
//! lets the cycle collector walk them.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::Cell;

use super::{Repr, Value};

/// Drops `work`'s values and everything that only they hold.
///
/// To descend into a container, its vector and the work list trade places, and the container
/// (now holding the unfinished work) goes to the bottom of the new list, to be met again last.
/// Modules need no descent: their interpreter holds each until the collector has emptied it.
pub(super) fn drop_all(work: &mut Vec<Value>) {
    let mut next = work.pop();
    while let Some(mut value) = next {
        match only_held_by(&mut value) {
            Some(inner) if !inner.is_empty() => {
                core::mem::swap(inner, work);
                let has_unfinished_work = !inner.is_empty();
                next = work.pop();
                if has_unfinished_work {
                    work.push(value);
                    let last = work.len() - 1;
                    work.swap(0, last);
                }
            }
            _ => {
                value.discard();
                next = work.pop();
            }
        }
    }
}

/// The values inside `value`, if dropping it would drop them.
#[inline]
fn only_held_by(value: &mut Value) -> Option<&mut Vec<Value>> {
    let quot = match &mut value.0 {
        Repr::Dict(dict) => return Some(&mut Rc::get_mut(&mut dict.0)?.values),
        Repr::Quot(quot) | Repr::Word(quot) => quot,
        Repr::Operator(operator) => &mut Rc::get_mut(operator)?.body,
        _ => return None,
    };
    let mut list = Rc::get_mut(&mut quot.0)?;
    list.drop_code();
    if list.whole.is_some() {
        list = Rc::get_mut(&mut list.whole.as_mut()?.0)?;
        list.drop_code();
    }
    Some(&mut list.items)
}

impl Value {
    /// For a value that can be part of a cycle: how many hold it, and the collector's counter.
    pub(crate) fn as_node(&self) -> Option<(usize, &Cell<u32>)> {
        Some(match &self.0 {
            Repr::Quot(quot) | Repr::Word(quot) => (Rc::strong_count(&quot.0), &quot.0.visits),
            Repr::Dict(dict) => (Rc::strong_count(&dict.0), &dict.0.visits),
            Repr::Module(module) => (module.holders(), module.visits()),
            Repr::Published(published) => (Rc::strong_count(published), &published.visits),
            Repr::Operator(operator) => (Rc::strong_count(operator), &operator.visits),
            _ => return None,
        })
    }

    /// About how many values this one holds directly.
    pub(crate) fn child_count(&self) -> usize {
        self.as_quot().map(|quot| quot.len()).or(self.as_dict().map(|dict| dict.len())).unwrap_or(1)
    }

    /// Calls `visit` with each value that this one holds directly.
    pub(crate) fn for_each_child(&self, visit: &mut dyn FnMut(&Value)) {
        match &self.0 {
            Repr::Quot(quot) | Repr::Word(quot) => match &quot.0.whole {
                Some(whole) => visit(&whole.clone().into()),
                None => quot.iter().for_each(visit),
            },
            Repr::Dict(dict) => dict.values().iter().for_each(visit),
            Repr::Module(module) => module.for_each_child(visit),
            Repr::Published(published) => visit(&published.chain.clone().into()),
            Repr::Operator(operator) => visit(&operator.body.clone().into()),
            _ => {}
        }
    }
}

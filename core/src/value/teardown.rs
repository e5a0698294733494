//! Dropping nested values without recursion and without allocating.

use alloc::rc::Rc;
use alloc::vec::Vec;

use super::{Repr, Value};
use crate::tuning::SPEED;

/// Drops `work`'s values and everything that only they hold.
///
/// To descend into a container, its vector and the work list trade places, and the container
/// (now holding the unfinished work) goes to the bottom of the new list, to be met again last.
/// Modules need no descent: their interpreter holds each until the collector has emptied it.
#[inline]
pub(super) fn drop_all(work: &mut Vec<Value>) {
    if !SPEED || !drop_flat(work) {
        drop_nested(work);
    }
}

/// Drops values from the end for as long as they take no descent, and tells whether that was all.
#[inline(always)]
fn drop_flat(work: &mut Vec<Value>) -> bool {
    let deep = work.iter_mut().rposition(|value| {
        match &value.0 {
            _ if value.is_scalar() => return false,
            Repr::Str(_) => {}
            Repr::Quot(quot) if Rc::strong_count(&quot.0) > 1 => {}
            Repr::Dict(dict) if Rc::strong_count(&dict.0) > 1 => {}
            _ => return true,
        }
        value.assign(Value::NULL);
        false
    });
    work.drain(deep.map_or(0, |index| index + 1)..).for_each(core::mem::forget);
    deep.is_none()
}

#[inline(never)]
fn drop_nested(work: &mut Vec<Value>) {
    let mut next = next_to_descend_into(work);
    while let Some(mut value) = next {
        match only_held_by(&mut value) {
            Some(inner) if !inner.is_empty() => {
                if SPEED && drop_flat(inner) {
                    next = Some(value);
                    continue;
                }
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
                next = next_to_descend_into(work);
            }
        }
    }
}

/// Pops the next value, after those that own nothing.
#[inline(always)]
fn next_to_descend_into(work: &mut Vec<Value>) -> Option<Value> {
    loop {
        let value = work.pop()?;
        if SPEED && value.is_scalar() { core::mem::forget(value) } else { return Some(value) }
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
    if list.whole.is_some() {
        list = Rc::get_mut(&mut list.whole.as_mut()?.0)?;
    }
    Some(&mut list.items)
}

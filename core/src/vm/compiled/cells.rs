//! Reading and writing the operands of instructions.
//!
//! The usual cases are inlined in the loop, and all others are calls.

use core::hint::cold_path;
use core::mem::{forget, replace, take};

use crate::code::{Instruction, mode};
use crate::scope::Binding;
use crate::tuning::SPEED;
use crate::value::Repr;
use crate::value::kinds::{DATA, INT};
use crate::{Budget, Dict, Result, Value};

pub(super) type Cells = [Binding];

/// What an operator may allocate without asking. The plain path has the headroom for that, as it
/// reads the meter every few steps, but compiled code runs for longer.
pub(super) const UNASKED_BYTES: usize = 12 * size_of::<usize>();

/// An error is a miss, and the plain path will meet it again.
#[inline(always)]
pub(super) fn done<T>(outcome: Result<T>, budget: &Budget) -> Option<T> {
    match outcome {
        Ok(result) => Some(result),
        Err(error) => budget.shrug(error),
    }
}

#[inline(always)]
pub(super) fn get(cells: &Cells, slot: u16) -> Option<&Value> {
    Some(&cells.get(usize::from(slot))?.value)
}

#[inline(always)]
pub(super) fn get_mut(cells: &mut Cells, slot: u16) -> Option<&mut Value> {
    Some(&mut cells.get_mut(usize::from(slot))?.value)
}

#[inline(always)]
pub(super) fn int(cells: &Cells, slot: u16) -> Option<i64> {
    if let Repr::Int(int) = get(cells, slot)?.0 { Some(int) } else { None }
}

#[inline(always)]
pub(super) fn list(cells: &Cells, slot: u16) -> Option<&[Value]> {
    if let Repr::Quot(list) = &get(cells, slot)?.0 { Some(list) } else { None }
}

#[inline(always)]
pub(super) fn dict(cells: &Cells, slot: u16) -> Option<&Dict> {
    if let Repr::Dict(dict) = &get(cells, slot)?.0 { Some(dict) } else { None }
}

/// Assignment, with the usual case of nothing to drop inlined.
#[inline(always)]
pub(super) fn overwrite(place: &mut Value, value: Value) {
    #[inline(never)]
    fn assign(place: &mut Value, value: Value) {
        let old = replace(place, value);
        // Most have other holders, and then this is a decrement.
        match old.0 {
            Repr::Str(text) if SPEED => drop(text),
            Repr::Quot(list) if SPEED => drop(list),
            Repr::Dict(dict) if SPEED => drop(dict),
            _ => drop(old),
        }
    }
    if place.is_scalar() {
        forget(replace(place, value));
    } else {
        cold_path();
        assign(place, value);
    }
}

/// Writes any value. A small build has one copy of this.
#[cfg_attr(feature = "speed", inline(always))]
#[cfg_attr(not(feature = "speed"), inline(never))]
pub(super) fn put(cells: &mut Cells, slot: u16, value: Value) -> Option<()> {
    match get_mut(cells, slot) {
        Some(place) => overwrite(place, value),
        // No code names a cell that is not there. To drop the value would keep it in memory.
        None => forget(value),
    }
    Some(())
}

/// Writes an int, which is quick in every build.
#[inline(always)]
pub(super) fn put_int(cells: &mut Cells, slot: u16, int: i64) -> Option<()> {
    overwrite(get_mut(cells, slot)?, int.into());
    Some(())
}

/// The result of a load, unless it is not of the kinds that the instruction wants.
#[inline(always)]
pub(super) fn loaded(value: &Value, load: &Instruction) -> Option<Value> {
    #[inline(never)]
    fn other(value: &Value, kinds: u8) -> Option<Value> {
        let is_wanted = value.settled_kind() & kinds & DATA != 0 || value.is_draft_among(kinds);
        if is_wanted { Some(value.clone()) } else { None }
    }
    match value.0 {
        _ if SPEED && let Some(value) = value.share_among(load.mode) => return Some(value),
        Repr::Int(int) if !SPEED && load.has(INT) => return Some(int.into()),
        _ => {}
    }
    cold_path();
    other(value, load.mode)
}

/// The value of `a`, which is moved if this is its last use.
#[inline(always)]
pub(super) fn consume(cells: &mut Cells, it: &Instruction) -> Option<Value> {
    let value = get_mut(cells, it.a)?;
    Some(if it.has(mode::LAST_USE) { take(value) } else { value.share_inline() })
}

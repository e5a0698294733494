//! The shortcuts for lists and dictionaries.

use core::mem::ManuallyDrop;

use super::{CELL, Shortcut, put, step, step_or, value};
use crate::compile::{Access, Operand, Sink};
use crate::op::LONG_TEXT;
use crate::value::{Flags, Repr};
use crate::{Budget, Str, Value, Vm};

/// Stores what was read, and lets go of a container in a temporary if `extra` says so.
#[inline(always)]
fn give(
    vm: &mut Vm,
    steps: &[Shortcut],
    base: u32,
    read: impl Fn(&Vm, &Value, i32) -> Option<Value>,
) -> u32 {
    step(vm, steps, base, |vm, step| {
        let result = read(vm, vm.fetch(Operand(step.a))?, step.b)?;
        if let (Some(int), 0) = (result.as_int(), step.extra)
            && put::<CELL>(vm, step.to, || int.into()).is_some()
        {
            core::mem::forget(result);
            return Some(());
        }
        vm.put(Sink(step.to), result)?;
        if step.extra != 0 && step.to != step.a {
            vm.take(Access::Take, Operand(step.a))?.discard();
        }
        Some(())
    })
}

pub fn size(vm: &mut Vm, steps: &[Shortcut], base: u32) -> u32 {
    give(vm, steps, base, |_, list, _| Some((list.as_quot()?.len() as i64).into()))
}

pub fn first(vm: &mut Vm, steps: &[Shortcut], base: u32) -> u32 {
    give(vm, steps, base, |_, list, _| list.as_quot()?.first()?.share_data())
}

pub fn last(vm: &mut Vm, steps: &[Shortcut], base: u32) -> u32 {
    give(vm, steps, base, |_, list, _| list.as_quot()?.last()?.share_data())
}

pub fn rest(vm: &mut Vm, steps: &[Shortcut], base: u32) -> u32 {
    step(vm, steps, base, |vm, step| {
        vm.fetch(Operand(step.a))?.as_quot()?.first()?;
        let mut list =
            vm.take(if step.extra != 0 { Access::Take } else { Access::Clone }, Operand(step.a))?;
        list.as_quot_mut()?.skip(1);
        finish(vm, step, list, false)
    })
}

/// `extra` has a bit for each input that is a spent temporary.
pub fn cons(vm: &mut Vm, steps: &[Shortcut], base: u32) -> u32 {
    step(vm, steps, base, |vm, step| {
        let item = vm.fetch(Operand(step.a))?.share_data()?;
        vm.fetch(Operand(step.b))?.as_quot()?;
        // If this takes the list and then declines, the instruction finds none, and misses.
        let access = if step.extra & 2 != 0 { Access::Take } else { Access::Clone };
        let mut list = vm.take(access, Operand(step.b))?;
        prepend(item, &mut list, &vm.budget)?;
        finish(vm, step, list, step.extra & 1 != 0)
    })
}

#[inline(always)]
fn prepend(item: Value, list: &mut Value, budget: &Budget) -> Option<()> {
    list.as_quot_mut()?.push_front(item, budget).map_err(|error| budget.defer(error)).ok()
}

pub fn cons_on_stack(vm: &mut Vm, steps: &[Shortcut], base: u32) -> u32 {
    step(vm, steps, base, |vm, _| {
        let is_free = vm.stack.free() >= 2;
        let (true, [.., item, list]) = (is_free, &mut vm.stack.items[..]) else { return None };
        prepend(item.share_data()?, list, &vm.budget)?;
        core::mem::swap(item, list);
        vm.stack.drop_top(1);
        vm.fuel -= 1;
        Some(())
    })
}

pub fn cons_in_place(vm: &mut Vm, steps: &[Shortcut], base: u32) -> u32 {
    step(vm, steps, base, |vm, step| {
        let item = vm.fetch(Operand(step.a))?.share_data()?;
        let cell = vm.scopes.cells.get_mut(step.to as usize).filter(|cell| cell.is_defined())?;
        vm.fuel -= 1;
        prepend(item, &mut cell.value, &vm.budget)
    })
}

pub fn rest_in_place(vm: &mut Vm, steps: &[Shortcut], base: u32) -> u32 {
    step(vm, steps, base, |vm, step| {
        variable(vm, step)?.as_quot_mut().filter(|list| !list.is_empty())?.skip(1);
        Some(())
    })
}

/// Copies a scalar from a variable's container to a cell, which needs no call and few
/// registers.
#[inline(always)]
fn give_scalar(
    vm: &mut Vm,
    step: &Shortcut,
    read: impl for<'a> Fn(&'a Value, &Value) -> Option<&'a Value>,
) -> Option<()> {
    let cell = |slot: i32| Some(&vm.scopes.cells.get(slot as u32 as usize)?.value);
    let found = read(cell(step.a).filter(|_| step.extra == 0)?, cell(step.b)?)?;
    let copy = ManuallyDrop::new(found.copy_scalar()?);
    put::<CELL>(vm, step.to, || ManuallyDrop::into_inner(copy))
}

pub fn get(vm: &mut Vm, steps: &[Shortcut], base: u32) -> u32 {
    step_or(get_anything, vm, steps, base, |vm, step| {
        give_scalar(vm, step, |list, at| list.as_quot()?.get(usize::try_from(at.as_int()?).ok()?))
    })
}

#[inline(never)]
fn get_anything(vm: &mut Vm, steps: &[Shortcut], base: u32) -> u32 {
    give(vm, steps, base, |vm, list, at| list.as_quot()?.get(index(vm, at)?)?.share_data())
}

pub fn get_field(vm: &mut Vm, steps: &[Shortcut], base: u32) -> u32 {
    step_or(get_any_field, vm, steps, base, |vm, step| {
        give_scalar(vm, step, |dict, key| dict.as_dict()?.short_field(key.as_str()?))
    })
}

#[inline(never)]
fn get_any_field(vm: &mut Vm, steps: &[Shortcut], base: u32) -> u32 {
    give(vm, steps, base, |vm, dict, key| {
        let value = dict.as_dict()?.values().get(position(vm, dict, key)??)?;
        // A module may be a shared dictionary, of which the operator takes a snapshot.
        if matches!(value.0, Repr::Module(_)) { None } else { value.share_data() }
    })
}

/// `dset` on the dictionary `extra`, with the value `a` and the key `b`.
pub fn with_field<const SPENDS_DICT: bool, const SPENDS_VALUE: bool>(
    vm: &mut Vm,
    steps: &[Shortcut],
    base: u32,
) -> u32 {
    step(vm, steps, base, |vm, step| {
        let value = vm.fetch(Operand(step.a))?.share_data()?;
        let (key, from) = (short_key(vm, step.b)?.clone(), Operand(step.extra.into()));
        vm.fetch(from)?.as_dict()?;
        // If this takes the dictionary and then declines, the instruction finds none, and misses.
        let mut dict = vm.take(if SPENDS_DICT { Access::Take } else { Access::Clone }, from)?;
        let budget = &vm.budget;
        dict.as_dict_mut()?
            .insert(&key, value, budget)
            .map_err(|error| budget.defer(error))
            .ok()?;
        finish(vm, step, dict, SPENDS_VALUE)
    })
}

/// Stores the result of an update, and lets go of the input `a` if it is a spent temporary.
#[inline(always)]
fn finish(vm: &mut Vm, step: &Shortcut, result: Value, is_spent: bool) -> Option<()> {
    vm.fuel -= 1;
    vm.put(Sink(step.to), result)?;
    if is_spent && step.to != step.a {
        vm.take(Access::Take, Operand(step.a))?.discard();
    }
    Some(())
}

pub fn has_field(vm: &mut Vm, steps: &[Shortcut], base: u32) -> u32 {
    give(vm, steps, base, |vm, dict, key| Some(position(vm, dict, key)?.is_some().into()))
}

#[inline(always)]
fn index(vm: &Vm, operand: i32) -> Option<usize> {
    usize::try_from(vm.fetch(Operand(operand))?.as_int()?).ok()
}

#[inline(always)]
fn position(vm: &Vm, dict: &Value, key: i32) -> Option<Option<usize>> {
    Some(dict.as_dict()?.position_of(short_key(vm, key)?))
}

/// A long key is left to the operator, which counts steps for it.
#[inline(always)]
fn short_key(vm: &Vm, key: i32) -> Option<&Str> {
    vm.fetch(Operand(key))?.as_str().filter(|key| key.len() < LONG_TEXT)
}

/// The variable `to`, and the value `a` to put in it.
#[inline(always)]
fn change<'a>(vm: &'a mut Vm, step: &Shortcut) -> Option<(&'a mut Value, Value)> {
    let new = vm.fetch(Operand(step.a))?.share_data()?;
    Some((variable(vm, step)?, new))
}

#[inline(always)]
fn variable<'a>(vm: &'a mut Vm, step: &Shortcut) -> Option<&'a mut Value> {
    Some(&mut vm.scopes.cells.get_mut(step.to as usize).filter(|cell| cell.is_defined())?.value)
}

/// As `change`, for a scalar in a cell, which needs no call and few registers.
#[inline(always)]
fn change_to_scalar<'a>(
    vm: &'a mut Vm,
    step: &Shortcut,
) -> Option<(&'a mut Value, ManuallyDrop<Value>)> {
    let new = ManuallyDrop::new(value::<CELL>(vm, step.a)?.copy_scalar()?);
    Some((variable(vm, step)?, new))
}

pub fn set(vm: &mut Vm, steps: &[Shortcut], base: u32) -> u32 {
    step_or(set_anything, vm, steps, base, |vm, step| {
        let index = usize::try_from(value::<CELL>(vm, step.b)?.as_int()?).ok()?;
        let (list, new) = change_to_scalar(vm, step)?;
        let old = list.as_quot_mut()?.owned_scalar(index)?;
        core::mem::forget(core::mem::replace(old, ManuallyDrop::into_inner(new)));
        Some(())
    })
}

#[inline(never)]
fn set_anything(vm: &mut Vm, steps: &[Shortcut], base: u32) -> u32 {
    step(vm, steps, base, |vm, step| {
        let (index, (list, new)) = (index(vm, step.b)?, change(vm, step)?);
        list.as_quot_mut()?.owned_items()?.get_mut(index).map(|old| old.assign(new))
    })
}

pub fn append(vm: &mut Vm, steps: &[Shortcut], base: u32) -> u32 {
    step_or(append_anything, vm, steps, base, |vm, step| {
        let (list, new) = change_to_scalar(vm, step)?;
        list.as_quot_mut()?.owned_with_room()?.push(ManuallyDrop::into_inner(new));
        Some(())
    })
}

#[inline(never)]
fn append_anything(vm: &mut Vm, steps: &[Shortcut], base: u32) -> u32 {
    step(vm, steps, base, |vm, step| {
        let (list, new) = change(vm, step)?;
        list.as_quot_mut()?.owned_with_room()?.push(new);
        Some(())
    })
}

pub fn set_field(vm: &mut Vm, steps: &[Shortcut], base: u32) -> u32 {
    step(vm, steps, base, |vm, step| {
        let position = position(vm, vm.fetch(Operand(step.to))?, step.b)??;
        let (dict, new) = change(vm, step)?;
        dict.as_dict_mut()?.owned_field(position, Flags::NONE).map(|old| old.assign(new))
    })
}

//! The shortcuts for all but numbers: variables, words, modules, lists and dictionaries.

use super::{CELL, Shortcut, branching, copy_number, put, step, step_or};
use crate::compile::{Access, Operand, Sink, Store};
use crate::value::{Flags, Repr};
use crate::{Quot, Value, Vm};

/// The `Store` that the compiler has packed into a step.
#[inline(always)]
fn store(step: &Shortcut) -> Store {
    Store {
        slot: step.to as u32,
        from: Operand(step.a),
        access: step.access,
        quoted: step.b != 0,
        level: step.extra as u8,
    }
}

#[inline(never)]
pub fn copy_anything(vm: &mut Vm, steps: &[Shortcut], base: u32) -> u32 {
    step(vm, steps, base, |vm, step| vm.transfer(step.access, Operand(step.a), Sink(step.to)))
}

#[inline(never)]
pub fn define_anything(vm: &mut Vm, steps: &[Shortcut], base: u32) -> u32 {
    step(vm, steps, base, |vm, step| vm.define_variable(&store(step), base))
}

pub fn bind_number(vm: &mut Vm, steps: &[Shortcut], base: u32) -> u32 {
    step_or(bind_linked, vm, steps, base, copy_number::<CELL, CELL>)
}

#[inline(never)]
fn bind_linked(vm: &mut Vm, steps: &[Shortcut], base: u32) -> u32 {
    step_or(bind_anything, vm, steps, base, |vm, step| {
        vm.scopes.rebind_linked(step.to as u32, vm.int(Operand(step.a))?)
    })
}

#[inline(never)]
pub fn bind_anything(vm: &mut Vm, steps: &[Shortcut], base: u32) -> u32 {
    step(vm, steps, base, |vm, step| vm.bind_variable(&store(step), base))
}

/// Reads an int from a module into a cell. The instruction does the rest.
pub fn load(vm: &mut Vm, steps: &[Shortcut], base: u32) -> u32 {
    step(vm, steps, base, |vm, step| {
        let int = vm.scopes.with_linked(step.a as u32, |value, _| value.as_int())?;
        put::<CELL>(vm, step.to, || int.into())
    })
}

#[inline(never)]
fn leave_anything(vm: &mut Vm, steps: &[Shortcut], base: u32) -> u32 {
    step(vm, steps, base, |vm, step| {
        vm.close_to(base + step.extra as u32);
        Some(())
    })
}

/// Whether `word` is at the address whose halves are `a` and `b`.
#[inline(always)]
fn is_expected(word: &Quot, step: &Shortcut) -> Option<()> {
    (word.address() == u64::from(step.a as u32) | u64::from(step.b as u32) << 32).then_some(())
}

pub fn expect_word(vm: &mut Vm, steps: &[Shortcut], base: u32) -> u32 {
    step_or(expect_linked_word, vm, steps, base, |vm, step| {
        match &vm.scopes.cells.get(step.to as u32 as usize)?.value.0 {
            Repr::Word(word) => is_expected(word, step),
            _ => None,
        }
    })
}

#[inline(never)]
fn expect_linked_word(vm: &mut Vm, steps: &[Shortcut], base: u32) -> u32 {
    step(vm, steps, base, |vm, step| {
        vm.scopes.with_word(step.to as u32, |word| is_expected(word, step))
    })
}

pub fn expect_member(vm: &mut Vm, steps: &[Shortcut], base: u32) -> u32 {
    step(vm, steps, base, |vm, step| {
        vm.scopes.with_member((step.extra as u16).into(), step.to as u32, |_, word| {
            is_expected(word, step)
        })
    })
}

pub fn link(vm: &mut Vm, steps: &[Shortcut], base: u32) -> u32 {
    step(vm, steps, base, |vm, step| {
        let Repr::Module(module) = &vm.scopes.cells.get(step.a as usize)?.value.0 else {
            return None;
        };
        vm.scopes.depth = base + step.extra as u32;
        vm.scopes.link(module.clone(), false, &vm.budget).ok()
    })
}

pub fn jump(vm: &mut Vm, steps: &[Shortcut], base: u32) -> u32 {
    branching(vm, steps, base, |_, _| Some(true))
}

pub fn jump_back(vm: &mut Vm, steps: &[Shortcut], base: u32) -> u32 {
    branching(vm, steps, base, |vm, _| vm.burn().then_some(true))
}

pub fn count_down(vm: &mut Vm, steps: &[Shortcut], base: u32) -> u32 {
    branching(vm, steps, base, |vm, _| match vm.held.last_mut()? {
        Value(Repr::Int(left @ 1..)) if vm.fuel > 0 => {
            (*left, vm.fuel) = (*left - 1, vm.fuel - 1);
            Some(true)
        }
        _ => None,
    })
}

pub fn leave(vm: &mut Vm, steps: &[Shortcut], base: u32) -> u32 {
    step_or(leave_anything, vm, steps, base, |vm, step| {
        vm.scopes.close_numbers(base + step.extra as u32)
    })
}

pub fn drop(vm: &mut Vm, steps: &[Shortcut], base: u32) -> u32 {
    step(vm, steps, base, |vm, _| {
        let is_free = vm.stack.free() > 0;
        vm.stack.items.pop_if(|top| is_free && top.is_scalar()).map(core::mem::forget)
    })
}

pub fn swap(vm: &mut Vm, steps: &[Shortcut], base: u32) -> u32 {
    step(vm, steps, base, |vm, _| (vm.stack.free() >= 2).then(|| vm.stack.swap()))
}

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

pub fn get(vm: &mut Vm, steps: &[Shortcut], base: u32) -> u32 {
    give(vm, steps, base, |vm, list, at| list.as_quot()?.get(index(vm, at)?)?.share_data())
}

pub fn get_field(vm: &mut Vm, steps: &[Shortcut], base: u32) -> u32 {
    give(vm, steps, base, |vm, dict, key| {
        let value = dict.as_dict()?.values().get(position(vm, dict, key)??)?;
        // A module may be a shared dictionary, of which the operator takes a snapshot.
        if matches!(value.0, Repr::Module(_)) { None } else { value.share_data() }
    })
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
    Some(dict.as_dict()?.position_of(vm.fetch(Operand(key))?.as_str()?))
}

/// The variable `to`, and the value `a` to put in it.
#[inline(always)]
fn change<'a>(vm: &'a mut Vm, step: &Shortcut) -> Option<(&'a mut Value, Value)> {
    let new = vm.fetch(Operand(step.a))?.share_data()?;
    Some((
        &mut vm.scopes.cells.get_mut(step.to as usize).filter(|cell| cell.is_defined())?.value,
        new,
    ))
}

pub fn set(vm: &mut Vm, steps: &[Shortcut], base: u32) -> u32 {
    step(vm, steps, base, |vm, step| {
        let (index, (list, new)) = (index(vm, step.b)?, change(vm, step)?);
        list.as_quot_mut()?.owned_items()?.get_mut(index).map(|old| old.assign(new))
    })
}

pub fn append(vm: &mut Vm, steps: &[Shortcut], base: u32) -> u32 {
    step(vm, steps, base, |vm, step| {
        let (list, new) = change(vm, step)?;
        list.as_quot_mut()?.push_within_capacity(new)
    })
}

pub fn set_field(vm: &mut Vm, steps: &[Shortcut], base: u32) -> u32 {
    step(vm, steps, base, |vm, step| {
        let position = position(vm, vm.fetch(Operand(step.to))?, step.b)??;
        let (dict, new) = change(vm, step)?;
        dict.as_dict_mut()?.owned_field(position, Flags::NONE).map(|old| old.assign(new))
    })
}

//! The shortcuts for jumps, scopes, words, modules, and variables of any type.

use super::{CELL, Shortcut, branching, copy_scalar, put, step, step_or};
use crate::compile::{Operand, Sink, Store};
use crate::value::Repr;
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

pub fn bind_scalar(vm: &mut Vm, steps: &[Shortcut], base: u32) -> u32 {
    step_or(bind_linked, vm, steps, base, copy_scalar::<CELL, CELL>)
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

pub fn expect_quotation(vm: &mut Vm, steps: &[Shortcut], base: u32) -> u32 {
    step(vm, steps, base, |vm, step| {
        is_expected(vm.scopes.cells.get(step.to as u32 as usize)?.value.as_quot()?, step)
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

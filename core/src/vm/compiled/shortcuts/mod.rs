//! Specialised forms of the commonest instructions.
//!
//! A shortcut is a function made for one operation and one combination of places, so it has next
//! to no choices left to make. It handles only the usual values, and otherwise declines before it
//! has changed anything; the instruction is then run as if it had no shortcut.
//!
//! Each ends by calling the next, which rustc turns into a jump. Where it does not, the
//! native stack is still safe: a chain is given at most [`CHAIN`] steps.

pub(crate) mod collections;
pub(crate) mod flow;

use crate::value::Repr;
use crate::{Value, Vm};

const CHAIN: usize = 64;

/// Runs the first of some steps and those after it, in code whose first block has the given
/// depth. Gives the index of the step to go on with, or that of one that has `DECLINED`.
pub(crate) type Handler = fn(&mut Vm, &[Shortcut], u32) -> u32;

use flow::{copy_anything, define_anything};

const DECLINED: u32 = 1 << 31;

#[derive(Clone, Copy)]
pub(crate) struct Shortcut {
    pub run: Handler,
    /// The index of its instruction.
    pub index: u32,
    pub a: i32,
    pub b: i32,
    /// A sink, or the target of a jump.
    pub to: i32,
    /// Whatever else the function needs.
    pub extra: i16,
    pub access: crate::compile::Access,
}

// Where an operand is.
pub(crate) const CELL: u8 = 0;
pub(crate) const STACK: u8 = 1;
/// The operand is the int itself.
pub(crate) const INT: u8 = 2;
// Where a result goes, if not in a `CELL`; see `Sink`.
pub(crate) const PUSH: u8 = 3;
pub(crate) const TOP: u8 = 4;
pub(crate) const PAIR: u8 = 5;

// The operations.
pub(crate) const ADD: u8 = 0;
pub(crate) const SUBTRACT: u8 = 1;
pub(crate) const MULTIPLY: u8 = 2;
pub(crate) const DIVIDE: u8 = 3;
pub(crate) const QUOTIENT: u8 = 4;
pub(crate) const REMAINDER: u8 = 5;
/// `ADD`, for ints only.
pub(crate) const OFFSET: u8 = 6;
pub(crate) const LESS: u8 = 7;
pub(crate) const AT_MOST: u8 = 8;
pub(crate) const EQUAL: u8 = 9;
/// These two ignore the second operand.
pub(crate) const ODD: u8 = 10;
pub(crate) const TRUE: u8 = 11;
pub(crate) const AND: u8 = 12;
pub(crate) const OR: u8 = 13;

impl Vm {
    /// Takes shortcuts from the instruction `next` on. Gives the first that must be run in full.
    #[inline(always)]
    pub(super) fn take_shortcuts(&mut self, steps: &[Shortcut], mut next: u32, base: u32) -> u32 {
        while let Some(rest @ [first, ..]) = steps.get(next as usize..) {
            next = (first.run)(self, &rest[..rest.len().min(CHAIN)], base);
        }
        next & !DECLINED
    }
}

/// Does the first step with `action`, which gives `None` to decline, and goes on.
#[inline(always)]
fn step(
    vm: &mut Vm,
    steps: &[Shortcut],
    base: u32,
    action: impl FnOnce(&mut Vm, &Shortcut) -> Option<()>,
) -> u32 {
    step_or(decline, vm, steps, base, action)
}

/// As `step`, but what `action` declines is left to `fallback`.
#[inline(always)]
fn step_or(
    fallback: Handler,
    vm: &mut Vm,
    steps: &[Shortcut],
    base: u32,
    action: impl FnOnce(&mut Vm, &Shortcut) -> Option<()>,
) -> u32 {
    let [step, next, ..] = steps else { return end_chain(steps) };
    if action(vm, step).is_none() {
        core::hint::cold_path();
        return fallback(vm, steps, base);
    }
    (next.run)(vm, &steps[1..], base)
}

/// As `step`, for an `action` that tells whether to jump.
#[inline(always)]
fn branching(
    vm: &mut Vm,
    steps: &[Shortcut],
    base: u32,
    action: impl FnOnce(&mut Vm, &Shortcut) -> Option<bool>,
) -> u32 {
    let [step, next, ..] = steps else { return end_chain(steps) };
    match action(vm, step) {
        Some(false) => (next.run)(vm, &steps[1..], base),
        Some(true) => step.to as u32,
        None => decline(vm, steps, base),
    }
}

/// Leaves the last step of a chain to the next chain. The last of all, a return, has no shortcut.
#[inline(always)]
fn end_chain(steps: &[Shortcut]) -> u32 {
    core::hint::cold_path();
    steps.first().map_or(DECLINED, |step| step.index)
}

/// For an instruction that has no shortcut.
pub(crate) fn decline(_: &mut Vm, steps: &[Shortcut], _: u32) -> u32 {
    steps.first().map_or(0, |step| step.index) | DECLINED
}

#[inline(always)]
fn value<const PLACE: u8>(vm: &Vm, index: i32) -> Option<&Value> {
    match PLACE {
        CELL => Some(&vm.scopes.cells.get(index as u32 as usize)?.value),
        _ => vm.stack.items.get(vm.stack.items.len().wrapping_add(index as usize)),
    }
}

enum Numbers {
    Ints(i64, i64),
    Floats(f64, f64),
}

#[inline(always)]
fn numbers<const A: u8, const B: u8>(vm: &Vm, step: &Shortcut) -> Option<Numbers> {
    let int = core::mem::ManuallyDrop::new(Value(Repr::Int(step.b.into())));
    let (a, b) = (value::<A>(vm, step.a)?, if B == INT { &int } else { value::<B>(vm, step.b)? });
    if let (Repr::Int(a), Repr::Int(b)) = (&a.0, &b.0) {
        Some(Numbers::Ints(*a, *b))
    } else if let (Repr::Float(a), Repr::Float(b)) = (&a.0, &b.0) {
        Some(Numbers::Floats(f64::from_bits(*a), f64::from_bits(*b)))
    } else {
        core::hint::cold_path();
        Some(Numbers::Floats(a.as_num()?, b.as_num()?))
    }
}

/// Stores a result, if there is room for it and nothing has to be dropped.
#[inline(always)]
fn put<const TO: u8>(vm: &mut Vm, to: i32, result: impl FnOnce() -> Value) -> Option<()> {
    let free = vm.stack.free();
    let items = &mut vm.stack.items;
    let place = match TO {
        CELL => {
            &mut vm.scopes.cells.get_mut(to as u32 as usize).filter(|cell| cell.is_defined())?.value
        }
        PUSH => return (items.len() != items.capacity()).then(|| items.push(result())),
        TOP => items.last_mut().filter(|_| free != 0)?,
        _ => match &mut items[..] {
            [.., place, top] if free >= 2 && top.is_scalar() => place,
            _ => return None,
        },
    };
    place.is_scalar().then(|| core::mem::forget(core::mem::replace(place, result())))?;
    if TO == PAIR {
        core::mem::forget(items.pop());
    }
    Some(())
}

pub(crate) fn arithmetic<const OP: u8, const A: u8, const B: u8, const TO: u8>(
    vm: &mut Vm,
    steps: &[Shortcut],
    base: u32,
) -> u32 {
    step(vm, steps, base, |vm, step| {
        let (a, b) = match numbers::<A, B>(vm, step)? {
            Numbers::Ints(a, b) if OP == DIVIDE => (a as f64, b as f64),
            Numbers::Ints(a, b) => {
                // The division of small numbers is far cheaper.
                let is_small = (a | b) as u64 >> 32 == 0;
                let result = match OP {
                    ADD | OFFSET => a.checked_add(b)?,
                    SUBTRACT => a.checked_sub(b)?,
                    MULTIPLY => a.checked_mul(b)?,
                    QUOTIENT if is_small => (a as u32).checked_div(b as u32)?.into(),
                    REMAINDER if is_small => (a as u32).checked_rem(b as u32)?.into(),
                    _ if b <= 0 => return None,
                    QUOTIENT => a / b,
                    _ => a % b,
                };
                return put::<TO>(vm, step.to, || result.into());
            }
            Numbers::Floats(a, b) => (a, b),
        };
        let result = *[a + b, a - b, a * b, a / b].get(usize::from(OP))?;
        put::<TO>(vm, step.to, || result.into())
    })
}

#[inline(always)]
fn answer<const OP: u8, const A: u8, const B: u8>(vm: &Vm, step: &Shortcut) -> Option<bool> {
    let first = || value::<A>(vm, step.a)?.as_bool();
    Some(match OP {
        TRUE => first()?,
        AND => first()? & value::<B>(vm, step.b)?.as_bool()?,
        OR => first()? | value::<B>(vm, step.b)?.as_bool()?,
        _ => match (OP, numbers::<A, B>(vm, step)?) {
            (LESS, Numbers::Ints(a, b)) => a < b,
            (LESS, Numbers::Floats(a, b)) => {
                // Keeps the two comparisons apart; rustc would make both, and select.
                core::hint::cold_path();
                a < b
            }
            (AT_MOST, Numbers::Ints(a, b)) => a <= b,
            (EQUAL, Numbers::Ints(a, b)) => a == b,
            (ODD, Numbers::Ints(a, _)) => a & 1 == 1,
            _ => return None,
        },
    })
}

/// Gives whether the answer is the one in `extra`.
pub(crate) fn test<const OP: u8, const A: u8, const B: u8, const TO: u8>(
    vm: &mut Vm,
    steps: &[Shortcut],
    base: u32,
) -> u32 {
    step(vm, steps, base, |vm, step| {
        let result = answer::<OP, A, B>(vm, step)? == (step.extra != 0);
        put::<TO>(vm, step.to, || result.into())
    })
}

/// Jumps if the answer is `WANTED`. If it `LOOPS`, this stands for a jump back and the test that
/// the jump leads to.
pub(crate) fn branch<
    const OP: u8,
    const A: u8,
    const B: u8,
    const WANTED: bool,
    const LOOPS: bool,
>(
    vm: &mut Vm,
    steps: &[Shortcut],
    base: u32,
) -> u32 {
    branching(vm, steps, base, |vm, step| match answer::<OP, A, B>(vm, step)? == WANTED {
        true => (!LOOPS || vm.burn()).then_some(true),
        false => Some(false),
    })
}

#[inline(always)]
fn copy_scalar<const A: u8, const TO: u8>(vm: &mut Vm, step: &Shortcut) -> Option<()> {
    let copy = core::mem::ManuallyDrop::new(value::<A>(vm, step.a)?.copy_scalar()?);
    put::<TO>(vm, step.to, || core::mem::ManuallyDrop::into_inner(copy))
}

pub(crate) fn copy<const A: u8, const TO: u8>(vm: &mut Vm, steps: &[Shortcut], base: u32) -> u32 {
    step_or(copy_anything, vm, steps, base, copy_scalar::<A, TO>)
}

/// Defines the cell `to` at the level `extra`, as a value that is popped or is in a cell.
pub(crate) fn define<const A: u8>(vm: &mut Vm, steps: &[Shortcut], base: u32) -> u32 {
    step_or(define_anything, vm, steps, base, |vm, step| {
        let (depth, slot) = (base + step.extra as u32, step.to as u32);
        let number = match *value::<A>(vm, if A == STACK { -1 } else { step.a })? {
            Value(Repr::Int(int)) => Repr::Int(int),
            Value(Repr::Float(bits)) => Repr::Float(bits),
            _ => return None,
        };
        let number = core::mem::ManuallyDrop::new(Value(number));
        if vm.scopes.cells.get(slot as usize)?.depth == depth
            || vm.scopes.trail.len() == vm.scopes.trail.capacity()
            || (A == STACK && vm.stack.free() == 0)
        {
            return None;
        }
        vm.scopes.shadow(slot, depth, core::mem::ManuallyDrop::into_inner(number));
        if A == STACK {
            core::mem::forget(vm.stack.items.pop());
        }
        Some(())
    })
}

//! The instructions for arithmetic and comparisons.

use super::{Cells, get, get_mut, put};
use crate::code::{Instruction, mode};
use crate::number::are_close;
use crate::tuning::SPEED;
use crate::value::Repr;
use crate::{Value, Vm};

#[inline(always)]
pub(super) fn arithmetic(
    cells: &mut Cells,
    it: &Instruction,
    on_ints: impl Fn(i64, i64) -> Option<i64>,
    on_floats: impl Fn(f64, f64) -> f64,
) -> Option<()> {
    let (a, b) = (get(cells, it.a)?, get(cells, it.b)?);
    if let (&Repr::Int(x), &Repr::Int(y)) = (&a.0, &b.0) {
        return put(cells, it.to, on_ints(x, y)?);
    }
    let result = on_floats(float(a)?, float(b)?);
    put(cells, it.to, result)
}

#[inline(always)]
fn float(value: &Value) -> Option<f64> {
    match value.0 {
        Repr::Float(bits) => Some(f64::from_bits(bits)),
        Repr::Int(int) => Some(int as f64),
        _ => None,
    }
}

#[inline(always)]
fn int(cells: &Cells, slot: u16) -> Option<i64> {
    if let Repr::Int(int) = get(cells, slot)?.0 { Some(int) } else { None }
}

#[inline(always)]
pub(super) fn divide(cells: &mut Cells, it: &Instruction) -> Option<()> {
    let result = float(get(cells, it.a)?)? / float(get(cells, it.b)?)?;
    put(cells, it.to, result)
}

#[inline(always)]
pub(super) fn on_ints(
    cells: &mut Cells,
    it: &Instruction,
    compute: impl Fn(i64, i64) -> Option<i64>,
) -> Option<()> {
    let result = compute(int(cells, it.a)?, int(cells, it.b)?)?;
    put(cells, it.to, result)
}

/// Both ints in 32 bits, on a processor for which that saves a call or a long sequence.
#[inline(always)]
fn narrow(x: i64, y: i64) -> Option<(i32, i32)> {
    if usize::BITS < 64 { i32::try_from(x).ok().zip(i32::try_from(y).ok()) } else { None }
}

#[inline(always)]
pub(super) fn product(x: i64, y: i64) -> Option<i64> {
    narrow(x, y).map_or_else(|| x.checked_mul(y), |(x, y)| Some(i64::from(x) * i64::from(y)))
}

#[inline(always)]
pub(super) fn quotient(x: i64, y: i64) -> Option<i64> {
    match narrow(x, y) {
        Some((x, y @ 1..)) => Some((x / y).into()),
        _ => x.checked_div(y),
    }
}

#[inline(always)]
pub(super) fn remainder(x: i64, y: i64) -> Option<i64> {
    match narrow(x, y) {
        Some((x, y @ 1..)) => Some((x % y).into()),
        _ => x.checked_rem(y),
    }
}

#[inline(always)]
pub(super) fn increment(cells: &mut Cells, it: &Instruction) -> Option<()> {
    let result = int(cells, it.a)?.checked_add(it.index.get().cast_signed().into())?;
    put(cells, it.to, result)
}

/// Tells whether the count has run out.
#[inline(always)]
pub(super) fn count_down(cells: &mut Cells, it: &Instruction) -> Option<bool> {
    match &mut get_mut(cells, it.a)?.0 {
        Repr::Int(left @ 1..) => *left -= 1,
        other => return matches!(other, Repr::Int(0)).then_some(true),
    }
    Some(false)
}

#[inline(always)]
pub(super) fn truth(cells: &Cells, it: &Instruction) -> Option<bool> {
    Some(get(cells, it.a)?.as_bool()? != it.has(mode::NEGATED))
}

#[inline(always)]
pub(super) fn on_bools(
    cells: &mut Cells,
    it: &Instruction,
    compute: impl Fn(bool, bool) -> bool,
) -> Option<()> {
    let result = compute(get(cells, it.a)?.as_bool()?, get(cells, it.b)?.as_bool()?);
    put(cells, it.to, result)
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Relation {
    Less,
    AtMost,
    Equal,
}

impl Relation {
    #[inline(always)]
    fn holds<T: PartialOrd + ?Sized>(self, x: &T, y: &T) -> bool {
        match self {
            Relation::Less => x < y,
            Relation::AtMost => x <= y,
            Relation::Equal => x == y,
        }
    }
}

/// Gives the answer, which also goes to `to` unless it is only `for_a_jump`.
#[inline(always)]
pub(super) fn compare(
    vm: &mut Vm,
    it: &Instruction,
    relation: Relation,
    for_a_jump: bool,
) -> Option<bool> {
    let cells = &vm.scopes.cells[..];
    let (a, b) = (get(cells, it.a)?, get(cells, it.b)?);
    let (holds, are_scalars) = match (&a.0, &b.0) {
        (Repr::Int(x), Repr::Int(y)) => (relation.holds(x, y), true),
        (&Repr::Float(x), &Repr::Float(y)) if relation == Relation::Less => {
            (f64::from_bits(x) < f64::from_bits(y), true)
        }
        (Repr::Str(x), Repr::Str(y)) if SPEED && relation == Relation::Equal && x.is_short() => {
            (x == y, false)
        }
        _ => (compare_others(vm, a, b, relation)?, false),
    };
    let answer = holds != it.has(mode::NEGATED);
    if !for_a_jump || !are_scalars {
        put(&mut vm.scopes.cells, it.to, answer)?;
    }
    Some(answer)
}

#[inline(never)]
fn compare_others(vm: &Vm, a: &Value, b: &Value, relation: Relation) -> Option<bool> {
    const LONG: usize = 64;
    match (&a.0, &b.0) {
        (Repr::Str(x), Repr::Str(y)) if relation == Relation::Equal && x.is_short() => Some(x == y),
        (Repr::Str(x), Repr::Str(y)) => {
            vm.budget
                .work(x.len().min(y.len()) / LONG)
                .map_or_else(|it| vm.budget.shrug(it), Some)?;
            Some(relation.holds(&x[..], &y[..]))
        }
        _ if let (Some(x), Some(y)) = (float(a), float(b)) => {
            Some(relation.holds(&x, &y) || relation != Relation::Less && are_close(x, y))
        }
        _ if relation == Relation::Equal => {
            vm.equal(a, b).map_or_else(|it| vm.budget.shrug(it), Some)
        }
        _ => None,
    }
}

//! The instructions for arithmetic and comparisons.

use super::cells::{Cells, done, get, get_mut, int, put, put_int};
use crate::code::{Instruction, Opcode, mode};
use crate::number::are_close;
use crate::tuning::SPEED;
use crate::value::Repr;
use crate::{Value, Vm};

#[inline(always)]
pub(super) fn arithmetic(
    cells: &mut Cells,
    it: &Instruction,
    on_ints: impl Fn(i64, i64) -> Option<i64>,
    compute: fn(f64, f64) -> f64,
) -> Option<()> {
    match (&get(cells, it.a)?.0, &get(cells, it.b)?.0) {
        (&Repr::Int(x), &Repr::Int(y)) => put_int(cells, it.to, on_ints(x, y)?),
        (&Repr::Float(x), &Repr::Float(y)) if SPEED => {
            put(cells, it.to, compute(f64::from_bits(x), f64::from_bits(y)).into())
        }
        _ => on_floats(cells, it, compute),
    }
}

#[inline(always)]
fn float(value: &Value) -> Option<f64> {
    match value.0 {
        Repr::Float(bits) => Some(f64::from_bits(bits)),
        Repr::Int(int) => Some(int as f64),
        _ => None,
    }
}

#[cfg_attr(feature = "speed", inline(always))]
#[cfg_attr(not(feature = "speed"), inline(never))]
pub(super) fn on_floats(
    cells: &mut Cells,
    it: &Instruction,
    compute: fn(f64, f64) -> f64,
) -> Option<()> {
    let result = compute(float(get(cells, it.a)?)?, float(get(cells, it.b)?)?);
    put(cells, it.to, result.into())
}

#[inline(always)]
pub(super) fn on_ints(
    cells: &mut Cells,
    it: &Instruction,
    compute: fn(i64, i64) -> Option<i64>,
) -> Option<()> {
    let result = compute(int(cells, it.a)?, int(cells, it.b)?)?;
    put_int(cells, it.to, result)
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
    put_int(cells, it.to, result)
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

/// `And`, `Or` and `Not`.
#[inline(always)]
pub(super) fn logic(cells: &mut Cells, it: &Instruction) -> Option<()> {
    let (x, y) = (get(cells, it.a)?.as_bool()?, get(cells, it.b)?.as_bool()?);
    let result = match it.opcode {
        Opcode::And => x & y,
        Opcode::Or => x | y,
        _ => !x,
    };
    put(cells, it.to, result.into())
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

/// The answer of a comparison, in the usual cases. If an input may own memory, `to` is cleared.
#[inline(always)]
pub(super) fn compare(cells: &mut Cells, it: &Instruction, relation: Relation) -> Option<bool> {
    let holds = match (&get(cells, it.a)?.0, &get(cells, it.b)?.0) {
        (Repr::Int(x), Repr::Int(y)) => relation.holds(x, y),
        (&Repr::Float(x), &Repr::Float(y)) if SPEED && relation == Relation::Less => {
            f64::from_bits(x) < f64::from_bits(y)
        }
        (Repr::Str(x), Repr::Str(y)) if SPEED && relation == Relation::Equal => {
            let holds = x.equals_quickly(y)?;
            put(cells, it.to, Value::NULL)?;
            holds
        }
        _ => return None,
    };
    Some(holds != it.has(mode::NEGATED))
}

#[inline(always)]
pub(super) fn answer(answer: Option<bool>, cells: &mut Cells, it: &Instruction) -> Option<()> {
    put(cells, it.to, answer?.into())
}

/// `Less`, `AtMost` and `Equal`.
#[inline(never)]
pub(super) fn answer_any(vm: &mut Vm, it: &Instruction) -> Option<()> {
    let relation = match it.opcode {
        Opcode::Less => Relation::Less,
        Opcode::AtMost => Relation::AtMost,
        _ => Relation::Equal,
    };
    let holds =
        compare(&mut vm.scopes.cells, it, relation).or_else(|| compare_others(vm, it, relation));
    answer(holds, &mut vm.scopes.cells, it)
}

#[inline(never)]
pub(super) fn compare_others(vm: &mut Vm, it: &Instruction, relation: Relation) -> Option<bool> {
    let (a, b) = (get(&vm.scopes.cells, it.a)?, get(&vm.scopes.cells, it.b)?);
    let holds = match (&a.0, &b.0) {
        (Repr::Str(x), Repr::Str(y))
            if !SPEED
                && relation == Relation::Equal
                && let Some(holds) = x.equals_quickly(y) =>
        {
            holds
        }
        _ if let (Some(x), Some(y)) = (float(a), float(b)) => {
            let holds = relation.holds(&x, &y) || relation != Relation::Less && are_close(x, y);
            return Some(holds != it.has(mode::NEGATED));
        }
        _ if relation == Relation::Equal => done(vm.equal(a, b), &vm.budget)?,
        (Repr::Str(x), Repr::Str(y)) => {
            done(vm.budget.work_on(x), &vm.budget)?;
            let order = x[..].cmp(y);
            order.is_lt() || relation == Relation::AtMost && order.is_eq()
        }
        _ => return None,
    };
    put(&mut vm.scopes.cells, it.to, Value::NULL).map(|()| holds != it.has(mode::NEGATED))
}

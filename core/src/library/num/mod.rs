//! The `num` module: arithmetic. An int that overflows is an error, and a float never is.

mod bits;
mod random;

use crate::op::Primitive;
use crate::value::Repr;
use crate::{Args, Error, Library, Op, Quot, Result, Value, Vm, invalid};

pub(super) static TABLES: &[Library] = &[
    Library::new("num", OPS).doc("Arithmetic, bit operations and random numbers."),
    Library::new("num", bits::OPS),
    Library::new("num", random::OPS),
];

static OPS: &[Op] = &[
    Op::pure("+", "num num -> num", |_, args| add(args.value(0), args.value(1)))
        .primitive(Primitive::Add)
        .doc(
            "Adds two numbers. Two ints give an int, which must fit in 64 bits; anything else \
             gives a float.",
        )
        .example("2 3 + 2 0.5 +", "(5 2.5)"),
    Op::pure("-", "num num -> num", subtract)
        .primitive(Primitive::Subtract)
        .doc("Subtracts the top number from the one below.")
        .example("2 3 -", "(-1)"),
    Op::pure("*", "num num -> num", |_, args| multiply(args.value(0), args.value(1)))
        .primitive(Primitive::Multiply)
        .doc(
            "Multiplies two numbers. Two ints give an int, which must fit in 64 bits; anything \
             else gives a float.",
        )
        .example("2 3 * 2 1.5 *", "(6 3.0)"),
    Op::pure("/", "num num -> float", |_, args| Ok((args.num(0) / args.num(1)).into()))
        .primitive(Primitive::Divide)
        .doc(
            "Divides the lower number by the top one, always as floats. A divisor of zero gives an \
             infinity or `nan`.",
        )
        .example("7 2 / 1 0 /", "(3.5 inf)"),
    Op::pure("div", "int int -> int", |_, args| fitting(args.int(0).checked_div(divisor(args)?)))
        .primitive(Primitive::Quotient)
        .doc(
            "Divides the lower int by the top one, rounding towards zero. A divisor of zero is an \
             error.",
        )
        .example("7 2 div -7 2 div", "(3 -3)"),
    Op::pure("mod", "int int -> int", |_, args| {
        Ok(args.int(0).wrapping_rem(divisor(args)?).into())
    })
    .primitive(Primitive::Remainder)
    .doc("The remainder of `div`. It has the sign of the lower int.")
    .example("7 3 mod -7 3 mod", "(1 -1)"),
    Op::pure("succ", "int -> int", |_, args| fitting(args.int(0).checked_add(1)))
        .primitive(Primitive::Succ)
        .doc("Adds 1 to an int.")
        .example("4 succ", "(5)"),
    Op::pure("pred", "int -> int", |_, args| fitting(args.int(0).checked_sub(1)))
        .primitive(Primitive::Pred)
        .doc("Subtracts 1 from an int.")
        .example("4 pred", "(3)"),
    Op::pure("even?", "int -> bool", |_, args| Ok((args.int(0) & 1 == 0).into()))
        .primitive(Primitive::Even)
        .doc("Whether an int is a multiple of 2.")
        .example("-4 even?", "(true)"),
    Op::pure("odd?", "int -> bool", |_, args| Ok((args.int(0) & 1 == 1).into()))
        .primitive(Primitive::Odd)
        .doc("Whether an int is not a multiple of 2.")
        .example("-3 odd?", "(true)"),
    Op::pure("nan", "-> float", |_, _| Ok(f64::NAN.into()))
        .doc("The float that is not a number.")
        .example("nan 1 +", "(nan)"),
    Op::pure("inf", "-> float", |_, _| Ok(f64::INFINITY.into()))
        .doc("Positive infinity.")
        .example("1 inf /", "(0.0)"),
    Op::pure("-inf", "-> float", |_, _| Ok(f64::NEG_INFINITY.into()))
        .doc("Negative infinity.")
        .example("-inf 0 <", "(true)"),
    Op::pure("sum", "quot -> num", |vm, args| fold(vm, args.quot(0), Value::from(0), add))
        .doc("Adds up a list of numbers, from the left. The empty list gives 0.")
        .example("(1 2 3) sum (1 0.5) sum", "(6 1.5)"),
    Op::pure("product", "quot -> num", |vm, args| fold(vm, args.quot(0), Value::from(1), multiply))
        .unsealed()
        .doc("Multiplies a list of numbers, from the left. The empty list gives 1.")
        .example("(2 3 4) product", "(24)"),
    Op::pure("avg", "quot -> float", average)
        .unsealed()
        .doc("The mean of a list of one or more numbers.")
        .example("(1 2 6) avg", "(3.0)"),
    Op::pure("range", "quot -> quot", range)
        .unsealed()
        .doc(
            "Lists the ints of `(from to)` or `(from to step)`, counting up or down. The step is \
             positive either way, and `to` is included if a step lands on it.",
        )
        .example("(1 4) range (10 1 4) range", "((1 2 3 4) (10 6 2))"),
];

/// `float as i64`, which is a long sequence on a processor without doubles.
#[cfg_attr(not(feature = "speed"), inline(never))]
pub(super) fn truncated(float: f64) -> i64 {
    float as i64
}

/// `int as f64`. Inlined, each width and sign of integer would link a routine of its own.
#[cfg_attr(not(feature = "speed"), inline(never))]
pub(super) fn as_float(int: i64) -> f64 {
    int as f64
}

/// The result of a checked operation on ints.
#[inline]
pub(super) fn fitting(result: Option<i64>) -> Result<Value> {
    result.map(Value::from).ok_or_else(overflow)
}

#[cold]
fn overflow() -> Error {
    invalid!("The result does not fit in 64 bits")
}

fn divisor(args: Args) -> Result<i64> {
    match args.int(1) {
        0 => Err(invalid!("Division by zero")),
        divisor => Ok(divisor),
    }
}

fn number(value: &Value) -> Result<f64> {
    value.as_num().ok_or_else(|| Error::invalid("Expected a number, found {}").cite_type(value))
}

#[inline]
fn arithmetic(
    x: &Value,
    y: &Value,
    on_ints: fn(i64, i64) -> Option<i64>,
    on_floats: fn(f64, f64) -> f64,
) -> Result<Value> {
    match (&x.0, &y.0) {
        (Repr::Int(x), Repr::Int(y)) => fitting(on_ints(*x, *y)),
        _ => Ok(on_floats(number(x)?, number(y)?).into()),
    }
}

fn add(x: &Value, y: &Value) -> Result<Value> {
    arithmetic(x, y, i64::checked_add, |x, y| x + y)
}

fn subtract(_: &Vm, args: Args) -> Result<Value> {
    arithmetic(args.value(0), args.value(1), i64::checked_sub, |x, y| x - y)
}

fn multiply(x: &Value, y: &Value) -> Result<Value> {
    arithmetic(x, y, i64::checked_mul, |x, y| x * y)
}

/// Combines the numbers of a list. `neutral` is only for the empty list: adding the first
/// element to 0 would turn `-0.0` into `0.0`.
#[inline]
fn fold(
    vm: &Vm,
    list: &[Value],
    neutral: Value,
    combine: fn(&Value, &Value) -> Result<Value>,
) -> Result<Value> {
    let Some((first, others)) = list.split_first() else { return Ok(neutral) };
    vm.budget().work(list.len())?;
    number(first)?;
    let mut total = first.share();
    for item in others {
        total.assign(combine(&total, item)?);
    }
    Ok(total)
}

fn average(vm: &Vm, args: Args) -> Result<Value> {
    let list = args.quot(0);
    if list.is_empty() {
        return Err(invalid!("An empty list has no average"));
    }
    let total = fold(vm, list, Value::NULL, |x, y| Ok((number(x)? + number(y)?).into()))?;
    Ok((number(&total)? / as_float(list.len() as i64)).into())
}

fn range(vm: &Vm, args: Args) -> Result<Value> {
    let (from, to, step) = match args.quot(0)[..] {
        [Value(Repr::Int(from)), Value(Repr::Int(to))] => (from, to, 1),
        [Value(Repr::Int(from)), Value(Repr::Int(to)), Value(Repr::Int(step @ 1..))] => {
            (from, to, step)
        }
        _ => return Err(invalid!("Expected the ints (from to) or (from to step), with step > 0")),
    };
    let steps = usize::try_from(from.abs_diff(to) / step.unsigned_abs()).unwrap_or(usize::MAX);
    let mut items = vm.budget().vec(steps.saturating_add(1))?;
    let step = if to < from { -step } else { step };
    let mut next = from;
    for _ in 0..=steps {
        vm.budget().work(1)?;
        items.push(Value::from(next));
        // Only the step past the last element can wrap.
        next = next.wrapping_add(step);
    }
    Ok(Quot::from(items).into())
}

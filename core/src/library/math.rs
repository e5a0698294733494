//! The `math` module: rounding, powers, logarithms and trigonometry.

use core::f64::consts::{E, PI, TAU};

use super::num::fitting;
use crate::number::parse_float;
use crate::{Args, Library, Op, Result, Value, Vm, invalid};

pub(super) static TABLES: &[Library] = &[Library::new("math", OPS).doc(
    "Rounding, powers, logarithms and trigonometry. Outside its domain a function gives \
     `nan`.",
)];

static OPS: &[Op] = &[
    Op::pure("pi", "-> float", |_, _| Ok(PI.into()))
        .doc("Half a turn, in radians.")
        .example("pi", "(3.141592653589793)"),
    Op::pure("tau", "-> float", |_, _| Ok(TAU.into()))
        .doc("A whole turn, in radians.")
        .example("tau pi /", "(2.0)"),
    Op::pure("e", "-> float", |_, _| Ok(E.into()))
        .doc("The base of the natural logarithm.")
        .example("e", "(2.718281828459045)"),
    Op::pure("abs", "num -> num", absolute)
        .doc("A number without its sign. An int stays an int.")
        .example("-3 abs -0.5 abs", "(3 0.5)"),
    Op::pure("floor", "num -> int", |_, args| to_int(args, libm::floor))
        .doc("Rounds down to an int.")
        .example("2.7 floor -2.1 floor", "(2 -3)"),
    Op::pure("ceil", "num -> int", |_, args| to_int(args, libm::ceil))
        .doc("Rounds up to an int.")
        .example("2.1 ceil -2.7 ceil", "(3 -2)"),
    Op::pure("round", "num int -> float", round)
        .doc(
            "Rounds a number to as many decimal places as the top says, from 0 to 32. An exact tie \
             goes to the even digit.",
        )
        .example("pi 2 round 4.5 0 round", "(3.14 4.0)"),
    Op::pure("pow", "num num -> float", |_, args| Ok(libm::pow(args.num(0), args.num(1)).into()))
        .doc("Raises the lower number to the power of the top one.")
        .example("2 10 pow", "(1024.0)"),
    Op::pure("trunc", "num -> float", |_, args| Ok(libm::trunc(args.num(0)).into()))
        .doc("Cuts off the fraction. The result is a float even for an int.")
        .example("-2.7 trunc 4 trunc", "(-2.0 4.0)"),
    Op::pure("sqrt", "num -> float", |_, args| Ok(libm::sqrt(args.num(0)).into()))
        .doc("The square root; `nan` for a negative number.")
        .example("6.25 sqrt", "(2.5)"),
    Op::pure("ln", "num -> float", |_, args| Ok(libm::log(args.num(0)).into()))
        .doc("The natural logarithm.")
        .example("1 ln 0 ln", "(0.0 -inf)"),
    Op::pure("log2", "num -> float", |_, args| Ok(libm::log2(args.num(0)).into()))
        .doc("The logarithm to base 2.")
        .example("32 log2", "(5.0)"),
    Op::pure("log10", "num -> float", |_, args| Ok(libm::log10(args.num(0)).into()))
        .doc("The logarithm to base 10.")
        .example("100 log10", "(2.0)"),
    Op::pure("sin", "num -> float", |_, args| Ok(libm::sin(args.num(0)).into()))
        .doc("The sine of an angle in radians.")
        .example("pi 2 / sin", "(1.0)"),
    Op::pure("cos", "num -> float", |_, args| Ok(libm::cos(args.num(0)).into()))
        .doc("The cosine of an angle in radians.")
        .example("pi cos", "(-1.0)"),
    Op::pure("tan", "num -> float", |_, args| Ok(libm::tan(args.num(0)).into()))
        .doc("The tangent of an angle in radians.")
        .example("1 tan 3 round", "(1.557)"),
    Op::pure("asin", "num -> float", |_, args| Ok(libm::asin(args.num(0)).into()))
        .doc("The angle in radians that has this sine.")
        .example("1 asin r2d", "(90.0)"),
    Op::pure("acos", "num -> float", |_, args| Ok(libm::acos(args.num(0)).into()))
        .doc("The angle in radians that has this cosine.")
        .example("-1 acos r2d", "(180.0)"),
    Op::pure("atan", "num -> float", |_, args| Ok(libm::atan(args.num(0)).into()))
        .doc("The angle in radians that has this tangent.")
        .example("1 atan r2d", "(45.0)"),
    Op::pure("sinh", "num -> float", |_, args| Ok(libm::sinh(args.num(0)).into()))
        .doc("The hyperbolic sine.")
        .example("1 sinh 3 round", "(1.175)"),
    Op::pure("cosh", "num -> float", |_, args| Ok(libm::cosh(args.num(0)).into()))
        .doc("The hyperbolic cosine.")
        .example("0 cosh", "(1.0)"),
    Op::pure("tanh", "num -> float", |_, args| Ok(libm::tanh(args.num(0)).into()))
        .doc("The hyperbolic tangent.")
        .example("inf tanh", "(1.0)"),
    Op::pure("d2r", "num -> float", |_, args| Ok((args.num(0) * DEGREE).into()))
        .doc("Converts degrees to radians.")
        .example("180 d2r", "(3.141592653589793)"),
    Op::pure("r2d", "num -> float", to_degrees)
        .unsealed()
        .doc("Converts radians to degrees.")
        .example("pi r2d", "(180.0)"),
    Op::pure("r2g", "num -> float", to_degrees)
        .doc("Another name for `r2d`.")
        .example("tau r2g", "(360.0)"),
];

const DEGREE: f64 = PI / 180.0;

fn to_degrees(_: &Vm, args: Args) -> Result<Value> {
    Ok((args.num(0) / DEGREE).into())
}

fn absolute(_: &Vm, args: Args) -> Result<Value> {
    match args.value(0).as_int() {
        Some(int) => fitting(int.checked_abs()),
        None => Ok(args.num(0).abs().into()),
    }
}

fn to_int(args: Args, make_whole: fn(f64) -> f64) -> Result<Value> {
    const LIMIT: f64 = -(i64::MIN as f64);
    // An int is left alone: a double cannot hold all its digits.
    fitting(args.value(0).as_int().or_else(|| {
        let whole = make_whole(args.num(0));
        (-LIMIT..LIMIT).contains(&whole).then_some(whole as i64)
    }))
}

fn round(_: &Vm, args: Args) -> Result<Value> {
    /// From here on a double has no fraction.
    const WHOLE: f64 = (1u64 << 52) as f64;
    let number = args.num(0);
    Ok(Value::from(match args.int(1) {
        0 => libm::roundeven(number),
        // Scaling by a power of ten would round twice. Formatting rounds the exact value.
        places @ 1..=32 if number.abs() < WHOLE => {
            let text = alloc::format!("{number:.*}", places as usize);
            parse_float(text.as_bytes()).unwrap_or(number)
        }
        1..=32 => number,
        _ => return Err(invalid!("The number of decimal places must be from 0 to 32")),
    }))
}

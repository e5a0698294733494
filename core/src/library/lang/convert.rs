//! The types of values, and conversions between them.

use alloc::vec::Vec;

use crate::library::num::truncated;
use crate::number::{float_text, parse_float, parse_int, split_sign};
use crate::op::Intrinsic;
use crate::scan::has_byte;
use crate::value::Repr;
use crate::vm::steps::done;
use crate::{Args, Error, Next, Op, Result, Str, Value, View, Vm};

pub(super) static OPS: &[Op] = &[
    Op::pure("type", "a -> string", type_of)
        .intrinsic(Intrinsic::TakesDrafts(0b1))
        .doc(
            "The name of a value's type: `null`, `bool`, `int`, `float`, `string`, `quot`, `sym`, \
             `dict`, or `dict:NAME` for a typed dictionary.",
        )
        .example("2.5 type (1) type scope type", r#"("float" "quot" "dict:module")"#),
    Op::new("set-type", "pairs 'sym -> dict", set_type)
        .intrinsic(Intrinsic::TakesDrafts(0b1))
        .doc(
            "Gives a dictionary the type named on top, or takes its type away if the name is \
             empty. The type `module` makes a module of it, and any other type makes a plain copy \
             of a module.",
        )
        .example("{1 :x} 'point set-type", "({1 :x ;point})")
        .example(r#"(("x" 1)) "" set-type"#, "({1 :x})"),
    Op::pure("bool", "a -> bool", to_bool)
        .doc(
            "Whether a value counts as true. Only `false`, `null`, zero, `\"\"`, `\"false\"`, `()` \
             and a dictionary without keys do not.",
        )
        .example(r#"0 bool "no" bool () bool"#, "(false true false)"),
    Op::pure("int", "a -> int", to_int)
        .doc(
            "Converts a number, bool, `null` or string of decimal digits to an int. A float loses \
             its fraction. A result that does not fit in 64 bits is an error.",
        )
        .example(r#"-2.9 int "1_000" int true int"#, "(-2 1000 1)"),
    Op::pure("float", "a -> float", to_float)
        .doc(
            "Converts a number, bool, `null` or string to a float. The string holds a decimal \
             number, `inf` or `nan`.",
        )
        .example(r#"3 float "2.5e3" float "-Inf" float"#, "(3.0 2500.0 -inf)"),
    Op::pure("string", "a -> string", |vm, args| Ok(vm.text(args.value(0))?.into()))
        .doc("The text that `puts` shows for a value.")
        .example("42 string (1 dup) string", r#"("42" "(1 dup)")"#),
];

fn type_of(vm: &Vm, args: Args<'_>) -> Result<Value> {
    let value = args.value(0);
    let (head, tail) =
        value.dict_type().map_or((value.base_type(), &[][..]), |name| ("dict:", name));
    Ok(Str::concat(head.as_bytes(), tail, vm.budget())?.into())
}

fn set_type(vm: &mut Vm, args: Args<'_>) -> Result<Next> {
    let (value, name) = (args.value(0), args.str(1));
    let is_module = matches!(value.0, Repr::Module(_));
    let typed: Value = if is_module && value.dict_type() == Some(name) {
        value.clone()
    } else if name[..] == *b"module" {
        let (dict, home) = (vm.record(value)?, vm.capture_scope()?);
        vm.module_of(dict, home)?.into()
    } else {
        let mut dict = if value.is_draft() { value.clone() } else { vm.record(value)?.into() };
        dict.set_type(name, vm.budget())?;
        dict
    };
    done(vm.push(typed))
}

fn to_bool(vm: &Vm, args: Args<'_>) -> Result<Value> {
    let value = args.value(0);
    let truth = match value.view() {
        View::Null => false,
        View::Bool(truth) => truth,
        View::Int(int) => int != 0,
        View::Float(float) => float != 0.0,
        View::Str(text) => !text.is_empty() && text[..] != *b"false",
        View::Quot(quot) => !quot.is_empty(),
        View::Dict(_) | View::Module(_) => !vm.dict(value)?.is_empty(),
        View::Symbol(_) | View::Native => true,
    };
    Ok(truth.into())
}

fn to_int(vm: &Vm, args: Args<'_>) -> Result<Value> {
    const LIMIT: f64 = -(i64::MIN as f64);
    let int = match args.value(0).view() {
        View::Null => Some(0),
        View::Bool(truth) => Some(truth.into()),
        View::Int(int) => Some(int),
        View::Float(float) => (-LIMIT..LIMIT).contains(&float).then(|| truncated(float)),
        View::Str(text) => parse_int(&without_separators(vm, text)?),
        _ => None,
    };
    int.map(Value::from).ok_or_else(|| unconvertible(args.value(0), "an int"))
}

fn to_float(vm: &Vm, args: Args<'_>) -> Result<Value> {
    let float = match args.value(0).view() {
        View::Null => Some(0.0),
        View::Bool(truth) => Some(if truth { 1.0 } else { 0.0 }),
        View::Str(text) => match split_sign(text) {
            (_, word) if word.eq_ignore_ascii_case(b"nan") => Some(f64::NAN),
            (is_negative, word) if word.eq_ignore_ascii_case(b"inf") => {
                Some(if is_negative { f64::NEG_INFINITY } else { f64::INFINITY })
            }
            _ => parse_float(&without_separators(vm, text)?),
        },
        _ => args.value(0).as_num(),
    };
    float.map(Value::from).ok_or_else(|| unconvertible(args.value(0), "a float"))
}

/// `text` without the underscores that follow a digit.
fn without_separators(vm: &Vm, text: &Str) -> Result<Str> {
    vm.budget().work(text.len() / 16)?;
    if !has_byte(text, b'_') {
        return Ok(text.clone());
    }
    let mut kept: Vec<u8> = Vec::new();
    for &byte in text.iter() {
        if byte != b'_' || !kept.last().is_some_and(u8::is_ascii_digit) {
            vm.budget().push(&mut kept, byte)?;
        }
    }
    Ok(kept.into())
}

#[cold]
fn unconvertible(value: &Value, target: &str) -> Error {
    let error = match value.view() {
        View::Str(text) => Error::invalid("Cannot convert \"{}\" to {}").cite(text),
        View::Float(float) => Error::invalid("Cannot convert {} to {}").cite(&float_text(float)),
        _ => Error::invalid("Cannot convert a {} to {}").cite_type(value),
    };
    error.cite(target.as_bytes())
}

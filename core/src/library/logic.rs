//! The `logic` module: comparisons, boolean operators and tests of type.

use core::cmp::Ordering;

use crate::library::combinator::combinator;
use crate::number::are_close;
use crate::op::{Intrinsic, Primitive};
use crate::value::Repr;
use crate::value::kinds::{BOOL, DICT, FLOAT, INT, Kinds, NULL, NUMBER, QUOT, STRING};
use crate::{Args, Error, Library, Op, Result, Value, Vm};

pub(super) static TABLES: &[Library] =
    &[Library::new("logic", OPS).doc("Compares values, combines booleans and tests types.")];

static OPS: &[Op] = &[
    Op::pure("==", "a a -> bool", |vm, args| Ok(equals(vm, args)?.into()))
        .primitive(Primitive::Equal)
        .doc(
            "Whether two values are equal. Lists and dictionaries are compared by content. A float \
             equals any number within about 2 parts in 100,000, unless it is inside one of those.",
        )
        .example("(1 \"a\") (1 \"a\") ==", "(true)")
        .example("0.1 0.2 + 0.3 ==", "(true)"),
    Op::pure("!=", "a a -> bool", |vm, args| Ok((!equals(vm, args)?).into()))
        .primitive(Primitive::Unequal)
        .doc("The opposite of `==`.")
        .example("1 \"1\" !=", "(true)"),
    Op::pure(">", "a a -> bool", |vm, args| ordered(vm, args, Ordering::Greater))
        .primitive(Primitive::Greater)
        .doc(
            "Whether the lower value is greater than the top one. They must be two numbers, or two \
             strings, which are compared by bytes.",
        )
        .example("3 2 >", "(true)"),
    Op::pure("<", "a a -> bool", |vm, args| ordered(vm, args, Ordering::Less))
        .primitive(Primitive::Less)
        .doc(
            "Whether the lower value is less than the top one. They must be two numbers, or two \
             strings, which are compared by bytes.",
        )
        .example("\"Z\" \"a\" <", "(true)"),
    Op::pure(">=", "a a -> bool", |vm, args| ordered_or_equal(vm, args, Ordering::Greater))
        .primitive(Primitive::AtLeast)
        .doc("Whether `>` or `==` holds for two numbers or two strings.")
        .example("2 2.0 >=", "(true)"),
    Op::pure("<=", "a a -> bool", |vm, args| ordered_or_equal(vm, args, Ordering::Less))
        .primitive(Primitive::AtMost)
        .doc("Whether `<` or `==` holds for two numbers or two strings.")
        .example("3 2 <=", "(false)"),
    Op::pure("not", "bool -> bool", |_, args| Ok((!args.bool(0)).into()))
        .primitive(Primitive::Not)
        .doc("Turns `true` into `false`, and `false` into `true`.")
        .example("true not", "(false)"),
    Op::pure("and", "bool bool -> bool", |_, args| Ok((args.bool(0) & args.bool(1)).into()))
        .primitive(Primitive::And)
        .doc("Whether both are true.")
        .example("true false and", "(false)"),
    Op::pure("or", "bool bool -> bool", |_, args| Ok((args.bool(0) | args.bool(1)).into()))
        .primitive(Primitive::Or)
        .doc("Whether at least one is true.")
        .example("true false or", "(true)"),
    Op::pure("xor", "bool bool -> bool", |_, args| Ok((args.bool(0) ^ args.bool(1)).into()))
        .doc("Whether exactly one is true.")
        .example("true true xor", "(false)"),
    combinator!(Conjunction, "expect-all", "quot -> bool")
        .doc(
            "Runs a list of quotations until one gives `false`, and tells whether all gave `true`. \
             The stack is not put back between them.",
        )
        .example("((1 2 <) (2 3 <)) expect-all", "(true)"),
    combinator!(Conjunction, "&&", "quot -> bool")
        .doc("Short for `expect-all`.")
        .example("((false) (nowhere)) &&", "(false)"),
    combinator!(Disjunction, "expect-any", "quot -> bool")
        .doc(
            "Runs a list of quotations until one gives `true`, and tells whether any did. The \
             stack is not put back between them.",
        )
        .example("((2 1 <) (2 3 <)) expect-any", "(true)"),
    combinator!(Disjunction, "||", "quot -> bool")
        .doc("Short for `expect-any`.")
        .example("((true) (nowhere)) ||", "(true)"),
    combinator!(Both, "dequote-and", "a a -> bool")
        .unsealed()
        .doc(
            "Runs the lower quotation and, unless it gives `false`, the top one. Whether both gave \
             `true`.",
        )
        .example("(1 2 >) (1 0 div 0 ==) dequote-and", "(false)"),
    combinator!(Either, "dequote-or", "a a -> bool")
        .unsealed()
        .doc(
            "Runs the lower quotation and, unless it gives `true`, the top one. Whether either \
             gave `true`.",
        )
        .example("(1 2 >) (2 1 >) dequote-or", "(true)"),
    predicate::<INT>("integer?")
        .doc("Whether a value is an int.")
        .example("1 integer? 1.0 integer?", "(true false)"),
    predicate::<FLOAT>("float?")
        .doc("Whether a value is a float, as `nan` and the infinities are.")
        .example("1 float? inf float?", "(false true)"),
    predicate::<NUMBER>("number?")
        .doc("Whether a value is an int or a float.")
        .example("1.5 number? \"1\" number?", "(true false)"),
    predicate::<STRING>("string?")
        .doc("Whether a value is a string.")
        .example("\"a\" string? 'a string?", "(true false)"),
    predicate::<BOOL>("boolean?")
        .doc("Whether a value is `true` or `false`.")
        .example("false boolean? 0 boolean?", "(true false)"),
    predicate::<NULL>("null?")
        .doc("Whether a value is `null`.")
        .example("null null? () null?", "(true false)"),
    predicate::<QUOT>("quotation?")
        .doc("Whether a value is a quotation.")
        .example("'a quotation? {} quotation?", "(true false)"),
    predicate::<DICT>("dictionary?")
        .doc("Whether a value is a dictionary of any type, modules included.")
        .example("ROOT dictionary? () dictionary?", "(true false)"),
    Op::pure("stringlike?", "a -> bool", |_, args| Ok(args.value(0).as_name().is_some().into()))
        .doc("Whether a value is a string, a symbol or a quoted symbol.")
        .example("'a stringlike? (a b) stringlike?", "(true false)"),
    Op::pure("type?", "a 'sym -> bool", has_type)
        .doc(
            "Whether a value has the type named on top, spelled as `type` gives it. A dictionary \
             of type T goes by `dict:T` and by `T`; only an untyped one goes by `dict`.",
        )
        .example("1 'int type? ROOT 'module type? ROOT 'dict type?", "(true true false)"),
];

/// Whether the inputs are close, if they are numbers and one is a float.
fn closeness(args: Args) -> Option<bool> {
    match (args.value(0), args.value(1)) {
        (Value(Repr::Int(_)), Value(Repr::Int(_))) => None,
        (x, y) => Some(are_close(x.as_num()?, y.as_num()?)),
    }
}

fn equals(vm: &Vm, args: Args) -> Result<bool> {
    closeness(args).map_or_else(|| vm.equal(args.value(0), args.value(1)), Ok)
}

/// How two numbers or two strings compare; `None` if one is nan.
fn order(vm: &Vm, args: Args) -> Result<Option<Ordering>> {
    let (x, y) = (args.value(0), args.value(1));
    match (&x.0, &y.0) {
        (Repr::Int(x), Repr::Int(y)) => Ok(Some(x.cmp(y))),
        (Repr::Str(x), Repr::Str(y)) => {
            vm.budget().work(x.len().min(y.len()) / 64)?;
            Ok(Some(x[..].cmp(y)))
        }
        _ => match (x.as_num(), y.as_num()) {
            (Some(x), Some(y)) => Ok(x.partial_cmp(&y)),
            _ => Err(Error::invalid("Expected two numbers or two strings, found {} and {}")
                .cite_type(x)
                .cite_type(y)),
        },
    }
}

fn ordered(vm: &Vm, args: Args, wanted: Ordering) -> Result<Value> {
    Ok((order(vm, args)? == Some(wanted)).into())
}

fn ordered_or_equal(vm: &Vm, args: Args, wanted: Ordering) -> Result<Value> {
    let holds = order(vm, args)?.is_some_and(|order| order != wanted.reverse());
    Ok((holds || closeness(args) == Some(true)).into())
}

/// An operator that tells whether a value is among some kinds.
const fn predicate<const KINDS: Kinds>(name: &'static str) -> Op {
    Op::pure(name, "a -> bool", |_, args| is(args, KINDS)).intrinsic(Intrinsic::Among(KINDS))
}

fn is(args: Args, kinds: Kinds) -> Result<Value> {
    Ok(args.value(0).is_among(kinds).into())
}

fn has_type(_: &Vm, args: Args) -> Result<Value> {
    let (value, name) = (args.value(0), &args.str(1)[..]);
    Ok(Value::from(match value.dict_type() {
        Some(own) => name == own || name.strip_prefix(b"dict:") == Some(own),
        None => name == value.base_type().as_bytes(),
    }))
}

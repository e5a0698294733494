//! Version numbers of the form `major.minor.patch`.

use super::Buffer;
use crate::library::fields::{dict_with, read_ints};
use crate::number::parse_int;
use crate::scan::{cut, span};
use crate::{Args, Error, Op, Result, Value, Vm};

pub(super) static OPS: &[Op] = &[
    Op::pure("semver?", "string -> bool", |_, args| Ok(is_version(args.str(0)).into()))
        .doc("Whether a string is three runs of digits with dots between, and nothing else.")
        .example(r#""1.20.3" semver? "v1.2.3" semver?"#, "(true false)"),
    Op::pure("from-semver", "string -> dict", from_semver)
        .doc("The parts of a version, as ints under `major`, `minor` and `patch`.")
        .example(r#""1.20.3" from-semver"#, "({1 :major 20 :minor 3 :patch})"),
    Op::pure("to-semver", "pairs -> string", to_semver)
        .doc("The version made of the ints under `major`, `minor` and `patch`.")
        .example("{1 :major 20 :minor 3 :patch} to-semver", r#"("1.20.3")"#),
    Op::pure("semver-inc-major", "string -> string", |vm, args| increment(vm, args, 0))
        .doc("The next major version.")
        .example(r#""1.20.3" semver-inc-major"#, r#"("2.0.0")"#),
    Op::pure("semver-inc-minor", "string -> string", |vm, args| increment(vm, args, 1))
        .doc("The next minor version.")
        .example(r#""1.20.3" semver-inc-minor"#, r#"("1.21.0")"#),
    Op::pure("semver-inc-patch", "string -> string", |vm, args| increment(vm, args, 2))
        .doc("The next patch version.")
        .example(r#""1.20.3" semver-inc-patch"#, r#"("1.20.4")"#),
];

type Version = [i64; 3];

const KEYS: &[u8] = b"major minor patch";

fn is_version(text: &[u8]) -> bool {
    let mut rest = text;
    for is_last in [false, false, true] {
        match span(rest, |byte| byte.is_ascii_digit()) {
            ([_, ..], [b'.', after @ ..]) if !is_last => rest = after,
            ([_, ..], []) => return is_last,
            _ => break,
        }
    }
    false
}

fn too_large(text: &[u8]) -> crate::Error {
    Error::invalid("A part of the version \"{}\" is too large").cite(text)
}

fn read(text: &[u8]) -> Result<Version> {
    if !is_version(text) {
        return Err(Error::invalid("\"{}\" is not a version such as 1.2.3").cite(text));
    }
    let mut version = Version::default();
    let mut rest = text;
    for number in &mut version {
        let part;
        (part, rest) = cut(rest, b'.');
        *number = parse_int(part).ok_or_else(|| too_large(text))?;
    }
    Ok(version)
}

fn write(vm: &Vm, version: &Version) -> Result<Value> {
    let mut text = Buffer::new(vm);
    for (index, number) in version.iter().enumerate() {
        if index > 0 {
            text.push(b".")?;
        }
        text.push_int(*number, 0)?;
    }
    text.finish()
}

fn from_semver(vm: &Vm, args: Args<'_>) -> Result<Value> {
    let version = read(args.str(0))?;
    dict_with(vm, KEYS, &mut |index| Ok(version[index].into())).map(Value::from)
}

fn to_semver(vm: &Vm, args: Args<'_>) -> Result<Value> {
    let mut version = Version::default();
    read_ints(vm, args.value(0), KEYS, &mut version)?;
    write(vm, &version)
}

fn increment(vm: &Vm, args: Args<'_>, part: usize) -> Result<Value> {
    let mut version = read(args.str(0))?;
    version[part] = version[part].checked_add(1).ok_or_else(|| too_large(args.str(0)))?;
    version[part + 1..].fill(0);
    write(vm, &version)
}

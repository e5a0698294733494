//! Environment variables, and the names of the platform.

use std::env::consts::{ARCH, OS};
use std::ffi::OsString;
use std::io;

use min_core::{Args, Next, Op, Result, Str, Value, Vm};

use crate::os::{OrFail, os_str};
use crate::services::Environment;

pub(super) static OPS: &[Op] = &[
    Op::pure("get-env", "'sym -> string", get_env)
        .doc("The value of an environment variable; empty if it is not set.")
        .example(r#""red" "TINT" put-env "TINT" get-env"#, r#"("red")"#),
    Op::alias("$", "get-env")
        .doc("Short for `get-env`.")
        .example(r#""red" "TINT" put-env "TINT" $"#, r#"("red")"#),
    Op::alias("$", "get-env")
        .sigil()
        .doc("`$NAME` gives the value of that environment variable.")
        .example(r#""red" "TINT" put-env $TINT"#, r#"("red")"#),
    Op::pure("env?", "'sym -> bool", is_set)
        .doc("Whether an environment variable is set, even to nothing.")
        .example(r#""" "BLANK" put-env "BLANK" env?"#, "(true)"),
    Op::new("put-env", "'sym 'sym ->", put_env)
        .doc(
            "Sets the variable named on top to the value below, for this program and its commands.",
        )
        .example(r#""red" "TINT" put-env $TINT"#, r#"("red")"#),
    Op::pure("os", "-> string", os)
        .doc("The operating system: `linux`, `macosx`, `windows`, `freebsd` and so on.")
        .example("os string?", "(true)"),
    Op::pure("cpu", "-> string", cpu)
        .doc("The processor's family: `amd64`, `i386`, `arm64`, `arm` and so on.")
        .example("cpu string?", "(true)"),
];

fn variable(vm: &Vm, name: &[u8]) -> Result<Option<OsString>> {
    Ok(vm.state_or_default::<Environment>().get(os_str(name)?))
}

fn get_env(vm: &Vm, args: Args) -> Result<Value> {
    let value = variable(vm, args.str(0))?.unwrap_or_default();
    Ok(Str::new(value.as_encoded_bytes(), vm.budget())?.into())
}

fn is_set(vm: &Vm, args: Args) -> Result<Value> {
    Ok(variable(vm, args.str(0))?.is_some().into())
}

fn put_env(vm: &mut Vm, args: Args) -> Result<Next> {
    let (value, name) = (args.str(0), args.str(1));
    if name.is_empty() || name.contains(&b'=') {
        let cause = io::Error::other("a name cannot be empty or hold '='");
        return Err(cause).or_fail("set the variable", name);
    }
    vm.budget().allocate(name.len() + value.len())?;
    vm.state_or_default::<Environment>().set(os_str(name)?, os_str(value)?);
    Ok(Next::Done)
}

fn os(_: &Vm, _: Args) -> Result<Value> {
    Ok(if OS == "macos" { "macosx" } else { OS }.into())
}

fn cpu(_: &Vm, _: Args) -> Result<Value> {
    let name = match ARCH {
        "x86_64" => "amd64",
        "x86" => "i386",
        "aarch64" => "arm64",
        other => other,
    };
    Ok(name.into())
}

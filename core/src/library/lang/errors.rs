//! Raising and catching errors, and ending the program.

use alloc::string::String;
use alloc::vec::Vec;

use crate::op::Intrinsic;
use crate::value::fields::set_type;
use crate::vm::tasks::Try;
use crate::{Args, Dict, Error, Excerpt, Form, Next, Op, Result, Str, Value, Vm, invalid};

pub(super) static OPS: &[Op] = &[
    Op::new("try", "quot -> ...", attempt)
        .intrinsic(Intrinsic::Try)
        .doc(
            "Takes `((body) (catch) (finally))`, of which the last two are optional. If the body \
             fails, catch runs on the stack as it is then, with the error on top: a dictionary \
             with the keys `error` and `message` and, unless it came from `raise`, `symbol`, \
             `filename`, `line` and `column`. With no catch the error is dropped. Finally runs \
             last either way.",
        )
        .example("((1 nowhere 2) (/error) (3)) try", r#"(1 "MinUndefinedError" 3)"#),
    Op::new("raise", "pairs ->", raise)
        .intrinsic(Intrinsic::Raise)
        .doc(
            "Raises a dictionary as an error. It needs the keys `error`, for the error's name, and \
             `message`. A catch block gets any other keys too.",
        )
        .example(r#"(({"Late" :error "too late" :message} raise) (/error)) try"#, r#"("Late")"#),
    Op::pure("format-error", "pairs:error -> string", format_error)
        .doc("Gives an error's message, after its position and symbol if it has them.")
        .example(
            r#"(({"Late" :error "too late" :message} raise) (format-error)) try"#,
            r#"("too late")"#,
        ),
    Op::new("exit", "int ... ->", exit)
        .doc("Ends the program with that exit code, or with 0 if the stack is empty.")
        .example("(1 2 >) (3 exit) when", "()"),
    Op::new("quit", "->", |vm, _| vm.push(0).map(|()| Next::Name("exit")))
        .doc("Ends the program with the exit code 0.")
        .example("(1 2 >) (quit) when", "()"),
];

fn exit(vm: &mut Vm, _: Args<'_>) -> Result<Next> {
    let code = if vm.stack().is_empty() { 0.into() } else { vm.pop()? };
    Err(match code.as_int() {
        Some(code) => Error::exit(code),
        None if vm.is_in_shell() => Error::exit(0),
        None => Error::wrong_type("int", &code),
    })
}

/// The `error` and the `message` of an error dictionary.
fn name_and_message(dict: &Dict) -> Result<(&Value, &Value)> {
    let both = dict.get("error").zip(dict.get("message"));
    both.ok_or_else(|| invalid!("An error needs the keys 'error' and 'message'"))
}

fn raise(vm: &mut Vm, args: Args<'_>) -> Result<Next> {
    let mut dict = vm.record(args.value(0))?;
    let text = |value: &Value| -> Result<String> {
        let text = match (value.as_name(), value.as_quot()) {
            (Some(name), _) => name.clone(),
            (None, None) => vm.text(value)?,
            (None, Some(_)) => return Err(invalid!("An error's name or message is a quotation")),
        };
        let mut shown = String::new();
        Excerpt(&text).push_to(&mut shown);
        Ok(shown)
    };
    let (name, message) = name_and_message(&dict)?;
    let (name, message) = (text(name)?, text(message)?);
    set_type(&mut dict, b"error", &vm.budget)?;
    Err(Error::raised(dict, name, message))
}

fn format_error(vm: &Vm, args: Args<'_>) -> Result<Value> {
    const PLACE: [(&str, &str); 4] =
        [("filename", "("), ("line", ","), ("column", ") `"), ("symbol", "`: ")];
    let dict = vm.record(args.value(0))?;
    let (_, message) = name_and_message(&dict)?;
    let mut text = Vec::new();
    for (key, separator) in &PLACE {
        let Some(part) = dict.get(key) else {
            text.clear();
            break;
        };
        vm.print_into(part, Form::Plain, &mut text)?;
        vm.budget.extend(&mut text, separator.as_bytes())?;
    }
    vm.print_into(message, Form::Plain, &mut text)?;
    Ok(Str::from(text).into())
}

fn attempt(vm: &mut Vm, args: Args<'_>) -> Result<Next> {
    let blocks = args.quot(0).clone();
    if blocks.is_empty() || blocks.iter().take(3).any(|block| block.as_quot().is_none()) {
        return Err(invalid!("Expected ((body) (catch) (finally)), or the first one or two"));
    }
    Ok(Next::task(Try::new(blocks, vm)))
}

//! Raising and catching errors, and ending the program.

use alloc::string::String;
use alloc::vec::Vec;

use super::facts::place;
use super::source::is_in_shell;
use crate::library::fields::{put_text, set_type};
use crate::library::steps::await_run;
use crate::op::declared;
use crate::{
    Args, Budget, Dict, Error, ErrorKind, Excerpt, Form, Next, Op, Quot, Result, Step, Str, Task,
    Value, Vm, invalid,
};

pub(super) static OPS: &[Op] = &[
    Op::new("try", "quot -> ...", attempt)
        .doc(
            "Takes `((body) (catch) (finally))`, of which the last two are optional. If the body \
             fails, catch runs on the stack as it is then, with the error on top: a dictionary \
             with the keys `error` and `message` and, unless it came from `raise`, `symbol`, \
             `filename`, `line` and `column`. With no catch the error is dropped. Finally runs \
             last either way.",
        )
        .example("((1 nowhere 2) (/error) (3)) try", r#"(1 "MinUndefinedError" 3)"#),
    Op::new("raise", "pairs ->", raise)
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
        None if is_in_shell(vm) => Error::exit(0),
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

/// The dictionary that a catch block gets.
#[cfg_attr(not(feature = "speed"), inline(never))]
fn describe(error: &Error, budget: &Budget) -> Result<Value> {
    if let Some(dict) = error.raised_dict() {
        return Ok(dict);
    }
    let word = error.written_word();
    let mut dict = place(word.as_ref(), budget)?;
    let symbol = word.as_ref().map_or(&[][..], |word| word.name());
    put_text(&mut dict, b"error", error.name().as_bytes(), budget)?;
    put_text(&mut dict, b"message", error.message().as_bytes(), budget)?;
    put_text(&mut dict, b"symbol", symbol, budget)?;
    set_type(&mut dict, b"error", budget)?;
    Ok(dict.into())
}

fn attempt(vm: &mut Vm, args: Args<'_>) -> Result<Next> {
    let blocks = args.quot(0).clone();
    if blocks.is_empty() || blocks.iter().take(3).any(|block| block.as_quot().is_none()) {
        return Err(invalid!("Expected ((body) (catch) (finally)), or the first one or two"));
    }
    Ok(Next::task(Try { blocks, phase: Phase::Start, depth: vm.stack().len() }))
}

struct Try {
    blocks: Quot,
    phase: Phase,
    /// The depth of the stack at the start.
    depth: usize,
}

enum Phase {
    Start,
    Body,
    Catch,
    /// With the error that goes on afterwards.
    Finally(Error),
}

impl Try {
    const BODY: usize = 0;
    const CATCH: usize = 1;
    const FINALLY: usize = 2;
    /// The free stack slots that a catch block gets when memory has run out.
    const ROOM_TO_CATCH: usize = 8;

    fn block(&self, index: usize) -> Option<&Quot> {
        self.blocks.get(index)?.as_quot()
    }

    /// Pushes the dictionary of `error`, even when memory has run out.
    #[cfg_attr(not(feature = "speed"), inline(never))]
    fn hand_over(&self, vm: &mut Vm, error: &Error) -> Result<()> {
        vm.forced(|vm| {
            if error.kind() == ErrorKind::OutOfMemory {
                self.make_room(vm)?;
            }
            vm.push(describe(error, &vm.budget)?)
        })
    }

    /// Sees to it that a catch block can push a few items.
    fn make_room(&self, vm: &mut Vm) -> Result<()> {
        if !vm.reserve_stack(Try::ROOM_TO_CATCH) {
            // The allocator itself refuses a longer stack. Dropping the body's last few items is
            // as if it had refused a moment sooner.
            for _ in 0..vm.stack().len().saturating_sub(self.depth).min(Try::ROOM_TO_CATCH) {
                vm.pop()?;
            }
        }
        Ok(())
    }
}

impl Task for Try {
    fn resume(&mut self, _: &mut Vm) -> Result<Step> {
        match (core::mem::replace(&mut self.phase, Phase::Body), self.block(Try::FINALLY)) {
            (Phase::Start, _) => await_run(declared(self.block(Try::BODY))),
            (Phase::Finally(error), _) => Err(error),
            (_, Some(finally)) => Ok(Step::Finish(Next::Run(finally.clone()))),
            (_, None) => Ok(Step::DONE),
        }
    }

    fn recover(&mut self, vm: &mut Vm, mut error: Error) -> Result<Step> {
        match self.phase {
            Phase::Body if error.kind().is_catchable() => {
                self.phase = Phase::Catch;
                let Some(catch) = self.block(Try::CATCH) else { return Ok(Step::DONE) };
                match self.hand_over(vm, &error) {
                    Ok(()) => return await_run(catch),
                    Err(failure) => error = failure,
                }
            }
            Phase::Start | Phase::Finally(_) => return Err(error),
            Phase::Body | Phase::Catch => {}
        }
        let Some(finally) = self.blocks.get(Try::FINALLY).and_then(Value::as_quot) else {
            return Err(error);
        };
        self.phase = Phase::Finally(error);
        await_run(finally)
    }
}

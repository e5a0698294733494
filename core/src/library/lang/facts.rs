//! What a program can ask about its interpreter and about its own place in the text.

use crate::host::Profile;
use crate::vm::steps::done;
use crate::vm::tasks::place;
use crate::{Args, Next, Op, Result, Value, Vm};

/// The version of the language, which is not that of this crate.
const LANGUAGE_VERSION: &str = "0.29.1";

pub(super) static OPS: &[Op] = &[
    Op::new("line-info", "-> dict", line_info)
        .doc("Gives the `filename`, `line` and `column` at which this very word ends.")
        .example("line-info /column", "(9)"),
    Op::pure("version", "-> string", |_, _| Ok(LANGUAGE_VERSION.into()))
        .doc("Gives the version of the min language that this interpreter runs.")
        .example("version", r#"("0.29.1")"#),
    Op::pure("lite?", "-> bool", |vm, _| Ok(profile(vm).lite.into()))
        .doc("Tells whether this build has fewer modules than the full desktop one.")
        .example("lite? type", r#"("bool")"#),
    Op::pure("mini?", "-> bool", |vm, _| Ok(profile(vm).mini.into()))
        .doc("Tells whether this build runs without an operating system.")
        .example("mini? type", r#"("bool")"#),
    Op::pure("compiled?", "-> bool", |vm, _| Ok(profile(vm).compiled.into()))
        .doc("Tells whether the program has been compiled into an executable.")
        .example("compiled?", "(false)"),
    Op::pure("prompt", "-> string", |_, _| Ok("$ ".into()))
        .unsealed()
        .doc("Gives the text that a shell shows before each line. Define it to change that text.")
        .example(r#""> " :prompt prompt"#, r#"("> ")"#),
];

fn profile(vm: &Vm) -> Profile {
    vm.state().map_or(Profile::BOARD, |profile| *profile)
}

fn line_info(vm: &mut Vm, _: Args<'_>) -> Result<Next> {
    let info = place(vm.current_token().as_ref(), &vm.budget)?;
    done(vm.push(Value::from(info)))
}

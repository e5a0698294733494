//! The current folder.

use min_core::host::Level;
use min_core::{Args, Excerpt, Next, Op, Parser, Result, Value, Vm};

use crate::os::{self, OrFail};

pub(super) static OPS: &[Op] = &[
    Op::pure(".", "-> string", current)
        .doc("The absolute path of the current folder.")
        .example(". ftype", r#"("dir")"#),
    Op::pure("..", "-> string", parent)
        .doc("The absolute path of the folder above the current one; empty at the root.")
        .example(".. length . length <", "(true)"),
    Op::new("cd", "'sym ->", change)
        .doc("Makes a folder the current one, for the whole process.")
        .example(".. dup cd . ==", "(true)"),
];

/// Defines `prompt` as a quotation that shows the current folder. It uses `.` of
/// [`FOLDERS`](super::FOLDERS).
pub fn define_prompt(vm: &mut Vm) -> Result<()> {
    let mut parser = Parser::new(r#"("[$1]$$ " (.) => %)"#.into(), "<prompt>".into());
    let prompt = parser.next_value(vm.budget())?.unwrap_or_default();
    vm.define(&"prompt".into(), prompt)
}

fn current(_: &Vm, _: Args) -> Result<Value> {
    Ok(os::path_text(&os::current_folder()?).into())
}

fn parent(_: &Vm, _: Args) -> Result<Value> {
    Ok(os::path_text(os::current_folder()?.parent().unwrap_or("".as_ref())).into())
}

fn change(vm: &mut Vm, args: Args) -> Result<Next> {
    let name = args.str(0);
    std::env::set_current_dir(os::path(name)?).or_fail("change to the folder", name)?;
    vm.log(Level::Info, format_args!("[cd] {}", Excerpt(name)))?;
    Ok(Next::Done)
}

//! `fs`: facts about files. Every operator follows symbolic links.

use std::fs::{self, Metadata};
use std::io;

use min_core::{Args, Library, Next, Op, Result, Vm};

use crate::os::{self, OrFail};

/// `fsize` and `ftype`.
pub static FACTS: Library = Library::new("fs", OPS).doc("Facts about files.");

static OPS: &[Op] = &[
    Op::new("fsize", "'sym -> int", fsize)
        .doc("The size of a file in bytes. A folder is an error.")
        .example(r#""milk" "list.txt" fwrite "list.txt" fsize"#, "(4)"),
    Op::new("ftype", "'sym -> string", ftype)
        .doc("Tells a folder, `dir`, from anything else, `file`.")
        .example(". ftype", r#"("dir")"#),
];

fn facts(name: &[u8]) -> Result<Metadata> {
    fs::metadata(os::path(name)?).or_fail("examine", name)
}

fn fsize(vm: &mut Vm, args: Args) -> Result<Next> {
    let facts = facts(args.str(0))?;
    if facts.is_dir() {
        return Err(io::ErrorKind::IsADirectory.into()).or_fail("take the size of", args.str(0));
    }
    vm.push(facts.len().cast_signed())?;
    Ok(Next::Done)
}

fn ftype(vm: &mut Vm, args: Args) -> Result<Next> {
    vm.push(if facts(args.str(0))?.is_dir() { "dir" } else { "file" })?;
    Ok(Next::Done)
}

//! The part of `io` that reads and writes whole files. Console and logging are in the core.

use std::fs::OpenOptions;
use std::io::Write;

use min_core::{Args, Library, Next, Op, Result, Str, Vm};

use crate::os::{self, OrFail};

/// `fread`, `fwrite` and `fappend`.
pub static FILES: Library = Library::new("io", OPS);

static OPS: &[Op] = &[
    Op::new("fread", "string -> string", fread)
        .doc("Reads all the bytes of a file.")
        .example(r#""milk" "list.txt" fwrite "list.txt" fread"#, r#"("milk")"#),
    Op::new("fwrite", "string string ->", fwrite)
        .doc(
            "Writes the lower string to the file that the upper one names, replacing its contents.",
        )
        .example(r#""a" "x.txt" fwrite "b" "x.txt" fwrite "x.txt" fread"#, r#"("b")"#),
    Op::new("fappend", "string string ->", fappend)
        .doc("Adds the lower string to the end of the file that the upper one names, or starts it.")
        .example(r#""a" "x.log" fappend "b" "x.log" fappend "x.log" fread"#, r#"("ab")"#),
];

fn fread(vm: &mut Vm, args: Args) -> Result<Next> {
    let bytes = os::read_file(args.str(0), vm.budget())?;
    vm.push(Str::from(bytes))?;
    Ok(Next::Done)
}

fn fwrite(_: &mut Vm, args: Args) -> Result<Next> {
    write(OpenOptions::new().write(true).truncate(true), args.str(0), args.str(1))
}

fn fappend(_: &mut Vm, args: Args) -> Result<Next> {
    write(OpenOptions::new().append(true), args.str(0), args.str(1))
}

fn write(options: &mut OpenOptions, data: &[u8], name: &[u8]) -> Result<Next> {
    let file = options.create(true).open(os::path(name)?);
    file.and_then(|mut file| file.write_all(data)).or_fail("write", name)?;
    Ok(Next::Done)
}

//! The part of `io` that reads and writes whole files. Console and logging are in the core.

use std::{fs, io};

use min_core::{Args, Library, Next, Op, Result, Str, Vm};

use crate::modules::push;
use crate::os;
use crate::os::platform::Access;

/// `fread`, `fwrite` and `fappend`.
pub static FILES: Library = Library::new("io", OPS);

static OPS: &[Op] = &[
    Op::new("fread", "string -> string", fread)
        .doc("Reads all the bytes of a file.")
        .example(r#""milk" "list.txt" fwrite "list.txt" fread"#, r#"("milk")"#),
    Op::new("fwrite", "string string ->", |vm, args| write(vm, args, Access::Overwrite))
        .doc(
            "Writes the lower string to the file that the upper one names, replacing its contents.",
        )
        .example(r#""a" "x.txt" fwrite "b" "x.txt" fwrite "x.txt" fread"#, r#"("b")"#),
    Op::new("fappend", "string string ->", |vm, args| write(vm, args, Access::Append))
        .doc("Adds the lower string to the end of the file that the upper one names, or starts it.")
        .example(r#""a" "x.log" fappend "b" "x.log" fappend "x.log" fread"#, r#"("ab")"#),
];

fn fread(vm: &mut Vm, args: Args) -> Result<Next> {
    let name = args.str(0);
    vm.flush()?;
    if !is_input_stream(name) {
        return push(vm, Str::from(os::read_file(name, vm.budget())?));
    }
    // The readers of lines may have taken more from the system than they have given out.
    #[cfg(unix)]
    let mut bytes = os::keyboard::take_typed_ahead();
    #[cfg(not(unix))]
    let mut bytes = Vec::new();
    os::read_to_end(io::stdin().lock(), name, &mut bytes, vm.budget())?;
    push(vm, Str::from(bytes))
}

/// Whether `name` is stdin, and that is no file which could be read from its start.
fn is_input_stream(name: &[u8]) -> bool {
    matches!(name, b"/dev/stdin" | b"/dev/fd/0" | b"/proc/self/fd/0")
        && fs::metadata("/dev/stdin").is_ok_and(|facts| !facts.is_file())
}

fn write(vm: &Vm, args: Args, access: Access) -> Result<Next> {
    let (data, name) = (args.str(0), args.str(1));
    vm.budget().work(data.len() / os::BYTES_PER_STEP)?;
    vm.flush()?;
    os::write_all(os::open(name, access, vm.budget())?, name, data, vm.budget())?;
    Ok(Next::Done)
}

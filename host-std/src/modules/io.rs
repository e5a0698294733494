//! The part of `io` that reads and writes whole files. Console and logging are in the core.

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
    let bytes = os::read_file(args.str(0), vm.budget())?;
    push(vm, Str::from(bytes))
}

fn write(vm: &Vm, args: Args, access: Access) -> Result<Next> {
    let (data, name) = (args.str(0), args.str(1));
    vm.budget().work(data.len() / os::BYTES_PER_STEP)?;
    os::write_all(os::open(name, access, vm.budget())?, name, data, vm.budget())?;
    Ok(Next::Done)
}

//! Printing to stdout.

use crate::host::Stream;
use crate::op::Intrinsic;
use crate::vm::steps::done;
use crate::{Args, Error, Form, Next, Op, Result, Value, Vm, invalid};

pub(super) static OPS: &[Op] = &[
    Op::new("print", "a -> a", |vm, args| {
        write_text(vm, args.value(0))?;
        done(vm.push_copy(args.value(0)))
    })
    .intrinsic(Intrinsic::Leaf)
    .doc("Prints the value with no line feed, and leaves it on the stack.")
    .example(r#""hello" print"#, r#"("hello")"#),
    Op::new("print!", "a ->", |vm, args| done(write_text(vm, args.value(0)).map(drop)))
        .intrinsic(Intrinsic::Leaf)
        .doc("Prints the value with no line feed.")
        .example(r#""hello" print!"#, "()"),
    Op::new("newline", "->", |vm, _| done(write(vm, b"\n")))
        .intrinsic(Intrinsic::Leaf)
        .doc("Prints a line feed.")
        .example("newline", "()"),
    Op::new("putchr", "string ->", |vm, args| match &args.str(0)[..] {
        byte @ [_] => done(write(vm, byte)),
        other => {
            Err(Error::invalid("Expected a string of one byte, but it has {}")
                .cite_count(other.len()))
        }
    })
    .intrinsic(Intrinsic::Leaf)
    .doc("Prints a string of exactly one byte.")
    .example(r#""x" putchr"#, "()"),
    Op::new("column-print", "quot int ->", column_print)
        .doc(
            "Prints the elements of a list in as many columns as the top says, each 15 bytes wide.",
        )
        .example("(1 2 3 4) 2 column-print", "()"),
    Op::new("clear", "->", |vm, _| done(write(vm, b"\x1b[2J\x1b[1;1f")))
        .doc("Clears the terminal, and moves the cursor to its top left corner.")
        .example("clear", "()"),
];

pub(super) fn write(vm: &Vm, bytes: &[u8]) -> Result<()> {
    vm.write(Stream::Stdout, bytes)
}

/// Writes what `puts` shows of a value, and gives its length.
pub(super) fn write_text(vm: &Vm, value: &Value) -> Result<usize> {
    vm.write_value(Stream::Stdout, value, Form::Plain)
}

pub(crate) fn write_line(vm: &Vm, value: &Value) -> Result<()> {
    write_text(vm, value)?;
    write(vm, b"\n")
}

fn column_print(vm: &mut Vm, args: Args<'_>) -> Result<Next> {
    const BLANK_COLUMN: &[u8] = &[b' '; 15];
    let columns = args.int(1).unsigned_abs();
    if columns == 0 {
        return Err(invalid!("Cannot print in 0 columns"));
    }
    let mut filled = 0;
    for item in args.quot(0).iter() {
        vm.budget.work(1)?;
        let length = write_text(vm, item)?;
        write(vm, BLANK_COLUMN.get(length..).unwrap_or_default())?;
        filled += 1;
        if filled == columns {
            filled = 0;
            write(vm, b"\n")?;
        }
    }
    done(write(vm, b"\n"))
}

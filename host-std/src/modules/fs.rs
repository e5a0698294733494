//! `fs`: facts about files. Every operator follows symbolic links.

use std::fs::{self, Metadata};
use std::io;

use min_core::{Args, Dict, Library, Next, Op, Result, Value, Vm};

use crate::modules::push;
use crate::os::platform::{self, FileFacts};
use crate::os::{self, OrFail, paths};

/// The sizes, times, types and permissions of files.
pub static FACTS: Library = Library::new("fs", OPS).doc("Facts about files.");

static OPS: &[Op] = &[
    Op::new("fsize", "'sym -> int", fsize)
        .doc("The size of a file in bytes. A folder is an error.")
        .example(r#""milk" "list.txt" fwrite "list.txt" fsize"#, "(4)"),
    Op::new("ftype", "'sym -> string", |vm, args| push(vm, type_of(&metadata(args.str(0))?)))
        .doc("Tells a folder, `dir`, from anything else, `file`.")
        .example(". ftype", r#"("dir")"#),
    Op::new("fperms", "'sym -> int", |vm, args| push(vm, permissions(&facts(args)?)))
        .doc("The three octal digits of a file's permissions, read as a decimal number.")
        .example(r#""" "key" fwrite "key" 600 chmod "key" fperms"#, "(600)"),
    Op::new("atime", "'sym -> int", |vm, args| push(vm, facts(args)?.accessed))
        .doc("When a file was last read, in seconds since 1970.")
        .example(". atime 0 >", "(true)"),
    Op::new("mtime", "'sym -> int", |vm, args| push(vm, facts(args)?.modified))
        .doc("When a file's contents last changed, in seconds since 1970.")
        .example(r#""" "new" fwrite timestamp "new" mtime - 60 <"#, "(true)"),
    Op::new("ctime", "'sym -> int", |vm, args| push(vm, facts(args)?.changed))
        .doc("When a file's status last changed (on Windows: its creation), in seconds since 1970.")
        .example(". ctime 0 >", "(true)"),
    Op::new("hidden?", "'sym -> bool", is_hidden)
        .doc("Whether a path's last name starts with a dot; on Windows, whether it is marked hidden.")
        .example(r#""notes/.draft" hidden? ".notes/draft" hidden?"#, "(true false)"),
    Op::new("fstats", "'sym -> dict", fstats)
        .doc(
            "All that is known of a file: `name`, `type`, `size`, `permissions`, `atime`, `ctime`, \
             `mtime`, `nlinks`, `device` and `file`, its inode.",
        )
        .example(r#""milk" "list.txt" fwrite "list.txt" fstats (size type) dpick"#, r#"({4 :size "file" :type})"#),
];

fn metadata(name: &[u8]) -> Result<Metadata> {
    fs::metadata(os::path(name)?).or_fail("examine", name)
}

fn facts(args: Args) -> Result<FileFacts> {
    Ok(platform::file_facts(&metadata(args.str(0))?))
}

fn type_of(metadata: &Metadata) -> &'static str {
    if metadata.is_dir() { "dir" } else { "file" }
}

fn permissions(FileFacts { mode, .. }: &FileFacts) -> i64 {
    ((mode >> 6) * 100 + (mode >> 3 & 7) * 10 + (mode & 7)).into()
}

fn fsize(vm: &mut Vm, args: Args) -> Result<Next> {
    let metadata = metadata(args.str(0))?;
    if metadata.is_dir() {
        return Err(io::ErrorKind::IsADirectory.into()).or_fail("take the size of", args.str(0));
    }
    push(vm, metadata.len().cast_signed())
}

fn is_hidden(vm: &mut Vm, args: Args) -> Result<Next> {
    let normal = paths::normalised(args.str(0), vm.budget())?;
    push(vm, platform::is_hidden(os::path(args.str(0))?, paths::file_name(&normal)))
}

fn fstats(vm: &mut Vm, args: Args) -> Result<Next> {
    let metadata = metadata(args.str(0))?;
    let facts = platform::file_facts(&metadata);
    let fields: [(&str, Value); _] = [
        ("name", args.value(0).clone()),
        ("type", type_of(&metadata).into()),
        ("size", metadata.len().cast_signed().into()),
        ("permissions", permissions(&facts).into()),
        ("atime", facts.accessed.into()),
        ("ctime", facts.changed.into()),
        ("mtime", facts.modified.into()),
        ("nlinks", facts.links.cast_signed().into()),
        ("device", facts.device.cast_signed().into()),
        ("file", facts.inode.cast_signed().into()),
    ];
    push(vm, Dict::of(&fields, vm.budget())?)
}

//! Looking at folders and paths.

use std::fs;
use std::path::Path;

use min_core::{Args, Budget, Next, Op, Quot, Result, Str, Value, Vm};

use crate::modules::push;
use crate::os::{self, paths};

pub(super) static OPS: &[Op] = &[
    Op::new("ls", "'sym -> quot", |vm, args| push(vm, list(args.str(0), false, vm.budget())?))
        .doc("The sorted paths of all that a folder holds. What cannot be read gives `()`.")
        .example(r#""d/b/c" mkdir "" "d/a" fwrite "d" ls"#, r#"(("d/a" "d/b"))"#),
    Op::new("ls-r", "'sym -> quot", |vm, args| push(vm, list(args.str(0), true, vm.budget())?))
        .doc("As `ls`, with all that the folders inside hold too. Links inside are not followed.")
        .example(r#""d/b/c" mkdir "" "d/a" fwrite "d" ls-r"#, r#"(("d/a" "d/b" "d/b/c"))"#),
    Op::pure("filename", "'sym -> string", file_name)
        .doc("What follows the last `/` of a path.")
        .example(r#""notes/may.txt" filename"#, r#"("may.txt")"#),
    Op::pure("dirname", "'sym -> string", folder_name)
        .doc("A path, tidied and without its last name.")
        .example(r#""./notes//may.txt" dirname "may.txt" dirname"#, r#"("notes" ".")"#),
    Op::new("file?", "'sym -> bool", |vm, args| test(vm, args, Path::is_file))
        .doc("Whether a path leads to a regular file.")
        .example(r#""" "a" fwrite "a" file? . file?"#, "(true false)"),
    Op::new("dir?", "'sym -> bool", |vm, args| test(vm, args, Path::is_dir))
        .doc("Whether a path leads to a folder.")
        .example(". dir?", "(true)"),
    Op::new("exists?", "'sym -> bool", |vm, args| test(vm, args, is_file_or_folder))
        .doc("Whether a path leads to a regular file or a folder.")
        .example(r#". exists? "nowhere" exists?"#, "(true false)"),
    Op::new("symlink?", "'sym -> bool", |vm, args| test(vm, args, Path::is_symlink))
        .doc("Whether a path is itself a symbolic link, even one that leads nowhere.")
        .example(r#""nowhere" "link" symlink "link" symlink?"#, "(true)"),
];

fn file_name(vm: &Vm, args: Args) -> Result<Value> {
    Ok(Str::new(paths::file_name(args.str(0)), vm.budget())?.into())
}

fn folder_name(vm: &Vm, args: Args) -> Result<Value> {
    let normal = paths::normalised(args.str(0), vm.budget())?;
    Ok(Str::new(paths::folder_name(&normal), vm.budget())?.into())
}

fn test(vm: &mut Vm, args: Args, holds: fn(&Path) -> bool) -> Result<Next> {
    push(vm, os::path(args.str(0)).is_ok_and(holds))
}

fn is_file_or_folder(path: &Path) -> bool {
    path.metadata().is_ok_and(|facts| facts.is_file() || facts.is_dir())
}

fn list(name: &[u8], is_deep: bool, budget: &Budget) -> Result<Quot> {
    let mut found = Vec::<Value>::new();
    // Each folder that is still to be read, with what scripts call it.
    let mut folders = vec![(os::path(name)?.to_owned(), paths::normalised(name, budget)?)];
    while let Some((folder, mut shown)) = folders.pop() {
        if !shown.ends_with(b"/") {
            shown.push(b'/');
        }
        for entry in fs::read_dir(folder).into_iter().flatten().map_while(|entry| entry.ok()) {
            budget.work(os::STEPS_PER_FILE)?;
            let path = Str::concat(&shown, entry.file_name().as_encoded_bytes(), budget)?;
            if is_deep && entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                budget.allocate(2 * path.len())?;
                budget.push(&mut folders, (entry.path(), path.to_vec()))?;
            }
            budget.push(&mut found, path.into())?;
        }
    }
    found.sort_unstable_by(|one, other| bytes(one).cmp(&bytes(other)));
    Ok(found.into())
}

fn bytes(path: &Value) -> Option<&[u8]> {
    path.as_str().map(Str::as_ref)
}

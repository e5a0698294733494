//! Making and removing files, folders and links.

use std::path::{Path, PathBuf};
use std::{fs, io};

use min_core::{Args, Excerpt, Next, Op, Result, Vm, invalid};

use super::copying::{self, from_to};
use crate::os::{self, OrFail, platform};

pub(super) static OPS: &[Op] = &[
    Op::new("mkdir", "'sym ->", make_folder)
        .doc("Makes a folder, and those above it that are missing.")
        .example(r#""a/b" mkdir "a/b" dir?"#, "(true)"),
    Op::new("rm", "'sym ->", remove_file)
        .doc("Removes a file or a link.")
        .example(r#""" "a" fwrite "a" rm "a" exists?"#, "(false)"),
    Op::new("rmdir", "'sym ->", remove_folder)
        .doc("Removes a folder with all that it holds, if it exists. Links are not followed.")
        .example(r#""a/b" mkdir "a" rmdir "a" exists?"#, "(false)"),
    Op::new("cp", "'sym 'sym ->", copying::copy)
        .doc(
            "Copies the lower path to the upper one. A file goes into a folder that exists; of a \
             folder, the contents are merged into the other, which is made if need be.",
        )
        .example(r#""milk" "a" fwrite "a" "b" cp "b" fread"#, r#"("milk")"#)
        .example(r#""a/x" mkdir "a" "b" cp "b" ls"#, r#"(("b/x"))"#),
    Op::new("mv", "'sym 'sym ->", copying::rename)
        .doc(
            "Renames the lower path to the upper one, or moves it into that folder. A link cannot \
             replace what it leads to.",
        )
        .example(r#""" "a" fwrite "d" mkdir "a" "d" mv "d" ls"#, r#"(("d/a"))"#),
    Op::new("chmod", "'sym int ->", set_permissions)
        .doc("Sets a file's permissions, given as three octal digits such as `644`.")
        .example(r#""" "tool" fwrite "tool" 755 chmod "tool" fperms"#, "(755)"),
    Op::new("symlink", "'sym 'sym ->", |_, args| link(args, platform::symlink))
        .doc("Makes the upper path a symbolic link to the lower one, which is stored as written.")
        .example(r#""milk" "a" fwrite "a" "b" symlink "b" fread"#, r#"("milk")"#),
    Op::new("hardlink", "'sym 'sym ->", |_, args| {
        link(args, |file, link| fs::hard_link(file, link))
    })
    .doc("Makes the upper path another name of the file that the lower one names.")
    .example(r#""milk" "a" fwrite "a" "b" hardlink "a" rm "b" fread"#, r#"("milk")"#),
];

fn make_folder(_: &mut Vm, args: Args) -> Result<Next> {
    let name = args.str(0);
    fs::create_dir_all(plain_path(name)?).or_fail("make the folder", name)?;
    Ok(Next::Done)
}

/// The path without a final `/` or `/.`, with which the system would follow a link.
fn plain_path(name: &[u8]) -> Result<PathBuf> {
    Ok(os::path(name)?.components().collect())
}

fn remove_file(_: &mut Vm, args: Args) -> Result<Next> {
    let name = args.str(0);
    let path = os::path(name)?;
    let refuse = |cause| Err(invalid!("Cannot remove '{}': {cause}", Excerpt(name)));
    match path.symlink_metadata() {
        Ok(facts) if facts.is_file() || facts.is_symlink() => platform::unlink(path),
        Ok(facts) if facts.is_dir() => return refuse("it is a folder, which rmdir removes"),
        Ok(_) => return refuse("it is neither a regular file nor a link"),
        Err(cause) if is_missing(&cause) => return refuse("there is no such file"),
        Err(cause) => Err(cause),
    }
    .or_fail("remove", name)?;
    Ok(Next::Done)
}

fn remove_folder(vm: &mut Vm, args: Args) -> Result<Next> {
    let name = args.str(0);
    let path = plain_path(name)?;
    match path.symlink_metadata() {
        Ok(facts) if facts.is_dir() => platform::remove_tree(&path, vm.budget())?,
        Ok(_) => Err(io::Error::other("it is a file or a link, which rm removes")),
        Err(cause) if is_missing(&cause) => Ok(()),
        Err(cause) => Err(cause),
    }
    .or_fail("remove the folder", name)?;
    Ok(Next::Done)
}

fn is_missing(cause: &io::Error) -> bool {
    matches!(cause.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory)
}

fn set_permissions(_: &mut Vm, args: Args) -> Result<Next> {
    let (name, digits) = (args.str(0), args.int(1));
    let mode = u32::from_str_radix(&digits.to_string(), 8).ok().filter(|mode| *mode <= 0o777);
    let mode = mode.ok_or_else(|| {
        invalid!("Permissions are up to three digits from 0 to 7, such as 644, not {digits}")
    })?;
    platform::set_mode(os::path(name)?, mode).or_fail("set the permissions of", name)?;
    Ok(Next::Done)
}

fn link(args: Args, make: fn(&Path, &Path) -> io::Result<()>) -> Result<Next> {
    let (target, link) = (os::path(args.str(0))?, os::path(args.str(1))?);
    from_to(make(target, link), "link", link, target)?;
    Ok(Next::Done)
}

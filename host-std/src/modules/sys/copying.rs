//! `cp` and `mv`.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use min_core::{Args, Budget, Excerpt, Next, Result, Vm, invalid};

use super::identity::{Identity, leads_to};
use crate::os::platform::Access;
use crate::os::replace::{folder_of, temporary_names};
use crate::os::{self, OrFail, path_text, paths, platform};

/// As [`OrFail`], for an action on two paths.
pub fn from_to<T>(outcome: io::Result<T>, action: &str, from: &Path, to: &Path) -> Result<T> {
    outcome.or_else(|cause| {
        let action = format!("{action} '{}' to", Excerpt(&path_text(from)));
        Err(cause).or_fail(&action, &path_text(to))
    })
}

pub fn copy(vm: &mut Vm, args: Args) -> Result<Next> {
    let from = os::path(args.str(0))?;
    if from.is_dir() {
        copy_folder(from, os::path(args.str(1))?, vm.budget())?;
    } else {
        copy_file(from, &target(args)?, vm.budget())?;
    }
    Ok(Next::Done)
}

pub fn rename(vm: &mut Vm, args: Args) -> Result<Next> {
    let (from, to) = (os::path(args.str(0))?, target(args)?);
    if leads_to(from, &to) || is_other_name(from, &to) {
        return Err(onto_itself("move", from, &to));
    }
    // Windows would replace the file.
    if is_folder(from) == Some(true) && is_folder(&to) == Some(false) {
        from_to(Err(io::ErrorKind::NotADirectory.into()), "move", from, &to)?;
    }
    match platform::rename(from, &to) {
        Err(cause) if cause.kind() == io::ErrorKind::CrossesDevices => {
            move_by_copying(from, &to, vm.budget())?;
        }
        outcome => from_to(outcome, "move", from, &to)?,
    }
    Ok(Next::Done)
}

/// Of the entry itself, also if `path` ends in a separator. Gives `None` if there is none.
fn is_folder(path: &Path) -> Option<bool> {
    path.components().as_path().symlink_metadata().ok().map(|facts| facts.is_dir())
}

/// Whether the paths are two names of one file. Between hard links a rename would do nothing.
fn is_other_name(from: &Path, to: &Path) -> bool {
    let is_one_file = if from.is_symlink() || to.is_symlink() {
        Identity::of_entry(from).is_some_and(|from| Some(from) == Identity::of_entry(to))
    } else {
        platform::is_same_file(from, to)
    };
    is_one_file && resolved(from).ok() != resolved(to).ok()
}

/// The second operand, or if that is a folder, the first one's name inside it.
fn target(args: Args) -> Result<PathBuf> {
    let (name, to) = (os::path(paths::file_name(args.str(0)))?, os::path(args.str(1))?);
    Ok(if to.is_dir() { to.join(name) } else { to.to_owned() })
}

/// The copy is made beside the target and then renamed, so a failure leaves both ends as they were.
fn move_by_copying(from: &Path, to: &Path, budget: &Budget) -> Result<()> {
    let from: &Path = &from.components().collect::<PathBuf>();
    let kind = from_to(from.symlink_metadata(), "move", from, to)?.file_type();
    if from.file_name().is_none() {
        return from_to(Err(io::ErrorKind::ResourceBusy.into()), "move", from, to);
    }
    // Two mounts of one folder count as two devices.
    if Identity::of_entry(from) == Identity::of_entry(to) {
        return Err(onto_itself("move", from, to));
    }
    let stage = from_to(temporary_names().tempdir_in(folder_of(to)), "move", from, to)?;
    let copy = stage.path().join("moving");
    match kind {
        _ if kind.is_dir() => copy_folder(from, &copy, budget)?,
        _ if kind.is_symlink() => copy_link(from, &copy)?,
        _ => copy_file(from, &copy, budget)?,
    }
    from_to(platform::rename(&copy, to), "move", from, to)?;
    let removal =
        if kind.is_dir() { platform::remove_tree(from, budget)? } else { platform::unlink(from) };
    removal.or_fail("remove", &path_text(from))
}

fn refuse_same(from: &Path, to: &Path) -> Result<()> {
    if platform::is_same_file(from, to) { Err(onto_itself("copy", from, to)) } else { Ok(()) }
}

fn onto_itself(action: &str, from: &Path, to: &Path) -> min_core::Error {
    let (from, to) = (path_text(from), path_text(to));
    invalid!("Cannot {action} '{}' onto or into itself, as '{}'", Excerpt(&from), Excerpt(&to))
}

fn copy_file(from: &Path, to: &Path, budget: &Budget) -> Result<()> {
    refuse_same(from, to)?;
    let (source, mut sink) = from_to(open_both(from, to), "copy", from, to)?;
    loop {
        let copied = io::copy(&mut (&source).take(os::STRIDE as u64), &mut sink);
        let length = from_to(copied, "copy", from, to)? as usize;
        if length < os::STRIDE {
            return Ok(());
        }
        budget.work(length / os::BYTES_PER_STEP)?;
    }
}

/// The file to copy, and an empty one with the same permissions.
fn open_both(from: &Path, to: &Path) -> io::Result<(File, File)> {
    // Opening a pipe would wait for a writer.
    let facts = from.metadata()?;
    if !facts.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    let source = File::open(from)?;
    // A new file must not be open to others even for a moment.
    let sink = platform::create_private(to).or_else(|_| platform::open(to, Access::Overwrite))?;
    if sink.metadata()?.is_file() {
        sink.set_permissions(facts.permissions())?;
    }
    Ok((source, sink))
}

fn copy_link(from: &Path, to: &Path) -> Result<()> {
    let outcome = fs::read_link(from).and_then(|target| {
        if to.is_symlink() || to.is_file() {
            platform::unlink(to)?;
        }
        platform::symlink(&target, to)
    });
    from_to(outcome, "copy", from, to)
}

fn copy_folder(from: &Path, to: &Path, budget: &Budget) -> Result<()> {
    let real_target = from_to(resolved(to), "copy", from, to)?;
    if real_target.ancestors().any(|above| platform::is_same_file(from, above)) {
        return Err(onto_itself("copy", from, to));
    }
    let entries = descendants(from, budget)?;
    // A hash table has up to twice the room that it needs.
    budget.allocate(3 * entries.len() * size_of::<Identity>())?;
    let mut sources = HashSet::with_capacity(entries.len());
    for (inner, _) in entries.iter().filter(|(_, kind)| !kind.is_dir()) {
        budget.work(os::STEPS_PER_FILE)?;
        sources.extend(Identity::of_entry(&from.join(inner)));
    }
    for (inner, kind) in &entries {
        budget.check_stop()?;
        refuse_loss(&from.join(inner), *kind, &to.join(inner), &sources)?;
    }
    let mut made = Vec::new();
    for (inner, kind) in &entries {
        budget.check_stop()?;
        let (from, to) = (from.join(inner), to.join(inner));
        // Once more, because the links that were copied so far may have changed where `to` leads.
        refuse_loss(&from, *kind, &to, &sources)?;
        if kind.is_symlink() {
            copy_link(&from, &to)?;
        } else if !kind.is_dir() {
            copy_file(&from, &to, budget)?;
        } else if !to.is_dir() {
            from_to(fs::create_dir_all(&to), "copy", &from, &to)?;
            budget.push(&mut made, inner)?;
        }
    }
    // Last and innermost first, because a folder may be one that cannot be written to.
    made.iter().rev().try_for_each(|inner| {
        let (from, to) = (from.join(inner), to.join(inner));
        let outcome =
            from.metadata().and_then(|facts| fs::set_permissions(&to, facts.permissions()));
        from_to(outcome, "copy", &from, &to)
    })
}

/// Refuses to copy an entry of a folder onto itself, or onto another of that folder's `sources`.
fn refuse_loss(
    from: &Path,
    kind: fs::FileType,
    to: &Path,
    sources: &HashSet<Identity>,
) -> Result<()> {
    // A link replaces what is there, and a file is written through it.
    let overwritten = if kind.is_symlink() {
        if leads_to(from, to) {
            return Err(onto_itself("copy", from, to));
        }
        Identity::of_entry(to)
    } else {
        refuse_same(from, to)?;
        Identity::of_file(to)
    };
    if overwritten.is_some_and(|file| sources.contains(&file)) {
        let (from, to) = (path_text(from), path_text(to));
        let (from, to) = (Excerpt(&from), Excerpt(&to));
        return Err(invalid!("Cannot copy '{from}' onto '{to}', which is itself being copied"));
    }
    Ok(())
}

/// The folder itself and all inside it, relative to it, each folder before what it holds. They are
/// listed before anything is written, so the copy never meets its own work.
fn descendants(root: &Path, budget: &Budget) -> Result<Vec<(PathBuf, fs::FileType)>> {
    let kind = root.metadata().or_fail("read", &path_text(root))?.file_type();
    let (mut found, mut next) = (vec![(PathBuf::new(), kind)], 0);
    while let Some((inner, kind)) = found.get(next) {
        next += 1;
        if !kind.is_dir() {
            continue;
        }
        let (inner, folder) = (inner.clone(), root.join(inner));
        let name = path_text(&folder);
        for entry in fs::read_dir(&folder).or_fail("read", &name)? {
            let entry = entry.or_fail("read", &name)?;
            let path = inner.join(entry.file_name());
            budget.work(os::STEPS_PER_FILE)?;
            budget.allocate(path.capacity())?;
            budget.push(&mut found, (path, entry.file_type().or_fail("read", &name)?))?;
        }
    }
    Ok(found)
}

/// Where `path` is, or will be once its missing folders are made.
fn resolved(path: &Path) -> io::Result<PathBuf> {
    let mut real = PathBuf::new();
    for part in std::path::absolute(path)?.components() {
        match part {
            Component::ParentDir => _ = real.pop(),
            Component::Normal(name) => {
                real.push(name);
                real = real.canonicalize().unwrap_or(real);
            }
            _ => real.push(part),
        }
    }
    Ok(real)
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_move_by_copying_acts_as_a_rename() {
        let (scratch, vm) = (tempfile::tempdir().unwrap(), Vm::new());
        let [from, taken, free] = ["from", "taken", "free"].map(|name| scratch.path().join(name));
        fs::create_dir_all(from.join("inner")).unwrap();
        fs::write(from.join("inner/file"), "milk").unwrap();
        platform::symlink("nowhere".as_ref(), &from.join("link")).unwrap();
        fs::create_dir_all(taken.join("other")).unwrap();

        assert!(move_by_copying(&from, &taken, vm.budget()).is_err());
        assert_eq!(fs::read_dir(&taken).unwrap().count(), 1);
        move_by_copying(&from, &free, vm.budget()).unwrap();
        assert_eq!(fs::read(free.join("inner/file")).unwrap(), b"milk");
        assert_eq!(fs::read_link(free.join("link")).unwrap(), Path::new("nowhere"));
        assert_eq!(fs::read_dir(&scratch).unwrap().count(), 2, "only `taken` and `free` are left");
    }
}

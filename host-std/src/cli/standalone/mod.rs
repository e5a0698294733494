//! `min -c`: a copy of the running executable, with a program's files after it.

mod bundle;
mod included;
mod payload;

use std::fs::File;
use std::io::{self, BufWriter, Write};

pub(super) use bundle::Bundle;
use included::{Included, beside_real_script, files_below};
use min_core::host::Level;
use min_core::{Budget, Excerpt, Parser, Result, Str, Vm, invalid};
use payload::{Role, Writer};

use super::flags::Flags;
use crate::os::encoding::source_text;
use crate::os::replace::{folder_of, temporary_names};
use crate::os::{self, OrFail};

/// Writes the executable of `script` beside it.
pub(super) fn compile(vm: &Vm, script: &[u8], text: Str, flags: &Flags) -> Result<()> {
    let budget = vm.budget();
    let Some(stem) = script.strip_suffix(b".min") else {
        let script = Excerpt(script);
        return Err(invalid!("To be compiled, '{script}' needs a name that ends in `.min`"));
    };
    if matches!(stem, [] | [.., b'/']) {
        return Err(invalid!("'{}' leaves no name for the executable", Excerpt(script)));
    }
    let target = [stem, std::env::consts::EXE_SUFFIX.as_bytes()].concat();
    let real_path = |name: &[u8]| os::path(name).ok()?.canonicalize().ok();
    if real_path(&target) == real_path(script) && !os::path(&target)?.is_symlink() {
        return Err(invalid!("The executable '{}' would replace its own script", Excerpt(&target)));
    }
    check_syntax(&text, script, budget)?;
    // The paths of `load` start beside the script, and those of `fread` at the working folder.
    let script_folder = folder_of(os::path(script)?);
    let mut modules = files_below(flags.module_folder.as_deref(), script_folder, budget)?;
    modules.retain(|file| file.name.ends_with(b".min"));
    // Of two modules with one name the later counts, and a linked script's real neighbours win.
    let script_path = os::path(script)?;
    let (linked, plain): (Vec<_>, Vec<_>) = modules
        .iter()
        .map(|file| (file, beside_real_script(file, script_path)))
        .partition(|(_, through_link)| through_link.is_some());
    let mut assets = files_below(flags.asset_folder.as_deref(), ".".as_ref(), budget)?;
    // Otherwise each build of `-a:.` would hold the one before.
    if let Ok(old) = os::path(&target)?.canonicalize() {
        assets.retain(|file| real_path(&file.name).as_ref() != Some(&old));
    }

    write_executable(&target, |file| {
        let mut interpreter = payload::own_executable().or_fail("read", b"min's executable")?;
        io::copy(&mut interpreter, file).or_fail("write", &target)?;
        let mut writer = Writer::new(BufWriter::new(file)).or_fail("write", &target)?;
        writer.add(Role::Script, script, &text[..]).or_fail("write", &target)?;
        if flags.skips_minrc {
            writer.add(Role::NoMinrc, b"", io::empty()).or_fail("write", &target)?;
        }
        for (Included { name, alias }, through_link) in plain.iter().chain(&linked) {
            let text = source_text(os::read_file(name, budget)?, name, budget)?;
            check_syntax(&text, name, budget)?;
            writer.add(Role::Module, name, &text[..]).or_fail("write", &target)?;
            writer.add_alias(alias.as_deref()).or_fail("write", &target)?;
            writer.add_alias(through_link.as_deref()).or_fail("write", &target)?;
        }
        for Included { name, alias } in &assets {
            budget.check_stop()?;
            let asset = File::open(os::path(name)?).or_fail("read", name)?;
            writer.add(Role::Asset, name, asset).or_fail("include", name)?;
            writer.add_alias(alias.as_deref()).or_fail("write", &target)?;
        }
        writer.finish().and_then(|mut file| file.flush()).or_fail("write", &target)
    })?;
    let (target, modules, assets) = (Excerpt(&target), modules.len(), assets.len());
    vm.log(Level::Notice, format_args!("Wrote {target} (modules: {modules}, assets: {assets})"))
}

fn check_syntax(text: &Str, name: &[u8], budget: &Budget) -> Result<()> {
    let mut parser = Parser::for_file(text.clone(), name.into(), budget)?;
    while parser.next_value(budget)?.is_some() {}
    Ok(())
}

/// Replaces the file `target` only once `fill` has succeeded. Unlike a `Replacement`, it works
/// while the old executable runs, and does not keep that one's permissions.
fn write_executable(target: &[u8], fill: impl FnOnce(&mut File) -> Result<()>) -> Result<()> {
    let path = os::path(target)?;
    #[cfg_attr(not(unix), allow(unused_mut))]
    let mut builder = temporary_names();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o777));
    let mut file = builder.tempfile_in(folder_of(path)).or_fail("write", target)?;
    fill(file.as_file_mut())?;
    file.as_file().sync_all().or_fail("write", target)?;
    file.persist(path).map(drop).map_err(io::Error::from).or_fail("write", target)
}

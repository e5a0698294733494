//! A compiled program's own files, as the running program sees them.

use std::collections::BTreeMap;
use std::fs::{File, Metadata};
use std::io::{Read, Seek, SeekFrom};
use std::path::PathBuf;
use std::rc::Rc;

use min_core::host::{Location, Sources};
use min_core::{Args, Budget, Builder, Library, Next, Op, Result, Str, Vm, invalid};

use super::payload::{self, Entry, Role};
use crate::os::paths::normalised_name;
use crate::os::{self, OrFail};
use crate::services::SourceFiles;

/// The files that `min -c` has put into the running executable.
#[derive(Clone)]
pub(in crate::cli) struct Bundle(Rc<Contents>);

struct Contents {
    executable: File,
    script: Entry,
    modules: BTreeMap<Vec<u8>, Entry>,
    assets: BTreeMap<Vec<u8>, Entry>,
    /// It stands for the folder where `min -c` ran, whatever `cd` does later.
    first_folder: PathBuf,
    skips_minrc: bool,
}

impl Bundle {
    pub fn of_this_process() -> Result<Option<Bundle>> {
        // An interpreter that may be run but not read must still work.
        let Ok(executable) = payload::own_executable() else { return Ok(None) };
        let index = payload::read_index(&executable).or_fail("read", b"this executable")?;
        let Some(entries) = index else { return Ok(None) };
        let (mut script, mut modules, mut assets) = (None, BTreeMap::new(), BTreeMap::new());
        let mut file = None;
        for entry in &entries {
            if entry.role != Role::Alias {
                file = Some(entry);
            }
            let Some(file) = file.cloned() else { continue };
            match file.role {
                Role::Module => _ = modules.insert(entry.name.clone(), file),
                Role::Asset => _ = assets.insert(entry.name.clone(), file),
                Role::Script => script = Some(file),
                Role::Alias | Role::NoMinrc => {}
            }
        }
        let script = script.ok_or_else(|| invalid!("This executable has lost its script"))?;
        let first_folder = os::current_folder()?;
        let skips_minrc = entries.iter().any(|entry| entry.role == Role::NoMinrc);
        let contents = Contents { executable, script, modules, assets, first_folder, skips_minrc };
        Ok(Some(Bundle(Rc::new(contents))))
    }

    /// Whether it was built with `--no-rc`.
    pub fn skips_minrc(&self) -> bool {
        self.0.skips_minrc
    }

    /// Lets programs find the modules and the assets.
    pub fn lend_to(&self, builder: Builder) -> Builder {
        builder.sources(self.clone()).state(self.clone()).library(&IO).library(&SYS)
    }

    /// The name and the text of the program.
    pub fn script(&self, budget: &Budget) -> Result<(Str, Str)> {
        Ok((self.0.script.name[..].into(), self.contents(&self.0.script, budget)?))
    }

    fn asset(&self, name: &[u8]) -> Result<Option<&Entry>> {
        Ok(self.0.assets.get(&normalised_name(os::path(name)?)[..]))
    }

    fn contents(&self, entry: &Entry, budget: &Budget) -> Result<Str> {
        let mut file = &self.0.executable;
        let mut bytes = budget.vec(usize::try_from(entry.size).unwrap_or(usize::MAX))?;
        file.seek(SeekFrom::Start(entry.offset)).or_fail("read", &entry.name)?;
        os::read_to_end(file.take(entry.size), &entry.name, &mut bytes, budget)?;
        Ok(bytes.into())
    }
}

impl Sources for Bundle {
    fn locate(&self, path: &[u8], from: Option<&Location>) -> Result<Location> {
        // A link on this disk must not lead away from a module within.
        let mut location = SourceFiles::as_spelt(path, from)?;
        if !self.0.modules.contains_key(&location.name[..]) {
            location = SourceFiles.locate(path, from)?;
        }
        if from.is_none() {
            return Ok(location);
        }
        // Both names of a module give one path, so that `require` runs it once.
        let module = self.0.modules.get(&location.name[..]);
        let name = module.map_or(&location.name[..], |module| &module.name);
        // The folder of the calling file need not be on the disk, so `..` is resolved by name.
        let path = self.0.first_folder.join(os::path(name)?);
        Ok(Location { path: SourceFiles.locate(&os::path_text(&path), None)?.path, ..location })
    }

    fn load(&self, file: &Location, budget: &Budget) -> Result<Str> {
        match self.0.modules.get(&file.name[..]) {
            Some(module) => self.contents(module, budget),
            None => SourceFiles.load(file, budget),
        }
    }

    fn read(&self, file: &Location, budget: &Budget) -> Result<Str> {
        SourceFiles.read(file, budget)
    }
}

// These take the place of the usual operators, so that only a compiled program looks for assets.
static IO: Library = Library::new("io", IO_OPS);
static SYS: Library = Library::new("sys", SYS_OPS);

static IO_OPS: &[Op] = &[Op::new("fread", "string -> string", fread)
    .doc("Reads all the bytes of an asset of this executable, or else of a file.")
    .example(r#""milk" "list.txt" fwrite "list.txt" fread"#, r#"("milk")"#)];

static SYS_OPS: &[Op] = &[
    Op::new("file?", "'sym -> bool", |vm, args| is_there(vm, args, Metadata::is_file))
        .doc("Tells whether the path names an asset of this executable or a regular file.")
        .example(". file?", "(false)"),
    Op::new("exists?", "'sym -> bool", |vm, args| {
        is_there(vm, args, |facts| facts.is_file() || facts.is_dir())
    })
    .doc("Tells whether the path names an asset of this executable, a regular file or a folder.")
    .example(". exists?", "(true)"),
];

fn bundle(vm: &Vm) -> Result<Rc<Bundle>> {
    vm.state().ok_or_else(|| invalid!("This program is not compiled"))
}

fn fread(vm: &mut Vm, args: Args) -> Result<Next> {
    let (bundle, name) = (bundle(vm)?, args.str(0));
    let bytes = match bundle.asset(name)? {
        Some(asset) => bundle.contents(asset, vm.budget())?,
        None => os::read_file(name, vm.budget())?.into(),
    };
    vm.push(bytes)?;
    Ok(Next::Done)
}

fn is_there(vm: &mut Vm, args: Args, counts: fn(&Metadata) -> bool) -> Result<Next> {
    let name = args.str(0);
    let is_asset = matches!(bundle(vm)?.asset(name), Ok(Some(_)));
    let on_disk = || os::path(name).ok()?.metadata().ok();
    vm.push(is_asset || on_disk().as_ref().is_some_and(counts))?;
    Ok(Next::Done)
}

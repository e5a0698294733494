//! Dynamic libraries: modules in any language that can follow `min.h`, each loaded at its first use.

mod folder;
mod loader;

use std::cell::OnceCell;
use std::path::{self, Path, PathBuf};
use std::{fs, io, mem};

use libloading::Library;
use min_c_api::{EntryPoint, Plugin};
use min_core::{Native, NativeModule, Next, Result, Status, Value, View, Vm};

use crate::os::{self, OrFail};

/// A folder of installed libraries, which need not exist.
pub struct Libraries(pub PathBuf);

impl Libraries {
    /// Copies the file `library` into the folder, if `vm` could use it.
    pub fn install(&self, vm: &Vm, library: &[u8]) -> Result<()> {
        self.add(vm, os::path(library)?).or_fail("install", library)
    }

    fn add(&self, vm: &Vm, source: &Path) -> io::Result<()> {
        folder::require_file(source)?;
        let file_name = source.file_name().unwrap_or_default();
        let name = folder::module_name(file_name).ok_or_else(|| {
            refusal("its name must be a module's, as in libdemo.so, libdemo.dylib or demo.dll")
        })?;
        if is_built_in(vm, name) {
            return Err(refusal(format!("'{name}' is the name of a built-in")));
        }
        if let Some(rival) = folder::modules(&self.0).get(name).filter(|old| *old != file_name) {
            let rival = rival.display();
            return Err(refusal(format!(
                "'{rival}' gives the module '{name}'; uninstall it first"
            )));
        }
        folder::add(&self.0, source, file_name, &mut |copy| open(copy, name).map(drop))
    }

    /// Removes the file with the last name of `library` from the folder.
    pub fn uninstall(&self, library: &[u8]) -> Result<()> {
        let Some(file_name) = os::path(library)?.file_name() else {
            return Err(refusal("it is not the name of a file")).or_fail("uninstall", library);
        };
        let path = self.0.join(file_name);
        fs::remove_file(&path).or_fail("remove", &os::path_text(&path))
    }

    /// Defines the name of each library's module in the root scope of a new interpreter. No file is
    /// opened, so a broken one harms only the program that uses it.
    pub fn offer(&self, vm: &mut Vm) -> Result<()> {
        for (name, file_name) in folder::modules(&self.0) {
            if is_built_in(vm, &name) {
                continue;
            }
            // The program may change the current folder before it uses the library.
            let Ok(path) = path::absolute(self.0.join(file_name)) else { continue };
            let doc = format!("The module of '{}', which its first use loads.", path.display());
            apply(vm, "ROOT")?;
            let unloaded =
                Unloaded { name: name.clone(), path, root: vm.pop()?, module: OnceCell::new() };
            let native = Native::raw(move |vm| unloaded.module(vm).map(Next::Feed));
            vm.register(&name, native.signature("-> dict:module").doc(&doc))?;
            // To install a library must not break a program that has its own use for the name.
            vm.push(name.as_str())?;
            apply(vm, "unseal")?;
        }
        Ok(())
    }
}

/// What a module's name stands for until its library is loaded.
struct Unloaded {
    name: String,
    path: PathBuf,
    root: Value,
    /// For the copies of this stand-in that a program has made, as `import` does.
    module: OnceCell<Value>,
}

impl Unloaded {
    fn module(&self, vm: &mut Vm) -> Result<Value> {
        if let Some(module) = self.module.get() {
            return Ok(module.clone());
        }
        let Unloaded { name, path, root, .. } = self;
        let (library, plugin) = os::output::around_library(|| open(path, name))
            .or_fail("load", &os::path_text(path))?;
        // Its operators may be held by any value until the process ends.
        mem::forget(library);
        let mut module = NativeModule::new(name).doc(&format!("From '{}'.", path.display()));
        for operator in plugin.operators {
            let native = Native::raw(move |vm| {
                os::output::around_library(|| operator.call(vm)).map(|()| Next::Done)
            });
            module = module.symbol(operator.name, native.doc(operator.doc));
        }
        let before = vm.entry(root, name.as_bytes())?;
        vm.register_module(module)?;
        let module = vm.entry(root, name.as_bytes())?.unwrap_or_default();
        // The program may have come here through a copy, and given the name another meaning.
        if let Some(own) = before.filter(|value| !matches!(value.view(), View::Native { .. })) {
            vm.set_entry(&mut root.clone(), &name.as_bytes().into(), own)?;
        }
        Ok(self.module.get_or_init(|| module).clone())
    }
}

/// Loads the library of the module `name`. The description is valid only while the library is held.
#[allow(unsafe_code)]
fn open(path: &Path, name: &str) -> io::Result<(Library, Plugin)> {
    let library = loader::open(path)?;
    // SAFETY: `min.h` fixes the type of the entry point.
    let entry_point = *unsafe { library.get::<EntryPoint>(Plugin::ENTRY_POINT) }.map_err(|_| {
        refusal(format!("it lacks the entry point '{}'", Plugin::ENTRY_POINT.to_string_lossy()))
    })?;
    // SAFETY: to install a library is to trust it to follow `min.h`. One caller drops both results
    // unused, and the other never unloads the library.
    let plugin = unsafe { Plugin::new(entry_point) }.map_err(|error| refusal(error.message()))?;
    if plugin.name != name {
        let own = plugin.name;
        return Err(refusal(format!("its module is '{own}', but its file is named for '{name}'")));
    }
    Ok((library, plugin))
}

/// Whether `name` is taken, or would be if every module were imported.
fn is_built_in(vm: &Vm, name: &str) -> bool {
    let has_name = |table: &min_core::Library| {
        table.name() == name || table.ops().iter().any(|op| op.name() == name)
    };
    vm.lookup(name.as_bytes()).is_some() || vm.libraries().any(has_name)
}

fn apply(vm: &mut Vm, built_in: &'static str) -> Result<()> {
    vm.begin(Next::Name(built_in))?;
    while vm.run(u64::MAX)? != Status::Finished {}
    Ok(())
}

fn refusal(cause: impl Into<String>) -> io::Error {
    io::Error::other(cause.into())
}

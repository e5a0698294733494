//! The folder of installed libraries, and which module each of its files gives.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use crate::os::platform;
use crate::os::replace::temporary_names;

const EXTENSIONS: [&str; 4] = ["so", "dylib", "dyn", "dll"];

/// The module that a file of this name gives: `libdemo.so` and `demo.dll` give `demo`.
pub fn module_name(file_name: &OsStr) -> Option<&str> {
    let (stem, extension) = file_name.to_str()?.rsplit_once('.')?;
    let name = stem.strip_prefix("lib").unwrap_or(stem);
    let is_symbol = name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte))
        && !["true", "false", "null"].contains(&name);
    (is_symbol && EXTENSIONS.contains(&extension)).then_some(name)
}

/// The file name of each module. Of two files for one module, the first in byte order counts.
///
/// No file is opened, and a folder that cannot be read holds nothing.
pub fn modules(folder: &Path) -> BTreeMap<String, PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().map_while(io::Result::ok);
    let mut modules = BTreeMap::<String, PathBuf>::new();
    for file_name in entries.map(|entry| PathBuf::from(entry.file_name())) {
        let Some(name) = module_name(file_name.as_os_str()) else { continue };
        if modules.get(name).is_none_or(|rival| file_name < *rival) {
            modules.insert(name.to_owned(), file_name);
        }
    }
    modules
}

/// Copies `source` to `file_name` in `folder`, if `check` accepts the copy.
///
/// The copy gets its name by a rename, so a running min keeps the library that it has mapped, and
/// a link of that name is replaced rather than followed.
pub fn add(
    folder: &Path,
    source: &Path,
    file_name: &OsStr,
    check: &mut dyn FnMut(&Path) -> io::Result<()>,
) -> io::Result<()> {
    let mut source = File::open(source)?;
    fs::create_dir_all(folder)?;
    let (mut file, copy) =
        temporary_names().make_in(folder, |path| File::create_new(path))?.into_parts();
    io::copy(&mut source, &mut file)?;
    file.sync_all()?;
    drop(file);
    check(&copy)?;
    copy.persist(folder.join(file_name))?;
    platform::sync_folder(folder);
    Ok(())
}

/// Refuses a folder, and a pipe or device, whose reading might never end.
pub fn require_file(path: &Path) -> io::Result<()> {
    if fs::metadata(path)?.is_file() { Ok(()) } else { Err(io::Error::other("it is not a file")) }
}

#[cfg(test)]
mod tests {
    use super::module_name;

    #[test]
    fn a_module_is_named_after_its_file() {
        for file in ["libdemo.so", "demo.so", "libdemo.dylib", "libdemo.dyn", "demo.dll"] {
            assert_eq!(module_name(file.as_ref()), Some("demo"), "{file}");
        }
        assert_eq!(module_name("liblib_x-2.so".as_ref()), Some("lib_x-2"));
    }

    #[test]
    fn other_files_give_no_module() {
        let files =
            ["demo", "demo.c", "lib.so", "lib2d.so", "a b.so", "libdemo.so.1", "libtrue.so"];
        for file in files {
            assert_eq!(module_name(file.as_ref()), None, "{file}");
        }
    }
}

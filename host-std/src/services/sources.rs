//! Source files on disk.

use std::path::{Path, PathBuf};

use min_core::host::{Location, Sources};
use min_core::{Budget, Error, ErrorKind, Excerpt, Result, Str};

use crate::os::encoding::source_text;
use crate::os::{self, paths};

/// Lets scripts `load`, `require` and `read` any file that the process may read.
pub struct SourceFiles;

impl Sources for SourceFiles {
    fn locate(&self, path: &[u8], from: Option<&Location>) -> Result<Location> {
        let path = os::path(path)?;
        let (name, absolute) = match from {
            Some(from) => (beside(&from.name, path)?, beside(&from.path, path)?),
            None if path.is_absolute() => (path.into(), path.into()),
            None => (path.into(), os::current_folder()?.join(path)),
        };
        let path = with_real_folder(absolute);
        Ok(Location {
            name: paths::normalised_name(&name),
            path: path.as_os_str().as_encoded_bytes().into(),
        })
    }

    fn load(&self, file: &Location, budget: &Budget) -> Result<Str> {
        read_source(&file.path, &file.name, budget)
    }
}

/// The text of the source file at `path`, which errors in that text call `name`.
pub(crate) fn read_source(path: &[u8], name: &[u8], budget: &Budget) -> Result<Str> {
    let is_file = |path| os::path(path).is_ok_and(Path::is_file);
    let bytes = os::read_file(path, budget).map_err(|error| match path.strip_suffix(b".min") {
        Some(bare) if error.kind() == ErrorKind::Host && is_file(bare) && !is_file(path) => {
            let (cause, bare) = (error.message(), Excerpt(paths::file_name(bare)));
            let advice = "is there, but the name of a source file must end in `.min`";
            Error::formatted(ErrorKind::Host, format_args!("{cause}; '{bare}' {advice}"))
        }
        _ => error,
    })?;
    source_text(bytes, name, budget)
}

fn beside(file: &[u8], path: &Path) -> Result<PathBuf> {
    Ok(os::path(file)?.parent().unwrap_or("".as_ref()).join(path))
}

/// Resolves the folder's links and dots, so that every way to a file gives one path. A link to the
/// file itself stays, and its neighbours are those of the link.
fn with_real_folder(path: PathBuf) -> PathBuf {
    let resolved = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    resolved().unwrap_or(path)
}

//! Source files on disk.

use std::path::{Path, PathBuf};

use min_core::host::{Location, Sources};
use min_core::{Budget, Error, ErrorKind, Excerpt, Result, Str};

use crate::os::encoding::source_text;
use crate::os::{self, paths};

/// Lets scripts `load`, `require` and `read` any file that the process may read.
pub struct SourceFiles;

impl SourceFiles {
    /// Where `path` leads if a link to the file `from` is not followed.
    pub(crate) fn as_spelt(path: &[u8], from: Option<&Location>) -> Result<Location> {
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
}

impl Sources for SourceFiles {
    /// If `from` is a link, its neighbours are those of the real file, and then those of the link.
    fn locate(&self, path: &[u8], from: Option<&Location>) -> Result<Location> {
        let spelt = SourceFiles::as_spelt(path, from)?;
        let link = from.and_then(|from| os::path(&from.path).ok()).filter(|it| it.is_symlink());
        let Some(real) = link.and_then(|link| link.canonicalize().ok()) else { return Ok(spelt) };
        let neighbour = with_real_folder(real.with_file_name("").join(os::path(path)?));
        let spelt_path = os::path(&spelt.path)?;
        if neighbour == spelt_path || !neighbour.exists() && spelt_path.exists() {
            return Ok(spelt);
        }
        SourceFiles::as_spelt(neighbour.as_os_str().as_encoded_bytes(), None)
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
            let advice = "is there, but the name of a source file must end in `.min`, \
                unless it is the command's script and starts with `#!`";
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
/// file itself stays, since the link has neighbours too.
fn with_real_folder(path: PathBuf) -> PathBuf {
    let resolved = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    resolved().unwrap_or(path)
}

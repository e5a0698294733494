//! Source files on disk.

use std::path::{Component, Path, PathBuf};

use min_core::host::{Location, Sources};
use min_core::{Budget, Error, ErrorKind, Excerpt, Lexer, Result, Str, TokenKind};

use crate::{os, paths};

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
        let (name, path) = (normalised(&name), with_real_folder(absolute));
        Ok(Location {
            name: os::path_text(&name),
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

/// The encoding that text seems to have, if it is a wide one that [`source_text`] cannot decode.
pub(crate) fn wide_encoding(bytes: &[u8]) -> Option<&'static str> {
    match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => Some("UTF-32"),
        [0, 0, 0, 1..=255, ..] | [1..=255, 0, 0, 0, ..] => Some("UTF-32"),
        [0, 1..=255, 0, _, ..] | [1..=255, 0, _, 0, ..] => Some("UTF-16 without a byte order mark"),
        _ => None,
    }
}

/// The text in the bytes of the file `name`: UTF-16 with a byte order mark becomes UTF-8, other
/// wide encodings are refused, and anything else stays as it is.
pub(crate) fn source_text(bytes: Vec<u8>, name: &[u8], budget: &Budget) -> Result<Str> {
    // A program may also start with a string that holds a NUL.
    if let Some(encoding) = wide_encoding(&bytes)
        && Lexer::new(&bytes).any(|token| token.kind == TokenKind::Nul)
    {
        let name = Excerpt(name);
        let message = format_args!("'{name}' looks like {encoding}; save it as UTF-8");
        return Err(Error::formatted(ErrorKind::Syntax, message));
    }
    let (unit, body): (fn([u8; 2]) -> u16, _) = match &bytes[..] {
        [0xFF, 0xFE, body @ ..] => (u16::from_le_bytes, body),
        [0xFE, 0xFF, body @ ..] => (u16::from_be_bytes, body),
        _ => return Ok(bytes.into()),
    };
    let malformed = |text: &[u8]| {
        let (name, line) = (Excerpt(name), text.split(|&byte| byte == b'\n').count());
        let message = format_args!("'{name}' is marked as UTF-16, but line {line} is not");
        Error::formatted(ErrorKind::Syntax, message)
    };
    let (pairs, odd_byte) = body.as_chunks();
    let mut text = budget.vec(pairs.len())?;
    for character in char::decode_utf16(pairs.iter().copied().map(unit)) {
        let character = character.map_err(|_| malformed(&text))?;
        budget.extend(&mut text, character.encode_utf8(&mut [0; 4]).as_bytes())?;
    }
    if odd_byte.is_empty() { Ok(text.into()) } else { Err(malformed(&text)) }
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

/// The name by which [`SourceFiles`] knows the file at `path`.
pub(crate) fn normalised_name(path: &Path) -> Str {
    os::path_text(&normalised(path))
}

/// Drops `.` and cancels `name/..`, without looking at the disk.
fn normalised(path: &Path) -> PathBuf {
    let mut kept = Vec::new();
    for part in path.components() {
        match (kept.last(), part) {
            (_, Component::CurDir) | (Some(Component::RootDir), Component::ParentDir) => {}
            (Some(Component::Normal(_)), Component::ParentDir) => _ = kept.pop(),
            _ => kept.push(part),
        }
    }
    kept.iter().collect()
}

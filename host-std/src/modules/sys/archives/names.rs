//! The names in an archive, which are not to be trusted.

use std::borrow::Cow;
use std::io::Read;
use std::path::{Path, PathBuf};

use zip::ExtraField;
use zip::read::ZipFile;
use zip::result::ZipResult;

use super::modes;
use crate::os::{self, platform};

/// The name of `entry` on this system.
///
/// The crate prefers a Unicode path field whose checksum fits. It takes valid UTF-8 as such even
/// without the flag, which the tools of Linux and macOS often leave out, and all else as CP437.
pub fn decoded<'a>(entry: &'a ZipFile<impl Read>) -> ZipResult<Cow<'a, [u8]>> {
    let takes_any_bytes = cfg!(all(unix, not(target_vendor = "apple")));
    Ok(match entry.name()? {
        Cow::Owned(name) if !(takes_any_bytes && has_unix_bytes(entry)) => name.into_bytes().into(),
        _ => entry.name_raw().into(),
    })
}

/// Whether a name that is not UTF-8 is a Unix file's own bytes, as Info-ZIP and `zip` store them.
/// Both add an extended timestamp. Without one, the accented letters of CP437 decide, where
/// Latin-1 has none.
fn has_unix_bytes(entry: &ZipFile<impl Read>) -> bool {
    let is_timestamp = |field| matches!(field, &ExtraField::ExtendedTimestamp(_));
    modes::is_from_unix(entry)
        && (entry.extra_data_fields().any(is_timestamp)
            || !entry.name_raw().iter().any(|byte| matches!(byte, 0x80..=0xA5)))
}

/// The place of the entry `name` inside `root`, or why it has none.
pub fn place(name: &[u8], is_folder: bool, root: &Path) -> Result<PathBuf, &'static str> {
    let is_separator = |byte: &u8| matches!(byte, b'/' | b'\\');
    if is_folder && name.iter().all(is_separator) {
        return Ok(root.to_owned());
    }
    if let [b'/' | b'\\', ..] | [b'A'..=b'Z' | b'a'..=b'z', b':', b'/' | b'\\', ..] = name {
        return Err("is absolute");
    }
    let mut parts = Vec::new();
    for part in name.split(is_separator) {
        match part {
            b"" | b"." => {}
            b".." => _ = parts.pop().ok_or("climbs out of the folder")?,
            _ => parts.push(part),
        }
    }
    if parts.is_empty() && !is_folder {
        return Err("names no file");
    }
    let (mut path, mut may_exist) = (root.to_owned(), true);
    for part in parts {
        let part = os::path(part).ok().filter(|_| platform::is_plain_name(part));
        path.push(part.ok_or("is not one that this system allows")?);
        match may_exist.then(|| path.symlink_metadata()) {
            Some(Ok(facts)) if facts.is_symlink() => return Err("leads through a link"),
            Some(Ok(facts)) if facts.is_file() || facts.is_dir() => {}
            Some(Ok(_)) => return Err("leads to a device or a pipe"),
            _ => may_exist = false,
        }
    }
    Ok(path)
}

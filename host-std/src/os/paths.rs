//! Paths as text. Nothing here looks at the disk, and min's rules differ from those of `Path`.

use std::path::Path;

use min_core::{Budget, Result, Str};

use super::path_text;
use super::platform::{is_separator, prefix_length};

/// Collapses separators to one `/`, drops `.` names and a final `/`, and cancels `name/..`.
/// What cancels to nothing is `.`, but an empty path stays empty.
pub fn normalised(path: &[u8], budget: &Budget) -> Result<Vec<u8>> {
    budget.work(path.len() / 16)?;
    Ok(normalised_into(budget.vec(path.len())?, path))
}

/// As [`normalised`], for a path that is short enough for the system.
pub fn normalised_name(path: &Path) -> Str {
    normalised_into(Vec::new(), &path_text(path)).into()
}

/// `normal` is empty. It never grows longer than `path`.
fn normalised_into(mut normal: Vec<u8>, path: &[u8]) -> Vec<u8> {
    let (root, names) = path.split_at(root_length(path));
    normal.extend(root.iter().map(|&byte| if is_separator(byte) { b'/' } else { byte }));
    let mut cancellable = 0_usize;
    for name in names.split(|&byte| is_separator(byte)) {
        match name {
            b"" | b"." => {}
            b".." if cancellable > 0 => {
                cancellable -= 1;
                normal.truncate(folder_length(&normal).max(root.len()));
            }
            b".." if normal.ends_with(b"/") => {}
            _ => {
                cancellable += usize::from(name != b"..");
                if normal.len() > root.len() {
                    normal.push(b'/');
                }
                normal.extend_from_slice(name);
            }
        }
    }
    if normal.is_empty() && !path.is_empty() {
        normal.push(b'.');
    }
    normal
}

/// What follows the last separator.
pub fn file_name(path: &[u8]) -> &[u8] {
    path.rsplit(|&byte| is_separator(byte)).next().unwrap_or(path)
}

/// The folder that holds a normalised path; empty if the path does not tell.
pub fn folder_name(normal: &[u8]) -> &[u8] {
    let root = root_length(normal);
    match (&normal[root..], folder_length(normal).max(root)) {
        (b"" | b"." | b"..", _) => b"",
        (_, 0) => b".",
        (_, length) => &normal[..length],
    }
}

/// The length of what comes before the last `/`.
fn folder_length(normal: &[u8]) -> usize {
    normal.iter().rposition(|&byte| byte == b'/').unwrap_or(0)
}

/// The length of the drive and the first separator, where a path has them.
fn root_length(path: &[u8]) -> usize {
    let prefix = prefix_length(path);
    prefix + usize::from(path.get(prefix).copied().is_some_and(is_separator))
}

//! What Tab offers.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use min_core::Vm;

use crate::os::platform;
use crate::services::Environment;

/// The word that Tab completes.
pub(super) fn word_before(before_cursor: &str) -> &str {
    let word = before_cursor.rsplit([' ', '\t', '\n']).next().unwrap_or_default();
    word.trim_start_matches(['(', '{'])
}

/// Where the part of `before_cursor` that is replaced starts, and its replacements in order.
pub(super) fn candidates(vm: &Vm, before_cursor: &str) -> (usize, Vec<String>) {
    let word = word_before(before_cursor);
    let environment = vm.state_or_default::<Environment>();
    let (stem, names) = match word.as_bytes() {
        [b'"', ..] => (&word[1..], paths(&word[1..])),
        [b'!' | b'&', b'"', ..] => (&word[2..], commands(&environment)),
        [b'!' | b'&', ..] => (&word[1..], commands(&environment)),
        [b'$', ..] => {
            let names = environment.names().into_iter();
            (&word[1..], names.filter_map(|name| name.into_string().ok()).collect())
        }
        [b'<', ..] => (&word[1..], saved_symbols(vm)),
        [b'\'' | b'~' | b'@' | b'#' | b'>' | b'*', ..] => (&word[1..], symbols(vm)),
        _ => (word, symbols(vm)),
    };
    let lower_stem = stem.to_lowercase();
    // A file's name must not be able to send commands to the terminal.
    let fits = |name: &String| {
        name.to_lowercase().starts_with(&lower_stem) && !name.contains(char::is_control)
    };
    let mut sorted = BTreeSet::new();
    sorted.extend(names.into_iter().filter(fits));
    (before_cursor.len() - stem.len(), sorted.into_iter().collect())
}

fn symbols(vm: &Vm) -> Vec<String> {
    let mut names = Vec::new();
    vm.for_each_name(b"", &mut |name| names.extend(str::from_utf8(name).map(String::from)));
    names
}

fn saved_symbols(vm: &Vm) -> Vec<String> {
    let Ok(names) = vm.saved_symbols() else { return Vec::new() };
    names.iter().filter_map(|name| Some(str::from_utf8(name.as_str()?).ok()?.into())).collect()
}

/// A name that would end its word or string is left out, so that it cannot become code.
fn commands(environment: &Environment) -> Vec<String> {
    let mut names = Vec::new();
    for folder in environment.command_folders().into_iter().chain([".".into()]) {
        names.extend(entries(&folder, false));
    }
    names.retain(|name| !name.contains([' ', '"', '\\', '(', ')', '{', '}']));
    names
}

/// The entries of the folder that `text` names, else of the one that it lies in, as string text.
fn paths(text: &str) -> Vec<String> {
    let name_start = text.bytes().rposition(platform::is_separator).map_or(0, |index| index + 1);
    let (folder, name) = text.split_at(name_start);
    // A lone dot is more likely the start of a hidden name.
    let is_folder = !matches!(name, "" | ".") && Path::new(text).is_dir();
    let folder = if is_folder { format!("{text}/") } else { folder.into() };
    let escaped = |name: String| name.replace('\\', "\\\\").replace('"', "\\\"");
    let entries = entries(&Path::new(".").join(&folder), true);
    entries.into_iter().map(|name| format!("{folder}{}", escaped(name))).collect()
}

fn entries(folder: &Path, with_folders: bool) -> Vec<String> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries
        .filter(|entry| with_folders || !entry.file_type().is_ok_and(|kind| kind.is_dir()))
        .filter_map(|entry| entry.file_name().into_string().ok())
        .collect()
}

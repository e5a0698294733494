//! Which file a command line names as its script.

use std::fs::File;
use std::io::Read;

use crate::os;

pub(super) const STANDARD_INPUT: &[u8] = b"/dev/stdin";

/// `NAME.min`, unless that is absent and NAME itself is a stream or starts with `#!`.
pub(super) fn name(argument: &[u8]) -> Vec<u8> {
    if argument.ends_with(b".min") {
        return argument.into();
    }
    let usual = [argument, b".min"].concat();
    let facts = |name| os::path(name).ok()?.metadata().ok().filter(|facts| !facts.is_dir());
    // A stream is not looked into, since its bytes can be read only once.
    let is_script = facts(&usual).is_none()
        && facts(argument).is_some_and(|facts| {
            !facts.is_file() || is_descriptor(argument) || has_interpreter_line(argument)
        });
    if is_script { argument.into() } else { usual }
}

/// Whether it names a file that the process was given open. No modules lie beside such a name.
pub(super) fn is_descriptor(name: &[u8]) -> bool {
    let number = name.strip_prefix(b"/dev/fd/").or_else(|| name.strip_prefix(b"/proc/self/fd/"));
    name == STANDARD_INPUT || number.is_some_and(|number| number.iter().all(u8::is_ascii_digit))
}

/// A file that cannot be read passes, so that the error is about that file.
fn has_interpreter_line(name: &[u8]) -> bool {
    const MARKED: &[u8] = "\u{feff}#!".as_bytes();
    let Ok(path) = os::path(name) else { return false };
    let mut start = Vec::new();
    let read = File::open(path).and_then(|it| it.take(MARKED.len() as u64).read_to_end(&mut start));
    read.is_err() || start.starts_with(b"#!") || start == MARKED
}

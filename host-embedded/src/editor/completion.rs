//! Tab completion. No list of candidates is kept: each Tab looks for the name after the one shown.

use min_core::Vm;

use super::row::Row;
use crate::port::Port;

/// Completes the word before the cursor. `typed` is what the last Tab gave, if no other key has
/// come since: how many bytes of the name the user typed.
pub(super) fn complete(row: &mut Row, port: &Port, vm: &Vm, typed: Option<usize>) -> Option<usize> {
    let before = row.part(row.start..row.cursor);
    let word = before.rsplit(|&byte| byte == b' ').next()?;
    let (sigil, shown) = match word {
        [] => {
            // Pasted code is indented with tabs.
            row.replace(port, row.cursor..row.cursor, b" ");
            return None;
        }
        [sigil @ (b'\'' | b'~' | b'@' | b'#' | b'>' | b'*' | b'(' | b'<'), name @ ..] => {
            (*sigil, name)
        }
        _ => (0, word),
    };
    let prefix = shown.get(..typed.unwrap_or(shown.len()))?;
    let saved = if sigil == b'<' { Some(vm.saved_symbols().ok()?) } else { None };
    // The names up to the one shown rank last, so that the turn wraps round.
    let mut best = None;
    let mut consider = |name| {
        let rank = (typed.is_some() && name <= shown, name);
        if best.is_none_or(|best| rank < best) {
            best = Some(rank);
        }
    };
    match &saved {
        None => vm.for_each_name(prefix, &mut consider),
        Some(saved) => {
            for name in saved.iter().filter_map(|name| name.as_str()) {
                if name.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix))
                {
                    consider(name);
                }
            }
        }
    }
    let (typed, start) = (prefix.len(), row.cursor - shown.len());
    row.replace(port, start..row.cursor, best?.1).then_some(typed)
}

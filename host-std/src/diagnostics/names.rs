//! What hints and `help` know of a name.

use min_core::{Dict, Error, Form, Library, Op, Vm};

/// How many keys of a dictionary a hint looks at, so that a report takes no time.
pub(super) const MOST_KEYS: usize = 10_000;

/// The built-in operator or sigil of this name, and its table.
pub(crate) fn built_in(
    vm: &Vm,
    name: &[u8],
    is_sigil: bool,
) -> Option<(&'static Library, &'static Op)> {
    let all = vm.libraries().flat_map(|library| library.ops().iter().map(move |op| (library, op)));
    // Of two operators with one name, the later is in force.
    all.filter(|(_, op)| op.name().as_bytes() == name && op.is_sigil() == is_sigil).last()
}

/// The operator that does the work of `op`, which may be an alias.
pub(crate) fn target(vm: &Vm, op: &'static Op) -> &'static Op {
    op.alias_of().and_then(|name| built_in(vm, name.as_bytes(), false)).map_or(op, |found| found.1)
}

/// The signature of a word that `operator` has defined.
pub(crate) fn declared_signature(vm: &Vm, name: &[u8], is_sigil: bool) -> Option<String> {
    const LONGEST: usize = 1000;
    let signature = vm.operator_signature(name, is_sigil)?.into();
    let mut text = Vec::new();
    let printed = vm.print(&signature, Form::Source, &mut |piece| {
        text.extend(piece.iter().take(LONGEST - text.len()));
        // Any error stops the printer.
        if text.len() < LONGEST { Ok(()) } else { Err(Error::exit(0)) }
    });
    Some(format!("{}{}", String::from_utf8_lossy(&text), if printed.is_ok() { "" } else { "..." }))
}

/// The name in sight, or among `more`, of which `name` is most likely a misspelling.
pub(crate) fn nearest<'a>(
    vm: &'a Vm,
    name: &[u8],
    more: impl Iterator<Item = &'a [u8]>,
) -> Option<&'a str> {
    let mut search = Search::new(name)?;
    more.for_each(|other| search.offer(other, false));
    vm.for_each_name(b"", &mut |other| search.offer(other, true));
    ["true", "false", "null"].iter().for_each(|other| search.offer(other.as_bytes(), true));
    search.best.map(|rank| rank.3)
}

/// The key of which `name` is most likely a misspelling.
pub(super) fn nearest_key<'a>(dict: &'a Dict, name: &[u8]) -> Option<&'a str> {
    let mut search = Search::new(name)?;
    dict.iter().take(MOST_KEYS).for_each(|(key, _)| search.offer(key, false));
    search.best.map(|rank| rank.3)
}

/// The dictionary or module that a name of the root scope holds.
pub(super) fn dictionary_named(vm: &Vm, name: &[u8]) -> Option<Dict> {
    let stored = vm.lookup(name)?;
    match stored.as_quot().map(|items| &items[..]) {
        Some([only]) => vm.dict(only).ok(),
        _ => vm.dict(&stored).ok(),
    }
}

struct Search<'a, 'name> {
    name: &'name str,
    folded: String,
    /// The least of these tuples is the best.
    best: Option<(usize, bool, usize, &'a str)>,
}

impl<'a, 'name> Search<'a, 'name> {
    const LONGEST: usize = 64;

    fn new(name: &'name [u8]) -> Option<Self> {
        let name = str::from_utf8(name).ok().filter(|name| name.len() <= Self::LONGEST)?;
        Some(Search { name, folded: name.to_ascii_lowercase(), best: None })
    }

    fn offer(&mut self, other: &'a [u8], is_built_in: bool) {
        let (name, tolerance) = (self.name, (self.name.len() / 3).min(3));
        let Ok(other) = str::from_utf8(other) else { return };
        if other == name || other.len().abs_diff(name.len()) > tolerance {
            return;
        }
        let distance = strsim::osa_distance(&self.folded, &other.to_ascii_lowercase());
        let shared_start = name.bytes().zip(other.bytes()).take_while(|(a, b)| a == b).count();
        let rank = (distance, is_built_in, Self::LONGEST - shared_start, other);
        if distance <= tolerance && self.best.is_none_or(|best| rank < best) {
            self.best = Some(rank);
        }
    }
}

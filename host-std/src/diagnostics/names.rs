//! What hints and `help` know of a name.

use min_core::{Error, Form, Library, Op, Vm};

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
    const LONGEST: usize = 64;
    let name = str::from_utf8(name).ok().filter(|name| name.len() <= LONGEST)?;
    let (folded, tolerance) = (name.to_ascii_lowercase(), (name.len() / 3).min(3));
    let mut best = None;
    let mut offer = |other: &'a [u8], is_built_in: bool| {
        let Ok(other) = str::from_utf8(other) else { return };
        if other == name || other.len().abs_diff(name.len()) > tolerance {
            return;
        }
        let distance = strsim::osa_distance(&folded, &other.to_ascii_lowercase());
        let shared_start = name.bytes().zip(other.bytes()).take_while(|(a, b)| a == b).count();
        let rank = (distance, is_built_in, LONGEST - shared_start, other);
        if distance <= tolerance && best.is_none_or(|best| rank < best) {
            best = Some(rank);
        }
    };
    more.for_each(|other| offer(other, false));
    vm.for_each_name(b"", &mut |other| offer(other, true));
    ["true", "false", "null"].iter().for_each(|other| offer(other.as_bytes(), true));
    best.map(|rank| rank.3)
}

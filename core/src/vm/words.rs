//! What the optimisers may assume of a word: its meaning for as long as no program takes a
//! built-in's name for something else.

use super::scopes::Scopes;
use super::{Space, looks_like_sigil, split_sigil};
use crate::op::Intrinsic;
use crate::{Op, Value};

/// The built-in of a name that no program has used for anything else.
pub(crate) fn uncontested(scopes: &Scopes, space: Space, name: &[u8]) -> Option<&'static Op> {
    if scopes.slot(space, name).is_some() { None } else { scopes.builtins.find(space, name) }
}

/// The operator itself or the target of its alias, if no program has taken the names that it
/// evaluates.
pub(crate) fn resolve(scopes: &Scopes, op: &'static Op) -> Option<&'static Op> {
    let follow = |name: &str| uncontested(scopes, Space::Symbol, name.as_bytes());
    let op = op.alias_of().map_or(Some(op), follow)?;
    let relies_on: &[&str] = match op.role() {
        Intrinsic::QuoteDefine => &["define"],
        Intrinsic::Invoke => &["call"],
        Intrinsic::QuoteBind => &["quote-bind", "bind"],
        _ => &[],
    };
    relies_on.iter().all(|name| follow(name).is_some()).then_some(op)
}

/// The built-in behind a word's sigil, and the text.
pub(crate) fn sigil<'a>(scopes: &Scopes, word: &'a [u8]) -> Option<(&'static Op, &'a [u8])> {
    let is_own_name = || {
        scopes.slot(Space::Symbol, word).is_some()
            || scopes.builtins.find(Space::Symbol, word).is_some()
    };
    let (sigil, text) = split_sigil(word).filter(|_| looks_like_sigil(word) && !is_own_name())?;
    Some((resolve(scopes, uncontested(scopes, Space::Sigil, sigil)?)?, text))
}

/// For a sigil that sets a variable: whether it defines, and whether it quotes the value.
pub(crate) fn stores(op: &Op) -> Option<(bool, bool)> {
    match op.role() {
        Intrinsic::Define => Some((true, false)),
        Intrinsic::QuoteDefine => Some((true, true)),
        Intrinsic::Bind => Some((false, false)),
        Intrinsic::QuoteBind => Some((false, true)),
        _ => None,
    }
}

/// The name that an element is sure to bind.
pub(crate) fn bound_name<'a>(scopes: &Scopes, element: &'a Value) -> Option<&'a [u8]> {
    let (op, name) = sigil(scopes, element.as_symbol()?.name())?;
    matches!(op.role(), Intrinsic::Bind | Intrinsic::QuoteBind).then_some(name)
}

//! Hints for a key that a dictionary lacks. The error does not hold that dictionary, so these look
//! at those of the root scope.

use std::fmt::Write;

use min_core::{Excerpt, TokenKind, Vm};

use super::Hint;
use crate::diagnostics::names::{MOST_KEYS, dictionary_named, nearest_key};
use crate::diagnostics::place::Place;
use crate::diagnostics::visible::{Visible, is_hidden};

pub(super) fn hint(vm: &Vm, key: &str, place: &Place) -> Option<Hint> {
    let mut found = None;
    vm.for_each_name(b"", &mut |name| {
        if found.is_none() {
            found = look_alike(vm, name, key);
        }
    });
    let text = found.or_else(|| misspelt(vm, key, place))?;
    let mut shown = String::new();
    Visible(&mut shown).write_str(&text).ok()?;
    Some(shown.into())
}

/// A key that only looks like `key`, in the dictionary `name` or the first of a list of them.
fn look_alike(vm: &Vm, name: &[u8], key: &str) -> Option<String> {
    let mut value = vm.lookup(name)?;
    // A list that `=` has named is stored inside another.
    for _ in 0..2 {
        value = value.as_quot().and_then(|items| items.first()).unwrap_or(&value).clone();
    }
    let dict = vm.dict(&value).ok().filter(|dict| dict.get(key).is_none())?;
    let mut keys = dict.iter().take(MOST_KEYS).filter_map(|entry| str::from_utf8(entry.0).ok());
    let other = keys.find(|other| other.trim_matches(is_hidden) == key.trim_matches(is_hidden))?;
    Some(format!(
        "`{}` holds the key \"{}\", which only looks the same; `fread` keeps the byte order mark \
         and the CRs of a file",
        Excerpt(name),
        Excerpt(other.as_bytes())
    ))
}

/// For `name /key`, and for `name KEY dget`.
fn misspelt(vm: &Vm, key: &str, place: &Place) -> Option<String> {
    let distance = match place.word() {
        [b'/', ..] => 0,
        b"dget" => 1,
        _ => return None,
    };
    let operand = place.earlier_elements().nth(distance);
    let name = place.spelling(operand.filter(|token| token.kind == TokenKind::Symbol)?);
    // A second definition may have hidden the one of the root scope.
    if place.definitions().filter(|found| found.1 == name).count() > 1 {
        return None;
    }
    let dict = dictionary_named(vm, name).filter(|dict| dict.get(key).is_none())?;
    Some(format!("did you mean `{}`?", nearest_key(&dict, key.as_bytes())?))
}

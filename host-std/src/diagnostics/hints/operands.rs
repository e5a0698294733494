//! Hints for operands that are missing or of the wrong type.

use min_core::{Excerpt, TokenKind, Value, View, Vm};

use super::Hint;
use crate::diagnostics::names::{built_in, declared_signature, target};
use crate::diagnostics::place::Place;

/// An operator, a type that it refuses, and what does its job for that type.
const COUNTERPARTS: &[(&str, &str, &str)] = &[
    ("+", "string", "`suffix` joins two strings, and `int` or `float` makes a number of one"),
    ("concat", "string", "`suffix` joins two strings"),
    ("size", "string", "`length` counts the bytes of a string"),
    ("length", "quot", "`size` counts the items of a list"),
];

pub(super) fn hint(vm: &Vm, word: &[u8], message: &str, place: &Place) -> Option<Hint> {
    let type_after = |label| {
        let mut words = message.split_ascii_whitespace();
        words.find(|word| *word == label).and(words.next())
    };
    let spill = spilled_list(vm, place, type_after("expected:") == Some("quot"));
    // After a spill, the operand is only the last item of what was meant.
    let got = type_after("got:").filter(|_| !matches!(spill, Some((_, true))));
    let counterpart =
        COUNTERPARTS.iter().find(|row| row.0.as_bytes() == word && Some(row.1) == got);
    let mut lines = Vec::from_iter(signature(vm, word));
    lines.extend(counterpart.map(|row| row.2.to_owned()));
    let related = spill.and_then(|(spill, _)| {
        lines.push(spill.text);
        spill.related
    });
    (!lines.is_empty()).then(|| Hint { text: lines.join("\n"), related })
}

fn signature(vm: &Vm, word: &[u8]) -> Option<String> {
    let is_sigil = vm.lookup(word).is_none();
    let quote = word.iter().position(|&byte| byte == b'"');
    let name = if is_sigil { word.get(..quote.unwrap_or(1))? } else { word };
    if let Some(signature) = declared_signature(vm, name, is_sigil) {
        return Some(format!("`{}` has the signature `{signature}`", Excerpt(name)));
    }
    let is_native = vm.lookup(word).is_none_or(|value| matches!(value.view(), View::Native));
    let op = built_in(vm, name, is_sigil).filter(|_| is_native)?.1;
    let worker = target(vm, op);
    // The fault is more likely that of the operator that these have called.
    if matches!(worker.name(), "call" | "invoke") {
        return None;
    }
    let signature = format!("`{}` has the signature `{}`", worker.name(), worker.signature());
    let example = op.examples().first().map(|example| format!("\nas in `{}`", example.code));
    Some(signature + &example.unwrap_or_default())
}

/// An operand that was defined with `:`, and so gave its items in place of itself. The
/// flag tells that it surely was a list.
fn spilled_list(vm: &Vm, place: &Place, wants_quotation: bool) -> Option<(Hint, bool)> {
    const OPERANDS: usize = 3;
    let mut operands = place.earlier_elements().take(OPERANDS);
    let operand = operands.find(|token| token.kind == TokenKind::Symbol)?;
    let name = place.spelling(operand);
    let stored = vm.lookup(name);
    let is_data = |items: &[Value]| items.iter().all(|item| item.as_symbol().is_none());
    let definition =
        place.definitions().filter(|found| found.1 == name).last().map(|found| found.0);
    let definition = definition.filter(|token| place.spelling(token).starts_with(b":"));
    let doubt = match stored.as_ref().and_then(Value::as_quot) {
        // A single value is stored as a quotation of one item too.
        Some(items) if items.len() != 1 && is_data(items) => "",
        None if wants_quotation && definition.is_some() => "if it is a list, ",
        _ => return None,
    };
    let name = Excerpt(name);
    let hint = Hint::from(format!(
        "`{name}` was set with `:` or `@`, so {doubt}it spills its items onto the stack; \
         `={name}` and `#{name}` keep a list whole"
    ));
    let related = definition.map(|definition| (definition.range, "defined here"));
    Some((Hint { related, ..hint }, doubt.is_empty()))
}

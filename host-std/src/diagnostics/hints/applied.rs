//! The hint for an inner quotation that `apply` has run, though it was meant as an operand.

use min_core::{Error, ErrorKind, Excerpt, TokenKind, Vm};

use super::Hint;
use crate::diagnostics::names::{built_in, target};
use crate::diagnostics::place::{Place, nesting};

fn applies(word: &[u8]) -> bool {
    matches!(word, b"apply" | b"=>" | b"apply-interpolate" | b"=%")
}

pub(super) fn hint(vm: &Vm, error: &Error, fault: &Place) -> Option<Hint> {
    let trace = Vec::from_iter(error.token().into_iter().chain(error.callers().0));
    let index = trace.iter().position(|word| applies(word.name()))?;
    // No word stands between `apply` and the elements of an inner quotation that it runs.
    let place = Place::of(trace[index.checked_sub(1)?].position()?)?;
    let open = place.open_bracket().filter(|open| place.spelling(open) == b"(")?;
    let is_nested = Place::at(place.text, open.range.end)?.open_bracket().is_some();
    let mut later = place.tokens_after_bracket().peekable();
    let is_outermost = !is_nested || later.peek().is_some_and(|it| applies(place.spelling(it)));
    let inner = if is_outermost {
        let lacks_operand = error.kind() == ErrorKind::EmptyStack
            || error.message().starts_with("Incorrect values found on the stack");
        let mut operands = place.earlier_elements().take(4);
        operands
            .find(|token| place.spelling(token) == b"(")
            .filter(|_| index == 1 && lacks_operand && takes_quotation(vm, place.word()))?
    } else {
        let mut depth = 0;
        let mut siblings = later.map_while(|token| {
            depth += nesting(&token);
            (depth >= 0).then_some((depth, token))
        });
        let (_, taker) =
            siblings.find(|(depth, it)| *depth == 0 && it.kind == TokenKind::Symbol)?;
        takes_quotation(vm, place.spelling(&taker)).then_some(open)?
    };
    let word = Excerpt(trace[index].name());
    let hint = Hint::from(format!(
        "`{word}` runs each inner quotation at once, so none reaches the word after it; put the \
         whole phrase in brackets of its own, as in `((list (odd?) filter)) {word}`"
    ));
    let is_shown = std::ptr::eq(place.text, fault.text);
    Some(if is_shown { hint.with(inner.range.clone(), "this was run") } else { hint })
}

/// A program's own word may well do so.
fn takes_quotation(vm: &Vm, word: &[u8]) -> bool {
    match built_in(vm, word, false) {
        Some((_, op)) => {
            let signature = target(vm, op).signature();
            signature.split("->").next().is_some_and(|inputs| inputs.contains("quot"))
        }
        None => vm.lookup(word).is_some(),
    }
}

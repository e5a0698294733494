//! The hint for a variable in a dictionary of options, which an operator has taken as a bare name.

use min_core::{Excerpt, Token, TokenKind, Vm};

use super::Hint;
use crate::diagnostics::names::{built_in, target};
use crate::diagnostics::place::{Place, nesting};

/// How many elements before the operator may be its dictionary, as in `{…} text %body request`.
const REACH: usize = 6;

pub(super) fn hint(vm: &Vm, word: &[u8], place: &Place) -> Option<Hint> {
    let (library, op) = built_in(vm, word, false)?;
    let signature = target(vm, op).signature();
    let mut inputs = signature.split(' ').take_while(|part| *part != "->");
    // These modules take a dictionary as data, whatever it holds.
    let takes_options = !matches!(library.name(), "dict" | "dstore")
        && inputs.any(|input| matches!(input, "dict" | "pairs"));
    let mut operands = place.earlier_elements().take(REACH).filter(|_| takes_options);
    let (value, key) = operands.find_map(|operand| match place.spelling(operand) {
        b"{" => variable_in(vm, place, operand),
        name => {
            let earlier = place.definitions().take_while(|it| it.0.range.end < place.range.end);
            let definition = earlier.filter(|found| found.1 == name).last()?.0;
            let definition = Place::at(place.text, definition.range.end)?;
            let mut elements = definition.earlier_elements();
            let literal = elements.find(|token| !evaluates(place.spelling(token)))?;
            (place.spelling(literal) == b"{").then(|| variable_in(vm, place, literal))?
        }
    })?;
    let (name, key) = (Excerpt(place.spelling(&value)), Excerpt(place.spelling(&key)));
    let text = format!(
        "nothing in `{{…}}` is evaluated as it is written, so `{}` got the name `{name}` and not \
         its value; put `=>` after that dictionary, as in `{{{name} {key}}} =>`",
        Excerpt(word)
    );
    Some(Hint::from(text).with(value.range, "only a name"))
}

fn evaluates(word: &[u8]) -> bool {
    matches!(word, b"=>" | b"apply")
}

/// A variable and its key, in the literal at `open` or one within it, that no `=>` evaluates.
fn variable_in(vm: &Vm, place: &Place, open: &Token) -> Option<(Token, Token)> {
    /// Each costs a pass over the text.
    const MOST_CANDIDATES: usize = 20;
    let is_variable = |name: &[u8]| {
        matches!(name, [b'$' | b'*', _, ..])
            || vm.lookup(name).is_some()
            || place.definitions().any(|found| found.1 == name)
    };
    let (mut depth, mut quotations) = (0, 0);
    let literal = place.tokens().skip_while(|it| it.range.start < open.range.start);
    let literal = literal.take_while(|token| {
        depth += nesting(token);
        depth > 0
    });
    let values = literal.filter(|token| {
        let word = place.spelling(token);
        quotations += isize::from(word == b"(") - isize::from(word == b")");
        quotations == 0 && token.kind == TokenKind::Symbol && !word.starts_with(b":")
    });
    values.take(MOST_CANDIDATES).filter(|it| is_variable(place.spelling(it))).find_map(|value| {
        let here = Place::at(place.text, value.range.end)?;
        let next = here.tokens_after_bracket().next();
        let is_evaluated = next.is_some_and(|next| evaluates(place.spelling(&next)));
        Some((value, here.later_tokens().next().filter(|_| !is_evaluated)?))
    })
}

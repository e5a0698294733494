//! Hints for an output of an `operator` that has the wrong type.

use min_core::{Token, TokenKind};

use super::Hint;
use crate::diagnostics::place::{Place, nesting};

/// `complaint` reads `NAME' must be TYPE, but is TYPE`.
pub(super) fn hint(operator: &[u8], complaint: &str, place: &Place) -> Option<Hint> {
    let (name, types) = complaint.split_once("' must be ")?;
    let is_unset = types.ends_with(" is null");
    if !is_unset && !types.starts_with("quot,") {
        return None;
    }
    let wrong_sigils: &[u8] = if is_unset { b":=" } else { b"@" };
    let (mut is_in_sight, mut follows_single_value) = (false, false);
    let culprit = body(operator, place).find(|token| {
        use TokenKind::{Constant, Float, Int, String};
        let is_culprit = matches!(place.spelling(token), [sigil, rest @ ..]
            if wrong_sigils.contains(sigil) && rest == name.as_bytes())
            && (is_unset || !follows_single_value);
        is_in_sight = true;
        follows_single_value = matches!(token.kind, Constant | Float | Int | String);
        is_culprit
    });
    // `:name` may also be a key in a dictionary.
    let is_definition = |token: &Token| place.definitions().any(|it| it.0.range == token.range);
    let culprit = culprit.filter(|token| !is_unset || is_definition(token));
    let (text, label) = if is_unset {
        let text = format!(
            "an output is null until the body sets it with `@{name}`, or `#{name}` for a list"
        );
        (text, "this makes a new name instead")
    } else if culprit.is_some() || !is_in_sight {
        (
            format!("a list that is set with `@{name}` spills its items; `#{name}` keeps it whole"),
            "set here",
        )
    } else {
        return None;
    };
    Some(Hint { text, related: culprit.map(|token| (token.range, label)) })
}

/// The tokens of the operator's body, if it is defined in the text of the call.
fn body<'a>(operator: &[u8], place: &'a Place) -> impl Iterator<Item = Token> + 'a {
    let mut tokens = place.tokens().filter(|token| token.kind != TokenKind::Comment);
    let mut previous: &[u8] = b"";
    tokens.find(|token| {
        let word = place.spelling(token);
        std::mem::replace(&mut previous, word) == b"symbol" && word == operator
    });
    let mut depth = 0;
    let _end_of_signature = tokens.find(|token| {
        depth += nesting(token);
        depth <= 0
    });
    tokens.take_while(move |token| {
        depth += nesting(token);
        depth > 0
    })
}

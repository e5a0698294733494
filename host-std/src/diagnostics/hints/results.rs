//! Hints for a quotation that has not left what its combinator takes from it.

use min_core::{Excerpt, Token, Vm};

use crate::diagnostics::names::{built_in, target};
use crate::diagnostics::place::Place;

const TRUTH: &str = "it must leave `true` or `false`";

/// Operators, what they call the code that they run, and what that must leave.
const DUTIES: &[(&str, &str, &str)] = &[
    ("map", "the body", "it must leave one for each element; `foreach` needs no result"),
    ("reduce", "the body", "it must leave the result so far; `foreach` needs no result"),
    ("map-reduce", "a quotation", "each must leave one result"),
    ("filter reject partition find any? all? one? dsquery", "the test", TRUTH),
    ("if when unless while linrec", "the test", TRUTH),
    ("case && || expect-all expect-any dequote-and dequote-or", "a test", TRUTH),
    ("sort", "the test", "it gets two elements and must leave `true` or `false`, as `'>` does"),
    ("tap tap!", "a step", "each must leave the value for the next, as `puts` does"),
    ("infix-dequote", "an expression", "each group must leave its result"),
];

pub(super) enum Verdict {
    /// The operator had its operands.
    Sure(String),
    Possible(String),
}

/// The operator's count of inputs, and its row of [`DUTIES`].
fn duty(vm: &Vm, word: &[u8]) -> Option<(usize, &'static str, &'static str)> {
    let op = target(vm, built_in(vm, word, false)?.1);
    let row = DUTIES.iter().find(|row| row.0.split(' ').any(|name| name == op.name()))?;
    let inputs = op.signature().split(' ').take_while(|part| *part != "->").count();
    Some((inputs, row.1, row.2))
}

/// The stack was empty for `word` itself: either before it ran its code, or after.
pub(super) fn nothing_left(vm: &Vm, word: &[u8], place: &Place) -> Option<Verdict> {
    let shown = Excerpt(word);
    if matches!(word, b"apply" | b"=>") && place.spelling(place.before.front()?) == b"}" {
        let text = format!("a word in the dictionary left no value for `{shown}` to put there");
        return Some(Verdict::Sure(text));
    }
    let (inputs, code, duty) = duty(vm, word)?;
    let gives_value = |token: &&Token| {
        let word = place.spelling(token);
        let is_consumer = matches!(word, [b':' | b'=' | b'@' | b'#', b'A'..=b'z', ..] | [.., b'!']);
        !is_consumer && word != b"pop"
    };
    let operands = place.earlier_elements().take(inputs).take_while(gives_value).count();
    if place.before.is_empty() {
        return None;
    }
    let text = format!("{code} of `{shown}` left no value; {duty}");
    Some(if operands == inputs {
        Verdict::Sure(text)
    } else {
        Verdict::Possible(format!("if it had those operands, then {text}"))
    })
}

/// A test has left something else than a bool.
pub(super) fn no_truth(vm: &Vm, word: &[u8], message: &str) -> Option<String> {
    if message.starts_with("The type class ") && message.ends_with(" gave no bool") {
        return Some(format!("the quotation of a `typeclass` gets the value, and {TRUTH}"));
    }
    if !message.starts_with("A test must give a bool") && !message.starts_with("Both tests must") {
        return None;
    }
    let (_, code, duty) = duty(vm, word)?;
    let cure = match word {
        b"sort" => "",
        _ => "; compare the value, as in `0 !=`, or convert it with `bool`",
    };
    Some(format!("{code} of `{}` left something else on top; {duty}{cure}", Excerpt(word)))
}

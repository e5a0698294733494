//! Guessing the cause of an error. The run is over and its scopes are closed, so local names are
//! known only from the source text.

mod applied;
mod characters;
mod keys;
mod operands;
mod options;
mod outputs;
mod results;
mod undefined;

use std::ops::Range;

use min_core::host::Profile;
use min_core::{Error, ErrorKind, Excerpt, Token, TokenKind, Vm};

use self::results::Verdict;
use super::names::built_in;
use super::place::{Place, nesting};

/// Advice, and perhaps a second place in the same text with its label.
pub(super) struct Hint {
    pub text: String,
    pub related: Option<(Range<usize>, &'static str)>,
}

impl From<String> for Hint {
    fn from(text: String) -> Hint {
        Hint { text, related: None }
    }
}

impl Hint {
    pub fn with(self, range: Range<usize>, label: &'static str) -> Hint {
        Hint { related: Some((range, label)), ..self }
    }
}

pub(super) fn hint(vm: &Vm, error: &Error, place: &Place) -> Option<Hint> {
    const CTRL_Z: u8 = 0x1A;
    use ErrorKind::{EmptyStack, Host, Invalid, MissingKey, Raised, Syntax, Undefined, Unfinished};
    let pasted = || characters::pasted(characters::unquoted(place.word()));
    let message = match error.kind() {
        Unfinished => return Some(unfinished(place)),
        Syntax if let Some(hint) = characters::joined_words(place, true) => return Some(hint),
        Syntax if error.message().contains(":key") => {
            return Some("a value comes before its key, as in `{1 :a 2 :b}`".to_owned().into());
        }
        Syntax => return wrong_bracket(place),
        EmptyStack | Invalid | MissingKey | Undefined => error.message(),
        Host | Raised => return options::hint(vm, error.token()?.name(), place),
        _ => return None,
    };
    if place.word().contains(&CTRL_Z) {
        return Some(
            "this holds a Ctrl-Z, with which old editors end a file: delete it".to_owned().into(),
        );
    }
    let quoted = |start: &str, end: &str| message.strip_prefix(start)?.strip_suffix(end);
    if let Some(name) = quoted("The symbol '", "' is sealed") {
        return Some(sealed(vm, name));
    }
    let is_about_name =
        matches!(error.kind(), Undefined | MissingKey) || message.ends_with("not a valid name");
    let in_the_text = is_about_name
        .then(pasted)
        .flatten()
        .or_else(|| characters::joined_words(place, false))
        .or_else(|| later_lambda(error))
        .or_else(|| mistyped_text(place, error.kind() == Undefined))
        .or_else(|| applied::hint(vm, error, place));
    if in_the_text.is_some() {
        return in_the_text;
    }
    if error.kind() == Undefined {
        return undefined::hint(vm, quoted("Undefined symbol '", "'")?.as_bytes(), place);
    }
    if error.kind() == MissingKey {
        return keys::hint(vm, quoted("The dictionary has no key '", "'")?, place);
    }
    let word = error.token()?;
    if error.kind() == EmptyStack {
        let operands = operands::hint(vm, word.name(), &message, place);
        return match (results::nothing_left(vm, word.name(), place), operands) {
            // A list that has spilled its items explains it better.
            (_, Some(hint)) if hint.related.is_some() => Some(hint),
            (Some(Verdict::Possible(more)), Some(hint)) => {
                Some(Hint { text: format!("{}\n{more}", hint.text), ..hint })
            }
            (Some(Verdict::Sure(text)), _) => Some(text.into()),
            (_, hint) => hint,
        };
    }
    if message.starts_with("Incorrect values found on the stack") {
        return operands::hint(vm, word.name(), &message, place);
    }
    if let Some(complaint) = message.strip_prefix("The output '") {
        return outputs::hint(word.name(), complaint, place);
    }
    let text = results::no_truth(vm, word.name(), &message)
        .or_else(|| refused_value(vm, word.name(), &message, place).map(String::from));
    text.map(Hint::from).or_else(|| options::hint(vm, word.name(), place))
}

/// Advice on a value that has the right type, and that the operator `word` still cannot use.
fn refused_value(vm: &Vm, word: &[u8], message: &str, place: &Place) -> Option<&'static str> {
    let is_compiled = || vm.state::<Profile>().is_some_and(|profile| profile.compiled);
    let follows_list_with_word = || {
        let mut before = place.before.iter();
        before.next().is_some_and(|token| place.spelling(token) == b")")
            && before
                .take_while(|token| nesting(token) == 0)
                .any(|token| token.kind == TokenKind::Symbol)
    };
    Some(match word {
        b"load" | b"require" if message.starts_with("Cannot read") && is_compiled() => {
            "an executable holds only the modules below the folder that `min -c` got with `-m`"
        }
        b"range" if follows_list_with_word() => {
            "nothing in a list is evaluated as it is written; put `=>` before `range`"
        }
        _ if message.starts_with("Cannot convert") && message.contains("\r\"") => {
            "a line of a file may end in CR and LF; `strip` removes both"
        }
        _ => match message.strip_prefix("Unknown type ")? {
            "'->'" | "'=>'" | "'-->'" | "'--'" => "in a signature, `==>` comes before the outputs",
            _ => return None,
        },
    })
}

fn unfinished(place: &Place) -> Hint {
    let closing = match place.word() {
        b"(" => ")",
        b"{" => "}",
        b"/*" => "*/",
        _ => "\"",
    };
    // One missing quote turns all later strings inside out, so that the last one is blamed.
    let spans_lines =
        |token: &Token| token.kind == TokenKind::String && place.spelling(token).contains(&b'\n');
    if closing == "\""
        && let Some(Token { range, .. }) = place.tokens().find(spans_lines)
    {
        return Hint::from("an earlier string may lack its closing `\"`".to_owned())
            .with(range.start..range.start + 1, "this string runs over several lines");
    }
    let line = place.text[place.range.end..].split(|&byte| byte == b'\n').next();
    let curly = line.filter(|_| closing == "\"").and_then(characters::pasted);
    curly
        .unwrap_or_else(|| format!("the text ends before the closing `{closing}`").into())
        .with(place.range.clone(), "opened here")
}

fn wrong_bracket(place: &Place) -> Option<Hint> {
    if !matches!(place.word(), b")" | b"}") {
        return None;
    }
    let earlier = || place.tokens().take_while(|token| token.range.start < place.range.start);
    // Two passes need no list of the open brackets, which may be millions.
    let depth: isize = earlier().map(|token| nesting(&token)).sum();
    let mut level = 0;
    let reaches_depth = |token: &Token| {
        level += nesting(token);
        token.kind == TokenKind::Open && level == depth
    };
    let open = earlier().filter(reaches_depth).last()?;
    let text = match (place.spelling(&open), place.word()) {
        (b"(", b"}") => "close the quotation with `)` first",
        (b"{", b")") => "close the dictionary with `}` first",
        _ => return None,
    };
    Some(Hint::from(text.to_owned()).with(open.range, "opened here"))
}

fn sealed(vm: &Vm, name: &str) -> Hint {
    Hint::from(match built_in(vm, name.as_bytes(), false) {
        Some((library, _)) => format!(
            "`{name}` is a built-in operator of `{}`; choose another name, or define it inside a \
             quotation",
            library.name()
        ),
        None => format!("`'{name} unseal` lets it be changed again"),
    })
}

/// `(code) ^name`, which here runs the code as a module, so the fault may be inside it.
fn later_lambda(error: &Error) -> Option<Hint> {
    let mut words = error.token().into_iter().chain(error.callers().0);
    let word = words.find(|word| matches!(word.name()[..], [b'^', _, ..]))?;
    let (name, place) = (Excerpt(&word.name()[1..]), Place::of(word.position()?)?);
    let text =
        format!("`^{name}` defines a word only in later versions of min; here write `:{name}`");
    (place.spelling(place.before.front()?) == b")").then(|| text.into())
}

/// Words that were meant as a comment or as part of a string.
fn mistyped_text(place: &Place, is_undefined: bool) -> Option<Hint> {
    let before = &place.text[..place.range.start];
    let mut indent = before.iter().rev().take_while(|&&byte| byte != b'\n');
    if place.word() == b"#" && indent.all(u8::is_ascii_whitespace) {
        return Some("a comment starts with `;`".to_owned().into());
    }
    let Token { kind, range, .. } = place.before.front().filter(|_| is_undefined)?;
    let touches_string = *kind == TokenKind::String && range.end == place.range.start;
    let text = "a string ends just before this word: its own closing `\"` may be missing, or this \
                quote may need to be `\\\"`";
    touches_string
        .then(|| Hint::from(text.to_owned()).with(range.start..range.start + 1, "it opens here"))
}

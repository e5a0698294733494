//! Hints for a name that is not defined, the most certain first.

use min_core::{Excerpt, TokenKind, Vm};

use super::Hint;
use crate::diagnostics::names::{built_in, nearest};
use crate::diagnostics::place::Place;

pub(super) fn hint(vm: &Vm, name: &[u8], place: &Place) -> Option<Hint> {
    later_version(vm, name)
        .or_else(|| out_of_scope(name, place))
        .or_else(|| not_imported(vm, name))
        .or_else(|| other_language(name))
        .or_else(|| {
            let locals = place.definitions().map(|(_, name)| name);
            Some(format!("did you mean `{}`?", nearest(vm, name, locals)?).into())
        })
        .or_else(|| never_defined(name, place))
}

/// A character that word processors and web pages put in place of a plain one.
pub(super) fn pasted(word: &[u8]) -> Option<Hint> {
    let mut characters = word.utf8_chunks().flat_map(|chunk| chunk.valid().chars());
    characters.find_map(|character| {
        let (what, cure) = match character {
            '“' | '”' | '„' => ("a curly quote", "type `\"` in its place"),
            '‘' | '’' => ("a curly quote", "type `'` before a name, or `\"` around a string"),
            '\u{a0}' | '\u{202f}' => ("a no-break space", "type a space in its place"),
            '\u{2000}'..='\u{200a}' | '\u{3000}' => ("a special space", "type a plain one"),
            '\u{200b}' | '\u{2060}' | '\u{feff}' => ("an invisible character", "delete it"),
            '\u{2010}'..='\u{2014}' | '\u{2212}' => ("a dash", "type `-` in its place"),
            _ => return None,
        };
        let code = u32::from(character);
        Some(format!("this holds {what} (U+{code:04X}), as pasted text often does: {cure}").into())
    })
}

fn later_version(vm: &Vm, name: &[u8]) -> Option<Hint> {
    let ours = match name {
        b"lambda" => "`define`, which makes a quotation run".into(),
        b"lambda-bind" => "`bind`, which makes a quotation run".into(),
        _ => {
            let dot = name.iter().position(|&byte| byte == b'.')?;
            let (owner, member) = (&name[..dot], &name[dot + 1..]);
            let is_module = vm.libraries().any(|library| library.name().as_bytes() == owner);
            if is_module && built_in(vm, member, false).is_some() {
                format!("`{}`", Excerpt(member))
            } else {
                vm.lookup(owner).filter(|_| !is_module && !member.is_empty())?;
                let (owner, member) = (Excerpt(owner), Excerpt(member));
                format!("`*{owner}/{member}` for a module, or `{owner} /{member}` for a dictionary")
            }
        }
    };
    Some(format!("`{}` is from later versions of min; here write {ours}", Excerpt(name)).into())
}

fn out_of_scope(name: &[u8], place: &Place) -> Option<Hint> {
    let same = || place.definitions().filter(|found| found.1 == name).map(|found| found.0.range);
    let name = Excerpt(name);
    Some(match same().take_while(|range| range.start < place.range.start).last() {
        Some(range) => Hint::from(format!(
            "a name lasts only while the quotation that defines it runs; define `{name}` further \
             out, and set it with `@{name}`"
        ))
        .with(range, "defined here"),
        None => Hint::from(format!("`{name}` is used before its definition has run"))
            .with(same().next()?, "defined here"),
    })
}

fn not_imported(vm: &Vm, name: &[u8]) -> Option<Hint> {
    let module = built_in(vm, name, false)?.0.name();
    let is_hidden = module != "lang" && vm.lookup(name).is_none();
    is_hidden.then(|| format!("`{}` needs `'{module} import`", Excerpt(name)).into())
}

fn other_language(name: &[u8]) -> Option<Hint> {
    let text = match name {
        [b'[', ..] | [.., b']'] => "a list is written in round brackets, as in `(1 2 3)`",
        [b',', ..] | [.., b','] => "items are separated by spaces, not commas",
        _ => return None,
    };
    Some(text.to_owned().into())
}

fn never_defined(name: &[u8], place: &Place) -> Option<Hint> {
    let (sigil, rest) = place.word().split_first()?;
    let text = Excerpt(name);
    let previous = place.before.front().filter(|token| token.kind == TokenKind::Symbol);
    Some(Hint::from(match sigil {
        b'@' if rest == name => format!("`@` changes a name that exists; `:{text}` makes one"),
        b'#' if rest == name => format!("`#` changes a name that exists; `={text}` makes one"),
        _ if name.ends_with(b"'") && place.spelling(previous?).starts_with(b"'") => {
            "a string is written in double quotes".into()
        }
        _ => return None,
    }))
}

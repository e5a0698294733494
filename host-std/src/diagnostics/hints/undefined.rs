//! Hints for a name that is not defined, the most certain first.

use min_core::host::Profile;
use min_core::{Excerpt, TokenKind, Vm};

use super::Hint;
use crate::diagnostics::names::{built_in, dictionary_named, nearest, nearest_key};
use crate::diagnostics::place::Place;

/// What `min` has and `litemin` lacks. To ask their tables would link them into `litemin`.
const BEYOND_LITE: &str = "abs accept acos aes asin atan ceil close connect cos cosh crypto d2r decode \
    download e encode floor get-content http listen ln log10 log2 math md4 md5 net pi pow r2d r2g \
    recv recv-line request round send sha1 sha224 sha256 sha384 sha512 sin sinh socket sqrt \
    start-server stop-server tan tanh tau trunc unzip zip";

pub(super) fn hint(vm: &Vm, name: &[u8], place: &Place) -> Option<Hint> {
    later_version(vm, name)
        .or_else(|| missing_member(vm, name, place))
        .or_else(|| out_of_scope(name, place))
        .or_else(|| path_without_sigil(vm, name))
        .or_else(|| beyond_lite(vm, name))
        .or_else(|| not_imported(vm, name))
        .or_else(|| other_language(name))
        .or_else(|| {
            let locals = place.definitions().map(|(_, name)| name);
            Some(format!("did you mean `{}`?", nearest(vm, name, locals)?).into())
        })
        .or_else(|| never_defined(name, place))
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
        Some(range) => Hint::from(match key_of_unevaluated_value(place).map(Excerpt) {
            Some(key) => format!(
                "a value in `{{…}}` is evaluated only when it is read, and by then `{name}` was \
                 gone; write `{{{name} :{key}}} =>` or `{{}} {name} %{key}`"
            ),
            None => format!(
                "a name lasts only while the quotation that defines it runs; define `{name}` \
                 further out, and set it with `@{name}`"
            ),
        })
        .with(range, "defined here"),
        None => Hint::from(format!("`{name}` is used before its definition has run"))
            .with(same().next()?, "defined here"),
    })
}

/// The key of the word at fault, if that is a value in a dictionary that is kept as it is written.
fn key_of_unevaluated_value<'a>(place: &Place<'a>) -> Option<&'a [u8]> {
    place.open_bracket().filter(|bracket| place.spelling(bracket) == b"{")?;
    let key = place.spelling(&place.later_tokens().next()?).strip_prefix(b":")?;
    let next = place.tokens_after_bracket().next().map(|token| place.spelling(&token));
    (!matches!(next, Some(b"=>" | b"apply" | [b'/', ..]))).then_some(key)
}

/// `*owner/name` or `owner ^name`, where the names of `owner` are the ones to suggest.
fn missing_member(vm: &Vm, name: &[u8], place: &Place) -> Option<Hint> {
    let owner = match place.word().strip_suffix(name)? {
        [b'*', owner @ .., b'/'] => owner,
        b"^" => place.spelling(place.before.front()?),
        _ => return None,
    };
    let members = dictionary_named(vm, owner).filter(|members| members.get(name).is_none())?;
    Some(Hint::from(match nearest_key(&members, name) {
        Some(member) => format!("did you mean `{member}`?"),
        None => format!("`{} dkeys` lists the names that it has", Excerpt(owner)),
    }))
}

fn path_without_sigil(vm: &Vm, name: &[u8]) -> Option<Hint> {
    let (owner, rest) = name.split_at(name.iter().position(|&byte| byte == b'/')?);
    let members = dictionary_named(vm, owner).filter(|_| rest.len() > 1)?;
    let (owner, rest) = (Excerpt(owner), Excerpt(rest));
    Some(Hint::from(if members.type_name().is_some_and(|name| **name == *b"module") {
        format!("a name in a module is called with `*`, as in `*{owner}{rest}`")
    } else {
        format!("a key is read by a word of its own, as in `{owner} {rest}`")
    }))
}

fn beyond_lite(vm: &Vm, name: &[u8]) -> Option<Hint> {
    vm.state::<Profile>().filter(|profile| profile.lite)?;
    let name = BEYOND_LITE.split(' ').find(|other| other.as_bytes() == name)?;
    Some(format!("`{name}` is in `min`, but not in `litemin`").into())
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
        b"max" => "there is no such operator; `'> sort last` gives the greatest item of a list",
        b"min" => "there is no such operator; `'> sort first` gives the least item of a list",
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

#[cfg(all(test, feature = "full"))]
mod tests {
    use std::collections::BTreeSet;

    #[test]
    fn the_names_beyond_lite_are_those_that_only_min_has() {
        let (full, lite) = (crate::desktop().build(), crate::lite().build());
        let mut names = BTreeSet::new();
        full.for_each_name(b"", &mut |name| {
            if lite.lookup(name).is_none() {
                names.insert(str::from_utf8(name).unwrap());
            }
        });
        assert_eq!(Vec::from_iter(names).join(" "), super::BEYOND_LITE);
    }
}

//! The `str` operators that need regular expressions.
//!
//! `pattern` reads min's dialect into tokens, from which one of two engines is built: `compact`
//! everywhere, and `fast` where code size and memory are plentiful. Both give the same results, in
//! time linear in the subject.

mod compact;
#[cfg(feature = "speed")]
pub(crate) mod fast;
mod matcher;
mod pattern;
mod search;
#[cfg(all(test, feature = "speed"))]
mod tests;

use matcher::{Matcher, with_matcher};
use pattern::Modifiers;

use super::str::{Buffer, string};
use crate::scan::span;
use crate::{Args, Excerpt, Library, Op, Quot, Result, Str, Value, Vm, invalid};

/// An offset in the subject, where a group starts or ends.
type Slot = Option<regex_automata::util::primitives::NonMaxUsize>;

pub(super) static TABLES: &[Library] = &[Library::new("str", OPS)];

static OPS: &[Op] = &[
    Op::pure("match", "string string -> bool", is_match)
        .doc(
            "Whether the pattern on top matches anywhere in the string. Patterns work on bytes, \
             and have `.`, `^`, `$`, `|`, groups, classes, the sets `\\d` `\\w` `\\s` `\\h` `\\v` \
             (a capital negates), and the repeats `*` `+` `?` `{n,m}` (a `?` after one makes it \
             lazy). A backslash makes any other byte literal, so `\\b` and `\\n` are letters. \
             There are no back-references or look-arounds.",
        )
        .example(r#""x42" "^[a-z]\d+$" match"#, "(true)"),
    Op::pure("search", "string string -> quot", search)
        .doc(
            "The first match of a pattern, followed by what each of its first nine groups took. \
             Without a match, all of these are empty strings.",
        )
        .example(r#""t=10" "(\w)=(\d+)" search"#, r#"(("t=10" "t" "10"))"#)
        .example(r#""none" "(\d)" search"#, r#"(("" ""))"#),
    Op::pure("replace", "string string string -> string", replace)
        .doc(
            "Replaces every match of a pattern with the text on top, in which `$0` is the match, \
             `$1` to `$9` are its groups and `$$` is a dollar sign. `\\1` means the same as `$1`, \
             and so on, and two backslashes in the text give one.",
        )
        .example(r#""Lee, Ann" "(\w+), (\w+)" "$2 $1" replace"#, r#"("Ann Lee")"#),
    Op::pure("regex", "string string -> quot", regex)
        .doc(
            "With `/pattern/` gives what `search` does; with `s/pattern/replacement/`, a quotation \
             of what `replace` does. Modifiers may follow: `i` ignores case, `m` lets `^` and `$` \
             match at each line, and `s` lets `.` match line breaks.",
        )
        .example(r#""Go West" "/w(.)/i" regex"#, r#"(("We" "e"))"#)
        .example(r#""a.b" "s/\./::/" regex"#, r#"(("a::b"))"#),
    Op::pure("=~", "string string -> quot", regex)
        .doc("Short for `regex`.")
        .example(r#""id 77" "/\d+/" =~"#, r#"(("77"))"#),
];

fn is_match(vm: &Vm, args: Args<'_>) -> Result<Value> {
    let subject = args.str(0);
    with_matcher(vm, args.str(1), Modifiers::default(), &mut |matcher| {
        Ok(matcher.is_match(subject, vm.budget())?.into())
    })
}

fn search(vm: &Vm, args: Args<'_>) -> Result<Value> {
    with_matcher(vm, args.str(1), Modifiers::default(), &mut |matcher| {
        first_match(vm, matcher, args.str(0))
    })
}

fn replace(vm: &Vm, args: Args<'_>) -> Result<Value> {
    let replacement = Replacement { text: args.str(2), unescapes_slash: false };
    with_matcher(vm, args.str(1), Modifiers::default(), &mut |matcher| {
        replace_all(vm, matcher, args.str(0), replacement)
    })
}

fn regex(vm: &Vm, args: Args<'_>) -> Result<Value> {
    let (subject, expression) = (args.str(0), args.str(1));
    let (pattern, replacement, modifiers) = read_expression(expression).map_err(|problem| {
        invalid!("Invalid regular expression \"{}\": {problem}", Excerpt(expression))
    })?;
    with_matcher(vm, pattern, modifiers, &mut |matcher| match replacement {
        Some(replacement) => Ok(Quot::of(replace_all(vm, matcher, subject, replacement)?).into()),
        None => first_match(vm, matcher, subject),
    })
}

/// Takes `s/pattern/replacement/modifiers` apart.
fn read_expression(
    expression: &[u8],
) -> core::result::Result<(&[u8], Option<Replacement<'_>>, Modifiers), &'static str> {
    let ([b'/', rest @ ..] | [b's', b'/', rest @ ..]) = expression else {
        return Err("it must start with / or s/");
    };
    let end = rest.iter().rposition(|byte| *byte == b'/').ok_or("it lacks the closing /")?;
    let mut modifiers = Modifiers::default();
    for letter in &rest[end + 1..] {
        let modifier = match letter {
            b'i' => &mut modifiers.ignores_case,
            b'm' => &mut modifiers.is_multiline,
            b's' => &mut modifiers.dot_takes_all,
            _ => return Err("the only modifiers are i, m and s"),
        };
        if core::mem::replace(modifier, true) {
            return Err("a modifier is given twice");
        }
    }
    let body = &rest[..end];
    let mut is_hidden = false;
    let mut dividers = (0..body.len()).filter(|index| {
        let divides = !is_hidden && body[*index] == b'/';
        is_hidden = !is_hidden && body[*index] == b'\\';
        divides
    });
    match (dividers.next(), dividers.next()) {
        (None, _) => Ok((body, None, modifiers)),
        (Some(divider), None) => {
            let replacement = Replacement { text: &body[divider + 1..], unescapes_slash: true };
            Ok((&body[..divider], Some(replacement), modifiers))
        }
        _ => Err(r"it has too many slashes; in a string literal, write \\/ to mean a slash"),
    }
}

fn first_match(vm: &Vm, matcher: &mut Matcher, subject: &[u8]) -> Result<Value> {
    matcher.find(subject, 0, matcher.groups, vm.budget())?;
    let mut groups: alloc::vec::Vec<Value> = vm.budget().vec(matcher.groups)?;
    for group in 0..matcher.groups {
        groups.push(match (matcher.group(subject, group), groups.last()) {
            // A failed search gives only empty strings, and one allocation serves them all.
            ([], Some(last)) if last.as_str().is_some_and(|last| last.is_empty()) => last.clone(),
            (text, _) => string(vm, text)?,
        });
    }
    Ok(Quot::from(groups).into())
}

/// What is left of a replacement. It iterates over its pieces.
#[derive(Clone, Copy)]
struct Replacement<'a> {
    text: &'a [u8],
    /// Whether `\/` is a slash, as it is in the expression of `regex`.
    unescapes_slash: bool,
}

enum Piece<'a> {
    Text(&'a [u8]),
    Group(usize),
}

impl<'a> Iterator for Replacement<'a> {
    type Item = Piece<'a>;

    fn next(&mut self) -> Option<Piece<'a>> {
        let (text, piece) = (self.text, |end| Piece::Text(&self.text[..end]));
        let (piece, length) = match text {
            [] => return None,
            [b'$' | b'\\', digit @ b'0'..=b'9', ..] => (Piece::Group((digit - b'0').into()), 2),
            [b'$', b'$', ..] | [b'\\', b'\\', ..] => (piece(1), 2),
            [b'\\', b'/', ..] if self.unescapes_slash => (Piece::Text(b"/"), 2),
            [_, rest @ ..] => {
                let length = 1 + span(rest, |byte| byte != b'$' && byte != b'\\').0.len();
                (piece(length), length)
            }
        };
        self.text = &text[length..];
        Some(piece)
    }
}

fn replace_all(
    vm: &Vm,
    matcher: &mut Matcher,
    subject: &Str,
    replacement: Replacement<'_>,
) -> Result<Value> {
    let groups_used = replacement.fold(1, |count, piece| match piece {
        Piece::Group(group) => count.max(group + 1),
        Piece::Text(_) => count,
    });
    let mut replaced = Buffer::new(vm);
    let (mut from, mut previous_end) = (0, None);
    while from <= subject.len()
        && let Some(found) = matcher.find(subject, from, groups_used, vm.budget())?
    {
        vm.budget().work(8 + replacement.text.len())?;
        // An empty match does not count right where the previous match ended.
        if previous_end == Some(found.end) {
            from += 1;
            continue;
        }
        replaced.push(&subject[previous_end.unwrap_or(0)..found.start])?;
        for piece in replacement {
            replaced.push(match piece {
                Piece::Text(text) => text,
                Piece::Group(group) => matcher.group(subject, group),
            })?;
        }
        (from, previous_end) = (found.end + usize::from(found.is_empty()), Some(found.end));
    }
    let Some(end) = previous_end else { return Ok(subject.as_text().into()) };
    replaced.push(&subject[end..])?;
    replaced.finish()
}

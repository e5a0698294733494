//! The `str` operators, but for those that need regular expressions.
//!
//! Strings are bytes: every count and index is in bytes, and letter case is ASCII only.

mod buffer;
mod interpolate;
mod semver;
mod url;

use alloc::vec::Vec;

pub(super) use buffer::{Buffer, string};

use crate::op::{Intrinsic, declared};
use crate::scan::{find, is_space, span};
use crate::syntax::escape::escape_into;
use crate::value::kinds::STRING;
use crate::{Args, Error, ErrorKind, Library, Op, Quot, Result, Str, Value, Vm};

pub(super) static TABLES: &[Library] = &[
    Library::new("str", OPS).doc("Strings of bytes: formatting, searching, URLs and versions."),
    Library::new("str", interpolate::OPS),
    Library::new("str", semver::OPS),
    Library::new("str", url::OPS),
];

static OPS: &[Op] = &[
    Op::pure("length", "'sym -> int", length)
        .skims()
        .intrinsic(Intrinsic::TakesDrafts(0b1))
        .doc("The number of bytes in a string.")
        .example(r#""kite" length "é" length"#, "(4 2)"),
    Op::pure("strip", "'sym -> string", strip)
        .doc("Removes white space from both ends.")
        .example(r#""  a b\n" strip"#, r#"("a b")"#),
    Op::pure("substr", "'sym int int -> string", substr)
        .skims()
        .intrinsic(Intrinsic::TakesDrafts(0b1))
        .doc(
            "Takes a string, a start (from 0) and a length in bytes, and gives that part, cut \
             short at the string's end.",
        )
        .example(r#""lantern" 1 3 substr"#, r#"("ant")"#)
        .example(r#""lantern" 3 99 substr"#, r#"("tern")"#),
    Op::pure("indexof", "string string -> int", index_of)
        .skims()
        .doc("Where the upper string first occurs in the lower one, from 0; or -1.")
        .example(r#""lantern" "n" indexof "lantern" "x" indexof"#, "(2 -1)"),
    Op::pure("split", "'sym 'sym -> quot", split)
        .doc(
            "Cuts a string at each occurrence of the separator on top, which is literal text. \
             Empty pieces are kept. An empty separator cuts the string into bytes.",
        )
        .example(r#""a,b,,c" "," split"#, r#"(("a" "b" "" "c"))"#)
        .example(r#""ab" "" split"#, r#"(("a" "b"))"#),
    Op::pure("join", "quot 'sym -> string", join)
        .doc(
            "The elements of a list as one string, with the separator on top between them. Symbols \
             are not evaluated.",
        )
        .example(r#"("a" 1 b) "-" join"#, r#"("a-1-b")"#),
    Op::update("prefix", "'sym 'sym -> string", 0, |vm, text, args| attach(vm, text, args, true))
        .skims()
        .intrinsic(Intrinsic::TakesDrafts(0b11))
        .doc("Puts the upper string before the lower one.")
        .example(r#""do" "un" prefix"#, r#"("undo")"#),
    Op::update("suffix", "'sym 'sym -> string", 0, |vm, text, args| attach(vm, text, args, false))
        .skims()
        .intrinsic(Intrinsic::TakesDrafts(0b11))
        .doc("Puts the upper string after the lower one.")
        .example(r#""do" "ing" suffix"#, r#"("doing")"#),
    Op::pure("repeat", "'sym int -> string", repeat)
        .doc("A string written as many times in a row as the top says.")
        .example(r#""ab" 3 repeat"#, r#"("ababab")"#),
    Op::pure("indent", "'sym int -> string", indent)
        .doc(
            "Puts as many spaces as the top says before every line of a string, and turns each \
             line break into LF.",
        )
        .example(r#""a\r\nb" 2 indent "\n" split"#, r#"(("  a" "  b"))"#),
    Op::pure("uppercase", "'sym -> string", uppercase)
        .doc("Turns ASCII letters into capitals.")
        .example(r#""Route 66" uppercase"#, r#"("ROUTE 66")"#),
    Op::pure("lowercase", "'sym -> string", lowercase)
        .doc("Turns ASCII capitals into small letters.")
        .example(r#""Route 66" lowercase"#, r#"("route 66")"#),
    Op::pure("capitalize", "'sym -> string", capitalize)
        .doc("Turns the first byte into a capital, if it is an ASCII letter.")
        .example(r#""red kite" capitalize"#, r#"("Red kite")"#),
    Op::pure("titleize", "'sym -> string", titleize)
        .doc("Turns the first byte, and each one after a space, into a capital.")
        .example(r#""red kite" titleize"#, r#"("Red Kite")"#),
    Op::pure("ord", "'sym -> int", ord)
        .doc("The code, 0 to 255, of a string of exactly one byte.")
        .example(r#""A" ord"#, "(65)"),
    Op::pure("chr", "int -> string", chr)
        .doc("The string of one byte with the given code, 0 to 255.")
        .example("65 chr", r#"("A")"#),
    Op::pure("escape", "'sym -> string", escape)
        .doc("Writes double quotes, backslashes and control bytes as JSON does. Adds no quotes.")
        .example(r#""a\tb" escape length"#, "(4)"),
];

/// The length of an input that is declared `'sym`, and may be a draft.
#[inline]
fn length_of(text: &Value) -> i64 {
    (if text.is_draft() { text.size() } else { declared(text.as_name()).len() }) as i64
}

fn length(_: &Vm, args: Args<'_>) -> Result<Value> {
    Ok(length_of(args.value(0)).into())
}

fn strip(vm: &Vm, args: Args<'_>) -> Result<Value> {
    let text = args.str(0);
    let (_, rest) = span(text, is_space);
    let end = rest.iter().rposition(|byte| !is_space(*byte)).map_or(0, |last| last + 1);
    vm.budget().work((text.len() - end) / 16)?;
    if end == text.len() { Ok(text.as_text().into()) } else { string(vm, &rest[..end]) }
}

fn substr(vm: &Vm, args: Args<'_>) -> Result<Value> {
    let (text, start, count) = (args.value(0), args.int(1), args.int(2));
    let length = length_of(text);
    if count < 0 || start > length || (start < 0 && count > 0) {
        let message = "Cannot take {} bytes at index {} of a string of {}";
        let error = Error::new(ErrorKind::OutOfBounds, message);
        return Err(error.cite_int(count).cite_int(start).cite_int(length));
    }
    let start = start.max(0);
    let range = start as usize..(start + count.min(length - start)) as usize;
    if text.is_draft() {
        let mut part = text.clone();
        return part.narrow(range, vm.budget()).map(|()| part);
    }
    args.str(0).part(range, vm.budget()).map(Value::from)
}

fn index_of(vm: &Vm, args: Args<'_>) -> Result<Value> {
    Ok(find(args.str(0), args.str(1), vm.budget())?.map_or(-1, |index| index as i64).into())
}

fn split(vm: &Vm, args: Args<'_>) -> Result<Value> {
    let (mut rest, separator, budget) = (&args.str(0)[..], &args.str(1)[..], vm.budget());
    let mut pieces: Vec<Value>;
    if separator.is_empty() {
        pieces = budget.vec(rest.len())?;
        for byte in rest {
            pieces.push(string(vm, &[*byte])?);
        }
    } else {
        // Growing costs the desktop more than a few spare slots do.
        pieces =
            budget.vec(if cfg!(feature = "speed") { (rest.len() / 4 + 1).min(16) } else { 1 })?;
        while let Some(index) = find(rest, separator, budget)? {
            budget.push(&mut pieces, string(vm, &rest[..index])?)?;
            rest = &rest[index + separator.len()..];
        }
        budget.push(&mut pieces, string(vm, rest)?)?;
    }
    Ok(Quot::from(pieces).into())
}

fn join(vm: &Vm, args: Args<'_>) -> Result<Value> {
    let (items, separator) = (args.quot(0), &args.str(1)[..]);
    vm.budget().work(items.len())?;
    let mut joined = Buffer::new(vm);
    for (index, item) in items.iter().enumerate() {
        if index > 0 {
            joined.push(separator)?;
        }
        joined.push_part(item)?;
    }
    joined.finish()
}

fn attach(vm: &mut Vm, text: &mut Value, args: Args<'_>, in_front: bool) -> Result<()> {
    let as_string = |name: &Value| declared(name.as_name()).clone().into();
    match (text.is_among(STRING), args.value(1)) {
        (true, other) if other.is_among(STRING) => text.join(other, in_front, vm.budget()),
        (true, name) => text.join(&as_string(name), in_front, vm.budget()),
        (false, _) => {
            let mut joined: Value = as_string(text);
            attach(vm, &mut joined, args, in_front).map(|()| *text = joined)
        }
    }
}

/// A number of copies. One beyond the address space is left for the budget to refuse.
fn copies(count: i64) -> Result<usize> {
    if count < 0 {
        return Err(Error::invalid("The count must not be negative, but is {}").cite_int(count));
    }
    Ok(usize::try_from(count).unwrap_or(usize::MAX))
}

fn repeat(vm: &Vm, args: Args<'_>) -> Result<Value> {
    let mut repeated = Buffer::new(vm);
    repeated.push_repeated(args.str(0), copies(args.int(1))?)?;
    repeated.finish()
}

fn indent(vm: &Vm, args: Args<'_>) -> Result<Value> {
    let (mut rest, width) = (&args.str(0)[..], copies(args.int(1))?);
    let mut indented = Buffer::new(vm);
    loop {
        let (line, after) = span(rest, |byte| byte != b'\n' && byte != b'\r');
        indented.push_repeated(b" ", width)?;
        indented.push(line)?;
        match after {
            [] => return indented.finish(),
            [b'\r', b'\n', next @ ..] | [_, next @ ..] => rest = next,
        }
        indented.push(b"\n")?;
    }
}

/// A copy of the one input, after `change`.
fn recased(vm: &Vm, args: Args<'_>, change: fn(&mut [u8])) -> Result<Value> {
    let mut copy = Buffer::new(vm);
    copy.push(args.str(0))?;
    change(copy.bytes_mut());
    copy.finish()
}

fn uppercase(vm: &Vm, args: Args<'_>) -> Result<Value> {
    recased(vm, args, <[u8]>::make_ascii_uppercase)
}

fn lowercase(vm: &Vm, args: Args<'_>) -> Result<Value> {
    recased(vm, args, <[u8]>::make_ascii_lowercase)
}

fn raise_first(word: &mut [u8]) {
    if let Some(first) = word.first_mut() {
        first.make_ascii_uppercase();
    }
}

fn capitalize(vm: &Vm, args: Args<'_>) -> Result<Value> {
    recased(vm, args, raise_first)
}

fn titleize(vm: &Vm, args: Args<'_>) -> Result<Value> {
    recased(vm, args, |text| text.split_mut(|byte| *byte == b' ').for_each(raise_first))
}

fn ord(_: &Vm, args: Args<'_>) -> Result<Value> {
    match &args.str(0)[..] {
        [byte] => Ok(i64::from(*byte).into()),
        other => {
            Err(Error::invalid("Expected a string of one byte, but it has {}")
                .cite_count(other.len()))
        }
    }
}

fn chr(vm: &Vm, args: Args<'_>) -> Result<Value> {
    let code = args.int(0);
    let byte = u8::try_from(code)
        .map_err(|_| Error::invalid("A byte is 0 to 255, not {}").cite_int(code))?;
    string(vm, &[byte])
}

fn escape(vm: &Vm, args: Args<'_>) -> Result<Value> {
    let mut escaped = vm.budget().vec(args.str(0).len())?;
    escape_into(args.str(0), &mut escaped, vm.budget())?;
    Ok(Str::from(escaped).into())
}

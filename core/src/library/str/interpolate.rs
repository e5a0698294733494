//! Filling the placeholders of a template.

use super::Buffer;
use crate::op::{Combinator, Intrinsic};
use crate::scan::{cut, leading_number, span};
use crate::value::Repr;
use crate::vm::tasks::Control;
use crate::{Args, Error, Next, Op, Result, Value, Vm};

pub(super) static OPS: &[Op] = &[
    Op::pure("interpolate", "string quot -> string", interpolate)
        .doc(
            "Fills a template with the elements of the quotation on top, which are not evaluated. \
             `$1` is the first, `$-1` the last and `$#` the next in turn; `$name` is the element \
             after the one that spells the name; `${1}` and `${name}` set either apart from the \
             text after it; `$$` is a dollar sign.",
        )
        .example(r#""$2, $1" ("Ann" "Lee") interpolate"#, r#"("Lee, Ann")"#)
        .example(r#""${size}cm" ("size" 12) interpolate"#, r#"("12cm")"#),
    Op::pure("%", "string quot -> string", interpolate)
        .doc("Short for `interpolate`.")
        .example(r#""$# of $#" (1 3) %"#, r#"("1 of 3")"#),
    Op::new("apply-interpolate", "string quot -> string", apply_interpolate)
        .intrinsic(Intrinsic::ApplyInterpolate)
        .doc(
            "Evaluates the quotation on top as `apply` does, and fills a template with the results \
             as `interpolate` does. Use it to put variables in a string.",
        )
        .example(r#""sum: $1" (2 3 +) apply-interpolate"#, r#"("sum: 5")"#),
    Op::new("=%", "string quot -> string", apply_interpolate)
        .intrinsic(Intrinsic::ApplyInterpolate)
        .doc("Short for `apply-interpolate`.")
        .example(r#"7 :days "$1 days" (days) =%"#, r#"("7 days")"#),
];

fn interpolate(vm: &Vm, args: Args<'_>) -> Result<Value> {
    fill(vm, args.str(0), args.quot(1))
}

fn apply_interpolate(_: &mut Vm, args: Args<'_>) -> Result<Next> {
    let interpolate = Value(Repr::Builtin(&OPS[0]));
    Ok(Control::with(Combinator::Apply, &[args.value(1), args.value(0), &interpolate]))
}

fn fill(vm: &Vm, template: &[u8], items: &[Value]) -> Result<Value> {
    let mut filled = Buffer::new(vm);
    let mut rest = template;
    let mut turn = 0;
    loop {
        let (plain, marked) = span(rest, |byte| byte != b'$');
        if !plain.is_empty() {
            filled.push(plain)?;
        }
        let [_, form @ ..] = marked else { return filled.finish() };
        vm.budget().work(1)?;
        let item;
        (item, rest) = match form {
            [] | [b'$', ..] => {
                filled.push(b"$")?;
                rest = form.get(1..).unwrap_or_default();
                continue;
            }
            [b'#', after @ ..] => {
                turn += 1;
                (items.get(turn - 1), after)
            }
            #[cfg(feature = "speed")]
            [digit @ b'1'..=b'9', after @ ..] if !after.first().is_some_and(u8::is_ascii_digit) => {
                (items.get(usize::from(digit - b'1')), after)
            }
            [b'1'..=b'9' | b'-', ..] => by_position(form, items),
            [b'{', braced @ ..] if !braced.is_empty() => {
                let (inside, after) = cut(braced, b'}');
                match by_position(inside, items) {
                    (item, []) if inside.last().is_some_and(u8::is_ascii_digit) => (item, after),
                    _ => (by_name(vm, inside, items)?, after),
                }
            }
            [first, ..] if is_name_byte(*first) && *first != b'0' => {
                let (name, after) = span(form, is_name_byte);
                (by_name(vm, name, items)?, after)
            }
            _ => {
                return Err(
                    Error::invalid("A $ starts no placeholder in \"{}\"; write $$").cite(template)
                );
            }
        };
        filled.push_part(item.ok_or_else(|| {
            let placeholder = &marked[..marked.len() - rest.len()];
            Error::invalid("No value for {} in \"{}\"").cite(placeholder).cite(template)
        })?)?;
    }
}

fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

/// The item for the `N` or `-N` at the start of `form`, and the text after that.
fn by_position<'i, 'f>(form: &'f [u8], items: &'i [Value]) -> (Option<&'i Value>, &'f [u8]) {
    let from_end = form.strip_prefix(b"-");
    let (position, after) = leading_number(from_end.unwrap_or(form));
    let index = position.and_then(|position| usize::try_from(position).ok()).and_then(|position| {
        if from_end.is_some() { items.len().checked_sub(position) } else { position.checked_sub(1) }
    });
    (index.and_then(|index| items.get(index)), after)
}

/// The item after the one that spells `name`, letter case and underscores aside.
fn by_name<'i>(vm: &Vm, name: &[u8], items: &'i [Value]) -> Result<Option<&'i Value>> {
    fn significant(name: &[u8]) -> impl Iterator<Item = u8> {
        name.iter().filter(|byte| **byte != b'_').map(u8::to_ascii_lowercase)
    }
    for [key, value] in items.as_chunks().0 {
        let key = vm.text(key)?;
        vm.budget().work(1 + (key.len() + name.len()) / 16)?;
        if significant(&key).eq(significant(name)) {
            return Ok(Some(value));
        }
    }
    Ok(None)
}

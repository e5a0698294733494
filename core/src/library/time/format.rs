//! The format language of `tformat`.

use super::Moment;
use crate::library::str::Buffer;
use crate::scan::{span, word};
use crate::{Error, Result, Value, Vm};

const WEEKDAYS: &[u8] = b"Monday Tuesday Wednesday Thursday Friday Saturday Sunday";
const MONTHS: &[u8] =
    b"January February March April May June July August September October November December";

pub(super) fn write(vm: &Vm, moment: &Moment, format: &[u8]) -> Result<Value> {
    let mut text = Buffer::new(vm);
    let mut rest = format;
    loop {
        rest = match rest {
            [] => return text.finish(),
            [b'\'', b'\'', after @ ..] => {
                text.push(b"'")?;
                after
            }
            [b'\'', quoted @ ..] => {
                let (literal, [_, after @ ..]) = span(quoted, |byte| byte != b'\'') else {
                    return Err(Error::invalid("Unclosed ' in the time format \"{}\"").cite(format));
                };
                text.push(literal)?;
                after
            }
            [first, ..] => {
                let (run, after) = rest.split_at(rest.iter().take_while(|b| *b == first).count());
                write_run(&mut text, moment, run)?;
                after
            }
        };
    }
}

/// Writes what a run of one repeated byte stands for.
#[cfg_attr(not(feature = "speed"), inline(never))]
fn write_run(text: &mut Buffer<'_>, moment: &Moment, run: &[u8]) -> Result<()> {
    let Moment { year, hour, .. } = *moment;
    let year_of_era = if year > 0 { year } else { 1 - year };
    let (letter, length) = (run[0], run.len());
    let (number, width) = match (letter, length) {
        (b'd', 1 | 2) => (moment.day, length),
        (b'M', 1 | 2) => (moment.month, length),
        (b'H', 1 | 2) => (hour, length),
        (b'h', 1 | 2) => ((hour + 11) % 12 + 1, length),
        (b'm', 1 | 2) => (moment.minute, length),
        (b's', 1 | 2) => (moment.second, length),
        (b'f', 3 | 6 | 9) => (0, length),
        (b'y', 2) => (year_of_era % 100, length),
        (b'y', 4) => (year_of_era, length),
        (b'u', 4) => (year, length),
        (b'Y', 4) => (year_of_era, 0),
        (b'U', 4) => (year, 0),
        (b'd', 3 | 4) => return text.push(name(WEEKDAYS, moment.weekday, length == 3)),
        (b'M', 3 | 4) => return text.push(name(MONTHS, moment.month, length == 3)),
        (b't', 1 | 2) => return text.push(&(if hour < 12 { b"AM" } else { b"PM" })[..length]),
        (b'g', 1) => return text.push(if year > 0 { b"AD" } else { b"BC" }),
        (b'z', 1..=4) => return write_offset(text, moment, length, b":"),
        (b'Z', 3 | 4) => return write_offset(text, moment, length, b""),
        (b' ' | b'-' | b'/' | b':' | b'(' | b')' | b'[' | b']' | b',' | b'.', _) => {
            return text.push(run);
        }
        _ => {
            return Err(Error::invalid(
                "{} means nothing in a time format; put text in single quotes",
            )
            .cite(run));
        }
    };
    if width == 4 && number > 9999 {
        text.push(b"+")?;
    }
    text.push_int(number.into(), width)
}

/// The word of `names` with this number, counted from 1.
fn name(names: &'static [u8], number: i32, is_short: bool) -> &'static [u8] {
    let name = word(names, number as usize - 1);
    name.get(..3).filter(|_| is_short).unwrap_or(name)
}

/// Hours for a run of one or two letters, minutes too for three, and seconds too for four.
fn write_offset(text: &mut Buffer<'_>, moment: &Moment, length: usize, colon: &[u8]) -> Result<()> {
    let east = moment.offset.seconds_east;
    let seconds = east.unsigned_abs();
    text.push(if east < 0 { b"-" } else { b"+" })?;
    text.push_int((seconds / 3600).into(), length.min(2))?;
    for part in [seconds / 60 % 60, seconds % 60].iter().take(length.saturating_sub(2)) {
        text.push(colon)?;
        text.push_int((*part).into(), 2)?;
    }
    Ok(())
}

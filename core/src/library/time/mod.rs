//! The `time` operators.

mod calendar;
mod format;

use calendar::Date;

use super::num::{as_float, truncated};
use crate::host::ZoneOffset;
use crate::library::fields::{dict_with, read_ints};
use crate::op::Intrinsic;
use crate::value::fields::set_type;
use crate::vm::steps::done;
use crate::{Args, Error, Library, Next, Op, Result, Value, Vm, invalid};

pub(super) static TABLES: &[Library] = &[Library::new("time", OPS)
    .doc("The clock and the calendar. Timestamps count seconds since 1970 UTC.")];

static OPS: &[Op] = &[
    Op::new("timestamp", "-> int", timestamp)
        .intrinsic(Intrinsic::Leaf)
        .doc("The current time, in whole seconds since 1970. An error on a host without a clock.")
        .example("timestamp type", r#"("int")"#),
    Op::new("now", "-> float", now)
        .intrinsic(Intrinsic::Leaf)
        .doc("The current time, in seconds since 1970 with their fraction.")
        .example("now type", r#"("float")"#),
    Op::pure("datetime", "num -> string", datetime)
        .doc("Writes a timestamp in ISO 8601, always in UTC.")
        .example("86400 datetime", r#"("1970-01-02T00:00:00Z")"#),
    Op::pure("tformat", "num string -> string", tformat)
        .doc(
            "Writes a timestamp in local time. The format on top is made of `d` `dd` (day), `ddd` \
             `dddd` (weekday), `M` to `MMMM` (month), `yy` `yyyy` `YYYY` `g` (year of the era, and \
             era), `uuuu` `UUUU` (signed year), `H` `HH` (hour to 23), `h` `hh` `t` `tt` (hour to \
             12, and AM or PM), `m` `mm` (minute), `s` `ss` (second), `fff` `ffffff` `fffffffff` \
             (always zeros), `z` to `zzzz`, `ZZZ` `ZZZZ` (offset from UTC), spaces, any of \
             `-/:()[],.` and text in single quotes.",
        )
        .example(r#"1000000000 "MMMM 'of' yyyy" tformat"#, r#"("September of 2001")"#),
    Op::pure("timeinfo", "num -> dict:timeinfo", timeinfo)
        .doc(
            "A timestamp in local time: `year`, `month` (1 to 12), `day`, `hour`, `minute`, \
             `second`, `weekday` (1 is Monday), `yearday` (from 0), `dst`, and `timezone` in \
             seconds west of UTC.",
        )
        .example("1000000000 timeinfo /month", "(9)"),
    Op::pure("to-timestamp", "pairs -> int", to_timestamp)
        .doc(
            "The timestamp for the ints under `year`, `month`, `day`, `hour`, `minute`, `second` \
             and `timezone` (seconds west of UTC).",
        )
        .example("1000000000 timeinfo to-timestamp", "(1000000000)"),
];

/// `to-timestamp` reads all that come before `weekday`.
const KEYS: &[u8] = b"year month day hour minute second timezone weekday yearday dst";

const SECONDS_PER_DAY: i64 = 86_400;

/// A timestamp as the calendar and the clock of some zone show it.
struct Moment {
    /// Year 0 is 1 BC.
    year: i32,
    month: i32,
    day: i32,
    hour: i32,
    minute: i32,
    second: i32,
    /// 1 is Monday.
    weekday: i32,
    /// 0 is the first of January.
    yearday: i32,
    offset: ZoneOffset,
}

impl Moment {
    /// `timestamp` comes from [`whole_seconds`], so its days fit in 32 bits.
    fn new(timestamp: i64, offset: ZoneOffset) -> Moment {
        let shifted = timestamp + i64::from(offset.seconds_east);
        let days = shifted.div_euclid(SECONDS_PER_DAY);
        let (days, seconds) = (days as i32, (shifted - days * SECONDS_PER_DAY) as i32);
        let (Date { year, month, day }, yearday) = Date::from_days(days);
        let (hour, minute, second) = (seconds / 3600, seconds / 60 % 60, seconds % 60);
        // 1970 began on a Thursday.
        let weekday = (days + 3).rem_euclid(7) + 1;
        Moment { year, month, day, hour, minute, second, weekday, yearday, offset }
    }

    fn local(vm: &Vm, number: &Value) -> Result<Moment> {
        let timestamp = whole_seconds(number)?;
        Ok(Moment::new(timestamp, vm.zone_offset(timestamp)))
    }
}

fn beyond_calendar() -> Error {
    invalid!("The time is not within 250,000 years of 1970")
}

/// A number cut toward zero. The bound spares zones from absurd questions.
fn whole_seconds(number: &Value) -> Result<i64> {
    const FARTHEST: f64 = 250_000.0 * 365.2425 * SECONDS_PER_DAY as f64;
    // A double is exact for every int in range, and nan fails the comparison.
    let seconds = number.as_num().filter(|seconds| seconds.abs() <= FARTHEST);
    seconds.map(truncated).ok_or_else(beyond_calendar)
}

fn timestamp(vm: &mut Vm, _: Args<'_>) -> Result<Next> {
    done(vm.push(i64::try_from(vm.now()?.as_secs()).map_err(|_| beyond_calendar())?))
}

fn now(vm: &mut Vm, _: Args<'_>) -> Result<Next> {
    let now = vm.now()?;
    let seconds = i64::try_from(now.as_secs()).map_err(|_| beyond_calendar())?;
    vm.push(as_float(seconds) + as_float(now.subsec_nanos().into()) / 1e9)?;
    Ok(Next::Done)
}

fn datetime(vm: &Vm, args: Args<'_>) -> Result<Value> {
    let moment = Moment::new(whole_seconds(args.value(0))?, ZoneOffset::default());
    format::write(vm, &moment, b"uuuu-MM-dd'T'HH:mm:ss'Z'")
}

fn tformat(vm: &Vm, args: Args<'_>) -> Result<Value> {
    format::write(vm, &Moment::local(vm, args.value(0))?, args.str(1))
}

fn timeinfo(vm: &Vm, args: Args<'_>) -> Result<Value> {
    let Moment { year, month, day, hour, minute, second, weekday, yearday, offset } =
        Moment::local(vm, args.value(0))?;
    let timezone = offset.seconds_east.saturating_neg();
    let ints = [year, month, day, hour, minute, second, timezone, weekday, yearday];
    let mut info = dict_with(vm, KEYS, &mut |index| {
        Ok(ints.get(index).map_or(offset.is_summer_time.into(), |int| i64::from(*int).into()))
    })?;
    set_type(&mut info, b"timeinfo", vm.budget())?;
    Ok(info.into())
}

fn to_timestamp(vm: &Vm, args: Args<'_>) -> Result<Value> {
    let mut ints = [0; 7];
    read_ints(vm, args.value(0), KEYS, &mut ints)?;
    let no_such = |message, first: usize| {
        ints.iter()
            .skip(first)
            .take(3)
            .fold(Error::invalid(message), |error, int| error.cite_int(*int))
    };
    // What does not fit is out of range for every field.
    let [year, month, day, hour, minute, second] =
        core::array::from_fn(|index| i32::try_from(ints[index]).unwrap_or(i32::MAX));
    let Some(days) = (Date { year, month, day }).to_days() else {
        return Err(no_such("There is no date with year {}, month {} and day {}", 0));
    };
    let (0..=23, 0..=59, 0..=60) = (hour, minute, second) else {
        return Err(no_such("There is no time of day {}:{}:{}", 3));
    };
    let utc = i64::from(days) * SECONDS_PER_DAY + i64::from((hour * 60 + minute) * 60 + second);
    utc.checked_add(ints[6]).map(Value::from).ok_or_else(beyond_calendar)
}

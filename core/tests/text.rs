//! What the `str` and `time` operators take from their host: clock, zone and limits.

use std::time::Duration;

use min_core::host::ZoneOffset;
use min_core::{Builder, ErrorKind, Limits, Next, Result, Status, Str, Vm};

/// The text of the top item that `code` leaves.
fn top(builder: Builder, code: &str) -> Result<Str> {
    let mut vm = builder.build();
    vm.push(code)?;
    vm.begin(Next::Name("eval"))?;
    while !matches!(vm.run(u64::MAX)?, Status::Finished) {}
    let top = vm.pop()?;
    vm.text(&top)
}

#[test]
fn the_clock_is_the_hosts() {
    let timed = Vm::builder().clock(|| Duration::from_millis(1_700_000_000_250));
    assert_eq!(top(timed, "(timestamp now) =>").unwrap(), "(1700000000 1700000000.25)".into());
}

#[test]
fn without_a_clock_only_the_current_time_is_unknown() {
    for code in ["now", "timestamp"] {
        assert_eq!(top(Vm::builder(), code).unwrap_err().message(), "This host has no clock");
    }
    assert_eq!(top(Vm::builder(), r#"3600 "HH zzz" tformat"#).unwrap(), "01 +00:00".into());
}

#[test]
fn an_offset_under_an_hour_keeps_its_sign() {
    let zone = ZoneOffset { seconds_east: -2670, is_summer_time: false };
    let text = top(Vm::builder().zone(zone), r#"0 "HH:mm:ss z zzzz" tformat"#);
    assert_eq!(text.unwrap(), "23:15:30 -0 -00:44:30".into());
}

#[test]
fn extreme_numbers_are_errors() {
    for (code, kind) in [
        ("9223372036854775807 timeinfo", ErrorKind::Invalid),
        ("-9223372036854775807 datetime", ErrorKind::Invalid),
        ("1 timeinfo 9223372036854775807 %timezone to-timestamp", ErrorKind::Invalid),
        ("1 timeinfo 4294969266 %year to-timestamp", ErrorKind::Invalid),
        (r#""$99999999999999999999" (1) %"#, ErrorKind::Invalid),
        (r#""1.2.9223372036854775807" semver-inc-patch"#, ErrorKind::Invalid),
        (r#""ab" 9223372036854775807 1 substr"#, ErrorKind::OutOfBounds),
        (r#""ab" 9223372036854775807 indent"#, ErrorKind::OutOfMemory),
    ] {
        assert_eq!(top(Vm::builder(), code).unwrap_err().kind(), kind, "{code}");
    }
}

#[test]
fn growing_text_stops_at_the_memory_limit() {
    for code in [
        r#""ab" 40000 repeat"#,
        r#""a" 10000 repeat "" split"#,
        r#""a" 1000 repeat "" split "b" 1000 repeat join"#,
        r#""$1" 1000 repeat "b" 1000 repeat quote %"#,
    ] {
        let small = Vm::builder().limits(Limits::with_heap(48 << 10));
        assert_eq!(top(small, code).unwrap_err().kind(), ErrorKind::OutOfMemory, "{code}");
    }
}

#[test]
fn repeat_is_exact_at_every_size() {
    for count in (0..70).chain([1000, 1_000_001]) {
        let text = top(Vm::builder(), &format!(r#""abc" {count} repeat"#)).unwrap();
        assert!(text[..] == *"abc".repeat(count).as_bytes(), "{count}");
    }
}

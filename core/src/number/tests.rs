//! The compact float conversions must agree with the fast ones to the last bit.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::{compact, fast, float_text, int_text, parse_float, parse_int};

/// SplitMix64.
fn random_numbers(mut state: u64) -> impl FnMut() -> u64 {
    move || {
        state = state.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (state ^ state >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    }
}

/// Every power of two and of ten with its neighbours, and `count` random doubles of three sorts.
fn samples(count: usize) -> Vec<f64> {
    let twos = (0..52).map(|bit| 1 << bit).chain((1..=2047).map(|exponent| exponent << 52));
    let tens = (-323..=308).map(|power| format!("1e{power}").parse::<f64>().unwrap().to_bits());
    let mut floats: Vec<f64> = twos
        .chain(tens)
        .flat_map(|bits: u64| [bits - 1, bits, bits + 1])
        .map(f64::from_bits)
        .collect();
    let mut random = random_numbers(1);
    for _ in 0..count {
        floats.push(f64::from_bits(random() >> 1));
        floats.push((random() % 1_000_000) as f64 / 1000.0);
        // Few bits after the point make ties between two shortest texts.
        floats.push((random() >> 11) as f64 / f64::from(1 << (random() % 12)));
    }
    floats.retain(|float| float.is_finite() && *float > 0.0);
    floats
}

fn assert_reads_alike(text: &str) {
    let [compact, fast] = [compact::parse, fast::parse].map(|parse| parse(text.as_bytes()));
    assert_eq!(compact.map(f64::to_bits), fast.map(f64::to_bits), "{text}");
}

#[test]
fn compact_printing_finds_the_same_digits() {
    for float in samples(30_000) {
        let [compact, fast] = [compact::shortest, fast::shortest].map(|shortest| shortest(float));
        assert_eq!((&compact.0[..], compact.1), (&fast.0[..], fast.1), "{float:e}");
    }
}

#[test]
fn printed_floats_read_back() {
    for float in samples(10_000) {
        let text = float_text(float);
        assert_eq!(compact::parse(&text), Some(float));
        assert_eq!(fast::parse(&text), Some(float));
    }
}

#[test]
fn compact_reading_agrees_on_random_digits() {
    let mut random = random_numbers(2);
    for round in 0..60_000 {
        let length = 1 + random() % 30;
        let mut text: String =
            (0..length).map(|_| char::from(b'0' + (random() % 10) as u8)).collect();
        text.insert((random() % (length + 1)) as usize, '.');
        let reach = if round % 2 == 0 { 30 } else { 350 };
        assert_reads_alike(&format!("{text}e{}", (random() % (2 * reach)) as i64 - reach as i64));
    }
}

/// The exact digits of the midpoint above `float`, 1,100 of them after the point.
fn midpoint_above(float: f64) -> String {
    let [low, high] = [float, float.next_up()].map(|end| format!("{end:01411.1100}").into_bytes());
    let (mut sum, mut carry) = (low.clone(), 0);
    for place in (0..sum.len()).rev().filter(|&place| low[place] != b'.') {
        carry += low[place] - b'0' + high[place] - b'0';
        (sum[place], carry) = (carry % 10, carry / 10);
    }
    for digit in sum.iter_mut().filter(|digit| **digit != b'.') {
        carry = carry * 10 + *digit;
        (*digit, carry) = (b'0' + carry / 2, carry % 2);
    }
    String::from_utf8(sum).unwrap()
}

#[test]
fn compact_reading_agrees_around_midpoints() {
    for float in samples(200).into_iter().step_by(5).chain([0.0]).filter(|&float| float < f64::MAX)
    {
        let midpoint = midpoint_above(float);
        let even = if float.to_bits() % 2 == 0 { float } else { float.next_up() };
        assert_eq!(compact::parse(midpoint.as_bytes()), Some(even), "{float:e}");
        assert_eq!(compact::parse(format!("{midpoint}1").as_bytes()), Some(float.next_up()));
        let significant = midpoint.trim_end_matches('0');
        assert_reads_alike(&significant[..significant.len() - 1]);
    }
}

#[test]
fn compact_reading_agrees_on_limits_and_malformed_text() {
    let texts = "0 0. .0 00.00e999999999999999999999 1e99999999999999999999 1e-99999999999999999999 \
        1.7976931348623157e308 1.7976931348623158e308 1.7976931348623159e308 9.9e308 1e309 \
        2.4703282292062327e-324 2.4703282292062328e-324 1e-324 9e-325 2.2250738585072011e-308 \
        9007199254740993 9007199254740992.0000000001 1e22 1e23 1E+5 . e5 .e5 1e 1e+ 1e5x 1x 1..2 \
        1.2.3 +1 -1 inf nan 1_0 1e1.5";
    texts.split(' ').chain([""]).for_each(assert_reads_alike);
}

#[test]
fn floats_are_laid_out_as_by_python() {
    let texts = "0.0 -0.0 1.0 -1.5 100.0 0.1 0.0001 0.00012 1e-05 -2.5e-07 1000000000000000.0 1e+16 \
        1.2345678901234568e+17 1e+100 5e-324 -2.2250738585072014e-308 2.9802322387695312e-08";
    for text in texts.split(' ').map(str::as_bytes) {
        assert_eq!(&float_text(parse_float(text).unwrap())[..], text);
    }
    assert_eq!(&float_text(-f64::NAN)[..], b"nan");
    assert_eq!(&float_text(f64::NEG_INFINITY)[..], b"-inf");
}

#[test]
fn ints_read_back_and_stop_at_64_bits() {
    for int in [0, 7, -10, i64::MAX, i64::MIN] {
        assert_eq!(&int_text(int)[..], format!("{int}").as_bytes());
        assert_eq!(parse_int(&int_text(int)), Some(int));
    }
    for text in ["9223372036854775808", "-9223372036854775809", "18446744073709551616", "-", "1a"] {
        assert_eq!(parse_int(text.as_bytes()), None, "{text}");
    }
}

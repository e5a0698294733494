//! Float conversions where code size does not matter.

use super::{NumberText, parse_int};

/// Reads a decimal number without a sign.
pub(super) fn parse(text: &[u8]) -> Option<f64> {
    // The standard parser would also take a sign, `inf` and `nan`.
    let [b'0'..=b'9' | b'.', ..] = text else { return None };
    str::from_utf8(text).ok()?.parse().ok()
}

/// The fewest digits, and the power, such that `0.DIGITS * 10^power` reads as `float`, which is
/// positive and finite.
pub(super) fn shortest(float: f64) -> (NumberText, i32) {
    let mut buffer = zmij::Buffer::new();
    let mut parts = buffer.format_finite(float).as_bytes().split(|&byte| byte == b'e');
    let mantissa = parts.next().unwrap_or_default();
    let mut power = parts.next().and_then(parse_int).unwrap_or(0) as i32;
    power += mantissa.iter().take_while(|&&byte| byte != b'.').count() as i32;
    let mut digits = NumberText::default();
    for &byte in mantissa {
        match byte {
            b'.' => {}
            b'0' if digits.is_empty() => power -= 1,
            _ => digits.push(byte),
        }
    }
    while digits.last() == Some(&b'0') {
        digits.length -= 1;
    }
    (digits, power)
}

//! Exact float conversions in little code, with no tables.
//!
//! A double is a fraction of two integers of at most 1,100 bits, and long division gives its
//! decimal digits one by one. Printing takes digits until they identify the double (Steele and
//! White's method). Reading estimates with float arithmetic, and then settles the last bits by
//! comparing the text with the digits of the midpoints between neighbouring doubles. So however
//! long the text is, the integers stay that small.

use core::cmp::Ordering;

use super::{NumberText, split_sign};

/// Room for 2^1076, the largest denominator, times the few powers of ten that an estimate is off.
const WORDS: usize = 35;

/// An unsigned integer, lowest word first. The words from `used` on are zero.
struct Big {
    words: [u32; WORDS],
    used: usize,
}

impl Big {
    /// `factor * 2^twos * 10^tens`, where a negative exponent counts as zero.
    fn product(factor: u64, twos: i32, tens: i32) -> Big {
        let mut big = Big { words: [0; WORDS], used: 2 };
        (big.words[0], big.words[1]) = (factor as u32, (factor >> 32) as u32);
        for (base, mut exponent) in [(2_u32, twos), (10, tens)] {
            while exponent > 0 {
                big.multiply(base.pow(exponent.min(9) as u32));
                exponent -= 9;
            }
        }
        big
    }

    fn multiply(&mut self, factor: u32) {
        let mut carry = 0;
        for word in self.words.iter_mut().take(self.used + 1) {
            carry += u64::from(*word) * u64::from(factor);
            (*word, carry) = (carry as u32, carry >> 32);
        }
        self.used += usize::from(self.words.get(self.used).is_some_and(|&word| word != 0));
    }

    /// Takes away a number that is no larger.
    fn subtract(&mut self, other: &Big) {
        let mut borrow = 0;
        for (word, other) in self.words.iter_mut().zip(&other.words).take(self.used) {
            borrow += i64::from(*word) - i64::from(*other);
            (*word, borrow) = (borrow as u32, borrow >> 32);
        }
    }

    /// Compares `self + multiple * extra` with `other`.
    fn compare_sum(&self, multiple: u32, extra: &Big, other: &Big) -> Ordering {
        let (mut carry, mut any_bits) = (0, 0);
        for index in 0..self.used.max(extra.used).max(other.used).min(WORDS) {
            carry += i64::from(self.words[index]) - i64::from(other.words[index]);
            carry += i64::from(multiple) * i64::from(extra.words[index]);
            any_bits |= carry as u32;
            carry >>= 32;
        }
        carry.cmp(&0).then(any_bits.cmp(&0))
    }

    fn compare(&self, other: &Big) -> Ordering {
        self.compare_sum(0, self, other)
    }

    /// The next decimal digit of `self / denominator`, which is below 1. `self` keeps the rest.
    fn next_digit(&mut self, denominator: &Big) -> u8 {
        self.multiply(10);
        let mut digit = b'0';
        while self.compare(denominator).is_ge() {
            self.subtract(denominator);
            digit += 1;
        }
        digit
    }
}

/// The positive double with these bits is `mantissa * 2^exponent`.
fn decompose(bits: u64) -> (u64, i32) {
    let fraction = bits & ((1 << 52) - 1);
    match (bits >> 52) as i32 {
        0 => (fraction, -1074),
        biased => (fraction | 1 << 52, biased - 1075),
    }
}

/// The fewest digits, and the power, such that `0.DIGITS * 10^power` reads as `float`, which is
/// positive and finite.
pub(super) fn shortest(float: f64) -> (NumberText, i32) {
    let (mantissa, exponent) = decompose(float.to_bits());
    // 1234 / 4096 is a little over log10(2). A power that is too high only yields leading zeros.
    let mut power = (((exponent + 64 - mantissa.leading_zeros() as i32) * 1234) >> 12) + 2;
    // The margin is half the gap to the double below. Above a power of two the gap is twice that.
    let upper_margins = if mantissa == 1 << 52 && exponent > -1074 { 2 } else { 1 };
    let twos = exponent - upper_margins as i32;
    let mut rest = Big::product(mantissa << upper_margins, twos, -power);
    let mut margin = Big::product(1, twos, -power);
    let scale = Big::product(1, -twos, power);
    // A text just on a midpoint reads as the neighbour with the even mantissa.
    let is_within = |order: Ordering| order.is_lt() || order.is_eq() && mantissa % 2 == 0;

    let mut digits = NumberText::default();
    loop {
        let digit = rest.next_digit(&scale);
        margin.multiply(10);
        let may_round_down = is_within(rest.compare(&margin));
        let may_round_up = is_within(rest.compare_sum(upper_margins, &margin, &scale).reverse());
        if may_round_down || may_round_up {
            let half = rest.compare_sum(1, &rest, &scale);
            let is_upper_nearer = half.is_gt() || half.is_eq() && digit % 2 == 1;
            // No 9 is rounded up: the digit before it could have been, and would have ended this.
            digits.push(digit + u8::from(may_round_up && (!may_round_down || is_upper_nearer)));
            return (digits, power);
        }
        if digit == b'0' && digits.is_empty() {
            power -= 1;
        } else {
            digits.push(digit);
        }
    }
}

/// The number `0.DIGITS * 10^power`. The digits start with no zero, and may have a `.` among them.
struct Decimal<'a> {
    digits: &'a [u8],
    power: i32,
}

/// Reads a decimal number without a sign.
pub(super) fn parse(text: &[u8]) -> Option<f64> {
    let decimal = Decimal::read(text)?;
    if decimal.digits.is_empty() || decimal.power < -323 {
        return Some(0.0);
    } else if decimal.power > 309 {
        return Some(f64::INFINITY);
    }
    let (estimate, is_exact) = decimal.estimate();
    if is_exact {
        return Some(estimate);
    }
    // The estimate was rounded fewer than twenty times, each by at most one in the last bit.
    let mut low = estimate.to_bits().saturating_sub(32);
    let mut high = (estimate.to_bits() + 32).min(f64::INFINITY.to_bits());
    while low < high {
        let middle = (low + high) / 2;
        let order = decimal.compare_with_midpoint_above(middle);
        if order.is_gt() || order.is_eq() && middle % 2 == 1 {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    Some(f64::from_bits(low))
}

impl Decimal<'_> {
    fn read(text: &[u8]) -> Option<Decimal<'_>> {
        let count_digits =
            |text: &[u8]| text.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let whole = count_digits(text);
        let (fraction, length) = match text.get(whole..)? {
            [b'.', rest @ ..] => (count_digits(rest), whole + 1 + count_digits(rest)),
            _ => (0, whole),
        };
        let (mut digits, suffix) =
            text.split_at_checked(length).filter(|_| whole + fraction > 0)?;
        let mut power = whole.cast_signed();
        if let [letter, exponent @ ..] = suffix {
            let (is_negative, exponent) = split_sign(exponent);
            if letter | 0x20 != b'e'
                || exponent.is_empty()
                || count_digits(exponent) < exponent.len()
            {
                return None;
            }
            let add_digit = |size: isize, digit: &u8| {
                (size * 10 + isize::from(digit - b'0')).min(isize::MAX / 16)
            };
            let size = exponent.iter().fold(0, add_digit);
            power += if is_negative { -size } else { size };
        }
        while let [first @ (b'0' | b'.'), rest @ ..] = digits {
            power -= isize::from(*first == b'0');
            digits = rest;
        }
        Some(Decimal { digits, power: power.clamp(-999, 999) as i32 })
    }

    fn digits(&self) -> impl Iterator<Item = u8> {
        self.digits.iter().copied().filter(|&byte| byte != b'.')
    }

    /// A double near the number, and whether it is known to be the nearest.
    fn estimate(&self) -> (f64, bool) {
        let (mut leading, mut exponent) = (0_i64, self.power);
        for digit in self.digits().take(18) {
            leading = leading * 10 + i64::from(digit - b'0');
            exponent -= 1;
        }
        // Doubles hold integers to 2^53 and powers of ten to 10^22, so this is rounded only once.
        let is_exact = leading <= 1 << 53 && exponent.abs() <= 22;
        let mut estimate = leading as f64;
        while exponent != 0 {
            let step = exponent.clamp(-22, 22);
            let factor = (0..step.abs()).fold(1.0, |factor, _| factor * 10.0);
            estimate = if step < 0 { estimate / factor } else { estimate * factor };
            exponent -= step;
        }
        (estimate, is_exact)
    }

    /// Compares the number with the midpoint between the double of these bits and the next.
    fn compare_with_midpoint_above(&self, bits: u64) -> Ordering {
        let (mantissa, exponent) = decompose(bits);
        let mut rest = Big::product(2 * mantissa + 1, exponent - 1, -self.power);
        let scale = Big::product(1, 1 - exponent, self.power);
        if rest.compare(&scale).is_ge() {
            return Ordering::Less;
        }
        for digit in self.digits() {
            let order = digit.cmp(&rest.next_digit(&scale));
            if order.is_ne() {
                return order;
            }
        }
        if rest.words.iter().all(|&word| word == 0) { Ordering::Equal } else { Ordering::Less }
    }
}

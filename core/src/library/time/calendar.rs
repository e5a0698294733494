//! The Gregorian calendar, extended both ways.
//!
//! chrono's tables would cost a board 2 KB, so it serves only as the oracle of the test.

/// Year 0 is 1 BC. Months and days count from 1.
#[derive(Clone, Copy)]
pub(super) struct Date {
    pub year: i32,
    pub month: i32,
    pub day: i32,
}

const EARLIEST_YEAR: i32 = -262_143;
const LATEST_YEAR: i32 = 262_142;

/// The days from 1970-01-01 to the first of a month. Month 13 is the next January.
#[inline(never)]
fn month_start(year: i32, month: i32) -> i32 {
    // Counting from a March long ago keeps all positive, and puts leap days at the ends of years.
    const CYCLES: i32 = 1000;
    let months = ((year + 400 * CYCLES) * 12 + month - 3).cast_unsigned();
    let (years, months) = (months / 12, months % 12);
    let days = years * 365 + years / 4 - years / 100 + years / 400 + (153 * months + 2) / 5;
    days.cast_signed() - (146_097 * CYCLES + 719_468)
}

impl Date {
    /// The date `days` after 1970-01-01, and how many days of its year come before it.
    pub fn from_days(days: i32) -> (Date, i32) {
        // 400 years have 146,097 days. The guess is never too early.
        let mut year = 1972 + days / 146_097 * 400 + days % 146_097 / 365;
        while month_start(year, 1) > days {
            year -= 1;
        }
        let yearday = days - month_start(year, 1);
        let mut month = yearday / 31 + 1;
        month += i32::from(month_start(year, month + 1) <= days);
        (Date { year, month, day: days - month_start(year, month) + 1 }, yearday)
    }

    /// The days since 1970-01-01, if there is such a date.
    pub fn to_days(self) -> Option<i32> {
        let Date {
            year: year @ EARLIEST_YEAR..=LATEST_YEAR,
            month: month @ 1..=12,
            day: day @ 1..=31,
        } = self
        else {
            return None;
        };
        Some(month_start(year, month) + day - 1).filter(|days| *days < month_start(year, month + 1))
    }
}

#[cfg(test)]
mod tests {
    use chrono::{Datelike, NaiveDate};

    use super::*;

    #[test]
    fn days_become_the_dates_that_chrono_gives() {
        for days in (-150_000..150_000).chain((-95_000_000..95_000_000).step_by(997)) {
            let expected = NaiveDate::from_epoch_days(days).unwrap();
            let (date, yearday) = Date::from_days(days);
            assert_eq!(
                (date.year, date.month as u32, date.day as u32, yearday as u32),
                (expected.year(), expected.month(), expected.day(), expected.ordinal0())
            );
            assert_eq!(date.to_days(), Some(days));
        }
    }

    #[test]
    fn the_same_dates_exist_as_for_chrono() {
        let ends = [EARLIEST_YEAR - 1, EARLIEST_YEAR, LATEST_YEAR, LATEST_YEAR + 1];
        for year in ends.into_iter().chain([i32::MIN, -4, 0, 1900, 2000, 2023, 2024, i32::MAX]) {
            for (month, day) in (0..14).flat_map(|month| (0..33).map(move |day| (month, day))) {
                let expected = NaiveDate::from_ymd_opt(year, month as u32, day as u32);
                let days = Date { year, month, day }.to_days();
                assert_eq!(days, expected.map(|date| date.to_epoch_days()));
            }
        }
    }
}

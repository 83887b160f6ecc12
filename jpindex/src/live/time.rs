//! The ticks' clock.

use std::ops::RangeInclusive;

use chrono::{DateTime, NaiveDate, NaiveTime, TimeDelta, Timelike};

use super::SkipReason;

const SECOND: u64 = 1_000_000_000;
const TOKYO: TimeDelta = TimeDelta::hours(9);

/// Nanoseconds since midnight in Tokyo.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Time(u64);

impl Time {
    pub(super) const OPEN: Self = Self(9 * 3600 * SECOND);

    /// From the first orders to well after the close, which has been at 15:30 since November 2024.
    pub(super) const SESSION: RangeInclusive<Self> =
        Self(8 * 3600 * SECOND)..=Self(16 * 3600 * SECOND);

    /// Reads a time of day, or a timestamp on `date`. One with no offset is in Tokyo's time.
    pub(super) fn parse(text: &[u8], date: NaiveDate) -> Result<Self, SkipReason> {
        if let Some(time) = Self::of_day(text) {
            return Ok(time);
        }
        let (day, time) = Self::stamp(text).ok_or(SkipReason::Time)?;
        if day == date { Ok(time) } else { Err(SkipReason::OtherDay) }
    }

    /// The first multiple of `seconds` that is not before this time.
    pub(super) fn rounded_up(self, seconds: u32) -> Self {
        Self(self.0.next_multiple_of(u64::from(seconds.max(1)) * SECOND))
    }

    pub(super) fn plus(self, seconds: u32) -> Self {
        Self(self.0 + u64::from(seconds.max(1)) * SECOND)
    }

    /// The time in whole seconds.
    pub(super) fn of_clock(self) -> NaiveTime {
        NaiveTime::MIN + TimeDelta::seconds((self.0 / SECOND) as i64)
    }

    fn of_day(text: &[u8]) -> Option<Self> {
        let (hours, rest) =
            text.split_at_checked(if text.get(1) == Some(&b':') { 1 } else { 2 })?;
        let &[b':', m1, m2, b':', s1, s2, ref fraction @ ..] = rest else { return None };
        let nanoseconds = match fraction {
            [] => 0,
            [b'.', digits @ ..] if (1..=9).contains(&digits.len()) => {
                number(digits)? * 10u64.pow(9 - digits.len() as u32)
            }
            _ => return None,
        };
        let h = number(hours)?;
        let m = number(&[m1, m2])?;
        let s = number(&[s1, s2])?;
        (h < 24 && m < 60 && s < 60).then_some(Self((h * 3600 + m * 60 + s) * SECOND + nanoseconds))
    }

    fn stamp(text: &[u8]) -> Option<(NaiveDate, Self)> {
        if let &[y1, y2, y3, y4, b'-', m1, m2, b'-', d1, d2, b'T' | b' ', ref time @ ..] = text
            && let Some(time) = Self::of_day(time)
        {
            let y = number(&[y1, y2, y3, y4])?;
            let m = number(&[m1, m2])?;
            let d = number(&[d1, d2])?;
            return Some((NaiveDate::from_ymd_opt(y as i32, m as u32, d as u32)?, time));
        }
        let text = str::from_utf8(text).ok()?;
        let stamp = DateTime::parse_from_rfc3339(text).or_else(|_| text.parse()).ok()?;
        let local = stamp.naive_utc().checked_add_signed(TOKYO)?;
        let seconds = u64::from(local.num_seconds_from_midnight());
        Some((local.date(), Self(seconds * SECOND + u64::from(local.nanosecond()))))
    }
}

/// The value of nothing but digits, if it fits.
pub(super) fn number(digits: &[u8]) -> Option<u64> {
    digits.iter().try_fold(0u64, |sum, digit| {
        sum.checked_mul(10)?.checked_add(digit.is_ascii_digit().then(|| u64::from(digit - b'0'))?)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Result<Time, SkipReason> {
        Time::parse(text.as_bytes(), index_core::date(2025, 6, 30))
    }

    #[test]
    fn every_spelling_is_the_same_time_in_tokyo() {
        for text in [
            "08:59:59.25",
            "8:59:59.250000000",
            "2025-06-30 08:59:59.250",
            "2025-06-30T08:59:59.25+09:00",
            "2025-06-30T08:59:59.25+0900",
            "2025-06-29T23:59:59.25Z",
        ] {
            assert_eq!(parse(text), Ok(Time(Time::OPEN.0 - 750_000_000)), "{text}");
        }
    }

    #[test]
    fn other_text_and_other_days_are_refused() {
        for text in ["", "9", "24:00:00", "09:60:00", "09:00", "09:00:00.", "2025-02-30T09:00:00"] {
            assert_eq!(parse(text), Err(SkipReason::Time), "{text}");
        }
        assert_eq!(parse("2025-06-30T15:00:00Z"), Err(SkipReason::OtherDay));
    }
}

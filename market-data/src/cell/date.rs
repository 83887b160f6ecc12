//! Dates: `2025-03-28`, `2025/3/28`, `20250328`, `令和7年3月28日`, Excel's numbers and timestamps.

use std::borrow::Cow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use chrono::{DateTime, Datelike, Days, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta};
use index_core::{Month, date};
use itertools::Itertools;

use super::{Context, FromCell};
use crate::complaint::Complaint;
use crate::limits;

const NOT_A_DATE: Complaint = Complaint::fixed(
    &["is not a date", "日付ではありません"],
    &["Write it as 2025-03-28.", "2025-03-28 の形で書いてください。"],
);
const AMBIGUOUS: Complaint = Complaint::fixed(
    &[
        "could have the day or the month first, and no other date in the file settles it",
        "日と月のどちらが先か分からず、ファイル内のほかの日付からも判断できません",
    ],
    &["Write the year first, as in 2025-03-28.", "2025-03-28 のように、年を先に書いてください。"],
);
const SHORT_YEAR: Complaint = Complaint::fixed(
    &["does not say which part is the year", "どの部分が年か分かりません"],
    &[
        "Write all four digits of it, as in 2025-03-28.",
        "2025-03-28 のように、年を4桁で書いてください。",
    ],
);
const OUT_OF_RANGE: Complaint = Complaint::fixed(
    &["is outside the limits on dates, 1900 to 2099", "日付の範囲（1900年〜2099年）を外れています"],
    &[
        "Correct the date. Where there is no date, leave the cell empty.",
        "日付を修正してください。日付がない場合は空欄にしてください。",
    ],
);

pub(crate) const YEARS: std::ops::RangeInclusive<i32> = 1900..=2099;
const SEPARATORS: [char; 8] = ['-', '/', '.', '年', '月', '日', ' ', ','];
const TOKYO: TimeDelta = TimeDelta::hours(9);
const ERAS: [Era; 3] = [
    Era { name: "令和", initial: "R", year_zero: 2018 },
    Era { name: "平成", initial: "H", year_zero: 1988 },
    Era { name: "昭和", initial: "S", year_zero: 1925 },
];

struct Era {
    name: &'static str,
    initial: &'static str,
    /// The year before its first.
    year_zero: i32,
}

/// Which of the first two numbers of `03/04/2025` is the day.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DateOrder {
    DayFirst,
    MonthFirst,
}

/// What a file's dates have shown about their order.
#[derive(Debug, Default)]
pub(crate) struct DateOrders {
    settled: Option<DateOrder>,
    day_first: AtomicBool,
    month_first: AtomicBool,
    ambiguous: AtomicBool,
}

impl DateOrders {
    /// The state for a second reading, if this one refused dates whose order others have settled.
    pub(crate) fn for_second_reading(&self) -> Option<Self> {
        let order = match (self.day_first.load(Relaxed), self.month_first.load(Relaxed)) {
            (true, false) => DateOrder::DayFirst,
            (false, true) => DateOrder::MonthFirst,
            _ => return None,
        };
        self.refused_any().then(|| Self { settled: Some(order), ..Self::default() })
    }

    /// Whether a date has been refused that a later one may yet settle.
    pub(crate) fn refused_any(&self) -> bool {
        self.ambiguous.load(Relaxed)
    }

    fn day_and_month(&self, first: u32, second: u32) -> Result<(u32, u32), Complaint> {
        let order = match (first, second) {
            (13..=31, 1..=12) => {
                self.day_first.store(true, Relaxed);
                DateOrder::DayFirst
            }
            (1..=12, 13..=31) => {
                self.month_first.store(true, Relaxed);
                DateOrder::MonthFirst
            }
            (1..=12, 1..=12) if first != second => {
                let Some(order) = self.settled else {
                    self.ambiguous.store(true, Relaxed);
                    return Err(AMBIGUOUS);
                };
                order
            }
            // Either order gives the same day, or neither gives any.
            _ => DateOrder::DayFirst,
        };
        Ok(if order == DateOrder::DayFirst { (first, second) } else { (second, first) })
    }
}

impl FromCell for NaiveDate {
    fn parse(text: &str, context: &Context) -> Result<Self, Complaint> {
        let date = match text.as_bytes().try_into().ok().and_then(iso) {
            Some(date) => date,
            None if text.len() > limits::DIGITS => return Err(NOT_A_DATE),
            None => any(text, context.dates)?,
        };
        if YEARS.contains(&date.year()) { Ok(date) } else { Err(OUT_OF_RANGE) }
    }
}

/// A fiscal period's last day, which may be written as its month: `2025/03` or `2025年3月期`.
pub(crate) struct PeriodEnd(pub(crate) NaiveDate);

impl FromCell for PeriodEnd {
    fn parse(text: &str, context: &Context) -> Result<Self, Complaint> {
        let month = text.trim_end_matches(['期', '末']);
        let digits = month.trim_end_matches(".0").replace(',', "");
        let is_number = digits.len() == 6 && digits.bytes().all(|byte| byte.is_ascii_digit());
        let parts = month.split(SEPARATORS).filter(|part| !part.is_empty()).collect_vec();
        let day = match parts[..] {
            _ if is_number => format!("{digits}01"),
            _ if digits.len() > 4 && digits.bytes().all(|byte| byte.is_ascii_digit()) => {
                month.to_owned()
            }
            [_, "1"] if month.contains('.') => {
                return Err(Complaint::fixed(
                    &[
                        "could be January, or October without its zero",
                        "1月とも、末尾の0が落ちた10月とも読めます",
                    ],
                    &[
                        "Write it as 2025/01 or 2025/10.",
                        "2025/01 または 2025/10 の形で書いてください。",
                    ],
                ));
            }
            [year, month] if year.len() == 4 || year.starts_with(['令', '平', '昭', 'R', 'H']) =>
            {
                format!("{year}/{month}/1")
            }
            [month, year] if year.len() == 4 => format!("{year}/{month}/1"),
            _ => month.to_owned(),
        };
        let day = NaiveDate::parse(&day, context)?;
        // No period ends on the 1st, which is how Excel holds a typed `2025/3`.
        Ok(Self(if day.day() == 1 { Month::of(day).last_day() } else { day }))
    }
}

/// Exactly `YYYY-MM-DD`, in one of the [`YEARS`].
#[inline]
pub(crate) fn iso(text: &[u8; 10]) -> Option<NaiveDate> {
    let &[y1, y2, y3, y4, b'-', m1, m2, b'-', d1, d2] = text else { return None };
    let digits = [y1, y2, y3, y4, m1, m2, d1, d2].map(|byte| u32::from(byte.wrapping_sub(b'0')));
    let [y1, y2, y3, y4, m1, m2, d1, d2] = digits;
    let year = (y1 * 1000 + y2 * 100 + y3 * 10 + y4) as i32;
    let is_plain = digits.iter().all(|&digit| digit < 10) && YEARS.contains(&year);
    NaiveDate::from_ymd_opt(year, m1 * 10 + m2, d1 * 10 + d2).filter(|_| is_plain)
}

/// Whether the text is a date, or digits and marks that were meant as one.
pub(super) fn looks_like_one(text: &str) -> bool {
    let is_part = |c: char| c.is_ascii_digit() || "-/.:年月日 ".contains(c);
    let garbled = text.chars().filter(|&c| !is_part(c)).count();
    text.chars().filter(char::is_ascii_digit).count() >= 4 && garbled <= 1
        || any(text, &DateOrders::default()).is_ok()
}

fn any(text: &str, orders: &DateOrders) -> Result<NaiveDate, Complaint> {
    let Some(colon) = text.find(':') else { return day(text, orders) };
    let (before, _) = text[..colon].rsplit_once(['T', ' ']).ok_or(NOT_A_DATE)?;
    let (time, offset) = time_and_offset(&text[before.len() + 1..]).ok_or(NOT_A_DATE)?;
    let moment = NaiveDateTime::new(day(before.trim_end(), orders)?, time);
    moment.checked_add_signed(TOKYO - offset).map(|in_tokyo| in_tokyo.date()).ok_or(OUT_OF_RANGE)
}

/// A time of day and its offset from UTC. One with no zone is in Tokyo.
fn time_and_offset(text: &str) -> Option<(NaiveTime, TimeDelta)> {
    let formats = ["%I:%M:%S %p", "%I:%M %p", "%H:%M:%S%.f", "%H:%M"];
    let (time, zone) =
        formats.iter().find_map(|format| NaiveTime::parse_and_remainder(text, format).ok())?;
    let offset = match zone.trim() {
        "" | "JST" | "Asia/Tokyo" => TOKYO,
        "Z" | "UTC" | "GMT" => TimeDelta::zero(),
        zone => {
            let zone = zone.trim_start_matches("UTC").trim_start_matches("GMT");
            let stamp =
                DateTime::parse_from_str(&format!("2000-01-01 00:00 {zone}"), "%F %R %#z").ok()?;
            TimeDelta::seconds(stamp.offset().local_minus_utc().into())
        }
    };
    Some((time, offset))
}

/// A date with no time of day.
fn day(text: &str, orders: &DateOrders) -> Result<NaiveDate, Complaint> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    if whole.len() > 4 && [whole, fraction].concat().bytes().all(|byte| byte.is_ascii_digit()) {
        return from_number(whole, fraction).ok_or(NOT_A_DATE);
    }
    // A weekday may follow, as in `3月28日(金)`.
    let text = text
        .strip_suffix(')')
        .and_then(|text| text.rsplit_once('('))
        .map_or(text, |(day, _)| day.trim_end());
    let (era, text) = without_era(text);
    let parts = text.split(SEPARATORS);
    let (a, b, c) = parts.filter(|part| !part.is_empty()).collect_tuple().ok_or(NOT_A_DATE)?;
    let number = |part: &str| {
        part.parse::<u16>().ok().filter(|_| !part.starts_with('+')).map(u32::from).ok_or(NOT_A_DATE)
    };
    let named =
        |part: &str| part.parse::<chrono::Month>().ok().map(|month| month.number_from_month());
    let (year, month, day) = match (era, named(a), named(b)) {
        (Some(era), ..) => (number(a)? as i32 + era.year_zero, number(b)?, number(c)?),
        (_, _, month) if a.len() >= 4 && number(a).is_ok() => {
            (number(a)? as i32, month.map_or(number(b), Ok)?, number(c)?)
        }
        _ if c.len() < 4 => return number(c).and(Err(SHORT_YEAR)),
        (_, Some(month), _) => (number(c)? as i32, month, number(b)?),
        (_, _, Some(month)) => (number(c)? as i32, month, number(a)?),
        _ => {
            let (day, month) = orders.day_and_month(number(a)?, number(b)?)?;
            (number(c)? as i32, month, day)
        }
    };
    NaiveDate::from_ymd_opt(year, month, day).ok_or(NOT_A_DATE)
}

/// The era that a date starts with, and the rest of it. An era's first year is written `元`.
fn without_era(text: &str) -> (Option<&'static Era>, Cow<'_, str>) {
    for era in &ERAS {
        let Some(rest) = text.strip_prefix(era.name).or(text.strip_prefix(era.initial)) else {
            continue;
        };
        let rest = rest.trim_start();
        if rest.starts_with(|c: char| c.is_ascii_digit() || c == '元') {
            return (Some(era), rest.replacen('元', "1", 1).into());
        }
    }
    (None, text.into())
}

/// `20250328`, Excel's count of days, or the seconds or milliseconds since 1970.
fn from_number(whole: &str, fraction: &str) -> Option<NaiveDate> {
    let number: u64 = whole.parse().ok()?;
    let since_1970 =
        |seconds: u64| Some((DateTime::from_timestamp(seconds as i64, 0)? + TOKYO).date_naive());
    match whole.len() {
        5 => date(1899, 12, 30).checked_add_days(Days::new(number)),
        8 if fraction.bytes().all(|digit| digit == b'0') => NaiveDate::from_ymd_opt(
            (number / 10_000) as i32,
            (number / 100 % 100) as u32,
            (number % 100) as u32,
        ),
        // Shorter or longer counts, or ones that start like a date, are more likely a slip.
        10 if whole.starts_with('1') && !whole.starts_with("19") => since_1970(number),
        13 if whole.starts_with('1') => since_1970(number / 1000),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::column::Kind;

    fn read<T: FromCell>(text: &str) -> Option<T> {
        let dates = &DateOrders::default();
        T::parse(text, &Context { kind: Kind::Date, unit: None, decimal_comma: false, dates }).ok()
    }

    #[test]
    fn a_day_may_have_a_named_month_or_padded_kanji() {
        for text in ["Mar 04, 2025", "March 4, 2025", "2025年03月04日"] {
            assert_eq!(read(text), Some(date(2025, 3, 4)), "{text}");
        }
        assert_eq!(read::<NaiveDate>("2025/03"), None);
    }

    #[test]
    fn a_period_that_is_given_as_a_month_ends_with_it() {
        let end = |text| read(text).map(|PeriodEnd(day)| day);
        for text in [
            "2025/03",
            "2025-3",
            "2025.03",
            "2025年3月期",
            "2025/3期",
            "2025年3月末",
            "202503",
            "202503.0",
            "202,503",
            "令和7年3月期",
            "Mar 2025",
            "03/2025",
            "2025-03-01",
            "2025-03-31",
            "45747",
            "45747.0",
        ] {
            assert_eq!(end(text), Some(date(2025, 3, 31)), "{text}");
        }
        assert_eq!(end("2025-02-20"), Some(date(2025, 2, 20)));
        for text in ["2025.1", "2025/13", "Mar-25", "2025", "2025年度"] {
            assert_eq!(end(text), None, "{text}");
        }
    }
}

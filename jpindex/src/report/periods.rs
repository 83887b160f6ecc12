//! The periods that the page offers, with each index's figures in each.

use chrono::{Datelike, Months, NaiveDate};
use index_core::{Calendar, Month, Variant};
use serde::Serialize;

use crate::performance::Record;

#[derive(Serialize)]
pub(super) struct Period {
    name: &'static str,
    span: (NaiveDate, NaiveDate),
    /// For each index that has a day in it.
    figures: Vec<Option<Figures>>,
}

/// The figures of the terminal's summary, and the yield.
#[derive(Serialize)]
pub(super) struct Figures {
    span: (NaiveDate, NaiveDate),
    /// Each variant's return, annual return, volatility and drawdown.
    variants: [Option<[Option<f64>; 4]>; 3],
    #[serde(rename = "yield")]
    dividend_yield: f64,
    turnover: f64,
}

pub(super) fn of(calendar: &Calendar, records: &[&Record]) -> Vec<Period> {
    let (starts, ends): (Vec<_>, Vec<_>) = records.iter().map(|record| record.span()).unzip();
    let first = starts.iter().copied().min().unwrap_or_default();
    let last = ends.iter().copied().max().unwrap_or_default();
    let first_shared = starts.into_iter().max().unwrap_or_default();
    let last_shared = ends.into_iter().min().unwrap_or_default();

    let back = |months| months_before(calendar, last, months);
    let year_end = NaiveDate::from_ymd_opt(last.year() - 1, 12, 31);
    let recent = [
        ("m1", back(1)),
        ("m3", back(3)),
        ("m6", back(6)),
        ("ytd", year_end),
        ("y1", back(12)),
        ("y3", back(36)),
        ("y5", back(60)),
        ("y10", back(120)),
    ];
    let mut periods = Vec::new();
    for (name, start) in recent {
        if let Some(start) = start.filter(|&start| start >= first) {
            periods.push(Period::of(name, calendar.roll_back(start), last, records));
        }
    }
    let is_narrower = first_shared != first || last_shared != last;
    if is_narrower && first_shared < last_shared {
        periods.push(Period::of("shared", first_shared, last_shared, records));
    }
    periods.push(Period::of("whole", first, last, records));
    periods
}

pub(super) fn ends_month(calendar: &Calendar, day: NaiveDate) -> bool {
    day == calendar.month_end(Month::of(day))
}

/// From a month's last business day, a period goes back to another month's end, as factsheets do.
fn months_before(calendar: &Calendar, day: NaiveDate, months: u32) -> Option<NaiveDate> {
    let start = day.checked_sub_months(Months::new(months))?;
    Some(if ends_month(calendar, day) { Month::of(start).last_day() } else { start })
}

impl Period {
    fn of(name: &'static str, from: NaiveDate, to: NaiveDate, records: &[&Record]) -> Self {
        let parts = records.iter().map(|record| record.within(from, to));
        let figures = parts.map(|part| (!part.days.is_empty()).then(|| Figures::of(&part)));
        Self { name, span: (from, to), figures: figures.collect() }
    }
}

impl Figures {
    pub(super) fn of(record: &Record) -> Self {
        let variants = Variant::ALL.map(|variant| {
            let it = record.performance(variant)?;
            Some([Some(it.total_return), it.annual_return, it.volatility, Some(it.drawdown)])
        });
        Self {
            span: record.span(),
            variants,
            dividend_yield: record.dividend_yield(),
            turnover: record.turnover(),
        }
    }
}

#[cfg(test)]
mod tests {
    use index_core::date;

    use super::*;

    #[test]
    fn a_month_before_a_month_s_end_is_a_month_s_end() {
        let back = |day| months_before(&Calendar::tokyo(), day, 1).unwrap();
        assert_eq!(back(date(2026, 4, 30)), date(2026, 3, 31));
        // The last business day of May 2026 is the 29th.
        assert_eq!(back(date(2026, 5, 29)), date(2026, 4, 30));
        assert_eq!(back(date(2026, 5, 28)), date(2026, 4, 28));
    }
}

//! The periods that the overview offers, with each index's figures in each.

use chrono::{Datelike, Months, NaiveDate};
use index_core::{Calendar, Variant};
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

    let back = |years: u32| last.checked_sub_months(Months::new(12 * years));
    let year_end = NaiveDate::from_ymd_opt(last.year() - 1, 12, 31);
    let recent =
        [("ytd", year_end), ("y1", back(1)), ("y3", back(3)), ("y5", back(5)), ("y10", back(10))];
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

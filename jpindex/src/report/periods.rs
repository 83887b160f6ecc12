//! The periods that the overview offers, with each index's figures in each.

use chrono::{Datelike, Months, NaiveDate};
use index_core::{Calendar, Variant};
use itertools::{Itertools, chain};
use serde_json::{Value, json};

use crate::performance::Record;

pub(super) fn of(calendar: &Calendar, records: &[&Record]) -> Value {
    let spans = || records.iter().map(|record| record.span());
    let whole = spans().reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default();
    let shared = spans().reduce(|a, b| (a.0.max(b.0), a.1.min(b.1))).unwrap_or_default();
    let last = whole.1;
    let back = |years: u32| last.checked_sub_months(Months::new(12 * years));
    let year_end = NaiveDate::from_ymd_opt(last.year() - 1, 12, 31);
    let recent =
        [("ytd", year_end), ("y1", back(1)), ("y3", back(3)), ("y5", back(5)), ("y10", back(10))];
    let recent = recent.into_iter().filter_map(|(name, start)| {
        Some((name, (calendar.roll_back(start.filter(|&start| start >= whole.0)?), last)))
    });
    let shared = (shared != whole && shared.0 < shared.1).then_some(("shared", shared));
    let period = |(name, (from, to))| {
        let parts = records.iter().map(|record| record.within(from, to));
        let figures = parts.map(|part| (!part.days.is_empty()).then(|| figures(&part)));
        json!({ "name": name, "span": [from, to], "figures": figures.collect_vec() })
    };
    chain!(recent, shared, [("whole", whole)]).map(period).collect()
}

/// The figures of the terminal's summary, and the yield.
pub(super) fn figures(record: &Record) -> Value {
    let variants = Variant::ALL.map(|variant| {
        let it = record.performance(variant)?;
        Some([Some(it.total_return), it.annual_return, it.volatility, Some(it.drawdown)])
    });
    json!({
        "span": record.span(),
        "variants": variants,
        "yield": record.dividend_yield(),
        "turnover": record.turnover(),
    })
}

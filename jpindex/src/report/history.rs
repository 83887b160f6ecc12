//! One index's levels, holdings, gaps and adjustments.

use std::collections::BTreeMap;

use chrono::Datelike;
use index_core::{Adjustment, Market, Run, Variant};
use itertools::Itertools;
use serde_json::{Value, json};

use super::{contributors, periods, short};
use crate::gap::Gap;
use crate::performance::{Record, float};

/// The adjustments of one year that are listed. The table `adjustments` has them all.
const LARGEST: usize = 50;

pub(super) fn of(market: &Market, run: &Run, record: &Record) -> Value {
    let levels = Variant::ALL.map(|variant| {
        record.days.iter().map(|day| day.levels[variant as usize]).collect::<Option<Vec<_>>>()
    });
    let gaps = Variant::ALL.map(|variant| {
        let gap = Gap::of(market, run, variant)?;
        let days = gap.days.iter().map(|&(date, gap)| (date, (gap * 1e3).round() / 1e3));
        Some(json!({ "days": days.collect_vec(), "largest": gap.largest(), "last": gap.last(), "isRebased": gap.is_rebased }))
    });
    let holdings = run.holdings.iter().sorted_by_key(|held| std::cmp::Reverse(held.weight));
    let holdings = holdings.map(|held| {
        json!([held.stock.to_string(), held.price.as_f64(), short(held.weight.as_f64())])
    });
    let years = run.adjustments.chunk_by(|a, b| a.date.year() == b.date.year());
    Value::from_iter([
        ("dates", record.days.iter().map(|day| day.date.to_string()).collect()),
        ("levels", json!(levels)),
        ("figures", periods::figures(record)),
        ("gaps", json!(gaps)),
        ("holdings", holdings.collect()),
        ("contributors", contributors::of(market, run)),
        ("adjustments", years.map(|year| adjustments(run, year)).collect()),
    ])
}

/// One year's count by cause, and its largest as a fraction of the market value the day before.
fn adjustments(run: &Run, year: &[Adjustment]) -> Value {
    let mut causes = BTreeMap::<_, usize>::new();
    year.iter().for_each(|it| *causes.entry(it.cause).or_default() += 1);
    let sized = year.chunk_by(|a, b| a.date == b.date).flat_map(|day| {
        let at = run.closes.partition_point(|close| close.date < day[0].date);
        let value = float(run.closes[at.saturating_sub(1)].market_value);
        day.iter().map(move |it| (it, float(it.amount) / value))
    });
    let largest =
        sized.k_largest_by(LARGEST, |a, b| a.1.abs().total_cmp(&b.1.abs())).map(|(it, size)| {
            json!([it.date, it.stock.to_string(), it.cause.name(), it.section, short(size)])
        });
    json!({
        "year": year[0].date.year().to_string(),
        "causes": causes.iter().map(|(cause, count)| (cause.name(), count)).collect_vec(),
        "largest": largest.collect_vec(),
    })
}

//! One index's levels, holdings, gaps and adjustments.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use chrono::{Datelike, NaiveDate};
use index_core::{Adjustment, Market, Run, Variant};
use itertools::Itertools;
use serde::Serialize;

use super::contributors::{self, Contributors};
use super::periods::{Figures, ends_month};
use super::short;
use crate::gap::Gap;
use crate::performance::{DayFigures, Record, float};

/// The adjustments of one year that are listed. The table `adjustments` has them all.
const LARGEST: usize = 50;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct History {
    dates: Vec<NaiveDate>,
    /// Whether the last is its month's last business day.
    ends_month: bool,
    /// The days that have any, by their places in `dates`, for a period of the reader's own.
    income: Vec<(usize, f64)>,
    turnover: Vec<(usize, f64)>,
    /// By variant.
    levels: [Option<Vec<f64>>; 3],
    figures: Figures,
    /// By variant.
    gaps: [Option<GapChart>; 3],
    holdings: Vec<HoldingRow>,
    contributors: Vec<Contributors>,
    adjustments: Vec<YearOfAdjustments>,
}

/// The gap to the published levels, in basis points.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct GapChart {
    days: Vec<(NaiveDate, f64)>,
    largest: (NaiveDate, f64),
    last: f64,
    is_rebased: bool,
}

/// A member's code, price and weight.
#[derive(Serialize)]
struct HoldingRow(String, f64, f64);

#[derive(Serialize)]
struct YearOfAdjustments {
    year: String,
    /// How many had each cause.
    causes: Vec<(&'static str, usize)>,
    largest: Vec<AdjustmentRow>,
}

/// An adjustment's day, code, cause and section, and its part of the market value the day before.
#[derive(Serialize)]
struct AdjustmentRow(NaiveDate, String, &'static str, &'static str, f64);

impl History {
    pub(super) fn of(market: &Market, run: &Run, record: &Record) -> Self {
        let mut holdings = Vec::new();
        for held in run.holdings.iter().sorted_by_key(|held| Reverse(held.weight)) {
            let weight = short(held.weight.as_f64());
            holdings.push(HoldingRow(held.stock.to_string(), held.price.as_f64(), weight));
        }
        let years = run.adjustments.chunk_by(|a, b| a.date.year() == b.date.year());
        let sparse = |figure: fn(&DayFigures) -> f64| {
            let days = record.days.iter().map(|day| short(figure(day))).enumerate();
            days.filter(|&(_, size)| size != 0.0).collect()
        };
        Self {
            dates: record.days.iter().map(|day| day.date).collect(),
            ends_month: ends_month(market.calendar(), run.to()),
            income: sparse(|day| day.income),
            turnover: sparse(|day| day.turnover),
            levels: Variant::ALL.map(|variant| record.levels(variant)),
            figures: Figures::of(record),
            gaps: Variant::ALL.map(|variant| Gap::of(market, run, variant).map(GapChart::of)),
            holdings,
            contributors: contributors::of(market, run),
            adjustments: years.map(|year| YearOfAdjustments::of(run, year)).collect(),
        }
    }
}

impl GapChart {
    fn of(gap: Gap) -> Self {
        let days = gap.days.iter().map(|&(date, gap)| (date, (gap * 1e3).round() / 1e3));
        Self {
            days: days.collect(),
            largest: gap.largest(),
            last: gap.last(),
            is_rebased: gap.is_rebased,
        }
    }
}

impl YearOfAdjustments {
    fn of(run: &Run, year: &[Adjustment]) -> Self {
        let mut causes = BTreeMap::<_, usize>::new();
        let mut sized = Vec::new();
        for day in year.chunk_by(|a, b| a.date == b.date) {
            let at = run.closes.partition_point(|close| close.date < day[0].date);
            let value = float(run.closes[at.saturating_sub(1)].market_value);
            for adjustment in day {
                *causes.entry(adjustment.cause).or_default() += 1;
                sized.push((adjustment, float(adjustment.amount) / value));
            }
        }
        let largest =
            sized.into_iter().k_largest_by(LARGEST, |(_, a), (_, b)| a.abs().total_cmp(&b.abs()));
        let row = |(it, size): (&Adjustment, f64)| {
            AdjustmentRow(it.date, it.stock.to_string(), it.cause.name(), it.section, short(size))
        };
        Self {
            year: year[0].date.year().to_string(),
            causes: causes.into_iter().map(|(cause, count)| (cause.name(), count)).collect(),
            largest: largest.map(row).collect(),
        }
    }
}

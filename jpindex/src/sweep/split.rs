//! A sweep before and after one day. A rule that wins only on one side has probably fitted chance.

use index_core::{Calendar, NaiveDate};
use itertools::{Itertools, chain};
use serde::Serialize;
use statrs::statistics::Statistics;

use super::{Trial, TrialFigures};
use crate::error::fail;
use crate::performance::Record;
use crate::{Cell, Column, Result};

const BEFORE: [&str; 7] = [
    "return_before",
    "volatility_before",
    "drawdown_before",
    "yield_before",
    "turnover_before",
    "tracking_error_before",
    "rank_before",
];
const AFTER: [&str; 7] = [
    "return_after",
    "volatility_after",
    "drawdown_after",
    "yield_after",
    "turnover_after",
    "tracking_error_after",
    "rank_after",
];

/// Where a [`Sweep`](super::Sweep) was split.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SweepSplit {
    /// The business day whose close ends the first part and starts the second.
    pub date: NaiveDate,
    /// Whether the first part's return, yield and turnover are a year's. If not, they are its whole.
    pub is_annual_before: bool,
    /// The same for the second part.
    pub is_annual_after: bool,
    /// The correlation of the two ranks: 1 if the order is the same, and -1 if it is reversed. `None`
    /// for fewer than three combinations, or if all tie.
    pub rank_correlation: Option<f64>,
}

/// How one row of a sweep did on one side of the split.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TrialPart {
    /// Its figures over those days.
    #[serde(flatten)]
    pub figures: TrialFigures,
    /// Its place by return among the combinations, from 1. Equal returns share a place.
    pub rank: Option<usize>,
}

/// The business day that `date` stands for, which must leave days on both sides.
pub(super) fn day(
    calendar: &Calendar,
    date: NaiveDate,
    from: NaiveDate,
    to: NaiveDate,
) -> Result<NaiveDate> {
    let day = calendar.roll_back(date);
    if day <= from || day >= to {
        fail!(
            Usage,
            "--split {date} is not inside the sweep, which runs from {from} to {to}.\n  Give a day between those.",
            "--split {date} が計算期間（{from}〜{to}）の内側にありません。\n  その間の日を指定してください。"
        );
    }
    Ok(day)
}

/// The table's columns for both parts.
pub(super) fn columns() -> Vec<Column> {
    let of_part = |[figures @ .., rank]: [&'static str; 7]| {
        chain!(figures.map(Column::number), [Column::count(rank)])
    };
    chain!(of_part(BEFORE), of_part(AFTER)).collect()
}

impl SweepSplit {
    /// Ranks the combinations on each side of `date`. `whole` has the days of the sweep.
    pub(super) fn ranking(combinations: &mut [Trial], date: NaiveDate, whole: &Record) -> Self {
        let before = rank(combinations.iter_mut().filter_map(|it| it.before.as_mut()).collect());
        let after = rank(combinations.iter_mut().filter_map(|it| it.after.as_mut()).collect());
        let (from, to) = whole.span();
        let spread = before.iter().std_dev() * after.iter().std_dev();
        let has_order = before.len() > 2 && before.len() == after.len() && spread > 0.0;
        Self {
            date,
            is_annual_before: whole.within(from, date).years() >= 1.0,
            is_annual_after: whole.within(date, to).years() >= 1.0,
            rank_correlation: has_order.then(|| before.iter().covariance(after.iter()) / spread),
        }
    }
}

/// Gives each part that ran its rank. Returns their ranks again, with ties at their mean.
fn rank(parts: Vec<&mut TrialPart>) -> Vec<f64> {
    let returns = parts.iter().filter_map(|part| part.figures.total_return);
    let best_first = returns.sorted_by(|a, b| b.total_cmp(a)).collect_vec();
    let mut mean_ranks = Vec::new();
    for part in parts {
        let Some(own) = part.figures.total_return else { continue };
        let first = best_first.partition_point(|&other| other > own) + 1;
        let last = best_first.partition_point(|&other| other >= own);
        part.rank = Some(first);
        mean_ranks.push((first + last) as f64 / 2.0);
    }
    mean_ranks
}

impl TrialPart {
    pub(super) fn unranked(figures: Option<TrialFigures>) -> Self {
        Self { figures: figures.unwrap_or_default(), rank: None }
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = Cell<'static>> {
        chain!(self.figures.cells(), [self.rank.into()])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_returns_share_a_rank_and_a_failure_has_none() {
        let part = |total_return| {
            TrialPart::unranked(Some(TrialFigures { total_return, ..Default::default() }))
        };
        let mut parts = [Some(0.01), None, Some(0.05), Some(0.01), Some(-0.02)].map(part);
        assert_eq!(rank(parts.iter_mut().collect()), [2.5, 1.0, 2.5, 4.0]);
        assert_eq!(parts.map(|part| part.rank), [Some(2), None, Some(1), Some(2), Some(4)]);
    }
}

//! The figures that summarise a run. `docs/results.md` defines each.

use std::collections::BTreeMap;

use index_core::{Adjustment, Cause, Run, Variant, facts::EventKind};
use itertools::Itertools;
use statrs::statistics::Statistics;

const DAYS_A_YEAR: f64 = 365.25;
const BUSINESS_DAYS_A_YEAR: f64 = 245.0;

/// One variant's record. Every figure is a fraction.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Performance {
    pub(crate) total_return: f64,
    /// `None` for a run of under a year.
    pub(crate) annual_return: Option<f64>,
    pub(crate) volatility: Option<f64>,
    pub(crate) drawdown: f64,
}

impl Performance {
    pub(crate) fn of(run: &Run, variant: Variant) -> Option<Self> {
        let levels = levels(run, variant)?;
        let growth = levels[levels.len() - 1] / levels[0];
        let peaks = levels.iter().scan(0.0, |peak: &mut f64, &level| {
            *peak = peak.max(level);
            Some(level / *peak - 1.0)
        });
        Some(Self {
            total_return: growth - 1.0,
            annual_return: (years(run) >= 1.0).then(|| growth.powf(years(run).recip()) - 1.0),
            volatility: annual_deviation(daily_returns(&levels)),
            drawdown: peaks.fold(0.0, f64::min),
        })
    }
}

pub(crate) fn levels(run: &Run, variant: Variant) -> Option<Vec<f64>> {
    run.closes.iter().map(|close| Some(close.level(variant)?.points().as_f64())).collect()
}

pub(crate) fn daily_returns(levels: &[f64]) -> impl Iterator<Item = f64> {
    levels.iter().tuple_windows().map(|(before, after)| after / before - 1.0)
}

/// The sample standard deviation of daily figures, scaled to a year.
pub(crate) fn annual_deviation(daily: impl Iterator<Item = f64>) -> Option<f64> {
    Some(daily.std_dev() * BUSINESS_DAYS_A_YEAR.sqrt()).filter(|deviation| deviation.is_finite())
}

pub(crate) fn years(run: &Run) -> f64 {
    (run.to() - run.from()).num_days() as f64 / DAYS_A_YEAR
}

/// One-way turnover: a year's, or the whole run's if that is shorter.
pub(crate) fn turnover(run: &Run) -> f64 {
    let days = run.adjustments.chunk_by(|a, b| a.date == b.date);
    days.map(|day| turnover_on(run, day)).sum::<f64>() / years(run).max(1.0)
}

/// Half the sum of the changes in weight that one day's adjustments make a fund trade for.
fn turnover_on(run: &Run, day: &[Adjustment]) -> f64 {
    let yesterday = run.closes.partition_point(|close| close.date < day[0].date) - 1;
    let before = run.closes[yesterday].market_value.as_f64();
    // A split, or a parent's fall in a spin-off, changes what a fund holds without any trade.
    let is_trade = |adjustment: &&Adjustment| match adjustment.cause {
        Cause::Event(EventKind::Split | EventKind::SpinOff) => false,
        _ => adjustment.shares_before != adjustment.shares_after,
    };
    let mut traded = BTreeMap::new();
    for adjustment in day.iter().filter(is_trade) {
        let held = adjustment.shares_before.unwrap_or_default().count().as_f64()
            * adjustment.price.as_f64();
        traded.entry(adjustment.stock).or_insert((held, held)).1 += adjustment.amount.as_f64();
    }
    let after = before + traded.values().map(|(old, new)| new - old).sum::<f64>();
    let untouched = before - traded.values().map(|(old, _)| old).sum::<f64>();
    let moves = traded.into_values().chain([(untouched, untouched)]);
    moves.map(|(old, new)| (new / after - old / before).abs()).sum::<f64>() / 2.0
}

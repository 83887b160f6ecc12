//! The figures that summarise a run. `docs/results.md` defines each.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use chrono::NaiveDate;
use index_core::facts::EventKind;
use index_core::{Adjustment, Calendar, Cause, Close, Decimal, Run, Variant};
use itertools::Itertools;
use rayon::prelude::*;
use serde::Serialize;
use statrs::statistics::Statistics;

use crate::Result;
use crate::error::fail;
use crate::serialise::plain;

const DAYS_A_YEAR: f64 = 365.25;
/// The fewest days that are worth handing to another core.
const DAYS_A_CORE: usize = 256;
/// The basis points that trading may cost.
pub(crate) const COSTS: RangeInclusive<Decimal> = Decimal::ZERO..=Decimal::ONE_THOUSAND;

/// As much of a run as its figures need. It has at least one day.
#[derive(Clone, Debug)]
pub(crate) struct Record {
    pub(crate) days: Vec<DayFigures>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct DayFigures {
    pub(crate) date: NaiveDate,
    /// In the order of [`Variant::ALL`].
    pub(crate) levels: [Option<f64>; 3],
    /// The day's one-way turnover.
    pub(crate) turnover: f64,
    /// The day's dividends and true-ups, as a fraction of the market value the day before.
    pub(crate) income: f64,
}

/// One variant's return and risk. Each is a fraction.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Performance {
    /// The variant.
    #[serde(serialize_with = "plain")]
    pub variant: Variant,
    /// The return over the whole span.
    pub total_return: f64,
    /// The same for a year, compounded. `None` for a run of under a year.
    pub annual_return: Option<f64>,
    /// The annual standard deviation of daily returns.
    pub volatility: Option<f64>,
    /// The largest fall from a peak, which is negative or 0.
    pub drawdown: f64,
}

impl Record {
    pub(crate) fn of(run: &Run) -> Self {
        let day = |(at, close): (usize, &Close)| {
            let before = &run.closes[at.saturating_sub(1)];
            let date = close.date;
            let value = float(before.market_value);
            DayFigures {
                date,
                levels: Variant::ALL.map(|variant| Some(close.level(variant)?.points().as_f64())),
                turnover: turnover_of(run.adjustments_on(date), value),
                income: run.payouts_on(date).iter().map(|payout| float(payout.amount)).sum::<f64>()
                    / value,
            }
        };
        Self {
            days: run.closes.par_iter().enumerate().with_min_len(DAYS_A_CORE).map(day).collect(),
        }
    }

    pub(crate) fn span(&self) -> (NaiveDate, NaiveDate) {
        (self.days[0].date, self.days[self.days.len() - 1].date)
    }

    /// The part between two of its days.
    pub(crate) fn within(&self, from: NaiveDate, to: NaiveDate) -> Self {
        Self {
            days: self.days.iter().filter(|day| (from..=to).contains(&day.date)).copied().collect(),
        }
    }

    /// The record of a fund that pays `cost` basis points on all that it buys and sells.
    pub(crate) fn after_cost(&self, cost: Decimal) -> Self {
        let mut days = self.days.clone();
        let mut left = 1.0;
        for day in &mut days[1..] {
            left *= 1.0 - 2.0 * day.turnover * cost.as_f64() / 1e4;
            day.levels = day.levels.map(|level| Some(level? * left));
        }
        Self { days }
    }

    pub(crate) fn years(&self) -> f64 {
        (self.span().1 - self.span().0).num_days() as f64 / DAYS_A_YEAR
    }

    pub(crate) fn performance(&self, variant: Variant) -> Option<Performance> {
        let levels = self.levels(variant)?;
        let growth = levels[levels.len() - 1] / levels[0];
        let falls = levels.iter().scan(0.0, |peak: &mut f64, &level| {
            *peak = peak.max(level);
            Some(level / *peak - 1.0)
        });
        Some(Performance {
            variant,
            total_return: growth - 1.0,
            annual_return: (self.years() >= 1.0).then(|| growth.powf(self.years().recip()) - 1.0),
            volatility: annual_deviation(daily_returns(&levels)),
            drawdown: falls.fold(0.0, f64::min),
        })
    }

    /// One-way turnover: a year's, or the whole span's if that is shorter.
    pub(crate) fn turnover(&self) -> f64 {
        self.yearly(|day| day.turnover)
    }

    /// The dividends received: a year's, or the whole span's if that is shorter.
    pub(crate) fn dividend_yield(&self) -> f64 {
        self.yearly(|day| day.income)
    }

    /// Of the total return, against a record of the same days.
    pub(crate) fn tracking_error(&self, other: &Self) -> Option<f64> {
        let own = self.levels(Variant::Total)?;
        let other = other.levels(Variant::Total)?;
        annual_deviation(daily_returns(&own).zip(daily_returns(&other)).map(|(a, b)| a - b))
    }

    pub(crate) fn levels(&self, variant: Variant) -> Option<Vec<f64>> {
        self.days.iter().map(|day| day.levels[variant as usize]).collect()
    }

    fn yearly(&self, daily: fn(&DayFigures) -> f64) -> f64 {
        self.days[1..].iter().map(daily).sum::<f64>() / self.years().max(1.0)
    }
}

pub(crate) fn check_cost(cost: Decimal) -> Result<()> {
    if !COSTS.contains(&cost) {
        fail!(
            Usage,
            "the cost of trading must be from 0 to 1000 basis points.",
            "売買コストは 0〜1000bp で指定してください。"
        );
    }
    Ok(())
}

/// `Decimal::as_f64` to within the last bits, and far quicker.
pub(crate) fn float(number: Decimal) -> f64 {
    let digits = number.mantissa();
    let high = (digits >> 48) as i64;
    let low = (digits & ((1 << 48) - 1)) as i64;
    (high as f64 * (1u64 << 48) as f64 + low as f64) / 10f64.powi(number.scale() as i32)
}

pub(crate) fn daily_returns(levels: &[f64]) -> impl Iterator<Item = f64> {
    levels.iter().tuple_windows().map(|(before, after)| after / before - 1.0)
}

/// The sample standard deviation of daily figures, scaled to a year.
pub(crate) fn annual_deviation(daily: impl Iterator<Item = f64>) -> Option<f64> {
    Some(daily.std_dev() * Calendar::BUSINESS_DAYS_A_YEAR.sqrt())
        .filter(|deviation| deviation.is_finite())
}

/// Half the sum of the changes in weight that one day's adjustments make a fund trade for.
fn turnover_of(day: &[Adjustment], before: f64) -> f64 {
    // A split, or a parent's fall in a spin-off, changes what a fund holds without any trade.
    let is_trade = |adjustment: &&Adjustment| match adjustment.cause {
        Cause::Event(EventKind::Split | EventKind::SpinOff) => false,
        _ => adjustment.shares_before != adjustment.shares_after,
    };
    let mut traded = BTreeMap::new();
    for adjustment in day.iter().filter(is_trade) {
        let held =
            float(adjustment.shares_before.unwrap_or_default().count()) * float(adjustment.price);
        traded.entry(adjustment.stock).or_insert((held, held)).1 += float(adjustment.amount);
    }
    let after = before + traded.values().map(|(old, new)| new - old).sum::<f64>();
    let untouched = before - traded.values().map(|(old, _)| old).sum::<f64>();
    let moves = traded.into_values().chain([(untouched, untouched)]);
    moves.map(|(old, new)| (new / after - old / before).abs()).sum::<f64>() / 2.0
}

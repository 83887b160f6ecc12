//! How far a run's levels are from the published ones.

use chrono::NaiveDate;
use index_core::{Market, Run, Variant};
use itertools::Itertools;

use crate::attribution::unrounded;
use crate::performance::annual_deviation;

const BASIS_POINTS: f64 = 10_000.0;

/// One variant's gap, in basis points, on each day that has a published level.
pub(crate) struct Gap {
    pub(crate) variant: Variant,
    pub(crate) days: Vec<(NaiveDate, f64)>,
    /// Whether the run did not start at a published level, and so was scaled to the first one.
    pub(crate) is_rebased: bool,
}

impl Gap {
    /// `None` unless two days or more can be compared.
    pub(crate) fn of(market: &Market, run: &Run, variant: Variant) -> Option<Self> {
        let rows = market
            .facts()
            .published_levels
            .iter()
            .filter(|row| row.index == run.profile.id && row.variant == variant);
        let pairs =
            rows.filter_map(|row| Some((run.close(row.date)?, row.level.as_f64()))).collect_vec();
        let is_rebased = pairs.first()?.0.date != run.from();
        // Rounded on another scale than the provider's, a level would only add noise.
        let ours = |close| {
            if is_rebased {
                unrounded(run, close, variant)
            } else {
                Some(close.level(variant)?.points().as_f64())
            }
        };
        let ratios = pairs
            .iter()
            .map(|&(close, published)| Some((close.date, ours(close)? / published)))
            .collect::<Option<Vec<_>>>()?;
        let days = ratios
            .iter()
            .map(|&(date, ratio)| (date, (ratio / ratios[0].1 - 1.0) * BASIS_POINTS))
            .collect_vec();
        (days.len() > 1).then_some(Self { variant, days, is_rebased })
    }

    pub(crate) fn largest(&self) -> (NaiveDate, f64) {
        self.days
            .iter()
            .copied()
            .max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))
            .unwrap_or(self.days[0])
    }

    pub(crate) fn last(&self) -> f64 {
        self.days[self.days.len() - 1].1
    }

    /// Each step from one published day to the next: the two days, and the change in the gap.
    pub(crate) fn steps(&self) -> impl Iterator<Item = (NaiveDate, NaiveDate, f64)> {
        self.days
            .iter()
            .tuple_windows()
            .map(|(before, after)| (before.0, after.0, after.1 - before.1))
    }

    /// The annual standard deviation of the steps. One over several days counts as a day's.
    pub(crate) fn tracking_error(&self, market: &Market) -> Option<f64> {
        let length = |from, to| (market.calendar().days(from, to).len() - 1) as f64;
        annual_deviation(self.steps().map(|(from, to, step)| step / length(from, to).sqrt()))
    }
}

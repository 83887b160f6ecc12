//! The gap in level, and the days on which it opened.

use index_core::{Market, NaiveDate, Run, Text, Variant};
use itertools::Itertools;
use serde::Serialize;

use super::causes::Evidence;
use crate::Caveats;
use crate::gap::Gap;
use crate::serialise::plain;

const WORST_DAYS: usize = 5;
/// A step of under this many basis points is within the levels' own rounding.
const NOISE: f64 = 0.05;

/// One variant's level less the published one, in basis points.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LevelGap {
    /// The return.
    #[serde(serialize_with = "plain")]
    pub variant: Variant,
    /// How many days were compared.
    pub days: usize,
    /// The first of them.
    #[serde(skip)]
    pub first_day: NaiveDate,
    /// Whether the run did not start at a published level, and so was scaled to that day's.
    pub rebased: bool,
    /// The largest gap, of either sign.
    pub largest_gap_bp: f64,
    /// Its day.
    pub largest_gap_date: NaiveDate,
    /// The gap on the last day.
    pub last_gap_bp: f64,
    /// The annual standard deviation of the gap's daily steps.
    pub tracking_error_bp: Option<f64>,
}

/// A day on which the gap moved.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct GapStep {
    /// The day.
    pub date: NaiveDate,
    /// The return.
    #[serde(serialize_with = "plain")]
    pub variant: Variant,
    /// The change in the gap since the last published day, in basis points.
    pub step_bp: f64,
    /// What the data show that could have caused it.
    pub likely_causes: Vec<Text>,
}

/// Each variant's gap, and the worst steps of the widest.
pub(super) fn compare(
    market: &Market,
    run: &Run,
    caveats: &Caveats,
) -> (Vec<LevelGap>, Option<Vec<GapStep>>) {
    let gaps =
        Variant::ALL.into_iter().filter_map(|variant| Gap::of(market, run, variant)).collect_vec();
    let mut levels = Vec::new();
    for gap in &gaps {
        let (largest_gap_date, largest_gap_bp) = gap.largest();
        levels.push(LevelGap {
            variant: gap.variant,
            days: gap.days.len(),
            first_day: gap.days[0].0,
            rebased: gap.is_rebased,
            largest_gap_bp,
            largest_gap_date,
            last_gap_bp: gap.last(),
            tracking_error_bp: gap.tracking_error(market),
        });
    }
    let widest = gaps.iter().max_by(|a, b| a.largest().1.abs().total_cmp(&b.largest().1.abs()));
    let steps = widest
        .map(|gap| worst_steps(gap, &Evidence { market, run, caveats, variant: gap.variant }));
    (levels, steps)
}

fn worst_steps(gap: &Gap, evidence: &Evidence) -> Vec<GapStep> {
    let steps = gap.steps().filter(|(.., step)| step.abs() >= NOISE);
    let mut worst = Vec::new();
    for (before, date, step_bp) in
        steps.sorted_by(|a, b| b.2.abs().total_cmp(&a.2.abs())).take(WORST_DAYS)
    {
        let likely_causes = evidence.causes(before, date, step_bp);
        worst.push(GapStep { date, variant: gap.variant, step_bp, likely_causes });
    }
    worst
}

//! How close a calculation is to the published levels and weights.

mod causes;
mod levels;
mod weights;

use index_core::{NaiveDate, Span};
pub use levels::{GapStep, LevelGap};
use serde::Serialize;
pub use weights::{WeightComparison, WeightGap};

use crate::caveats::WarningFields;
use crate::error::fail;
use crate::{Basis, Dataset, Index, Result};

/// The result of [`Dataset::compare`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// What it rests on.
    #[serde(flatten)]
    pub basis: Basis,
    /// The run's first day.
    #[serde(skip)]
    pub from: NaiveDate,
    /// Its last day.
    #[serde(skip)]
    pub to: NaiveDate,
    /// The gap in each variant that has two published levels or more.
    pub levels: Vec<LevelGap>,
    /// The largest steps of the widest of those gaps, if there is one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gap_opened: Option<Vec<GapStep>>,
    /// Our members and weights against the last published ones, if the run has such a day.
    pub weights: Option<WeightComparison>,
    /// The gap that was allowed, in basis points.
    pub tolerance_bp: f64,
    /// Whether no level was ever further away than that.
    pub within_tolerance: bool,
    warnings: Vec<WarningFields>,
}

impl Dataset {
    /// Sets a run against `published_levels` and `published_weights`.
    ///
    /// ```
    /// use jpindex::index_core::Span;
    /// use jpindex::{Dataset, Index, market_data};
    ///
    /// let data = Dataset::new(market_data::from_text(&[
    ///     ("prices", "date,code,close\n2025-06-02,1301,100\n2025-06-03,1301,101"),
    ///     ("shares", "date,code,listed_shares,free_float\n2025-06-02,1301,1000,1"),
    ///     ("memberships", "index,code,from\ntopix,1301,2020-01-06"),
    ///     ("published_levels", "date,index,variant,level\n2025-06-02,topix,price,2000\n2025-06-03,topix,price,2000"),
    /// ])?);
    /// let comparison = data.compare(&Index::named("topix")?, Span::default(), 10.0)?;
    ///
    /// // Our level rose by 1%, and the published one did not.
    /// assert_eq!(comparison.levels[0].last_gap_bp.round(), 100.0);
    /// assert!(!comparison.within_tolerance);
    /// # Ok::<(), jpindex::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the index cannot run, or nothing is published for its days.
    pub fn compare(&self, index: &Index, span: Span, tolerance_bp: f64) -> Result<Comparison> {
        if !(0.0..).contains(&tolerance_bp) {
            fail!(
                Usage,
                "--tolerance must be 0 or more.",
                "--tolerance は0以上で指定してください。"
            );
        }
        let (run, caveats) = self.run(index, span)?;
        let basis = Basis::new(self, index, self.vetted(&caveats)?);
        let (levels, gap_opened) = levels::compare(&self.market, &run, &basis.caveats);
        let weights = weights::compare(&self.market, &run);
        if levels.is_empty() && weights.is_none() {
            fail!(
                CannotRun,
                "there is nothing to compare {id} with, from {from} to {to}.\n  Import the provider's levels for \
                 two days or more, or its weights, as `published_levels` or `published_weights`.",
                "{from}〜{to} には、{id} と比較できる公表値がありません。\n  2日分以上の指数値を `published_levels` に、またはウエイトを `published_weights` に取り込んでください。",
                id = index.id(),
                from = run.from(),
                to = run.to()
            );
        }
        Ok(Comparison {
            warnings: basis.caveats.warnings(),
            basis,
            from: run.from(),
            to: run.to(),
            within_tolerance: levels.iter().all(|gap| gap.largest_gap_bp.abs() <= tolerance_bp),
            levels,
            gap_opened,
            weights,
            tolerance_bp,
        })
    }
}

impl Comparison {
    /// The variant that strayed furthest.
    pub fn widest(&self) -> Option<&LevelGap> {
        self.levels.iter().max_by(|a, b| a.largest_gap_bp.abs().total_cmp(&b.largest_gap_bp.abs()))
    }
}

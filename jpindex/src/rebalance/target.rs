//! The weights that an account should track.

use std::collections::BTreeMap;

use index_core::{Decimal, NaiveDate, Span, Stock};

use crate::review::trades::drifted;
use crate::{Caveats, Dataset, Index, Result};

pub(super) struct Target {
    /// The business day whose prices the weights are at.
    pub(super) as_of: NaiveDate,
    /// The day that the weights take effect, if they are a coming review's.
    pub(super) effective_date: Option<NaiveDate>,
    pub(super) weights: BTreeMap<Stock, Decimal>,
    pub(super) caveats: Caveats,
}

impl Target {
    /// The index at a day's close. It is carried from the provider's latest weights, if there are any.
    pub(super) fn at_close(
        data: &Dataset,
        index: &Index,
        as_of: Option<NaiveDate>,
    ) -> Result<Self> {
        let span = Span::default().to(as_of);
        let published = data.market.facts().published_weights.iter();
        let days = published.filter(|row| row.index == index.id()).map(|row| row.date);
        let latest = days.filter(|&day| as_of.is_none_or(|as_of| day <= as_of)).max();
        let carried = latest.and_then(|day| data.run(index, span.from(day)).ok());
        let (run, caveats) = match carried {
            Some(carried) => carried,
            None => data.run(index, span)?,
        };
        let weights = run.holdings.iter().map(|held| (held.stock, held.weight)).collect();
        Ok(Self { as_of: run.to(), effective_date: None, weights, caveats })
    }

    /// The index once its coming review has taken effect, if no price moves.
    pub(super) fn after_review(
        data: &Dataset,
        index: &Index,
        as_of: Option<NaiveDate>,
    ) -> Result<Self> {
        let (outlook, caveats) = data.outlook(index, as_of, false)?;
        let effective = outlook.review.dates.effective;
        let picks = outlook.review.verdicts.iter().filter_map(|it| Some((it.stock, it.weight?)));
        let mut weights = drifted(&outlook.view(), &data.market.view(outlook.as_of), picks);
        // Running the rules on also takes in what is phased, and what changes before the review.
        if !outlook.old_weights.is_empty() {
            let known = data.market.as_known_on(outlook.as_of)?;
            let days = outlook.rebalances(&known).map_err(|error| data.failure(index, error))?;
            if let Some(day) = days.iter().find(|day| day.date == effective) {
                weights = day.changes.iter().map(|change| (change.stock, change.after)).collect();
            }
        }
        Ok(Self { as_of: outlook.as_of, effective_date: Some(effective), weights, caveats })
    }
}

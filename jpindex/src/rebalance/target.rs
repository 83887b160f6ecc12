//! The weights that an account should track.

use std::collections::BTreeMap;

use chrono::Months;
use index_core::{Decimal, NaiveDate, Span, Start, Stock};

use crate::caveats::sources;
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
        let last = as_of.unwrap_or_else(|| sources::last_priced(&data.market));
        let start = if let Start::List(_) = index.profile.start {
            // The weights are the same from any start, and earlier years' caveats are of no use.
            last.checked_sub_months(Months::new(12))
        } else {
            let published = data.market.facts().published_weights.iter();
            let days = published.filter(|row| row.index == index.id()).map(|row| row.date);
            days.filter(|&day| day <= last).max()
        };
        let carried = start.and_then(|day| data.run(index, span.from(day)).ok());
        let (run, caveats) = match carried {
            Some(carried) => carried,
            None => data.run(index, span)?,
        };
        let caveats =
            caveats.filtered(|caveat| !sources::is_about_the_level(caveat.warning.concern));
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

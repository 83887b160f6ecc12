//! The yearly review: the cap (II.1), and in one year the re-test (II.3(1)②).

use std::collections::BTreeSet;

use index_core::{
    Basket, Cause, Decimal, Error, Holding, Opening, ReviewDates, Selection, View, cap_basket,
};

use crate::transition::{self, Path};
use crate::{Grounds, LIST, Reason, Topix};

impl Topix {
    /// II.1 and II.3(4): caps the members' weights, with their transition factors and without
    /// their old cap factors (reading 16).
    pub(crate) fn set_cap_factors(
        &self,
        view: &View,
        dates: &ReviewDates,
        members: &Basket,
    ) -> Selection {
        let mut selection = Selection::default();
        let uncapped = |(&stock, held): (_, &Holding)| {
            (stock, Holding::new(Decimal::ONE).in_transition(held.transition))
        };
        let mut capped: Basket = members.iter().map(uncapped).collect();
        if !self.is_listed_cap()
            && !capped.is_empty()
            && let Err(warning) = cap_basket(view, self.weighting, &mut capped, self.rules.cap)
        {
            selection.warn(warning);
        }

        let retests = dates.base == transition::retest_day(&self.rules, view.calendar());
        let grounds = |stock, reason, holding: Option<Holding>, retest| Grounds {
            reason,
            float_cap: view.float_cap(stock),
            transition_factor: holding
                .map(|holding| holding.transition)
                .filter(|_| !self.is_listed_cap()),
            cap_factor: holding.map(|holding| holding.factor).filter(|_| !self.is_listed_cap()),
            retest,
            thresholds: (self.rules.min_tradable_cap, self.rules.retest_turnover),
        };
        for (stock, holding) in capped {
            let retested = retests && self.transition.contains(stock);
            let retest = retested.then(|| transition::retest(&self.rules, view, stock));
            let reason = match retest {
                Some(retest) => Reason::Retested(retest.path),
                None if holding.factor < Decimal::ONE => Reason::Capped(self.rules.cap),
                None => Reason::Member,
            };
            selection.record(
                stock,
                None,
                Some(holding),
                grounds(stock, reason, Some(holding), retest),
            );
        }
        let mut removed = BTreeSet::from_iter(view.members(LIST));
        removed.retain(|stock| !members.contains_key(stock));
        let cleared = retests.then(|| self.cleared_of_alerts(view)).into_iter().flatten();
        for (stock, retest) in cleared.filter(|(stock, _)| !members.contains_key(stock)) {
            removed.remove(&stock);
            let returns = retest.path == Path::Recovering;
            let holding = returns.then(|| self.holding(view, stock, Decimal::ONE));
            let reason = if returns { Reason::Readmitted } else { Reason::NotReadmitted };
            selection.record(stock, None, holding, grounds(stock, reason, holding, Some(retest)));
        }
        for stock in removed {
            selection.record(stock, None, None, grounds(stock, Reason::Removed, None, None));
        }
        selection
    }
}

/// II.1: each member gets the review's cap factor. One that joined since gets 1.
pub(crate) fn apply_cap_factors(day: &mut Opening, capped: &Basket) -> Result<(), Error> {
    for (stock, mut holding) in day.members().clone() {
        holding.factor = capped.get(&stock).map_or(Decimal::ONE, |capped| capped.factor);
        day.hold(stock, holding, Cause::Review)?;
    }
    Ok(())
}

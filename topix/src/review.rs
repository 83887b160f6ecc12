//! The yearly review: the cap (II.1), and in one year the re-test (II.3(1)②).

use std::collections::BTreeSet;

use index_core::{
    Basket, Calendar, Cause, Decimal, Error, Holding, Month, Opening, ReviewDates, Selection,
    Stock, View, cap_basket,
};

use crate::periodic::Doubts;
use crate::transition::{self, TransitionPath};
use crate::{Grounds, LIST, Reason, Rules, Topix};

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
        let mut capped = Basket::new();
        for (&stock, held) in members {
            capped.insert(stock, Holding::new(Decimal::ONE).in_transition(held.transition));
        }
        self.cap(view, &mut capped, &mut selection);

        let retests = dates.base == transition::retest_day(&self.rules, view.calendar());
        let grounds = |stock, reason, holding, retest| Grounds {
            retest,
            ..self.grounds(view, stock, reason, holding)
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
        if retests {
            for (stock, retest) in self.cleared_of_alerts(view) {
                if members.contains_key(&stock) {
                    continue;
                }
                removed.remove(&stock);
                let returns = retest.path == TransitionPath::Recovering;
                let holding = returns.then(|| self.holding(view, stock, Decimal::ONE));
                let reason = if returns { Reason::Readmitted } else { Reason::NotReadmitted };
                selection.record(
                    stock,
                    None,
                    holding,
                    grounds(stock, reason, holding, Some(retest)),
                );
            }
        }
        for stock in removed {
            selection.record(stock, None, None, grounds(stock, Reason::Removed, None, None));
        }
        selection
    }

    /// II.1: sets the cap factors of a basket whose factors are all 1.
    pub(crate) fn cap(&self, view: &View, basket: &mut Basket, selection: &mut Selection) {
        if !self.is_listed_cap()
            && !basket.is_empty()
            && let Err(warning) = cap_basket(view, self.weighting, basket, self.rules.cap)
        {
            selection.warn(warning);
        }
    }

    /// The grounds of a stock that took no test.
    pub(crate) fn grounds(
        &self,
        view: &View,
        stock: Stock,
        reason: Reason,
        holding: Option<Holding>,
    ) -> Grounds {
        let holding = holding.filter(|_| !self.is_listed_cap());
        Grounds {
            reason,
            float_cap: view.float_cap(stock),
            transition_factor: holding.map(|holding| holding.transition),
            cap_factor: holding.map(|holding| holding.factor),
            retest: None,
            screening: None,
            fade: None,
            doubts: Doubts::default(),
            min_tradable_cap: self.rules.min_tradable_cap,
            retest_turnover: self.rules.retest_turnover,
        }
    }
}

/// I and II.1: the dates of a year's review.
pub(crate) fn dates(rules: &Rules, calendar: &Calendar, year: i32) -> ReviewDates {
    let end_of = |month| calendar.month_end(Month::new(year, month));
    ReviewDates::new(end_of(rules.base_month), end_of(rules.base_month + rules.months_to_effect))
}

/// II.1: each member gets the review's cap factor. One that joined since gets 1.
pub(crate) fn apply_cap_factors(day: &mut Opening, capped: &Basket) -> Result<(), Error> {
    for (stock, mut holding) in day.members().clone() {
        holding.factor = capped.get(&stock).map_or(Decimal::ONE, |capped| capped.factor);
        day.hold(stock, holding, Cause::Review)?;
    }
    Ok(())
}

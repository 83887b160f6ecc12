//! II.3(1): stocks with a small tradable-share market cap fade out in steps.

use std::collections::BTreeMap;

use index_core::{
    Basket, Calendar, Cause, Concern, Decimal, Error, Month, NaiveDate, NoticeKind, Opening, Stock,
    View, settle,
};

use crate::{LIST, Rules, turnover};

pub(crate) const STEP: Cause = Cause::Rule("transition");

pub(crate) static NO_TURNOVER: Concern = Concern::new(
    "retest-without-traded-values",
    [
        "stocks have no traded values in some month of the re-test's year, and failed its turnover test",
        "再評価の対象期間に売買代金のない月があり、回転率の基準を満たさなかった銘柄があります",
    ],
    [
        "Add `traded_value` to `prices` for the year to the re-test.",
        "再評価までの1年分の `traded_value` を `prices` に追加してください。",
    ],
);

/// Where a stock's transition factor is heading.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TransitionPath {
    /// Down to 0, when it leaves.
    Fading,
    /// Nowhere: it stays as it was at the re-test.
    Frozen,
    /// Back up to 1.
    Recovering,
}

/// A stock's figures at the re-test, and the path that they put it on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Retest {
    /// Its tradable-share market cap, if it reported one.
    pub tradable_cap: Option<Decimal>,
    /// Its annual turnover.
    pub turnover: Decimal,
    /// The outcome.
    pub path: TransitionPath,
}

/// The stocks in transition.
#[derive(Clone, Debug, Default)]
pub(crate) struct Transition {
    paths: BTreeMap<Stock, TransitionPath>,
    chosen: bool,
    retested: bool,
    steps_taken: u32,
    /// The stocks that were frozen for want of traded values, until the run has warned of them.
    untraded: Vec<Stock>,
}

/// II.3(1)①: under the line at both of the first two tests.
fn fades(rules: &Rules, view: &View, stock: Stock) -> bool {
    view.tradable_caps(stock)
        .is_some_and(|caps| caps.first.max(caps.second) < rules.min_tradable_cap)
}

/// II.3(1)②: the re-test, on the data of its base date.
pub(crate) fn retest(rules: &Rules, view: &View, stock: Stock) -> Retest {
    let tradable_cap = view.tradable_caps(stock).and_then(|caps| caps.third);
    let turnover = settle(turnover::annual(rules, view, stock, Month::of(rules.retest_base)));
    let path = if tradable_cap.is_none_or(|cap| cap < rules.min_tradable_cap) {
        TransitionPath::Fading
    } else if turnover < rules.retest_turnover {
        TransitionPath::Frozen
    } else {
        TransitionPath::Recovering
    };
    Retest { tradable_cap, turnover, path }
}

/// Whether the stock failed on turnover alone, and a month without data may be why.
pub(crate) fn failed_on_a_gap(rules: &Rules, view: &View, stock: Stock, retest: Retest) -> bool {
    let is_blank =
        |month: Month| !turnover::has_traded(&view.on(month.last_day()), stock, month.first_day());
    retest.path == TransitionPath::Frozen
        && turnover::months(rules, Month::of(rules.retest_base)).any(is_blank)
}

pub(crate) fn retest_day(rules: &Rules, calendar: &Calendar) -> NaiveDate {
    calendar.month_end(Month::of(rules.retest_base))
}

/// The day of a step, counting from 0.
fn step_day(rules: &Rules, calendar: &Calendar, step: u32) -> NaiveDate {
    calendar.month_end(Month::of(rules.fade_start).plus((step * rules.fade_step_months) as i32))
}

fn steps_by(rules: &Rules, calendar: &Calendar, date: NaiveDate) -> u32 {
    (0..rules.fade_steps).take_while(|&step| step_day(rules, calendar, step) <= date).count() as u32
}

/// The day of the first step after the re-test.
pub(crate) fn first_step_after_retest(rules: &Rules, calendar: &Calendar) -> NaiveDate {
    step_day(rules, calendar, steps_by(rules, calendar, retest_day(rules, calendar)))
}

/// Whether a stock on the list has been off it since the last step (reading 18).
fn rejoined(rules: &Rules, view: &View, stock: Stock) -> bool {
    let last_step = step_day(rules, view.calendar(), rules.fade_steps - 1);
    let days = view.calendar().days(last_step, view.date());
    days.iter().any(|&day| !view.on(day).is_member(LIST, stock))
}

impl Transition {
    pub(crate) fn contains(&self, stock: Stock) -> bool {
        self.paths.contains_key(&stock)
    }

    /// Ends the stock's transition, once a periodic review has decided about it (reading 19).
    pub(crate) fn release(&mut self, stock: Stock) {
        self.paths.remove(&stock);
    }

    /// II.3(1)②: the stock's transition factor after the steps so far.
    pub(crate) fn factor(&self, rules: &Rules, calendar: &Calendar, stock: Stock) -> Decimal {
        let Some(path) = self.paths.get(&stock) else { return Decimal::ONE };
        let taken = self.steps_taken;
        let at_retest = steps_by(rules, calendar, retest_day(rules, calendar)).min(taken);
        let since_retest = taken - at_retest;
        let steps_down = match path {
            TransitionPath::Fading => taken,
            TransitionPath::Frozen if taken == rules.fade_steps && !rules.frozen_stay => taken,
            TransitionPath::Frozen => at_retest,
            TransitionPath::Recovering => at_retest.saturating_sub(since_retest),
        };
        Decimal::from(rules.fade_steps - steps_down) / Decimal::from(rules.fade_steps)
    }

    /// Takes any step that is due today, in both indices (II.3(1)② and ③).
    pub(crate) fn advance(&mut self, rules: &Rules, day: &mut Opening) -> Result<(), Error> {
        let view = day.view();
        if day.date() < rules.reform_date {
            return Ok(());
        }
        self.choose(rules, &view, day.members().keys().copied());
        for notice in day.notices() {
            if let NoticeKind::Replaced { .. } | NoticeKind::Delisted(_) = notice.kind {
                // A code that lists again is a new company, with no factor to inherit (reading 8).
                self.paths.remove(&notice.stock);
            }
        }
        self.retest_if_due(rules, &view);
        for stock in self.untraded.drain(..) {
            day.warn(NO_TURNOVER.on(retest_day(rules, view.calendar())).about(stock.code()));
        }
        for (stock, factor) in self.step_if_due(rules, &view) {
            match day.members().get(&stock) {
                Some(_) if factor.is_zero() => day.remove(stock, STEP),
                Some(holding) => day.hold(stock, holding.in_transition(factor), STEP)?,
                None => {}
            }
        }
        Ok(())
    }

    /// Gives the first members their factors, when the prices start during the transition.
    pub(crate) fn catch_up(&mut self, rules: &Rules, view: &View, members: &mut Basket) {
        if view.date() < rules.reform_date {
            return;
        }
        let eve = view.calendar().before(rules.reform_date, 1);
        let mut cohort = view.on(eve).members(LIST);
        if cohort.is_empty() && steps_by(rules, view.calendar(), view.date()) < rules.fade_steps {
            cohort.extend(members.keys());
        }
        cohort.retain(|&stock| !view.delisted_since(stock, eve));
        self.choose(rules, view, cohort);
        self.retest_if_due(rules, view);
        for (stock, factor) in self.step_if_due(rules, view) {
            match members.get_mut(&stock) {
                Some(holding) if !factor.is_zero() => holding.transition = factor,
                Some(_) if !rejoined(rules, view, stock) => {
                    members.remove(&stock);
                }
                _ => {}
            }
        }
    }

    /// II.3(1)①, once, among the members on the eve of the reform.
    fn choose(&mut self, rules: &Rules, view: &View, members: impl IntoIterator<Item = Stock>) {
        if !self.chosen {
            self.chosen = true;
            let fading = members.into_iter().filter(|&stock| fades(rules, view, stock));
            self.paths = fading.map(|stock| (stock, TransitionPath::Fading)).collect();
        }
    }

    /// II.3(1)②, once, after the re-test's base date.
    fn retest_if_due(&mut self, rules: &Rules, view: &View) {
        let base = retest_day(rules, view.calendar());
        if view.date() > base && !self.retested {
            self.retested = true;
            for (&stock, path) in &mut self.paths {
                let result = retest(rules, &view.on(base), stock);
                *path = result.path;
                if failed_on_a_gap(rules, &view.on(base), stock, result) {
                    self.untraded.push(stock);
                }
            }
        }
    }

    /// Returns each stock's new factor if a step is due. A stock that reaches 0 leaves the
    /// transition, so its factor is 1 should it join again (reading 18).
    fn step_if_due(&mut self, rules: &Rules, view: &View) -> Vec<(Stock, Decimal)> {
        let calendar = view.calendar();
        if self.steps_taken == rules.fade_steps
            || view.date() < step_day(rules, calendar, self.steps_taken)
        {
            return Vec::new();
        }
        self.steps_taken = steps_by(rules, calendar, view.date());
        let factors: Vec<_> =
            self.paths.keys().map(|&s| (s, self.factor(rules, calendar, s))).collect();
        for (stock, _) in factors.iter().filter(|(_, factor)| factor.is_zero()) {
            self.paths.remove(stock);
        }
        factors
    }
}

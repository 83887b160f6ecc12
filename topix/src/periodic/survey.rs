//! Each candidate's turnover and mean cap.
//!
//! The odds run one review thousands of times on other prices for the view's own day. So all that
//! those prices leave alone is measured once, and the day's cap is added at each run.

use index_core::{Basket, Decimal, Month, NaiveDate, Stock, View, settle};
use itertools::Itertools;

use crate::Rules;
use crate::turnover::{self, has_traded};

#[derive(Debug)]
pub(super) struct Survey {
    /// The members and every priced stock, in order of code.
    pub(super) records: Vec<Record>,
    /// The first month of the year in which most members have no traded value, if there is one.
    pub(super) blank_month: Option<Month>,
}

/// One stock's year, as far as the view goes.
#[derive(Debug, Default)]
pub(super) struct History {
    /// The turnovers of the months before the view's, summed.
    past_turnover: Decimal,
    /// The numerator of the turnover of the view's month.
    latest_value: Decimal,
    /// The year's business days over those that were counted: 1, unless the stock is newly listed or
    /// the review is a preview.
    annualiser: Decimal,
    /// Its caps on the base month's days before the view's, summed.
    past_caps: Decimal,
    past_days: usize,
    /// The base month's days from the view's on. Each counts at the latest price.
    days_ahead: usize,
}

#[derive(Debug)]
pub(super) struct Record {
    pub(super) stock: Stock,
    /// `None` if it has no traded value in the whole year.
    pub(super) history: Option<History>,
}

impl Survey {
    pub(super) fn new(rules: &Rules, view: &View, base: NaiveDate, members: &Basket) -> Self {
        let priced =
            view.priced_since(view.calendar().before(view.date(), rules.candidate_days - 1));
        let stocks = priced.into_iter().merge(members.keys().copied()).dedup();
        let records =
            stocks.map(|stock| Record { stock, history: History::new(rules, view, base, stock) });
        let is_blank = |month: &Month| {
            let end = view.on(month.last_day());
            let traded =
                members.keys().filter(|&&stock| has_traded(&end, stock, month.first_day()));
            2 * traded.count() <= members.len()
        };
        Self { records: records.collect(), blank_month: begun(rules, view, base).find(is_blank) }
    }
}

impl History {
    fn new(rules: &Rules, view: &View, base: NaiveDate, stock: Stock) -> Option<Self> {
        let calendar = view.calendar();
        let listed = view.first_priced(stock)?;
        let first = turnover::first_day(rules, Month::of(base));
        if !has_traded(view, stock, first.max(listed)) {
            return None;
        }
        let mut history = Self::default();
        let mut counted = 0;
        for month in begun(rules, view, base).filter(|month| month.last_day() >= listed) {
            let end = view.on(month.last_day());
            let value = turnover::typical_value(&end, stock, month.first_day().max(listed));
            let Some(((value, days), cap)) = value.zip(end.float_cap(stock)) else { continue };
            counted += days;
            if month == Month::of(view.date()) {
                history.latest_value = value;
            } else {
                let turnover = value.checked_div(cap).unwrap_or_default();
                history.past_turnover = history.past_turnover.saturating_add(turnover);
            }
        }
        history.annualiser =
            Decimal::from(calendar.days(first, base).len()) / Decimal::from(counted.max(1));

        for &day in calendar.days(Month::of(base).first_day().max(listed), base) {
            if day >= view.date() {
                history.days_ahead += 1;
            } else if let Some(cap) = view.on(day).float_cap(stock) {
                history.past_caps = history.past_caps.saturating_add(cap);
                history.past_days += 1;
            }
        }
        Some(history)
    }

    /// The annual turnover, given the float-adjusted cap on the view's day.
    pub(super) fn turnover(&self, cap: Decimal) -> Decimal {
        let latest = self.latest_value.checked_div(cap).unwrap_or_default();
        settle(self.past_turnover.saturating_add(latest).saturating_mul(self.annualiser))
    }

    /// The base month's mean float-adjusted cap, given the cap on the view's day.
    pub(super) fn mean_cap(&self, cap: Decimal) -> Decimal {
        let sum = self.past_caps.saturating_add(cap.saturating_mul(self.days_ahead.into()));
        settle(sum / Decimal::from((self.past_days + self.days_ahead).max(1)))
    }
}

/// The months of the year to `base` that have begun by the view's date.
fn begun(rules: &Rules, view: &View, base: NaiveDate) -> impl Iterator<Item = Month> + use<> {
    let latest = Month::of(view.date());
    turnover::months(rules, Month::of(base)).filter(move |&month| month <= latest)
}

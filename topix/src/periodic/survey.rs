//! Each candidate's turnover and mean cap.
//!
//! The odds run one review thousands of times on other prices and floats. So all that
//! those leave alone is measured once, and the day's cap is added at each run.

use index_core::facts::FloatSource;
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
    /// The year over the part of it that was counted: 1, unless the stock is newly listed or the
    /// review is a preview.
    annualiser: Decimal,
    /// Its caps on the base month's days before the view's, summed.
    past_caps: Decimal,
    past_days: usize,
    /// The base month's days from the view's on. Each counts at the latest price.
    days_ahead: usize,
    /// Its float shares, if they are an estimate that the odds may draw otherwise.
    estimated_float: Option<Decimal>,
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
        if view.float_source(stock) == Some(FloatSource::Estimate) {
            history.estimated_float = view.float_shares(stock);
        }
        // A preview in the month of the listing has no later month to go by.
        let next_month = Month::of(listed).plus(1);
        let by_months = rules.annualise_by_months
            && listed > calendar.roll_forward(first)
            && (next_month <= Month::of(view.date()) || view.date() == base);
        let since = if by_months { next_month.first_day() } else { listed };
        let mut counted_days = 0;
        let mut counted_months = Decimal::ZERO;
        for month in begun(rules, view, base).filter(|month| month.last_day() >= since) {
            let end = view.on(month.last_day());
            let value = turnover::typical_value(&end, stock, month.first_day().max(since));
            let Some(((value, days), cap)) = value.zip(cap_on(view, &end, stock)) else { continue };
            counted_days += days;
            let whole_month = calendar.days(month.first_day(), month.last_day()).len();
            counted_months += Decimal::from(days) / Decimal::from(whole_month.max(1));
            if month == Month::of(view.date()) {
                history.latest_value = value;
            } else {
                let turnover = value.checked_div(cap).unwrap_or_default();
                history.past_turnover = history.past_turnover.saturating_add(turnover);
            }
        }
        history.annualiser = if by_months {
            Decimal::from(rules.turnover_months).checked_div(counted_months).unwrap_or_default()
        } else {
            Decimal::from(calendar.days(first, base).len()) / Decimal::from(counted_days.max(1))
        };

        for &day in calendar.days(Month::of(base).first_day().max(listed), base) {
            if day >= view.date() {
                history.days_ahead += 1;
            } else if let Some(cap) = cap_on(view, &view.on(day), stock) {
                history.past_caps = history.past_caps.saturating_add(cap);
                history.past_days += 1;
            }
        }
        Some(history)
    }

    /// The view's float over the one that was measured, if the odds have drawn another.
    pub(super) fn float_change(&self, view: &View, stock: Stock) -> Option<Decimal> {
        let change = view.float_shares(stock)?.checked_div(self.estimated_float?)?;
        Some(change).filter(|change| *change != Decimal::ONE)
    }

    /// The annual turnover, given the float-adjusted cap on the view's day.
    pub(super) fn turnover(&self, cap: Decimal, float_change: Option<Decimal>) -> Decimal {
        let latest = self.latest_value.checked_div(cap).unwrap_or_default();
        let past = float_change.and_then(|change| self.past_turnover.checked_div(change));
        let past = past.unwrap_or(self.past_turnover);
        settle(past.saturating_add(latest).saturating_mul(self.annualiser))
    }

    /// The base month's mean float-adjusted cap, given the cap on the view's day.
    pub(super) fn mean_cap(&self, cap: Decimal, float_change: Option<Decimal>) -> Decimal {
        let past =
            float_change.map_or(self.past_caps, |change| self.past_caps.saturating_mul(change));
        let sum = past.saturating_add(cap.saturating_mul(self.days_ahead.into()));
        settle(sum / Decimal::from((self.past_days + self.days_ahead).max(1)))
    }
}

/// The float-adjusted cap on an earlier day. A user may have only the latest weight file, so before
/// a stand-in's first float, the float is today's.
fn cap_on(today: &View, then: &View, stock: Stock) -> Option<Decimal> {
    if let Some(cap) = then.float_cap(stock) {
        return Some(cap);
    }
    today.float_source(stock)?;
    let price = today.after_splits(stock, then.price(stock)?, then.date().succ_opt()?);
    price.checked_mul(today.float_shares(stock)?)
}

/// The months of the year to `base` that have begun by the view's date.
fn begun(rules: &Rules, view: &View, base: NaiveDate) -> impl Iterator<Item = Month> + use<> {
    let latest = Month::of(view.date());
    turnover::months(rules, Month::of(base)).filter(move |&month| month <= latest)
}

//! Dividends: the estimate on the ex-date, and the true-up later (readings 9 to 12 and 34).

use std::collections::BTreeMap;

use chrono::{Days, NaiveDate};
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use super::Payout;
use super::valuation::Valuation;
use crate::error::InRange;
use crate::facts::Dividend;
use crate::value::exact;
use crate::{Calculation, Code, Error, Profile, Shares, Stock, TrueUp, Variant, View, Withholding};

/// How long after its ex-date a published estimate waits for the actual amount.
const AWAITED_DAYS: u64 = 366;

/// A day's dividends before and after tax: in yen, or under a divisor in unrounded points.
#[derive(Clone, Copy, Default)]
pub(super) struct Income {
    estimates: Amount,
    true_ups: Amount,
}

#[derive(Clone, Copy, Default)]
struct Amount {
    gross: Decimal,
    net: Decimal,
}

impl Income {
    /// The estimates and the true-ups that a variant reinvests.
    pub(super) fn parts(&self, variant: Variant) -> [Decimal; 2] {
        match variant {
            Variant::Price => [Decimal::ZERO; 2],
            Variant::Total => [self.estimates.gross, self.true_ups.gross],
            Variant::Net => [self.estimates.net, self.true_ups.net],
        }
    }
}

/// A dividend as it entered the index on its ex-date.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Estimate {
    #[serde(with = "exact")]
    code: Code,
    /// As in the table, where it may be a closed day.
    ex_date: NaiveDate,
    #[serde(with = "exact")]
    shares: Shares,
    #[serde(with = "exact")]
    per_share: Decimal,
    #[serde(with = "exact")]
    divisor: Option<Decimal>,
}

impl Estimate {
    fn dividend<'a>(&self, view: &View<'a>) -> Option<(Stock, &'a Dividend)> {
        let stock = view.market().stock(self.code)?;
        let mut rows = view.market().dividends_of(stock).iter();
        Some((stock, rows.find(|row| row.ex_date == self.ex_date)?))
    }

    fn payout(
        &self,
        view: &View,
        stock: Stock,
        date: NaiveDate,
        per_share: Decimal,
    ) -> Result<Payout, Error> {
        let ex_date = view.calendar().roll_forward(self.ex_date);
        let shares = self.shares;
        let amount = shares.count().checked_mul(per_share).in_range()?;
        Ok(Payout { date, stock, ex_date, shares, per_share, amount })
    }
}

/// A true-up that waits for its day.
#[derive(Clone)]
struct Due {
    payout: Payout,
    /// What one yen of it adds to the income before and after tax, as fixed on the ex-date.
    scale: Scale,
}

#[derive(Clone, Copy)]
struct Scale {
    divisor: Option<Decimal>,
    after_tax: Decimal,
}

impl Scale {
    fn add(self, yen: Decimal, income: &mut Amount) -> Option<()> {
        let gross = self.divisor.map_or(Some(yen), |divisor| yen.checked_div(divisor))?;
        income.gross = income.gross.checked_add(gross)?;
        income.net = income.net.checked_add(gross * self.after_tax)?;
        Some(())
    }
}

#[derive(Clone)]
pub(super) struct Payouts {
    by_divisor: bool,
    true_up: TrueUp,
    withholding: Option<Withholding>,
    /// Each with the day from which it is settled.
    estimates: Vec<(Estimate, NaiveDate)>,
    due: BTreeMap<NaiveDate, Vec<Due>>,
}

impl Payouts {
    pub(super) fn new(profile: &Profile) -> Self {
        Self {
            by_divisor: matches!(profile.calculation, Calculation::Divisor(_)),
            true_up: profile.true_up,
            withholding: profile.withholding.clone(),
            estimates: Vec::new(),
            due: BTreeMap::new(),
        }
    }

    /// Call this with the price variant's new base, and what [`entitled`] gave.
    pub(super) fn pay(
        &mut self,
        view: &View,
        entitled: &[Option<Shares>],
        base: Decimal,
        log: &mut Vec<Payout>,
    ) -> Result<Income, Error> {
        let market = view.market();
        let date = view.date();
        let divisor = self.by_divisor.then_some(base);
        let scale = self.scale(date, divisor);
        let mut income = Income::default();
        // The rows lie far apart in memory. Read in a loop of their own, they arrive together.
        let mut estimates = Vec::with_capacity(entitled.len());
        for ((stock, dividend), &shares) in market.going_ex(date).zip(entitled) {
            let Some(shares) = shares else { continue };
            let ex_date = dividend.ex_date;
            let per_share = market.estimate(stock, dividend, ex_date);
            let estimate = Estimate { code: stock.code(), ex_date, shares, per_share, divisor };
            estimates.push((estimate, stock, dividend));
        }
        if self.estimates.len() + estimates.len() > self.estimates.capacity() {
            self.estimates.retain(|(_, settled)| date < *settled);
            // With room to spare, that is seldom done again.
            self.estimates.reserve(self.estimates.len() + estimates.len());
        }
        for (estimate, stock, dividend) in estimates {
            let per_share = estimate.per_share;
            if !per_share.is_zero() {
                let payout = estimate.payout(view, stock, date, per_share)?;
                scale.add(payout.amount, &mut income.estimates).in_range()?;
                log.push(payout);
            }
            self.schedule(view, estimate, (stock, dividend), date)?;
        }
        for Due { payout, scale } in self.due.remove(&date).unwrap_or_default() {
            scale.add(payout.amount, &mut income.true_ups).in_range()?;
            log.push(payout);
        }
        Ok(income)
    }

    /// The estimates that may still be trued up after the view's date.
    pub(super) fn unsettled(&self, view: &View) -> Vec<Estimate> {
        let open = self.estimates.iter().filter(|(_, settled)| view.date() < *settled);
        open.map(|(estimate, _)| estimate.clone()).collect()
    }

    /// Makes these the only estimates to true up, by the view's market. A true-up whose day has
    /// passed is made at the next open.
    pub(super) fn resume(&mut self, view: &View, estimates: Vec<Estimate>) -> Result<(), Error> {
        self.due.clear();
        self.estimates.clear();
        for estimate in estimates {
            if let Some(dividend) = estimate.dividend(view) {
                self.schedule(view, estimate, dividend, view.calendar().after(view.date(), 1))?;
            }
        }
        Ok(())
    }

    fn schedule(
        &mut self,
        view: &View,
        estimate: Estimate,
        (stock, dividend): (Stock, &Dividend),
        earliest: NaiveDate,
    ) -> Result<(), Error> {
        let true_up_day = dividend.actual.and(self.true_up.day(dividend, view.calendar()));
        if let Some(actual) = dividend.actual.filter(|&actual| actual != estimate.per_share)
            && let Some(day) = true_up_day
        {
            let gap = actual.checked_sub(estimate.per_share).in_range()?;
            let payout = estimate.payout(view, stock, day.max(earliest), gap)?;
            let scale = self.scale(payout.ex_date, estimate.divisor);
            self.due.entry(payout.date).or_default().push(Due { payout, scale });
        }
        let settled = true_up_day.unwrap_or_else(|| estimate.ex_date + Days::new(AWAITED_DAYS + 1));
        self.estimates.push((estimate, settled));
        Ok(())
    }

    fn scale(&self, ex_date: NaiveDate, divisor: Option<Decimal>) -> Scale {
        let tax = self.withholding.as_ref().map_or(Decimal::ZERO, |tax| tax.rate(ex_date));
        Scale { divisor, after_tax: Decimal::ONE - tax }
    }
}

/// The index shares of each stock that goes ex on the view's day. Call this before its adjustments.
pub(super) fn held_before(view: &View, valuation: &Valuation) -> Vec<Option<Shares>> {
    view.market().going_ex(view.date()).map(|(stock, _)| valuation.shares(stock)).collect()
}

/// The index shares that each of the day's dividends is paid on, if its stock is still held after
/// the adjustments.
pub(super) fn entitled(
    view: &View,
    calculation: Calculation,
    valuation: &Valuation,
    held_before: Vec<Option<Shares>>,
) -> Vec<Option<Shares>> {
    let shares = |(before, (stock, _))| {
        let today = valuation.shares(stock)?;
        match calculation {
            Calculation::BaseMarketValue => before,
            Calculation::Divisor(_) => {
                let mut splits = view.splits(stock, view.date());
                Shares::new(splits.try_fold(today.count(), |count, ratio| ratio.divide(count))?)
            }
        }
    };
    held_before.into_iter().zip(view.market().going_ex(view.date())).map(shares).collect()
}

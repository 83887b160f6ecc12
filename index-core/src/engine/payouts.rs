//! Dividends: the estimate on the ex-date, and the true-up later (readings 9 to 12 and 34).

use std::collections::BTreeMap;

use chrono::NaiveDate;
use rust_decimal::Decimal;

use super::Payout;
use super::book::Book;
use crate::error::InRange;
use crate::{Calculation, Error, Profile, Shares, Stock, TrueUp, View, Withholding};

/// A day's dividends before and after tax: in yen, or under a divisor in unrounded points.
#[derive(Default)]
pub(super) struct Income {
    pub(super) estimates: [Decimal; 2],
    pub(super) true_ups: [Decimal; 2],
}

/// A true-up that waits for its day.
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
    fn add(self, yen: Decimal, income: &mut [Decimal; 2]) -> Option<()> {
        let gross = self.divisor.map_or(Some(yen), |divisor| yen.checked_div(divisor))?;
        *income = [income[0].checked_add(gross)?, income[1].checked_add(gross * self.after_tax)?];
        Some(())
    }
}

pub(super) struct Payouts {
    by_divisor: bool,
    true_up: TrueUp,
    withholding: Option<Withholding>,
    /// For each of today's dividends, the index shares of the day before.
    entitled: Vec<Option<Shares>>,
    due: BTreeMap<NaiveDate, Vec<Due>>,
}

impl Payouts {
    pub(super) fn new(profile: &Profile) -> Self {
        Self {
            by_divisor: matches!(profile.calculation, Calculation::Divisor(_)),
            true_up: profile.true_up,
            withholding: profile.withholding.clone(),
            entitled: Vec::new(),
            due: BTreeMap::new(),
        }
    }

    /// Call this before the day's adjustments.
    pub(super) fn note_entitlements(&mut self, view: &View, book: &Book) {
        self.entitled.clear();
        self.entitled
            .extend(view.market().going_ex(view.date()).map(|(stock, _)| book.shares(stock)));
    }

    /// Call this after them, with the price variant's new base.
    pub(super) fn pay(
        &mut self,
        view: &View,
        book: &Book,
        base: Decimal,
        log: &mut Vec<Payout>,
    ) -> Result<Income, Error> {
        let (market, date) = (view.market(), view.date());
        let tax = self.withholding.as_ref().map_or(Decimal::ZERO, |tax| tax.rate(date));
        let scale =
            Scale { divisor: self.by_divisor.then_some(base), after_tax: Decimal::ONE - tax };
        let mut income = Income::default();
        for (at, (stock, dividend)) in market.going_ex(date).enumerate() {
            let Some(shares) = self.shares(view, book, stock, self.entitled[at]) else { continue };
            let payout = |day, per_share: Decimal| {
                let amount = shares.count().checked_mul(per_share).in_range()?;
                Ok::<_, Error>(Payout {
                    date: day,
                    stock,
                    ex_date: date,
                    shares,
                    per_share,
                    amount,
                })
            };
            let estimate = market.estimate(stock, dividend, dividend.ex_date);
            if !estimate.is_zero() {
                let payout = payout(date, estimate)?;
                scale.add(payout.amount, &mut income.estimates).in_range()?;
                log.push(payout);
            }
            if let Some(actual) = dividend.actual.filter(|&actual| actual != estimate)
                && let Some(day) = self.true_up.day(dividend, view.calendar())
            {
                let payout = payout(day.max(date), actual - estimate)?;
                self.due.entry(payout.date).or_default().push(Due { payout, scale });
            }
        }
        for Due { payout, scale } in self.due.remove(&date).unwrap_or_default() {
            scale.add(payout.amount, &mut income.true_ups).in_range()?;
            log.push(payout);
        }
        Ok(income)
    }

    /// The index shares that a dividend is paid on, if the stock is held on its ex-date.
    fn shares(
        &self,
        view: &View,
        book: &Book,
        stock: Stock,
        before: Option<Shares>,
    ) -> Option<Shares> {
        let today = book.shares(stock)?;
        if self.by_divisor {
            Shares::new(
                view.splits(stock, view.date()).try_fold(today.count(), |n, r| r.divide(n))?,
            )
        } else {
            before
        }
    }
}

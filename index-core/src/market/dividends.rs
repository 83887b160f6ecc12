//! What each ex-date pays, as far as is known on that day.

use chrono::NaiveDate;
use rust_decimal::Decimal;

use super::{Market, Stock, equal_range, numbered};
use crate::Month;
use crate::facts::{Dividend, Facts};
use crate::order::stable_order;

/// When a dividend goes ex.
#[derive(Clone, Copy, Debug)]
pub(super) struct ExDate {
    /// Its ex-date, or the next business day if that is closed.
    day: NaiveDate,
    stock: Stock,
    /// Its place in the table.
    row: u32,
}

/// Every dividend, in order of day and code.
pub(super) fn ex_dates(facts: &Facts) -> Vec<ExDate> {
    let calendar = facts.prices.calendar();
    let mut ex_dates = Vec::with_capacity(facts.dividends.len());
    for dividends in facts.dividends.chunk_by(|a, b| a.code == b.code) {
        let stock = numbered(facts, dividends[0].code);
        for dividend in dividends {
            let day = calendar.roll_forward(dividend.ex_date);
            ex_dates.push(ExDate { day, stock, row: ex_dates.len() as u32 });
        }
    }
    let by_day = stable_order(ex_dates.iter().map(|entry| entry.day));
    by_day.into_iter().map(|at| ex_dates[at]).collect()
}

/// The actual amount, if it was known on `date`. One with no `announced` is known from its ex-date.
pub(super) fn actual_by(dividend: &Dividend, date: NaiveDate) -> Option<Decimal> {
    dividend.actual.filter(|_| dividend.announced.unwrap_or(dividend.ex_date) <= date)
}

impl Market {
    /// The dividends that go ex on a business day.
    pub(crate) fn going_ex(&self, day: NaiveDate) -> impl Iterator<Item = (Stock, &Dividend)> {
        let today = equal_range(&self.ex_dates, &day, |entry| entry.day);
        today.iter().map(|entry| (entry.stock, &self.facts.dividends[entry.row as usize]))
    }

    /// The amount that the ex-date uses (HD40 rulebook III.2(2)a), on what was known on `date`.
    pub(crate) fn estimate(&self, stock: Stock, dividend: &Dividend, date: NaiveDate) -> Decimal {
        let stated = actual_by(dividend, date).or(dividend.forecast);
        stated.or_else(|| self.a_year_before(stock, dividend.ex_date, date)).unwrap_or_default()
    }

    /// The dividend of the same month a year before, adjusted for the splits since (reading 9).
    fn a_year_before(&self, stock: Stock, ex_date: NaiveDate, date: NaiveDate) -> Option<Decimal> {
        let month = Month::of(ex_date).plus(-12);
        let known = self.view(date).dividends(stock);
        let earlier = known.filter(|dividend| Month::of(dividend.ex_date) == month).last()?;
        let splits = self.capital.splits(stock).iter();
        splits
            .filter(|(day, _)| (earlier.ex_date..ex_date).contains(day) && *day <= date)
            .try_fold(earlier.actual?, |amount, (_, ratio)| ratio.divide(amount))
    }
}

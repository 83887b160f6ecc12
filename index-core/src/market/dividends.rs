//! What each ex-date pays, as far as is known on that day.

use chrono::NaiveDate;
use rust_decimal::Decimal;

use super::{Market, Stock, equal_range, numbered};
use crate::Month;
use crate::facts::{Dividend, Facts};

/// A dividend's business day, its stock, and its place in the table.
pub(super) type ExDate = (NaiveDate, Stock, u32);

/// Every dividend, in order of day and code.
pub(super) fn ex_dates(facts: &Facts) -> Vec<ExDate> {
    let calendar = facts.prices.calendar();
    let rows = facts.dividends.iter().zip(0..);
    let mut ex_dates: Vec<_> = rows
        .map(|(row, at)| (calendar.roll_forward(row.ex_date), numbered(facts, row.code), at))
        .collect();
    ex_dates.sort_by_key(|entry| entry.0);
    ex_dates
}

/// The actual amount, if it was known on `date`. One with no `announced` is known from its ex-date.
pub(super) fn actual_by(dividend: &Dividend, date: NaiveDate) -> Option<Decimal> {
    dividend.actual.filter(|_| dividend.announced.unwrap_or(dividend.ex_date) <= date)
}

impl Market {
    /// The dividends that go ex on a business day.
    pub(crate) fn going_ex(&self, day: NaiveDate) -> impl Iterator<Item = (Stock, &Dividend)> {
        let today = equal_range(&self.ex_dates, &day, |entry| entry.0);
        today.iter().map(|&(_, stock, at)| (stock, &self.facts.dividends[at as usize]))
    }

    pub(crate) fn dividends_of(&self, stock: Stock) -> &[Dividend] {
        equal_range(&self.facts.dividends, &stock.code, |row| row.code)
    }

    /// The amount that the ex-date uses (HD40 rulebook III.2(2)a), on what was known on `date`.
    pub(crate) fn estimate(&self, stock: Stock, dividend: &Dividend, date: NaiveDate) -> Decimal {
        let stated = actual_by(dividend, date).or(dividend.forecast);
        stated.or_else(|| self.a_year_before(stock, dividend.ex_date, date)).unwrap_or_default()
    }

    /// Reading 9.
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

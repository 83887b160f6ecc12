//! Stand-ins that add up a fiscal year's dividends.

use std::ops::RangeInclusive;

use index_core::facts::{Facts, Financials, Forecast};
use index_core::{Decimal, Market, Month, NaiveDate, Stock, round};
use itertools::Itertools;

use super::Filled;

const MONTHS: u32 = 12;

/// The `dividends` table, read by fiscal year.
struct DividendHistory<'a> {
    market: &'a Market,
    /// From its first ex-date to its last.
    months: Option<RangeInclusive<Month>>,
}

impl<'a> DividendHistory<'a> {
    fn new(market: &'a Market) -> Self {
        let months = market.facts().dividends.iter().map(|row| Month::of(row.ex_date));
        Self { market, months: months.minmax().into_option().map(|(first, last)| first..=last) }
    }

    /// The year's ex-dates and amounts, as known when its results came out. `None` if the table
    /// has nothing on the stock or may lack part of the year, since empty is not zero.
    fn paid(&self, stock: Stock, year: &Financials) -> Option<Vec<(NaiveDate, Decimal)>> {
        let last = Month::of(year.period_end);
        let length = year.months.unwrap_or(MONTHS) as i32;
        let covered = self.months.as_ref()?;
        let interim = last.plus(-length / 2);
        (covered.contains(&interim) && covered.contains(&last)).then_some(())?;
        let mut rows = self.market.view(year.announced).dividends(stock).peekable();
        rows.peek()?;
        let days = last.plus(1 - length).first_day()..=last.last_day();
        rows.filter(|row| days.contains(&row.ex_date))
            .map(|row| Some((row.ex_date, row.actual.or(row.forecast)?)))
            .collect()
    }

    fn total(&self, year: &Financials) -> Option<Decimal> {
        let stock = self.market.stock(year.code)?;
        let total = self.paid(stock, year)?.into_iter().try_fold(Decimal::ZERO, |sum, paid| {
            sum.checked_add(self.on_all_shares(stock, paid)?)
        })?;
        Some(round(total, 0))
    }

    /// A dividend × the listed shares of the day before, or the first that are known after it.
    fn on_all_shares(
        &self,
        stock: Stock,
        (ex_date, amount): (NaiveDate, Decimal),
    ) -> Option<Decimal> {
        let rows = &self.market.facts().shares;
        let own = rows[rows.partition_point(|row| row.code < stock.code())..].iter();
        let first = own
            .take_while(|row| row.code == stock.code())
            .find(|row| row.listed_shares.is_some())?;
        let day = ex_date.pred_opt()?.max(self.market.calendar().roll_forward(first.date));
        let view = self.market.view(day);
        view.after_splits(stock, amount, ex_date).checked_mul(view.listed_shares(stock)?)
    }

    /// The year's dividends as the next year's forecast, if there is none when its results come out.
    fn forecast(&self, year: &Financials) -> Option<Forecast> {
        let stock = self.market.stock(year.code)?;
        let view = self.market.view(year.announced);
        let is_open = |row: &&Forecast| row.period_end > year.period_end;
        if view.forecasts(stock).any(|row| is_open(&row)) {
            return None;
        }
        let mut sum = Decimal::ZERO;
        for (ex_date, amount) in self.paid(stock, year)? {
            sum = sum.checked_add(view.after_splits(stock, amount, ex_date))?;
        }
        let annual = sum.checked_mul(MONTHS.into())? / Decimal::from(year.months.unwrap_or(MONTHS));
        // The estimate must be for the very year that later results close and a later forecast
        // replaces, so it takes their date. Nothing else of them is used.
        let later = self.market.view(NaiveDate::MAX);
        let reported =
            later.results(stock).map(|row| row.period_end).filter(|&end| end > year.period_end);
        let named = later.forecasts(stock).find(is_open).map(|row| row.period_end);
        let usual = Month::of(year.period_end).plus(MONTHS as i32).last_day();
        let period_end = reported.chain(named).fold(usual, NaiveDate::min);
        Some(Forecast::new(year.code, period_end, year.announced, annual))
    }
}

pub(super) fn fill_totals(market: Market) -> (Facts, Vec<Filled>) {
    let record = DividendHistory::new(&market);
    let years = market.facts().financials.iter();
    let totals =
        years.map(|year| year.total_dividends.or_else(|| record.total(year))).collect_vec();
    let mut facts = market.into_facts();
    let mut filled = Vec::new();
    for (year, total) in facts.financials.iter_mut().zip(totals) {
        if year.total_dividends != total {
            year.total_dividends = total;
            filled.push(Filled { list: None, code: year.code, date: year.announced });
        }
    }
    (facts, filled)
}

pub(super) fn fill_forecasts(market: Market) -> (Facts, Vec<Filled>) {
    let record = DividendHistory::new(&market);
    let years = market.facts().financials.iter();
    let first_reports = years.dedup_by(|a, b| (a.code, a.period_end) == (b.code, b.period_end));
    let rows = first_reports.filter_map(|year| record.forecast(year)).collect_vec();
    let filled =
        rows.iter().map(|row| Filled { list: None, code: row.code, date: row.date }).collect();
    let mut facts = market.into_facts();
    facts.forecasts.extend(rows);
    (facts, filled)
}

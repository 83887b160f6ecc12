//! Where each stock's rows are in the long tables. A review asks for them too often to search.

use std::ops::Range;

use itertools::Itertools;

use super::{Market, Stock};
use crate::Code;
use crate::facts::{Dividend, Event, Facts, Financials, Forecast, Prices};

#[derive(Debug)]
pub(super) struct StockRows {
    dividends: Spans,
    forecasts: Spans,
    financials: Spans,
    events: Spans,
}

/// By stock number.
#[derive(Debug)]
struct Spans(Vec<Range<u32>>);

impl StockRows {
    pub(super) fn new(facts: &Facts) -> Self {
        let prices = &facts.prices;
        Self {
            dividends: Spans::new(prices, facts.dividends.iter().map(|row| row.code)),
            forecasts: Spans::new(prices, facts.forecasts.iter().map(|row| row.code)),
            financials: Spans::new(prices, facts.financials.iter().map(|row| row.code)),
            events: Spans::new(prices, facts.events.iter().map(|row| row.code)),
        }
    }
}

impl Spans {
    fn new(prices: &Prices, sorted: impl Iterator<Item = Code>) -> Self {
        let mut spans = vec![0..0; prices.codes().len()];
        let mut first = 0;
        for (count, code) in sorted.dedup_with_count() {
            let end = first + count as u32;
            if let Some(number) = prices.number(code) {
                spans[number as usize] = first..end;
            }
            first = end;
        }
        Self(spans)
    }

    fn of<'a, T>(&self, stock: Stock, rows: &'a [T]) -> &'a [T] {
        let span = self.0.get(stock.number as usize);
        span.map_or(&[], |span| &rows[span.start as usize..span.end as usize])
    }
}

impl Market {
    pub(crate) fn dividends_of(&self, stock: Stock) -> &[Dividend] {
        self.stock_rows.dividends.of(stock, &self.facts.dividends)
    }

    pub(super) fn forecasts_of(&self, stock: Stock) -> &[Forecast] {
        self.stock_rows.forecasts.of(stock, &self.facts.forecasts)
    }

    pub(super) fn financials_of(&self, stock: Stock) -> &[Financials] {
        self.stock_rows.financials.of(stock, &self.facts.financials)
    }

    /// In order of date.
    pub(super) fn events_of(&self, stock: Stock) -> &[Event] {
        self.stock_rows.events.of(stock, &self.facts.events)
    }
}

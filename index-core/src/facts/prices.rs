mod columns;

use std::collections::BTreeSet;

use chrono::NaiveDate;
use rust_decimal::Decimal;
use rustc_hash::FxHashMap;

pub use self::columns::PriceColumns;
use super::grid::{Grid, GridRow};
use crate::calendar::{DayNumber, OUTAGE};
use crate::{Calendar, Code, Price, TradedValue};

/// A row of `prices`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PriceRow {
    /// The day.
    pub date: NaiveDate,
    /// The stock.
    pub code: Code,
    /// The quote standing at the close, else the close.
    pub price: Option<Price>,
    /// The value traded. Zero is the same as none.
    pub traded_value: TradedValue,
}

impl PriceRow {
    /// A row with these cells.
    #[inline]
    pub fn new(
        date: NaiveDate,
        code: Code,
        price: Option<Price>,
        traded_value: TradedValue,
    ) -> Self {
        Self { date, code, price, traded_value }
    }
}

/// Why a [`PriceRow`] was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PriceError {
    /// The stock already has this other price that day.
    OtherPrice(Price),
    /// The stock already has this other traded value that day.
    OtherTradedValue(TradedValue),
    /// The date is outside [`Calendar::RANGE`].
    DateOutOfRange,
    /// There are already [`Prices::MAX_CODES`] codes.
    TooManyCodes,
}

/// The `prices` table, in dense columns of scaled integers.
#[derive(Clone, Debug)]
pub struct Prices {
    calendar: Calendar,
    codes: Vec<Code>,
    numbers: FxHashMap<Code, u32>,
    /// The stock of the last row. The next row is nearly always about it or the one after.
    last_number: u32,
    /// The last row's date, and its place in the calendar.
    last_day: (NaiveDate, Option<DayNumber>),
    prices: Grid,
    traded_values: Grid,
    /// For each business day, whether any stock has a price.
    priced: Vec<bool>,
    closed_days: BTreeSet<NaiveDate>,
}

impl Prices {
    /// The most codes that a market may have.
    pub const MAX_CODES: usize = 100_000;

    pub(super) fn new(calendar: Calendar) -> Self {
        Self {
            priced: vec![false; calendar.day_by(NaiveDate::MAX) as usize + 1],
            calendar,
            codes: Vec::new(),
            numbers: FxHashMap::default(),
            last_number: 0,
            last_day: (NaiveDate::MIN, None),
            prices: Grid::default(),
            traded_values: Grid::default(),
            closed_days: BTreeSet::new(),
        }
    }

    /// Adds a row. One that repeats another changes nothing, and one on a closed day is set aside.
    ///
    /// # Errors
    ///
    /// If the row contradicts an earlier one, which then stands, or passes a limit.
    #[inline(always)]
    pub fn insert(&mut self, row: PriceRow) -> Result<(), PriceError> {
        if row.date != self.last_day.0 {
            self.last_day = (row.date, self.calendar.day_in_range(row.date));
        }
        let Some(day) = self.last_day.1 else { return self.set_aside(row) };
        let stock = self.number_or_insert(row.code).ok_or(PriceError::TooManyCodes)?;
        if let Some(price) = row.price {
            self.priced[day as usize] = true;
            if let Some(other) =
                self.prices.fill(day, stock, price.units()).and_then(Price::from_units)
            {
                return Err(PriceError::OtherPrice(other));
            }
        }
        if row.traded_value.units() != 0
            && let Some(other) = self.traded_values.fill(day, stock, row.traded_value.units())
        {
            return Err(PriceError::OtherTradedValue(
                TradedValue::from_units(other).unwrap_or_default(),
            ));
        }
        Ok(())
    }

    #[cold]
    fn set_aside(&mut self, row: PriceRow) -> Result<(), PriceError> {
        if !Calendar::RANGE.contains(&row.date) {
            return Err(PriceError::DateOutOfRange);
        }
        self.closed_days.extend(row.price.map(|_| row.date));
        Ok(())
    }

    /// The calendar whose business days the columns follow.
    pub fn calendar(&self) -> &Calendar {
        &self.calendar
    }

    /// The first and last days with a price.
    pub fn span(&self) -> Option<(NaiveDate, NaiveDate)> {
        let first = self.priced.iter().position(|&priced| priced)?;
        let last = self.priced.iter().rposition(|&priced| priced)?;
        Some((self.calendar.date(first as DayNumber), self.calendar.date(last as DayNumber)))
    }

    /// Whether the prices go on as far as `date`. Those of the day before reach the exchange's
    /// outage of 2020-10-01, which has none.
    #[doc(hidden)]
    pub fn reaches(&self, date: NaiveDate) -> bool {
        let needed = if date == OUTAGE { self.calendar.before(date, 1) } else { date };
        self.span().is_some_and(|(_, last)| needed <= last)
    }

    /// Whether any stock has a price on `date`.
    pub fn is_priced(&self, date: NaiveDate) -> bool {
        self.calendar.day(date).is_some_and(|day| self.priced[day as usize])
    }

    /// The closed days that had prices, which were set aside.
    pub(crate) fn closed_days(&self) -> impl Iterator<Item = NaiveDate> {
        self.closed_days.iter().copied()
    }

    /// The rows that have a price, in order of date and then of code.
    pub fn rows(&self) -> impl Iterator<Item = PriceRow> {
        let mut stocks: Vec<_> = self.codes.iter().copied().zip(0..).collect();
        stocks.sort_unstable();
        let days = (0..).zip(&self.priced).filter_map(|(day, &priced)| priced.then_some(day));
        itertools::iproduct!(days, stocks).filter_map(|(day, (code, stock))| {
            Some(PriceRow {
                date: self.calendar.date(day),
                code,
                price: Some(Price::from_units(self.row(day).get(stock))?),
                traded_value: self.traded_value(stock, day),
            })
        })
    }

    /// The stock's trades and quotes up to `last`, oldest first.
    pub fn history(
        &self,
        code: Code,
        last: NaiveDate,
    ) -> impl DoubleEndedIterator<Item = (NaiveDate, Price)> {
        let stock = self.number(code).unwrap_or(u32::MAX);
        self.trades(stock, self.calendar.day_by(last))
            .map(|(day, price)| (self.calendar.date(day), price))
    }

    /// The days on which a stock's price is over 1.4 times its last one, or under 1/1.4 of it, in
    /// order of code and date.
    pub fn jumps(&self) -> Vec<(Code, NaiveDate)> {
        let named = |(stock, day)| (self.codes[stock as usize], self.calendar.date(day));
        let mut jumps: Vec<_> = self.prices.jumps().into_iter().map(named).collect();
        jumps.sort_unstable();
        jumps
    }

    #[inline(always)]
    pub(crate) fn number_or_insert(&mut self, code: Code) -> Option<u32> {
        let is = |number: u32| self.codes.get(number as usize) == Some(&code);
        if is(self.last_number + 1) {
            self.last_number += 1;
        } else if !is(self.last_number) {
            self.last_number = self.number(code).or_else(|| self.new_number(code))?;
        }
        Some(self.last_number)
    }

    fn new_number(&mut self, code: Code) -> Option<u32> {
        let number = (self.codes.len() < Self::MAX_CODES).then_some(self.codes.len() as u32)?;
        self.codes.push(code);
        self.numbers.insert(code, number);
        Some(number)
    }

    pub(crate) fn number(&self, code: Code) -> Option<u32> {
        self.numbers.get(&code).copied()
    }

    pub(crate) fn codes(&self) -> &[Code] {
        &self.codes
    }

    #[inline]
    pub(crate) fn row(&self, day: DayNumber) -> GridRow<'_> {
        self.prices.row(day)
    }

    pub(crate) fn trades(
        &self,
        stock: u32,
        last: DayNumber,
    ) -> impl DoubleEndedIterator<Item = (DayNumber, Price)> {
        let column = self.prices.column(stock, last);
        column.filter_map(|(day, units)| Some((day, Price::from_units(units)?)))
    }

    pub(crate) fn last_trade(&self, stock: u32, last: DayNumber) -> Option<(DayNumber, Decimal)> {
        let that_day = Price::from_units(self.row(last).get(stock)).map(|price| (last, price));
        let (day, price) = that_day.or_else(|| self.trades(stock, last).next_back())?;
        Some((day, price.yen()))
    }

    pub(crate) fn traded_value(&self, stock: u32, day: DayNumber) -> TradedValue {
        TradedValue::from_units(self.traded_values.row(day).get(stock)).unwrap_or_default()
    }

    /// Forgets every row after `date`. Each stock keeps its number.
    pub(crate) fn end_on(&mut self, date: NaiveDate) {
        let last = self.span().map_or(0, |(_, last)| self.calendar.day_by(last));
        for day in self.calendar.day_by(date) + 1..=last {
            self.priced[day as usize] = false;
            for grid in [&mut self.prices, &mut self.traded_values] {
                for stock in 0..self.codes.len() as u32 {
                    if grid.row(day).get(stock) != 0 {
                        grid.set(day, stock, 0);
                    }
                }
            }
        }
    }

    pub(crate) fn clear(&mut self, stock: u32, day: DayNumber) {
        if self.row(day).get(stock) != 0 {
            self.prices.set(day, stock, 0);
        }
    }
}

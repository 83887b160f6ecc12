//! Many rows of `prices` at once, which is far quicker than one at a time.
//!
//! In a table in order of date or of code, nearly every row belongs in the cell next to the last
//! one's. Such rows are put there by a loop that looks nothing up. Any other row is
//! [inserted](Prices::insert) as usual, and the loop starts again from it.

use chrono::NaiveDate;
use itertools::izip;

use super::{PriceError, PriceRow, Prices};
use crate::calendar::DayNumber;
use crate::facts::grid::{NARROW_UNIT, SHEAF_PAGES, narrow};
use crate::{Code, Price, TradedValue};

/// [`PriceRow`]s as columns, all of one length.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "each is a field of `PriceRow`")]
pub struct PriceColumns<'a> {
    pub dates: &'a [NaiveDate],
    pub codes: &'a [Code],
    /// Each price's [short form](Self::short_price).
    pub short_prices: &'a [u32],
    /// Read only where the short form is [`LONG`](Self::LONG).
    pub prices: &'a [Option<Price>],
    pub traded_values: &'a [TradedValue],
}

impl PriceColumns<'_> {
    /// Stands for a price that has no short form.
    pub const LONG: u32 = u32::MAX;

    /// A price in hundredths of a yen, as nearly every one can be. No price is 0.
    #[inline(always)]
    pub fn short_price(price: Option<Price>) -> u32 {
        narrow(price.map_or(0, Price::units)).unwrap_or(Self::LONG)
    }

    /// The row at a place.
    #[inline]
    pub fn row(&self, at: usize) -> PriceRow {
        let price = match self.short_prices[at] {
            Self::LONG => self.prices[at],
            hundredths => Price::from_units(u64::from(hundredths) * NARROW_UNIT),
        };
        PriceRow::new(self.dates[at], self.codes[at], price, self.traded_values[at])
    }

    #[inline]
    fn starting_at(&self, first: usize) -> Self {
        Self {
            dates: &self.dates[first..],
            codes: &self.codes[first..],
            short_prices: &self.short_prices[first..],
            prices: &self.prices[first..],
            traded_values: &self.traded_values[first..],
        }
    }
}

impl Prices {
    /// [Inserts](Self::insert) the rows from the place `first` on.
    ///
    /// # Errors
    ///
    /// The place of the first row that is refused, and why. The rest are still to be inserted.
    #[doc(hidden)]
    pub fn insert_columns(
        &mut self,
        rows: PriceColumns,
        first: usize,
    ) -> Result<(), (usize, PriceError)> {
        let mut next = first;
        while next < rows.dates.len() {
            let row = rows.row(next);
            self.insert(row).map_err(|error| (next, error))?;
            next += 1;
            let Some(day) = self.last_day.1.filter(|_| row.price.is_some()) else { continue };
            if rows.short_prices.get(next) == Some(&PriceColumns::LONG) {
                let long = self.insert_long(rows.starting_at(next));
                next += long.map_err(|(at, error)| (next + at, error))?;
            } else if rows.dates.get(next) == Some(&row.date) {
                next += self.continue_day(day, rows.starting_at(next));
            } else if rows.codes.get(next) == Some(&row.code) {
                next += self.continue_stock(day, rows.starting_at(next));
            }
        }
        Ok(())
    }

    /// Inserts rows for as long as their prices have no short form, as adjusted closes do not.
    /// Returns how many it took.
    #[inline(never)]
    fn insert_long(&mut self, rows: PriceColumns) -> Result<usize, (usize, PriceError)> {
        let mut count = 0;
        for (&date, &code, &short_price, &price, &traded_value) in
            izip!(rows.dates, rows.codes, rows.short_prices, rows.prices, rows.traded_values)
        {
            if short_price != PriceColumns::LONG {
                break;
            }
            let row = PriceRow::new(date, code, price, traded_value);
            self.insert(row).map_err(|error| (count, error))?;
            count += 1;
        }
        Ok(count)
    }

    /// Takes rows for as long as they have the last row's day, and the stocks whose pages follow its
    /// page. Returns how many it took.
    #[inline(never)]
    fn continue_day(&mut self, day: DayNumber, rows: PriceColumns) -> usize {
        let mut pages = self.prices.pages_after(day, self.last_number);
        let stocks = pages.stocks;
        let most = stocks.len().min(rows.dates.len());
        let next_rows = DayRows {
            today: self.last_day.0,
            known_codes: &self.codes,
            stocks: &stocks[..most],
            dates: &rows.dates[..most],
            codes: &rows.codes[..most],
            short_prices: &rows.short_prices[..most],
        };
        let mut count = 0;
        loop {
            let cells = pages.cells_from(count);
            if next_rows.fill_line(count, cells).is_some() {
                count += SHEAF_PAGES;
                continue;
            }
            let filled = next_rows.fill_singly(count, cells);
            count += filled;
            if filled == 0 || filled < cells.len() {
                break;
            }
        }
        let cells = stocks[..count].iter().map(|&stock| (day, stock));
        let count = self.traded_values.fill_each(cells, &rows.traded_values[..count]);
        self.last_number = stocks[..count].last().copied().unwrap_or(self.last_number);
        count
    }

    /// Takes rows for as long as they have the last row's stock, and the business days that follow
    /// its day on its page. Returns how many it took.
    #[inline(never)]
    fn continue_stock(&mut self, day: DayNumber, rows: PriceColumns) -> usize {
        let stock = self.last_number;
        let same_code = self.codes[stock as usize];
        let days = self.calendar.days(self.last_day.0, *crate::Calendar::RANGE.end());
        let cells = self.prices.days_after(day, stock);
        let priced_days = &mut self.priced[day as usize + 1..];
        let mut count = 0;
        for (cell, next_date, priced, date, &code, &price) in
            izip!(cells, &days[1..], priced_days, rows.dates, rows.codes, rows.short_prices)
        {
            if date != next_date || code != same_code || !can_fill(*cell, price) {
                break;
            }
            *cell = price;
            // A store that changes nothing would still take the flags from the other cores' caches.
            if !*priced && price != 0 {
                *priced = true;
            }
            count += 1;
        }
        let cells = (day + 1..).map(|day| (day, stock));
        self.traded_values.fill_each(cells, &rows.traded_values[..count])
    }
}

/// Rows that may go on with a day, and the stock that each would then be about.
struct DayRows<'a> {
    today: NaiveDate,
    known_codes: &'a [Code],
    stocks: &'a [u32],
    dates: &'a [NaiveDate],
    codes: &'a [Code],
    short_prices: &'a [u32],
}

impl DayRows<'_> {
    /// Fills the cells from the rows at `first` on, if they are a whole line and every row fits.
    /// With the length known in advance, the compiler checks several rows at once.
    #[inline(never)]
    fn fill_line(&self, first: usize, cells: &mut [u32]) -> Option<()> {
        let cells: &mut [u32; SHEAF_PAGES] = cells.try_into().ok()?;
        let stocks = self.stocks[first..].first_chunk::<SHEAF_PAGES>()?;
        let dates = self.dates[first..].first_chunk::<SHEAF_PAGES>()?;
        let codes = self.codes[first..].first_chunk::<SHEAF_PAGES>()?;
        let prices = self.short_prices[first..].first_chunk::<SHEAF_PAGES>()?;
        let is_match = cells.iter().fold(0, |all, cell| all | cell) == 0
            && dates.iter().fold(true, |all, &date| all & (date == self.today))
            && prices.iter().fold(true, |all, &price| all & (price != PriceColumns::LONG))
            && izip!(stocks, codes).all(|(&stock, code)| self.has_code(stock, code));
        is_match.then(|| *cells = *prices)
    }

    /// Fills cells for as long as the rows fit. Returns how many it filled.
    #[inline(never)]
    fn fill_singly(&self, first: usize, cells: &mut [u32]) -> usize {
        let mut count = 0;
        for (cell, at) in cells.iter_mut().zip(first..self.stocks.len()) {
            let price = self.short_prices[at];
            let is_next =
                self.dates[at] == self.today && self.has_code(self.stocks[at], &self.codes[at]);
            if !is_next || !can_fill(*cell, price) {
                break;
            }
            *cell = price;
            count += 1;
        }
        count
    }

    #[inline(always)]
    fn has_code(&self, stock: u32, code: &Code) -> bool {
        self.known_codes.get(stock as usize) == Some(code)
    }
}

#[inline(always)]
fn can_fill(cell: u32, short_price: u32) -> bool {
    (cell == 0) & (short_price != PriceColumns::LONG)
}

#[cfg(test)]
mod tests {
    use itertools::{Itertools, iproduct};
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::{Calendar, date};

    /// A table in order, with more stocks than a bundle and more days than a page. It ends where the
    /// calendar does.
    fn table(by_code: bool) -> Vec<PriceRow> {
        let calendar = Calendar::tokyo();
        let dates = calendar.days(date(2099, 11, 1), date(2099, 12, 31));
        let row = |((day, &date), stock): ((u64, &NaiveDate), u64)| {
            let code = Code::new((1300 + stock).to_string()).unwrap();
            let traded_value = TradedValue::from_digits((day + stock) % 3 * 500, 0).unwrap();
            PriceRow::new(date, code, Price::from_digits(100 * stock + day, 1), traded_value)
        };
        let mut rows = iproduct!((1..).zip(dates), 1..140).map(row).collect_vec();
        if by_code {
            rows.sort_by_key(|row| row.code);
        }
        rows
    }

    fn disturb(rows: &mut Vec<PriceRow>, at: usize, kind: u8) {
        let at = at % rows.len();
        let row = rows[at];
        match kind {
            0 => drop(rows.remove(at)),
            1 => rows[at].price = None,
            2 => rows[at].price = Price::from_digits(123_456, 3),
            3 => rows[at].price = Price::from_digits(999_999_999, 0),
            4 => rows[at].date = row.date + chrono::Days::new(5),
            5 => rows[at].code = Code::new("1320").unwrap(),
            6 => rows.insert(0, PriceRow { price: Price::from_digits(7, 0), ..row }),
            7 => rows.insert(
                0,
                PriceRow { traded_value: TradedValue::from_units(7).unwrap(), price: None, ..row },
            ),
            8 => rows[at].price = Price::from_digits(u32::MAX.into(), 2),
            // Long prices that contradict an earlier row, at the start of a run and inside one.
            9 => rows.extend([PriceRow { price: Price::from_digits(654_321, 3), ..row }; 3]),
            10 => {
                let long = |digits| PriceRow { price: Price::from_digits(digits, 3), ..row };
                rows.splice(..0, [1001, 1001, 1001, 1002].map(long));
            }
            _ => rows.extend_from_within(at..rows.len().min(at + 50)),
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Default::default() })]

        #[test]
        fn columns_give_the_prices_and_the_errors_that_single_rows_do(
            by_code in any::<bool>(),
            changes in prop::collection::vec((any::<usize>(), 0..12u8), 0..12),
        ) {
            let mut rows = table(by_code);
            for (at, kind) in changes {
                disturb(&mut rows, at, kind);
            }
            let mut singly = Prices::new(Calendar::tokyo());
            let refused = |(at, &row)| Some((at, singly.insert(row).err()?));
            let expected = rows.iter().enumerate().filter_map(refused).collect_vec();

            let columns = PriceColumns {
                dates: &rows.iter().map(|row| row.date).collect_vec(),
                codes: &rows.iter().map(|row| row.code).collect_vec(),
                short_prices: &rows.iter().map(|row| PriceColumns::short_price(row.price)).collect_vec(),
                prices: &rows.iter().map(|row| row.price).collect_vec(),
                traded_values: &rows.iter().map(|row| row.traded_value).collect_vec(),
            };
            let mut together = Prices::new(Calendar::tokyo());
            let mut errors = Vec::new();
            let mut next = 0;
            while let Err((at, error)) = together.insert_columns(columns, next) {
                errors.push((at, error));
                next = at + 1;
            }
            prop_assert_eq!(errors, expected);
            prop_assert!(together.rows().eq(singly.rows()));
            prop_assert_eq!(together.priced, singly.priced);
            prop_assert_eq!(together.codes, singly.codes);
            prop_assert_eq!(together.closed_days, singly.closed_days);
        }
    }
}

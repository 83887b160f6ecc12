//! Many rows of `prices` at once, which is far quicker than one at a time.
//!
//! In a table in order of date or of code, nearly every row belongs in the cell next to the last
//! one's. Such rows are put there by a loop that looks nothing up. Any other row is
//! [inserted](Prices::insert) as usual, and the loop starts again from it.

use chrono::NaiveDate;
use itertools::izip;

use super::{PriceError, PriceRow, Prices};
use crate::calendar::DayNumber;
use crate::facts::grid::Grid;
use crate::{Code, Price, TradedValue};

/// [`PriceRow`]s as columns, all of one length.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "each is a field of `PriceRow`")]
pub struct PriceColumns<'a> {
    pub dates: &'a [NaiveDate],
    pub codes: &'a [Code],
    pub prices: &'a [Option<Price>],
    pub traded_values: &'a [TradedValue],
}

impl PriceColumns<'_> {
    /// The row at a place.
    #[inline]
    pub fn row(&self, at: usize) -> PriceRow {
        PriceRow::new(self.dates[at], self.codes[at], self.prices[at], self.traded_values[at])
    }

    #[inline]
    fn starting_at(&self, first: usize) -> Self {
        Self {
            dates: &self.dates[first..],
            codes: &self.codes[first..],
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
            if rows.dates.get(next) == Some(&row.date) {
                next += self.continue_day(day, rows.starting_at(next));
            } else if rows.codes.get(next) == Some(&row.code) {
                next += self.continue_stock(day, rows.starting_at(next));
            }
        }
        Ok(())
    }

    /// Takes rows for as long as they have the last row's day, and the stocks whose pages follow its
    /// page. Returns how many it took.
    #[inline(never)]
    fn continue_day(&mut self, day: DayNumber, rows: PriceColumns) -> usize {
        let today = self.last_day.0;
        let known_codes = self.codes.as_slice();
        let last = self.last_number;
        let stocks = self.prices.stocks_after(day, last);
        let is_next =
            |(&stock, date, code)| date == &today && known_codes.get(stock as usize) == Some(code);
        let following = count_while(izip!(stocks, rows.dates, rows.codes), is_next);
        let count = self.prices.fill_stocks_after(day, last, &rows.prices[..following]);
        let stocks = self.prices.stocks_after(day, last);
        let cells = stocks[..count].iter().map(|&stock| (day, stock));
        let count = self.traded_values.fill_each(cells, &rows.traded_values[..count]);
        self.last_number = stocks[..count].last().copied().unwrap_or(last);
        count
    }

    /// Takes rows for as long as they have the last row's stock, and the business days that follow
    /// its day on its page. Returns how many it took.
    #[inline(never)]
    fn continue_stock(&mut self, day: DayNumber, rows: PriceColumns) -> usize {
        let stock = self.last_number;
        let same_code = self.codes[stock as usize];
        let days = self.calendar.days(self.last_day.0, *crate::Calendar::RANGE.end());
        let next_dates = &days[1..days.len().min(Grid::days_after(day) + 1)];
        let is_next = |(next_date, date, &code)| date == next_date && code == same_code;
        let following = count_while(izip!(next_dates, rows.dates, rows.codes), is_next);
        let count = self.prices.fill_days_after(day, stock, &rows.prices[..following]);
        for (priced, price) in izip!(&mut self.priced[day as usize + 1..], &rows.prices[..count]) {
            // A store that changes nothing would still take the flags from the other cores' caches.
            if !*priced && price.is_some() {
                *priced = true;
            }
        }
        let cells = (day + 1..).map(|day| (day, stock));
        self.traded_values.fill_each(cells, &rows.traded_values[..count])
    }
}

#[inline(always)]
fn count_while<T>(mut items: impl ExactSizeIterator<Item = T>, holds: impl Fn(T) -> bool) -> usize {
    let all = items.len();
    items.position(|item| !holds(item)).unwrap_or(all)
}

#[cfg(test)]
mod tests {
    use itertools::{Itertools, iproduct};
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::{Calendar, date};

    /// A table in order, with more stocks than a sheaf and more days than a page. It ends where the
    /// calendar does.
    fn table(by_code: bool) -> Vec<PriceRow> {
        let calendar = Calendar::tokyo();
        let dates = calendar.days(date(2099, 11, 1), date(2099, 12, 31));
        let row = |((day, &date), stock): ((u64, &NaiveDate), u64)| {
            let code = Code::new((1300 + stock).to_string()).unwrap();
            let traded_value = TradedValue::from_digits((day + stock) % 3 * 500, 0).unwrap();
            PriceRow::new(date, code, Price::from_digits(100 * stock + day, 1), traded_value)
        };
        let mut rows = iproduct!((1..).zip(dates), 1..36).map(row).collect_vec();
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
            _ => rows.extend_from_within(at..rows.len().min(at + 50)),
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Default::default() })]

        #[test]
        fn columns_give_the_prices_and_the_errors_that_single_rows_do(
            by_code in any::<bool>(),
            changes in prop::collection::vec((any::<usize>(), 0..9u8), 0..12),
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

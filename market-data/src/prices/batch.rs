//! Parsed rows of `prices`, as columns, on their way to being inserted.

use index_core::facts::{PriceColumns, PriceRow};
use index_core::{Code, NaiveDate, Price, TradedValue};

/// The columns only ever grow, so a fast path writes over old rows and need not clear them.
#[derive(Default)]
pub(super) struct PriceBatch {
    dates: Vec<NaiveDate>,
    codes: Vec<Code>,
    short_prices: Vec<u32>,
    prices: Vec<Option<Price>>,
    traded_values: Vec<TradedValue>,
    len: usize,
    /// Where each run of rows on successive lines starts, and its first line. The lines count from
    /// the first line of the batch.
    runs: Vec<(usize, u64)>,
}

/// Room for more rows. All its columns have one length, and hold any values until they are set.
pub(super) struct Room<'a> {
    pub(super) dates: &'a mut [NaiveDate],
    pub(super) codes: &'a mut [Code],
    pub(super) short_prices: &'a mut [u32],
    pub(super) prices: &'a mut [Option<Price>],
    pub(super) traded_values: &'a mut [TradedValue],
}

impl Room<'_> {
    #[inline(always)]
    pub(super) fn set(&mut self, at: usize, row: PriceRow) {
        self.dates[at] = row.date;
        self.codes[at] = row.code;
        self.short_prices[at] = PriceColumns::short_price(row.price);
        if self.short_prices[at] == PriceColumns::LONG {
            self.prices[at] = row.price;
        }
        self.traded_values[at] = row.traded_value;
    }

    #[cfg(feature = "parquet")]
    pub(super) fn rows(&self) -> impl Iterator<Item = PriceRow> {
        let Self { dates, codes, short_prices, prices, traded_values } = self;
        let columns = PriceColumns { dates, codes, short_prices, prices, traded_values };
        (0..dates.len()).map(move |at| columns.row(at))
    }
}

impl PriceBatch {
    /// The next `count` rows. Those that are set are then [kept](Self::keep).
    #[inline(always)]
    pub(super) fn room(&mut self, count: usize) -> Room<'_> {
        if self.dates.len() < self.len + count {
            self.grow(self.len + count);
        }
        Room {
            dates: &mut self.dates[self.len..][..count],
            codes: &mut self.codes[self.len..][..count],
            short_prices: &mut self.short_prices[self.len..][..count],
            prices: &mut self.prices[self.len..][..count],
            traded_values: &mut self.traded_values[self.len..][..count],
        }
    }

    #[cold]
    fn grow(&mut self, rows: usize) {
        self.dates.resize(rows, NaiveDate::MIN);
        self.codes.resize(rows, Code::new("0").expect("a digit is a code"));
        self.short_prices.resize(rows, 0);
        self.prices.resize(rows, None);
        self.traded_values.resize(rows, TradedValue::default());
    }

    /// Keeps the first `count` rows of the room, which are on successive lines from `line`.
    pub(super) fn keep(&mut self, count: usize, line: u64) {
        if count > 0 && (self.len == 0 || self.line(self.len) != line) {
            self.runs.push((self.len, line));
        }
        self.len += count;
    }

    pub(super) fn push(&mut self, row: PriceRow, line: u64) {
        self.room(1).set(0, row);
        self.keep(1, line);
    }

    pub(super) fn line(&self, row: usize) -> u64 {
        let run = self.runs.partition_point(|&(start, _)| start <= row) - 1;
        let (start, line) = self.runs[run];
        line + (row - start) as u64
    }

    pub(super) fn columns(&self) -> PriceColumns<'_> {
        PriceColumns {
            dates: &self.dates[..self.len],
            codes: &self.codes[..self.len],
            short_prices: &self.short_prices[..self.len],
            prices: &self.prices[..self.len],
            traded_values: &self.traded_values[..self.len],
        }
    }

    pub(super) fn clear(&mut self) {
        self.len = 0;
        self.runs.clear();
    }
}

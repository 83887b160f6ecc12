//! The fast path through Parquet's typed columns.

use chrono::Datelike;
use index_core::facts::PriceRow;
use index_core::{Code, NaiveDate, Price, TradedValue};
use itertools::izip;

use super::{CLOSE, CODE, DATE, PriceParser, QUOTE, TRADED_VALUE};
use crate::cell;
use crate::scan::{Batch, PlainPath};
use crate::sheet::parquet::{Values, double_digits};

pub(super) fn read(
    parser: &PriceParser,
    cells: &[Values],
    rows: usize,
    batch: &mut Batch<PriceRow>,
    plain: &mut PlainPath<PriceRow>,
) {
    let absent = Values::default();
    let column = |wanted: usize| parser.places[wanted].map_or(&absent, |at| &cells[at]);
    let [dates, codes, closes, quotes, traded_values] =
        [DATE, CODE, CLOSE, QUOTE, TRADED_VALUE].map(column);
    // Each distinct text is read once.
    let date_words: Vec<_> = dates
        .words()
        .iter()
        .map(|word| word[..].try_into().ok().and_then(cell::iso_date))
        .collect();
    let code_words: Vec<_> = codes.words().iter().map(|word| plain_code(word)).collect();

    let quick = |row| {
        let word = || date_words.get(dates.word(row)?).copied().flatten();
        let date = date(dates, row).or_else(word);
        let date = date.filter(|_| !dates.is_null(row) && !codes.is_null(row))?;
        let code = codes
            .word(row)
            .map_or_else(|| numeric_code(codes.digits(row)?), |word| code_words[word])?;
        let close = number(closes, row, Price::from_digits)?;
        let quote = number(quotes, row, Price::from_digits)?;
        Some(parser.row(
            date,
            code,
            quote.or(close),
            number(traded_values, row, TradedValue::from_digits)?,
        ))
    };
    batch.reserve(rows);
    let usual = dates.whole_times().zip(codes.whole_words()).filter(|_| quotes.is_absent());
    let usual = usual.map(|(times, words)| UsualColumns {
        parser,
        dates,
        times,
        words,
        codes: &code_words,
        closes,
        traded_values,
    });
    let mut next = 0;
    while let row = usual.as_ref().map_or(next, |usual| usual.read(next, batch))
        && row < rows
    {
        match quick(row) {
            Some(parsed) => batch.push((row as u32, parsed)),
            None => plain(row, batch),
        }
        next = row + 1;
    }
}

/// The columns of nearly every file: typed dates and text codes, with no null, and no quotes.
struct UsualColumns<'a> {
    parser: &'a PriceParser,
    dates: &'a Values,
    times: &'a [i64],
    /// Each row's place in `codes`.
    words: &'a [i32],
    codes: &'a [Option<Code>],
    closes: &'a Values,
    traded_values: &'a Values,
}

impl UsualColumns<'_> {
    /// Reads rows from `first` for as long as they have a close. Returns the row that it stops at.
    fn read(&self, first: usize, batch: &mut Batch<PriceRow>) -> usize {
        // The same code twice: asking each row for its column's type takes most of the time.
        match self.closes.doubles() {
            Some(closes) if self.traded_values.is_absent() => {
                self.read_with(first, batch, |row| double_digits(closes[row]), |_| Some(None))
            }
            _ => self.read_with(
                first,
                batch,
                |row| self.closes.digits(row),
                |row| number(self.traded_values, row, TradedValue::from_digits),
            ),
        }
    }

    /// A null close has the digits 0, which are no price.
    #[inline(never)]
    fn read_with(
        &self,
        first: usize,
        batch: &mut Batch<PriceRow>,
        close: impl Fn(usize) -> Option<(u64, u32)>,
        traded_value: impl Fn(usize) -> Option<Option<TradedValue>>,
    ) -> usize {
        let mut last: Option<(i64, NaiveDate)> = None;
        let mut parse = |row, time, word: i32| {
            if last.is_none_or(|last| last.0 != time) {
                last = Some((time, date(self.dates, row)?));
            }
            let code = (*self.codes.get(word as usize)?)?;
            let (digits, scale) = close(row)?;
            let price = Price::from_digits(digits, scale)?;
            Some(self.parser.row(last?.1, code, Some(price), traded_value(row)?))
        };
        for (row, &time, &word) in izip!(first.., &self.times[first..], &self.words[first..]) {
            let Some(parsed) = parse(row, time, word) else { return row };
            batch.push((row as u32, parsed));
        }
        self.times.len()
    }
}

#[inline]
fn date(dates: &Values, row: usize) -> Option<NaiveDate> {
    dates.date(row).filter(|date| cell::YEARS.contains(&date.year()))
}

fn plain_code(word: &[u8]) -> Option<Code> {
    let is_plain = word.first()?.is_ascii_digit()
        && word.iter().all(|byte| byte.is_ascii_alphanumeric() || *byte == b'.');
    cell::code(std::str::from_utf8(word).ok().filter(|_| is_plain)?)
}

fn numeric_code((digits, scale): (u64, u32)) -> Option<Code> {
    let is_plain = scale == 0 && (1000..=9999).contains(&digits);
    Code::new([1000, 100, 10, 1].map(|unit| b'0' + (digits / unit % 10) as u8)).filter(|_| is_plain)
}

/// The row's number or its null, or `None` if the plain path must read it.
#[inline(always)]
fn number<T>(
    values: &Values,
    row: usize,
    from_digits: impl Fn(u64, u32) -> Option<T>,
) -> Option<Option<T>> {
    if values.is_null(row) {
        return Some(None);
    }
    let (digits, scale) = values.digits(row)?;
    from_digits(digits, scale).map(Some)
}

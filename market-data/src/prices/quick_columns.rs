//! The fast path through Parquet's typed columns.

use chrono::Datelike;
use index_core::facts::PriceRow;
use index_core::{Code, NaiveDate, Price, TradedValue};

use super::{CLOSE, CODE, DATE, PriceParser, QUOTE, TRADED_VALUE};
use crate::cell;
use crate::scan::{Batch, PlainPath};
use crate::sheet::Values;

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

    let mut last_date = None;
    let mut quick = |row| {
        if !dates.repeats_time(row) {
            let in_range = |date: &NaiveDate| cell::YEARS.contains(&date.year());
            let word = || date_words.get(dates.word(row)?).copied().flatten();
            last_date = dates.date(row).filter(in_range).or_else(word);
        }
        let date = last_date.filter(|_| !dates.is_null(row) && !codes.is_null(row))?;
        let code = codes
            .word(row)
            .map_or_else(|| numeric_code(codes.digits(row)?), |word| code_words[word])?;
        let (close, quote) =
            (number(closes, row, Price::from_digits)?, number(quotes, row, Price::from_digits)?);
        Some(parser.row(
            date,
            code,
            quote.or(close),
            number(traded_values, row, TradedValue::from_digits)?,
        ))
    };
    batch.reserve(rows);
    for row in 0..rows {
        match quick(row) {
            Some(parsed) => batch.push((row as u32, parsed)),
            None => plain(row, batch),
        }
    }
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

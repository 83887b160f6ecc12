//! The fast path through the typed columns of Parquet and of dataframes.
//!
//! Each column is converted in a loop of its own, which asks its type only once. A row with a cell
//! that is not plain is noted as odd, and then read again by the plain path.

use chrono::Datelike;
use index_core::facts::PriceRow;
use index_core::{Code, NaiveDate, Price, TradedValue};

use super::{CLOSE, CODE, DATE, PriceParser, QUOTE, TRADED_VALUE};
use crate::cell;
use crate::scan::{Batch, Offer, PlainPath};
use crate::sheet::parquet::{Conversion, Values};

/// The rows that are converted at a time: few enough to stay in the nearest cache.
const ROWS: usize = if cfg!(test) { 5 } else { 512 };

pub(super) fn read(
    parser: &PriceParser,
    cells: &[Values],
    count: usize,
    batch: &mut Batch<PriceRow>,
    plain: &mut PlainPath<PriceRow>,
    offer: &mut Offer<PriceRow>,
) {
    let absent = Values::default();
    let column = |wanted: usize| parser.places[wanted].map_or(&absent, |at| &cells[at]);
    let [dates, codes, closes, quotes, traded_values] =
        [DATE, CODE, CLOSE, QUOTE, TRADED_VALUE].map(column);
    // Each distinct text is read once.
    let date_words: Vec<_> = dates.words().iter().map(|word| plain_date(word)).collect();
    let code_words: Vec<_> = codes.words().iter().map(|word| plain_code(word)).collect();
    let any_code = Code::new("0").expect("a digit is a code");
    let blank = PriceRow::new(NaiveDate::MIN, any_code, None, TradedValue::default());
    let mut odd = Vec::new();

    for first in (0..count).step_by(ROWS) {
        let start = batch.len();
        batch.extend((first..count.min(first + ROWS)).map(|line| (line as u32, blank)));
        let mut rows = Conversion { first, rows: &mut batch[start..], odd: &mut odd };

        rows.require(dates);
        if dates.is_text() {
            rows.words(dates, &date_words, |(_, row), date| row.date = date);
        } else {
            rows.dates(dates, is_plain_date, |(_, row), date| row.date = date);
        }
        rows.require(codes);
        if codes.is_text() {
            rows.words(codes, &code_words, |(_, row), code| row.code = code);
        } else {
            rows.numbers(codes, numeric_code, |(_, row), code| row.code = code);
        }
        // A quote replaces the close.
        for prices in [closes, quotes] {
            rows.numbers(prices, Price::from_digits, |(_, row), price| row.price = Some(price));
        }
        rows.numbers(traded_values, TradedValue::from_digits, |(_, row), value| {
            *row = parser.row(row.date, row.code, row.price, Some(value));
        });

        if !odd.is_empty() {
            read_again(&mut odd, start, batch, plain);
        }
        offer(batch);
    }
}

/// Replaces the odd rows, which are in the batch from `start` on, with the plain path's.
fn read_again(
    odd: &mut Vec<usize>,
    start: usize,
    batch: &mut Batch<PriceRow>,
    plain: &mut PlainPath<PriceRow>,
) {
    odd.sort_unstable();
    for (line, row) in batch.split_off(start) {
        match odd.binary_search(&(line as usize)) {
            Ok(_) => plain(line as usize, batch),
            Err(_) => batch.push((line, row)),
        }
    }
    odd.clear();
}

fn is_plain_date(date: &NaiveDate) -> bool {
    cell::YEARS.contains(&date.year())
}

fn plain_date(word: &[u8]) -> Option<NaiveDate> {
    cell::iso_date(word.try_into().ok()?)
}

fn plain_code(word: &[u8]) -> Option<Code> {
    let is_plain = word.first()?.is_ascii_digit()
        && word.iter().all(|byte| byte.is_ascii_alphanumeric() || *byte == b'.');
    cell::code(std::str::from_utf8(word).ok().filter(|_| is_plain)?)
}

fn numeric_code(digits: u64, scale: u32) -> Option<Code> {
    let is_plain = scale == 0 && (1000..=9999).contains(&digits);
    Code::new([1000, 100, 10, 1].map(|unit| b'0' + (digits / unit % 10) as u8)).filter(|_| is_plain)
}

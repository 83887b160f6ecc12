//! The fast path through the typed columns of Parquet and of dataframes.
//!
//! Each column is converted in a loop of its own, which asks its type only once. A row with a cell
//! that is not plain is noted as odd, and then read again by the plain path.

use std::ops::Range;

use chrono::Datelike;
use index_core::facts::{PriceColumns, PriceRow};
use index_core::{Code, NaiveDate, Price, TradedValue};

use super::batch::{PriceBatch, Room};
use super::{CLOSE, CODE, COLUMNS, DATE, PriceParser, QUOTE, TRADED_VALUE};
use crate::cell;
use crate::sheet::parquet::{Conversion, Values};

/// The rows that are converted at a time: few enough to stay in the nearest cache.
pub(super) const ROWS: usize = if cfg!(test) { 5 } else { 1024 };

/// What each distinct text reads as. Successive rows mostly share one dictionary.
#[derive(Default)]
pub(super) struct Words {
    dates: Vec<Option<NaiveDate>>,
    codes: Vec<Option<Code>>,
}

/// Converts some decoded rows.
pub(super) struct Converter<'a> {
    columns: [&'a Values; COLUMNS.len()],
    first_line: usize,
    traded_values_since: NaiveDate,
    words: &'a Words,
}

impl<'a> Converter<'a> {
    /// `words` are those of the rows before, and are brought up to date.
    pub(super) fn new(
        parser: &PriceParser,
        cells: &'a [Values],
        first_line: usize,
        words: &'a mut Words,
    ) -> Self {
        let columns = parser.places.map(|place| place.map_or(Values::absent(), |at| &cells[at]));
        if let Some(texts) = columns[DATE].new_words() {
            words.dates = texts.map(plain_date).collect();
        }
        if let Some(texts) = columns[CODE].new_words() {
            words.codes = texts.map(plain_code).collect();
        }
        Self { columns, first_line, traded_values_since: parser.traded_values_since, words }
    }

    /// Adds the rows at these places to the batch. `plain` reads the odd ones.
    pub(super) fn read(
        &self,
        places: Range<usize>,
        batch: &mut PriceBatch,
        plain: &mut dyn FnMut(usize) -> Option<PriceRow>,
    ) {
        let room = batch.room(places.len());
        let odd = self.convert(places.clone(), room);
        if odd.is_empty() {
            return batch.keep(places.len(), (self.first_line + places.start) as u64);
        }
        let room = batch.room(places.len());
        let mut rows: Vec<_> = room.rows().map(Some).collect();
        for place in odd {
            rows[place - places.start] = plain(place);
        }
        for (place, row) in places.zip(rows) {
            if let Some(row) = row {
                batch.push(row, (self.first_line + place) as u64);
            }
        }
    }

    /// Fills the room. Returns the places of the odd rows, in order.
    fn convert(&self, places: Range<usize>, room: Room) -> Vec<usize> {
        let Self { columns, .. } = self;
        let mut conversion = Conversion::new(places);

        conversion.require(columns[DATE]);
        if columns[DATE].is_text() {
            conversion.words(columns[DATE], &self.words.dates, room.dates);
        } else {
            conversion.dates(columns[DATE], is_plain_date, room.dates);
        }

        conversion.require(columns[CODE]);
        if columns[CODE].is_text() {
            conversion.words(columns[CODE], &self.words.codes, room.codes);
        } else {
            conversion.numbers(columns[CODE], numeric_code, room.codes);
        }

        if columns[QUOTE].is_decoded() || !conversion.hundredths(columns[CLOSE], room.short_prices)
        {
            room.prices.fill(None);
            let price = |digits, scale| Price::from_digits(digits, scale).map(Some);
            // A quote replaces the close.
            conversion.numbers(columns[CLOSE], price, room.prices);
            conversion.numbers(columns[QUOTE], price, room.prices);
            for (short, price) in room.short_prices.iter_mut().zip(room.prices) {
                *short = PriceColumns::short_price(*price);
            }
        }

        room.traded_values.fill(TradedValue::default());
        if columns[TRADED_VALUE].is_decoded() {
            conversion.numbers(columns[TRADED_VALUE], TradedValue::from_digits, room.traded_values);
            for (value, date) in room.traded_values.iter_mut().zip(room.dates) {
                if *date < self.traded_values_since {
                    *value = TradedValue::default();
                }
            }
        }
        conversion.into_odd()
    }
}

fn is_plain_date(date: &NaiveDate) -> bool {
    cell::YEARS.contains(&date.year())
}

fn plain_date(word: &[u8]) -> Option<NaiveDate> {
    cell::iso_date(word.try_into().ok()?)
}

fn plain_code(word: &[u8]) -> Option<Code> {
    if let [b'0'..=b'9', _, _, _] = word {
        return Code::new(word);
    }
    let is_plain = word.first()?.is_ascii_digit()
        && word.iter().all(|byte| byte.is_ascii_alphanumeric() || *byte == b'.');
    cell::code(std::str::from_utf8(word).ok().filter(|_| is_plain)?)
}

fn numeric_code(digits: u64, scale: u32) -> Option<Code> {
    let is_plain = scale == 0 && (1000..=9999).contains(&digits);
    Code::new([1000, 100, 10, 1].map(|unit| b'0' + (digits / unit % 10) as u8)).filter(|_| is_plain)
}

//! The fast path through text: lines with an ISO date, a plain code and plain numbers.
//!
//! A date and a code have a known length, and one vector instruction finds a number's. So the next
//! cell never waits for this one's value, and the processor reads several at once.

use chrono::Datelike;
use index_core::facts::PriceRow;
use index_core::{Code, NaiveDate, Price, TradedValue};
use wide::u8x16;

use super::batch::PriceBatch;
use super::{CLOSE, CODE, COLUMNS, DATE, PriceParser, QUOTE, TRADED_VALUE, digits, plainest};
use crate::cell;

/// `date,code,close,traded_value`.
const USUAL_CELLS: [Option<usize>; 4] = [Some(DATE), Some(CODE), Some(CLOSE), Some(TRADED_VALUE)];

/// The text from a cell's start, and the cell's length.
type Cell<'a> = (&'a [u8; 16], usize);

/// The rows that room is made for at a time.
const ROWS: usize = if cfg!(test) { 3 } else { 512 };

/// Reads lines from the start of `text` until one is not simple. Returns the bytes and the rows that
/// it read.
pub(super) fn read(
    parser: &PriceParser,
    text: &[u8],
    delimiter: u8,
    first: u64,
    batch: &mut PriceBatch,
) -> (usize, usize) {
    let mut lines = Lines { rest: text, next: first, batch };
    // `read_simple` twice: with the layout known in advance, the compiler makes it far shorter.
    if parser.cells == USUAL_CELLS && delimiter == b',' {
        read_plainest(parser.traded_values_since, &mut lines);
        read_simple(parser, &mut lines, split_usual);
    } else {
        read_simple(parser, &mut lines, |text| split(text, &parser.cells, delimiter));
    }
    (text.len() - lines.rest.len(), (lines.next - first) as usize)
}

/// Text that is being read into a batch.
struct Lines<'a, 'b> {
    rest: &'a [u8],
    /// The line that `rest` starts.
    next: u64,
    batch: &'b mut PriceBatch,
}

impl<'a> Lines<'a, '_> {
    /// Reads lines for as long as `parse` gives the first one's row, and the text after it.
    #[inline(always)]
    fn read_while(&mut self, mut parse: impl FnMut(&'a [u8]) -> Option<(PriceRow, &'a [u8])>) {
        let mut rest = self.rest;
        let mut count = ROWS;
        while count == ROWS {
            let mut room = self.batch.room(ROWS);
            count = 0;
            while count < ROWS
                && let Some((row, after)) = parse(rest)
            {
                room.set(count, row);
                rest = after;
                count += 1;
            }
            self.batch.keep(count, self.next);
            self.next += count as u64;
        }
        self.rest = rest;
    }
}

#[inline(never)]
fn read_plainest(traded_values_since: NaiveDate, lines: &mut Lines) {
    let mut dates = Dates::default();
    lines.read_while(|text| plainest::row(text, &mut dates, traded_values_since));
}

#[inline(always)]
fn read_simple<'a>(
    parser: &PriceParser,
    lines: &mut Lines<'a, '_>,
    split: impl Fn(&'a [u8]) -> Option<([Cell<'a>; COLUMNS.len()], &'a [u8])>,
) {
    let mut dates = Dates::default();
    lines.read_while(|text| {
        let (cells, after) = split(text)?;
        Some((row(parser, cells, &mut dates)?, after))
    });
}

#[inline(always)]
fn split_usual(text: &[u8]) -> Option<([Cell<'_>; COLUMNS.len()], &[u8])> {
    split(text, &USUAL_CELLS, b',')
}

/// The first line's cell in each column, and the text after it. A missing column is empty.
#[inline(always)]
fn split<'a>(
    mut text: &'a [u8],
    columns: &[Option<usize>],
    delimiter: u8,
) -> Option<([Cell<'a>; COLUMNS.len()], &'a [u8])> {
    let mut cells = [(&[0; 16], 0); COLUMNS.len()];
    for (at, &column) in columns.iter().enumerate() {
        if at > 0 {
            text = text.strip_prefix(&[delimiter])?;
        }
        let Some(column) = column else {
            text = skip_cell(text, delimiter)?;
            continue;
        };
        let start = text.first_chunk()?;
        let length = match column {
            DATE => 10,
            // J-Quants pads a code with a 0.
            CODE if start[4] == b'0' => {
                std::hint::cold_path();
                5
            }
            CODE => 4,
            _ => digits::length(start),
        };
        cells[column] = (start, length);
        text = &text[length..];
    }
    Some((cells, text.strip_prefix(b"\n").or_else(|| text.strip_prefix(b"\r\n"))?))
}

/// The text from the first delimiter, line end or quote on.
#[inline(always)]
fn skip_cell(mut text: &[u8], delimiter: u8) -> Option<&[u8]> {
    loop {
        let (&bytes, rest) = text.split_first_chunk()?;
        let is = |byte| u8x16::from_array(bytes).simd_eq(u8x16::splat(byte));
        match (is(delimiter) | is(b'\n') | is(b'\r') | is(b'"')).to_bitmask() {
            0 => text = rest,
            ends => return text.get(ends.trailing_zeros() as usize..),
        }
    }
}

#[inline(always)]
fn row(parser: &PriceParser, cells: [Cell; COLUMNS.len()], dates: &mut Dates) -> Option<PriceRow> {
    let date = dates.read(cells[DATE])?;
    let code = code(cells[CODE])?;
    let close = price(cells[CLOSE])?;
    let quote = price(cells[QUOTE])?;
    let (text, length) = cells[TRADED_VALUE];
    // One that is not kept is still checked, but need not be worked out.
    let is_idle = date < parser.traded_values_since && digits::is_integer(text, length);
    let traded_value = if is_idle { None } else { Some(traded_value((text, length))?) };
    Some(parser.row(date, code, quote.or(close), traded_value))
}

/// Reads dates. In any order of rows, most are in the same month as the one before.
#[derive(Default)]
pub(super) struct Dates {
    /// That month's `YYYY-MM-`, its first day, and its number of days.
    month: Option<([u8; 8], NaiveDate, u8)>,
}

impl Dates {
    #[inline(always)]
    pub(super) fn read(&mut self, (text, _): Cell) -> Option<NaiveDate> {
        let prefix = *text.first_chunk()?;
        let Some((_, first, days)) = self.month.filter(|month| month.0 == prefix) else {
            let date = cell::iso_date(text.first_chunk()?)?;
            self.month = Some((prefix, date.with_day(1)?, date.num_days_in_month()));
            return Some(date);
        };
        let [tens, ones] = [text[8], text[9]].map(|digit| u32::from(digit.wrapping_sub(b'0')));
        let since_first = (tens * 10 + ones).wrapping_sub(1);
        (ones < 10 && since_first < days.into())
            .then(|| first.with_ordinal(first.ordinal() + since_first))?
    }
}

/// Four characters that start with a digit.
#[inline(always)]
pub(super) fn code((text, _): Cell) -> Option<Code> {
    Code::new(&text[..4]).filter(|_| text[0].is_ascii_digit())
}

#[inline(always)]
fn price((text, length): Cell) -> Option<Option<Price>> {
    if length == 0 {
        return Some(None);
    }
    let (digits, scale) = digits::decimal(text, length)?;
    Price::from_digits(digits, scale).map(Some)
}

#[inline(always)]
pub(super) fn traded_value((text, length): Cell) -> Option<TradedValue> {
    let (digits, scale) = match digits::integer(text, length) {
        Some(whole) => (whole, 0),
        None => digits::decimal(text, length)?,
    };
    TradedValue::from_digits(digits, scale)
}

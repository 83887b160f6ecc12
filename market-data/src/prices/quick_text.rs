//! The fast path through text: lines with an ISO date, a plain code and plain numbers.
//!
//! Vector instructions first find where every cell ends. No cell then waits for the one before it
//! to be measured, so the processor reads several at once.

use index_core::facts::PriceRow;
use index_core::{Code, NaiveDate, Price, TradedValue};
use wide::u8x16;

use super::{CLOSE, CODE, DATE, Places, PriceParser, QUOTE, TRADED_VALUE, digits};
use crate::cell;
use crate::scan::Batch;

/// `date,code,close,traded_value`.
const USUAL_PLACES: Places = [Some(0), Some(1), Some(2), None, Some(3)];
const BLOCK: usize = 64;
/// The text that is searched at a time. It starts small, as the first line may not be simple.
const WINDOWS: [usize; 2] = [4 * BLOCK, 64 * BLOCK];

/// Reads lines from the start of `text` until one is not simple. Returns the bytes that it read.
pub(super) fn read(
    parser: &PriceParser,
    text: &[u8],
    delimiter: u8,
    first: u32,
    batch: &mut Batch<PriceRow>,
) -> usize {
    // The same code twice: with the layout known in advance, the compiler makes it a third shorter.
    if (parser.places, parser.cells, delimiter) == (USUAL_PLACES, 4, b',') {
        read_lines(
            Lines { parser, places: USUAL_PLACES, delimiter: b',', last_date: None },
            4,
            text,
            first,
            batch,
        )
    } else {
        read_lines(
            Lines { parser, places: parser.places, delimiter, last_date: None },
            parser.cells,
            text,
            first,
            batch,
        )
    }
}

#[inline(always)]
fn read_lines(
    mut lines: Lines,
    cells: usize,
    text: &[u8],
    first: u32,
    batch: &mut Batch<PriceRow>,
) -> usize {
    let (mut read, mut line, mut window) = (0, first, WINDOWS[0].max(16 * cells));
    let mut ends = Vec::new();
    loop {
        let text = &text[read..];
        let found = find_ends(&text[..window.min(text.len())], lines.delimiter, &mut ends);
        let (mut ends, mut start) = (&ends[..found], 0);
        while let Some((cells, rest)) = ends.split_at_checked(cells) {
            let Some((row, line_end)) = lines.row(text, start, cells) else { return read + start };
            batch.push((line, row));
            line += 1;
            start = cells[cells.len() - 1] as usize + line_end;
            ends = rest.get(line_end - 1..).unwrap_or_default();
        }
        if start == 0 {
            return read;
        }
        (read, window) = (read + start, window.max(WINDOWS[1]));
    }
}

/// Puts the place of each delimiter, line end and quote at the start of `ends`, and counts them.
/// It leaves out a last block that is not whole.
fn find_ends(text: &[u8], delimiter: u8, ends: &mut Vec<u32>) -> usize {
    ends.resize(ends.len().max(text.len() + BLOCK), 0);
    let mut count = 0;
    for (block, first) in text.as_chunks::<BLOCK>().0.iter().zip((0..).step_by(BLOCK)) {
        let mut marks = 0u64;
        for (&bytes, shift) in block.as_chunks().0.iter().zip([0, 16, 32, 48]) {
            let is = |byte| u8x16::from_array(bytes).simd_eq(u8x16::splat(byte));
            marks |=
                u64::from((is(delimiter) | is(b'\n') | is(b'\r') | is(b'"')).to_bitmask()) << shift;
        }
        // Writing ten at a time, needed or not, is quicker than asking after each.
        let mut next = count;
        count += marks.count_ones() as usize;
        while next < count {
            for end in &mut ends[next..next + 10] {
                *end = first + marks.trailing_zeros();
                marks &= marks.wrapping_sub(1);
            }
            next += 10;
        }
    }
    count
}

struct Lines<'a> {
    parser: &'a PriceParser,
    places: Places,
    delimiter: u8,
    last_date: Option<([u8; 10], NaiveDate)>,
}

impl Lines<'_> {
    /// The row from `start` whose cells end at `ends`, and the length of its line end.
    #[inline(always)]
    fn row(&mut self, text: &[u8], start: usize, ends: &[u32]) -> Option<(PriceRow, usize)> {
        let (&last, inner) = ends.split_last()?;
        let line_end = match text.get(last as usize..)? {
            [b'\n', ..] => 1,
            [b'\r', b'\n', ..] => 2,
            _ => return None,
        };
        if !inner.iter().all(|&end| text[end as usize] == self.delimiter) {
            return None;
        }
        // The text from a column's cell on, and that cell's length. A missing column is empty.
        let places = self.places;
        let cell = |column: usize| {
            let Some(at) = places[column] else { return (text, 0) };
            let start = if at == 0 { start } else { ends[at - 1] as usize + 1 };
            (&text[start..], ends[at] as usize - start)
        };
        let (date, code) = (self.date(cell(DATE))?, code(cell(CODE))?);
        let (close, quote) = (price(cell(CLOSE))?, price(cell(QUOTE))?);
        let (text, length) = cell(TRADED_VALUE);
        // One that is not kept is still checked, but need not be worked out.
        let is_idle = date < self.parser.traded_values_since && digits::is_integer(text, length);
        let traded_value = if is_idle { None } else { Some(traded_value((text, length))?) };
        Some((self.parser.row(date, code, quote.or(close), traded_value), line_end))
    }

    #[inline(always)]
    fn date(&mut self, (text, length): (&[u8], usize)) -> Option<NaiveDate> {
        let text = text.first_chunk().filter(|_| length == 10)?;
        if self.last_date.is_none_or(|last| last.0 != *text) {
            self.last_date = Some((*text, cell::iso_date(text)?));
        }
        self.last_date.map(|last| last.1)
    }
}

/// Four characters that start with a digit, and perhaps the 0 that J-Quants pads them with.
#[inline(always)]
fn code((text, length): (&[u8], usize)) -> Option<Code> {
    let (code, rest) = text.split_first_chunk::<4>()?;
    let is_plain = code[0].is_ascii_digit() && (length == 4 || length == 5 && rest[0] == b'0');
    Code::new(code).filter(|_| is_plain)
}

#[inline(always)]
fn price((text, length): (&[u8], usize)) -> Option<Option<Price>> {
    if length == 0 {
        return Some(None);
    }
    let (digits, scale) = digits::decimal(text, length)?;
    Price::from_digits(digits, scale).map(Some)
}

#[inline(always)]
fn traded_value((text, length): (&[u8], usize)) -> Option<TradedValue> {
    let (digits, scale) = match digits::integer(text, length) {
        Some(whole) => (whole, 0),
        None => digits::decimal(text, length)?,
    };
    TradedValue::from_digits(digits, scale)
}

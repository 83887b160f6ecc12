//! The fast path through text: lines with an ISO date, a plain code and plain numbers.

use index_core::facts::PriceRow;
use index_core::{Code, NaiveDate, Price, TradedValue};

use super::{CLOSE, CODE, DATE, PriceParser, QUOTE, TRADED_VALUE};
use crate::cell;
use crate::scan::Batch;

const POWERS_OF_TEN: [u64; 9] =
    [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];

/// Reads lines from the start of `text` until one is not simple. Returns the bytes that it read.
pub(super) fn read(
    parser: &PriceParser,
    text: &[u8],
    delimiter: u8,
    first: u32,
    batch: &mut Batch<PriceRow>,
) -> usize {
    let mut lines = Lines { rest: text, delimiter, last_date: None };
    let mut unread = text.len();
    for line in first.. {
        let Some(row) = lines.row(parser) else { break };
        batch.push((line, row));
        unread = lines.rest.len();
    }
    text.len() - unread
}

/// Every method returns `None` at anything that is not simple, and near the end of the text, where
/// it could not read eight bytes at once.
struct Lines<'a> {
    rest: &'a [u8],
    delimiter: u8,
    last_date: Option<([u8; 10], NaiveDate)>,
}

impl Lines<'_> {
    #[inline]
    fn row(&mut self, parser: &PriceParser) -> Option<PriceRow> {
        let (mut date, mut code, mut close, mut quote, mut traded_value) =
            (None, None, None, None, None);
        for (cell, &column) in parser.columns.iter().enumerate() {
            if cell > 0 {
                self.rest = self.rest.strip_prefix(&[self.delimiter])?;
            }
            match column {
                Some(DATE) => date = Some(self.date()?),
                Some(CODE) => code = Some(self.code()?),
                Some(CLOSE) => close = self.number(Price::from_digits)?,
                Some(QUOTE) => quote = self.number(Price::from_digits)?,
                Some(TRADED_VALUE) => traded_value = self.number(TradedValue::from_digits)?,
                _ => self.skip()?,
            }
        }
        self.rest = self.rest.strip_prefix(b"\n").or_else(|| self.rest.strip_prefix(b"\r\n"))?;
        Some(parser.row(date?, code?, quote.or(close), traded_value))
    }

    #[inline]
    fn date(&mut self) -> Option<NaiveDate> {
        let (text, rest) = self.rest.split_first_chunk()?;
        self.rest = rest;
        if self.last_date.is_none_or(|last| last.0 != *text) {
            self.last_date = Some((*text, cell::iso_date(text)?));
        }
        self.last_date.map(|last| last.1)
    }

    /// Four characters that start with a digit, and perhaps the 0 that J-Quants pads them with.
    #[inline]
    fn code(&mut self) -> Option<Code> {
        let (text, rest) =
            self.rest.split_first_chunk::<4>().filter(|(text, _)| text[0].is_ascii_digit())?;
        self.rest = rest.strip_prefix(b"0").unwrap_or(rest);
        Code::new(text)
    }

    /// Digits with or without a point, as `from_digits` takes them, or an empty cell.
    #[inline]
    fn number<T>(&mut self, from_digits: impl Fn(u64, u32) -> Option<T>) -> Option<Option<T>> {
        let (mut digits, count) = self.digits(0)?;
        let mut scale = 0;
        if count == 0 {
            return Some(None);
        } else if let Some(fraction) = self.rest.strip_prefix(b".") {
            self.rest = fraction;
            (digits, scale) = self.digits(digits)?;
        }
        from_digits(digits, scale).map(Some)
    }

    /// Appends the digits that come next to `number`, eight at a time, and counts them.
    #[inline]
    fn digits(&mut self, mut number: u64) -> Option<(u64, u32)> {
        for read in [0, 8] {
            let word = u64::from_le_bytes(*self.rest.first_chunk()?) ^ 0x3030_3030_3030_3030;
            // A byte is a digit if it is now under 10, so that adding 118 leaves its top bit clear.
            let not_digits =
                (word.wrapping_add(0x7676_7676_7676_7676) | word) & 0x8080_8080_8080_8080;
            let count = not_digits.trailing_zeros() / 8;
            let value = eight_digits(word.checked_shl(64 - 8 * count).unwrap_or(0));
            number = number.checked_mul(POWERS_OF_TEN[count as usize])?.checked_add(value)?;
            self.rest = &self.rest[count as usize..];
            if count < 8 {
                return Some((number, read + count));
            }
        }
        None
    }

    /// Passes over a cell that has no quotes.
    #[inline]
    fn skip(&mut self) -> Option<()> {
        let end = self
            .rest
            .iter()
            .position(|&byte| byte == self.delimiter || matches!(byte, b'\n' | b'\r' | b'"'))?;
        self.rest = &self.rest[end..];
        Some(())
    }
}

/// The number that eight bytes of 0 to 9 spell, with the first digit in the lowest byte. Each step
/// joins neighbours: into pairs, fours, then all eight.
#[inline]
fn eight_digits(word: u64) -> u64 {
    let pairs = (word.wrapping_mul(10) + (word >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100) + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    (fours.wrapping_mul(10_000) + (fours >> 32)) & 0xffff_ffff
}

//! Lines such as `2025-03-04,1301,881.6,123400`, which most files have nothing but.
//!
//! One look at both numbers finds the bytes that are no digits. Their places tell how the close is
//! laid out, and a table has the way to read each layout.

use index_core::facts::PriceRow;
use index_core::{NaiveDate, Price, TradedValue};

use super::digits;
use super::quick_text::{Dates, code, traded_value};

/// Where the close starts in a line.
const CLOSE: usize = 16;

/// How to read a close of up to six whole digits and two decimals, from its first eight bytes.
#[derive(Clone, Copy)]
struct Layout {
    /// The byte that must be a point, if any.
    point: u64,
    /// The bits of the whole digits, and of the decimals once they have moved over the point.
    whole: u64,
    decimals: u64,
    /// Moves the digits along, so that the last byte is the hundredths.
    shift: u64,
}

/// By the places of the point and the comma after the close, as bits. Any other entry reads as 0.
static LAYOUTS: [Layout; 512] = {
    const fn first_bytes(count: usize) -> u64 {
        u64::MAX >> (64 - 8 * count)
    }
    const DIGITS: u64 = 0x0f0f_0f0f_0f0f_0f0f;
    let mut layouts = [Layout { point: 0, whole: 0, decimals: 0, shift: 0 }; 512];
    let mut whole = 1;
    while whole <= 6 {
        let mut decimals = 0;
        while decimals <= 2 && whole + decimals < 8 {
            let comma = if decimals == 0 { whole } else { whole + 1 + decimals };
            layouts[1 << whole | 1 << comma] = Layout {
                point: if decimals == 0 { 0 } else { 0xff << (8 * whole) },
                whole: DIGITS & first_bytes(whole),
                decimals: DIGITS & first_bytes(whole + decimals) & !first_bytes(whole),
                shift: 1 << (8 * (6 - whole)),
            };
            decimals += 1;
        }
        whole += 1;
    }
    layouts
};

impl Layout {
    #[inline(always)]
    fn read(&self, text: &[u8; 16]) -> Option<Price> {
        const POINTS: u64 = u64::from_le_bytes([b'.'; 8]);
        let word = u64::from_le_bytes(*text.first_chunk()?);
        if (word ^ POINTS) & self.point != 0 {
            return None;
        }
        let closed_up = word & self.whole | word >> 8 & self.decimals;
        Price::from_digits(digits::eight_digits(closed_up.wrapping_mul(self.shift)), 2)
    }
}

/// The first line's row and the text after it, if the line is as plain as that.
#[inline(always)]
pub(super) fn row<'a>(
    text: &'a [u8],
    dates: &mut Dates,
    traded_values_since: NaiveDate,
) -> Option<(PriceRow, &'a [u8])> {
    let line: &[u8; 64] = text.first_chunk()?;
    let from = |at: usize| line[at..].first_chunk::<16>();
    // From here on, places count from the close. The next line waits for nothing but `end`.
    let line_ends = digits::line_ends(from(CLOSE)?) | digits::line_ends(from(CLOSE + 16)?) << 16;
    let end = line_ends.trailing_zeros() as usize;

    let date = dates.read((from(0)?, 10))?;
    if line[10] != b',' || line[15] != b',' {
        return None;
    }
    let code = code((from(11)?, 4))?;

    let marks = digits::marks(from(CLOSE)?) | digits::marks(from(CLOSE + 16)?) << 16;
    let marks = marks & line_ends.wrapping_sub(1) & !line_ends;
    let layout = LAYOUTS.get(marks as usize)?;
    let comma = (marks | 1).ilog2() as usize;
    let value_length = end.wrapping_sub(comma + 1);
    if line[CLOSE + comma] != b',' || !(1..16).contains(&value_length) {
        return None;
    }
    let close = layout.read(from(CLOSE)?)?;
    let mut value = TradedValue::default();
    if date >= traded_values_since {
        value = traded_value((from(CLOSE + comma + 1)?, value_length))?;
    }
    Some((PriceRow::new(date, code, Some(close), value), &text[CLOSE + end + 1..]))
}

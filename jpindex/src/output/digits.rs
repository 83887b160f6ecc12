//! Numbers and dates as `Display` writes them, several times quicker.
//!
//! Digits are worked out eight at a time, and copied in pieces of one size. So little depends on how
//! long a number is, which the processor could not foresee.

use chrono::{Datelike, NaiveDate};
use index_core::Decimal;

/// The most digits that are written the quick way.
const WIDTH: u32 = 16;
const EIGHT: u64 = 10u64.pow(8);

pub(super) fn write_date(date: NaiveDate, text: &mut Vec<u8>) {
    let year = u64::from(date.year() as u32 % 10_000);
    let [a, b, c, d, e, f, g, h] =
        eight(year * 10_000 + u64::from(date.month() * 100 + date.day()));
    text.extend([a, b, c, d, b'-', e, f, b'-', g, h]);
}

pub(super) fn write_number(number: Decimal, text: &mut Vec<u8>) {
    let size = number.mantissa().unsigned_abs();
    let scale = number.scale();
    if number.mantissa() < 0 {
        text.push(b'-');
    }
    if size >= 10u128.pow(WIDTH) || scale >= WIDTH {
        return write_long(size, scale as usize, text);
    }
    let size = size as u64;
    let high = u64::from_le_bytes(eight(size / EIGHT));
    let low = u64::from_le_bytes(eight(size % EIGHT));
    // The first digit is the lowest byte.
    let digits = u128::from(high) | u128::from(low) << 64;
    let count = (size | 1).ilog10().max(scale) + 1;
    append(digits >> (8 * (WIDTH - count)), count - scale, text);
    append(b'.'.into(), u32::from(scale > 0), text);
    append(digits.wrapping_shr(8 * (WIDTH - scale)), scale, text);
}

/// Appends the lowest `count` bytes.
#[inline(always)]
fn append(bytes: u128, count: u32, text: &mut Vec<u8>) {
    let end = text.len() + count as usize;
    text.extend_from_slice(&bytes.to_le_bytes());
    text.truncate(end);
}

fn write_long(size: u128, scale: usize, text: &mut Vec<u8>) {
    let mut buffer = itoa::Buffer::new();
    let digits = buffer.format(size).as_bytes();
    let (whole, fraction) = digits.split_at(digits.len().saturating_sub(scale));
    text.extend(if whole.is_empty() { b"0" } else { whole });
    if scale > 0 {
        text.push(b'.');
        text.resize(text.len() + scale - fraction.len(), b'0');
        text.extend(fraction);
    }
}

/// The eight digits of a number. Each step halves all the parts of the last at once: into fours,
/// pairs and then digits. A multiplication and a shift stand for each division.
#[inline(always)]
fn eight(number: u64) -> [u8; 8] {
    let fours = (number / 10_000) | (number % 10_000) << 32;
    let hundreds = ((fours * 10_486) >> 20) & 0x0000_007f_0000_007f;
    let pairs = hundreds | (fours - hundreds * 100) << 16;
    let tens = ((pairs * 103) >> 10) & 0x000f_000f_000f_000f;
    let digits = tens | (pairs - tens * 10) << 8;
    (digits | 0x3030_3030_3030_3030).to_le_bytes()
}

#[cfg(test)]
mod tests {
    use itertools::iproduct;

    use super::*;

    #[test]
    fn any_four_digits_are_right_in_either_half() {
        for four in 0..10_000 {
            let number = four * 10_000 + (9_999 - four);
            assert_eq!(eight(number), format!("{number:08}").as_bytes());
        }
    }

    #[test]
    fn numbers_of_every_length_and_scale_are_written_as_they_display() {
        let powers = (0..=28).map(|power| 10i128.pow(power));
        let sizes = powers.flat_map(|power| [power - 1, power, power / 7 * 5]);
        let sizes = sizes.chain([Decimal::MAX.mantissa(), u64::MAX.into()]);
        for (size, sign, scale) in iproduct!(sizes, [1, -1], 0..=Decimal::MAX_SCALE) {
            let number = Decimal::from_i128_with_scale(sign * size, scale);
            let mut text = b"x".to_vec();
            write_number(number, &mut text);
            assert_eq!(String::from_utf8(text).unwrap(), format!("x{number}"));
        }
    }

    #[test]
    fn dates_are_written_as_they_display() {
        for date in index_core::date(1999, 12, 1).iter_days().take(400) {
            let mut text = Vec::new();
            write_date(date, &mut text);
            assert_eq!(text, date.to_string().as_bytes());
        }
    }
}

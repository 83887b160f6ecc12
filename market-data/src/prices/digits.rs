//! Plain numbers, read eight digits at a time and almost without branches.
//!
//! Each function takes the 16 bytes from a cell's start. One that also takes the cell's length
//! returns `None` unless the cell is as plain as it says.

use wide::u8x16;

/// How many of the first bytes are from `.` to `9`, as those of a plain number are.
#[inline(always)]
pub(super) fn length(text: &[u8; 16]) -> usize {
    run(text, b'.', b'9')
}

#[inline(always)]
fn run(text: &[u8; 16], lowest: u8, highest: u8) -> usize {
    let values = u8x16::from_array(*text) - u8x16::splat(lowest);
    let within = values.min(u8x16::splat(highest - lowest)).simd_eq(values);
    (within.to_bitmask() as u16).trailing_ones() as usize
}

/// Digits with at most one point, which is not first: their value without it, and their scale.
#[inline(always)]
pub(super) fn decimal(text: &[u8; 16], length: usize) -> Option<(u64, u32)> {
    if length > 8 {
        return long_decimal(text.get(..length)?);
    }
    let word = last_aligned(text, length)?;
    let marks = not_digits(word);
    // With no mark, every mask here is empty.
    let point = marks >> 7;
    let at_point = point * 0xff;
    let before_point = point.saturating_sub(1);
    let is_plain =
        marks & marks.wrapping_sub(1) == 0 && word & at_point == point * u64::from(b'.' ^ b'0');
    let closed_up = word & !(at_point | before_point) | (word & before_point) << 8;
    let scale = marks.leading_zeros() / 8 % 8;
    (is_plain && text[0] != b'.').then(|| (eight_digits(closed_up), scale))
}

/// Up to 15 digits.
#[inline(always)]
pub(super) fn integer(text: &[u8; 16], length: usize) -> Option<u64> {
    let leading = length.saturating_sub(8);
    let high = last_aligned(text, leading % 8)?;
    let low = last_aligned(text.get(leading..)?, length - leading)?;
    (length < 16 && not_digits(high) | not_digits(low) == 0)
        .then(|| eight_digits(high) * 100_000_000 + eight_digits(low))
}

/// Whether [`integer`] would read it.
#[inline(always)]
pub(super) fn is_integer(text: &[u8; 16], length: usize) -> bool {
    length < 16 && run(text, b'0', b'9') >= length
}

/// A bit for each byte that is no digit.
#[inline(always)]
pub(super) fn marks(text: &[u8; 16]) -> u32 {
    // Adding 118 sets the top bit of a byte that is 10 or more.
    let values = u8x16::from_array(*text) - u8x16::splat(b'0');
    values.saturating_add(u8x16::splat(118)).to_bitmask()
}

/// A bit for each byte that is a line feed.
#[inline(always)]
pub(super) fn line_ends(text: &[u8; 16]) -> u32 {
    u8x16::from_array(*text).simd_eq(u8x16::splat(b'\n')).to_bitmask()
}

fn long_decimal(cell: &[u8]) -> Option<(u64, u32)> {
    let (whole, fraction) =
        cell.split_at(cell.iter().position(|&byte| byte == b'.').unwrap_or(cell.len()));
    let fraction = fraction.get(1..).unwrap_or_default();
    let append = |number: u64, byte: &u8| {
        number.checked_mul(10)?.checked_add(char::from(*byte).to_digit(10)?.into())
    };
    Some((
        whole.iter().chain(fraction).try_fold(0, append).filter(|_| !whole.is_empty())?,
        fraction.len() as u32,
    ))
}

/// Up to eight bytes, less `'0'` each, after as many zeros as make eight. The first is the lowest.
#[inline(always)]
fn last_aligned(text: &[u8], length: usize) -> Option<u64> {
    let word = u64::from_le_bytes(*text.first_chunk()?) ^ 0x3030_3030_3030_3030;
    Some(word.unbounded_shl(64 - 8 * length as u32))
}

/// The top bit of each byte that is 10 or more, which adding 118 sets.
#[inline(always)]
fn not_digits(word: u64) -> u64 {
    (((word & 0x7f7f_7f7f_7f7f_7f7f) + 0x7676_7676_7676_7676) | word) & 0x8080_8080_8080_8080
}

/// The number that eight digits spell. Each step joins neighbours: into pairs, fours, then all.
#[inline(always)]
pub(super) fn eight_digits(word: u64) -> u64 {
    let pairs = (word.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    fours.wrapping_mul(10_000 << 32 | 1) >> 32
}

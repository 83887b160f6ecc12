//! Amounts as people in Japan type them.

use rust_decimal::{Decimal, dec};

const UNITS: [(char, Decimal); 3] =
    [('兆', dec!(1_000_000_000_000)), ('億', dec!(100_000_000)), ('万', dec!(10_000))];

/// Reads an amount such as `110兆`, `1兆5000億円`, `5e6` or `¥5,000,000`. It may be negative.
///
/// ```
/// use index_core::parse_yen;
///
/// assert_eq!(parse_yen("500万"), parse_yen("5e6"));
/// assert_eq!(parse_yen("5,00"), None);
/// ```
pub fn parse_yen(text: &str) -> Option<Decimal> {
    let text: String = text.trim().chars().map(half_width).filter(|&c| c != '_').collect();
    let unsigned = text.strip_prefix(['-', '−']);
    let rest = unsigned.unwrap_or(&text);
    let rest = rest.strip_prefix(['¥', '￥']).unwrap_or(rest);
    let mut rest = rest.strip_suffix('円').unwrap_or(rest);
    let mut total = None;
    for (unit, size) in UNITS {
        if let Some((count, after)) = rest.split_once(unit) {
            total = Some(number(count)?.checked_mul(size)?.checked_add(total.unwrap_or_default())?);
            rest = after.trim_start();
        }
    }
    if !rest.is_empty() {
        total = Some(number(rest)?.checked_add(total.unwrap_or_default())?);
    }
    Some(if unsigned.is_some() { -total? } else { total? }.normalize())
}

/// Digits with any thousands separators in their places, and any exponent. `5千` is 5,000.
fn number(text: &str) -> Option<Decimal> {
    if let Some(thousands) = text.strip_suffix('千').filter(|rest| !rest.contains('千')) {
        return number(thousands)?.checked_mul(dec!(1000));
    }
    let text = text.trim().to_ascii_lowercase();
    let whole = text.split(['.', 'e']).next()?;
    let is_grouped = whole.split(',').skip(1).all(|group| group.len() == 3);
    if !text.starts_with(|c: char| c.is_ascii_digit())
        || !is_grouped
        || text[whole.len()..].contains(',')
    {
        return None;
    }
    let digits = text.replace(',', "");
    if digits.contains('e') { Decimal::from_scientific(&digits).ok() } else { digits.parse().ok() }
}

fn half_width(letter: char) -> char {
    match letter {
        '！'..='～' => char::from_u32(letter as u32 - 0xFEE0).unwrap_or(letter),
        _ => letter,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_way_of_writing_an_amount_is_read() {
        for (text, yen) in [
            ("110兆", 110_000_000_000_000_i64),
            ("1.5兆円", 1_500_000_000_000),
            ("1兆5,000億", 1_500_000_000_000),
            ("８０００億", 800_000_000_000),
            ("3千万", 30_000_000),
            ("1万2345", 12_345),
            ("5e6", 5_000_000),
            ("2.5E+3", 2_500),
            ("¥5,000,000", 5_000_000),
            ("-500万", -5_000_000),
        ] {
            assert_eq!(parse_yen(text), Some(yen.into()), "{text}");
        }
    }

    #[test]
    fn anything_doubtful_is_no_amount() {
        for text in
            ["", "億", "5万3億", "1億2億", "5,00", "1.000,5", "5M", "--5", "1e99", "1e28兆", "NaN"]
        {
            assert_eq!(parse_yen(text), None, "{text}");
        }
    }
}

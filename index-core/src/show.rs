//! Figures as a sentence shows them. Each rounds half up, which `{:.2}` does not.

use rust_decimal::{Decimal, dec};

use crate::round;

/// A number with at most `places` decimals and thousands separators.
///
/// ```
/// assert_eq!(index_core::show::number(rust_decimal::dec!(-1234567.805), 2), "-1,234,567.81");
/// ```
pub fn number(value: Decimal, places: u32) -> String {
    grouped(round(value, places).normalize())
}

/// A number with exactly `places` decimals and thousands separators.
pub fn fixed(value: Decimal, places: u32) -> String {
    let mut value = round(value, places).normalize();
    value.rescale(places);
    grouped(value)
}

/// A fraction as a percentage with at most three decimals.
///
/// ```
/// assert_eq!(index_core::show::percent(rust_decimal::dec!(0.034565)), "3.457%");
/// ```
pub fn percent(fraction: Decimal) -> String {
    number(fraction.saturating_mul(dec!(100)), 3) + "%"
}

/// An amount in yen with at most two decimals.
pub fn yen(amount: Decimal) -> String {
    let sign = if round(amount, 2) < Decimal::ZERO { "-" } else { "" };
    format!("{sign}¥{}", number(amount.abs(), 2))
}

fn grouped(value: Decimal) -> String {
    let mut text = value.to_string();
    let first_digit = usize::from(text.starts_with('-'));
    let mut comma = text.find('.').unwrap_or(text.len());
    while comma > first_digit + 3 {
        comma -= 3;
        text.insert(comma, ',');
    }
    text
}

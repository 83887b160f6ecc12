//! Figures as a sentence shows them. Each rounds half up, which `{:.2}` does not.

use rust_decimal::{Decimal, dec};

use crate::{Month, Text, round, text};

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
    let rounded = round(amount, 2).normalize();
    let sign = if rounded.is_sign_negative() { "-¥" } else { "¥" };
    sign.to_owned() + &grouped(rounded.abs())
}

/// An amount as [`yen`] shows it, and in Japanese with 円. From a million up, that counts in 万, 億
/// and 兆. No digit is lost.
///
/// ```
/// use index_core::show::yen_text;
/// use rust_decimal::dec;
///
/// assert_eq!(yen_text(dec!(12_345.5)).japanese(), "12,345.5円");
/// assert_eq!(yen_text(dec!(-1_500_000_000_000)).japanese(), "-1兆5,000億円");
/// assert_eq!(yen_text(dec!(100_020_003)).japanese(), "1億2万3円");
/// assert_eq!(yen_text(dec!(1_000_000.495)).japanese(), "100万0.5円");
/// assert_eq!(yen_text(dec!(-0.004)).english(), "¥0");
/// ```
pub fn yen_text(amount: Decimal) -> Text {
    let rounded = round(amount, 2).normalize();
    let mut rest = rounded.abs();
    let mut japanese = String::from(if rounded.is_sign_negative() { "-" } else { "" });
    let is_large = rest >= dec!(1_000_000);
    if is_large {
        let mut whole = rest.trunc().mantissa();
        for (name, unit) in [('兆', 1_000_000_000_000), ('億', 100_000_000), ('万', 10_000)] {
            if whole >= unit {
                japanese += &grouped((whole / unit).into());
                japanese.push(name);
                whole %= unit;
            }
        }
        rest = Decimal::from(whole) + rest.fract();
    }
    if !is_large || !rest.is_zero() {
        japanese += &grouped(rest);
    }
    Text::new(yen(amount), japanese + "円")
}

/// A month with its year.
///
/// ```
/// use index_core::{Month, Text, show};
///
/// assert_eq!(show::month(Month::new(2015, 6)), Text::fixed("June 2015", "2015年6月"));
/// ```
#[doc(hidden)]
pub fn month(month: Month) -> Text {
    text!(
        "{name} {year}",
        "{year}年{number}月",
        name = month.first_day().format("%B"),
        year = month.year(),
        number = month.number(),
    )
}

/// The `section` of a step or an adjustment, in both languages.
///
/// ```
/// assert_eq!(index_core::show::section("II.1, reading 19").japanese(), "II.1、解釈19");
/// ```
pub fn section(section: &str) -> Text {
    Text::list(section.split(", ").map(|part| match part.strip_prefix("reading ") {
        Some(number) => text!("reading {number}", "解釈{number}"),
        None => Text::of(part),
    }))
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

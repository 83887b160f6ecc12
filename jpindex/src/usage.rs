//! Mistakes in the arguments, which exit with 2.

use chrono::NaiveDate;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use index_core::{Calendar, Code, Decimal};

#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct Usage(pub(crate) String);

/// "Did you mean …? ", if one of `known` is close to `typed`.
pub(crate) fn suggestion<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let closeness = |name: &str| {
        strsim::jaro_winkler(typed, name) + if name.contains(typed) { 0.5 } else { 0.0 }
    };
    let closest = known.into_iter().max_by(|a, b| closeness(a).total_cmp(&closeness(b)));
    closest
        .filter(|name| closeness(name) > 0.8)
        .map(|name| format!("Did you mean `{name}`? "))
        .unwrap_or_default()
}

/// A date argument.
pub(crate) fn date(text: &str) -> Result<NaiveDate, String> {
    let year_first = text.bytes().take(4).filter(u8::is_ascii_digit).count() == 4;
    let parsed = ["%Y-%m-%d", "%Y/%m/%d", "%Y%m%d"]
        .iter()
        .find_map(|format| NaiveDate::parse_from_str(text, format).ok());
    match parsed.filter(|_| year_first) {
        Some(date) if Calendar::RANGE.contains(&date) => Ok(date),
        Some(_) => Err("dates run from 1990 to 2099".to_owned()),
        None => Err("write a real date as 2025-06-30".to_owned()),
    }
}

/// A securities code argument.
pub(crate) fn code(text: &str) -> Result<Code, String> {
    market_data::parse_code(text).ok_or("write a code as 7203 or 285A".to_owned())
}

/// An amount of money.
pub(crate) fn yen(text: &str) -> Result<Decimal, String> {
    let amount = text.trim_start_matches('¥').replace([',', '_'], "").parse::<f64>().ok();
    let amount =
        amount.filter(|amount| (1.0..=1e15).contains(amount)).and_then(Decimal::from_f64_retain);
    amount.ok_or("write yen as 50000000000 or 50e9, from 1 to 1e15".to_owned())
}

pub(crate) fn not_negative(text: &str) -> Result<f64, String> {
    let number = text.parse::<f64>().ok().filter(|number| number.is_finite() && *number >= 0.0);
    number.ok_or("give a number that is 0 or more".to_owned())
}

/// An argument that is one of a few words, in any case.
pub(crate) fn one_of<T: Copy + Send + Sync + 'static>(
    values: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(values.iter().map(|&value| name(value))).try_map(move |word| {
        let mut values = values.iter().copied();
        values.find(|&value| word.eq_ignore_ascii_case(name(value))).ok_or("no such value")
    })
}

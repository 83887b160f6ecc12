//! Mistakes in the arguments, which exit with 2.

use chrono::NaiveDate;
use index_core::Calendar;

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

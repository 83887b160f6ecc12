//! Parsers of single arguments. A mistake in one exits with 2.

use std::ffi::OsStr;

use chrono::NaiveDate;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Arg, Command};
use index_core::{Calendar, Code, Decimal};

use crate::{Index, catalog};

/// Reads an index argument, and tells help and completions which there are.
#[derive(Clone)]
pub(crate) struct IndexName;

impl TypedValueParser for IndexName {
    type Value = Index;

    fn parse_ref(
        &self,
        command: &Command,
        argument: Option<&Arg>,
        name: &OsStr,
    ) -> Result<Index, clap::Error> {
        Index::named.parse_ref(command, argument, name)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(catalog::ids().map(PossibleValue::from)))
    }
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

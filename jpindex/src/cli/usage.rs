//! Parsers and checks of arguments. A mistake in one exits with 2.

use std::ffi::OsStr;
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Arg, Command};
use index_core::{Decimal, NaiveDate, parse_yen};
use rust_decimal::dec;

use super::language::say;
use crate::error::fail;
pub(crate) use crate::parse::{code, date};
use crate::performance::COSTS;
use crate::{Index, catalog};

/// An index argument. A file is read later, so that a mistake in it is no mistake of usage.
#[derive(Clone, Debug)]
pub(crate) enum IndexArgument {
    BuiltIn(Box<Index>),
    File(PathBuf),
}

impl IndexArgument {
    pub(crate) fn parse(name: &str) -> Result<Self, String> {
        if is_file(name.as_ref()) {
            return Ok(Self::File(name.into()));
        }
        match Index::named(name) {
            Ok(index) => Ok(Self::BuiltIn(Box::new(index))),
            Err(unknown) => Err(say!(
                "{unknown}\n  An index file's name ends in .toml.",
                "{unknown}\n  指数ファイルの名前は .toml で終わります。"
            )),
        }
    }

    pub(crate) fn read(&self) -> crate::Result<Index> {
        match self {
            Self::BuiltIn(index) => Ok(Index::clone(index)),
            Self::File(path) => Index::from_file(path),
        }
    }
}

pub(crate) fn is_file(name: &Path) -> bool {
    name.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
}

/// Reads an index argument, and tells help and completions which are built in.
#[derive(Clone)]
pub(crate) struct IndexName;

impl TypedValueParser for IndexName {
    type Value = IndexArgument;

    fn parse_ref(
        &self,
        command: &Command,
        argument: Option<&Arg>,
        name: &OsStr,
    ) -> Result<IndexArgument, clap::Error> {
        if is_file(name.as_ref()) {
            return Ok(IndexArgument::File(name.into()));
        }
        IndexArgument::parse.parse_ref(command, argument, name)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(catalog::ids().map(PossibleValue::from)))
    }
}

/// Fails if `--from` is after `--to`.
pub(crate) fn check_order(from: Option<NaiveDate>, to: Option<NaiveDate>) -> crate::Result<()> {
    if let Some((from, to)) = from.zip(to).filter(|(from, to)| from > to) {
        fail!(
            Usage,
            "--from {from} is after --to {to}. Swap them.",
            "--from {from} が --to {to} より後です。入れ替えてください。"
        );
    }
    Ok(())
}

/// An amount of money.
pub(crate) fn yen(text: &str) -> Result<Decimal, String> {
    let amount = parse_yen(text).filter(|yen| (Decimal::ONE..=dec!(1e15)).contains(yen));
    amount.ok_or(say!(
        "write yen as 500億, 50e9 or 50,000,000,000, from 1 to 1000兆",
        "金額は 500億、50e9、50,000,000,000 などの形で、1円〜1000兆円を指定してください"
    ))
}

/// A cost of trading.
pub(crate) fn basis_points(text: &str) -> Result<Decimal, String> {
    let cost = text.trim_end_matches("bp").trim().parse().ok().filter(|cost| COSTS.contains(cost));
    cost.ok_or(say!(
        "give basis points from 0 to 1000, as in 10 for 0.1%",
        "0〜1000 の bp で指定してください（0.1% なら 10）"
    ))
}

/// A percentage, as a fraction.
pub(crate) fn percentage(text: &str) -> Result<Decimal, String> {
    let percent = text.trim_end_matches('%').trim().parse::<Decimal>().ok();
    let percent = percent.filter(|percent| (dec!(0)..=dec!(100)).contains(percent));
    percent
        .map(|percent| percent / dec!(100))
        .ok_or(say!("give a percentage from 0 to 100", "0〜100 のパーセントで指定してください"))
}

/// A whole number within a range.
pub(crate) fn whole<T>(range: RangeInclusive<T>) -> impl Fn(&str) -> Result<T, String> + Clone
where
    T: Clone + Display + FromStr + PartialOrd,
{
    move |text| {
        let number = text.parse().ok().filter(|number| range.contains(number));
        number.ok_or(say!(
            "give a whole number from {least} to {most}",
            "{least}〜{most} の整数を指定してください",
            least = range.start(),
            most = range.end(),
        ))
    }
}

pub(crate) fn not_negative(text: &str) -> Result<f64, String> {
    let number = text.parse::<f64>().ok().filter(|number| number.is_finite() && *number >= 0.0);
    number.ok_or(say!("give a number that is 0 or more", "0以上の数を指定してください"))
}

/// An argument that is one of a few words, in any case.
pub(crate) fn one_of<T: Copy + Send + Sync + 'static>(
    values: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(values.iter().map(|&value| name(value))).try_map(move |word| {
        let mut values = values.iter().copied();
        values
            .find(|&value| word.eq_ignore_ascii_case(name(value)))
            .ok_or(say!("no such value", "その値はありません"))
    })
}

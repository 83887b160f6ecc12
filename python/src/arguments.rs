//! Arguments that arrive as text. A mistake names the argument as Python has it.

use std::fmt::Display;

use jpindex::index_core::{Code, Decimal, NaiveDate, Span, text};
use jpindex::{Text, parse};
use serde_json::Value;

use crate::error::{Failure, Outcome};

pub(crate) fn mistake(name: &str, value: &str, remedy: impl Display) -> Failure {
    Failure::usage(text!(
        "`{name}` cannot be `{value}`: {remedy}",
        "`{name}` に `{value}` は指定できません: {remedy}",
        value = value.escape_debug(),
    ))
}

pub(crate) fn date(name: &str, text: &str) -> Outcome<NaiveDate> {
    parse::date(text).map_err(|remedy| mistake(name, text, remedy))
}

pub(crate) fn optional_date(name: &str, text: Option<&str>) -> Outcome<Option<NaiveDate>> {
    text.map(|text| date(name, text)).transpose()
}

pub(crate) fn span(start: Option<&str>, end: Option<&str>) -> Outcome<Span> {
    let start = optional_date("start", start)?;
    let end = optional_date("end", end)?;
    if let Some((start, end)) = start.zip(end).filter(|(start, end)| start > end) {
        return Err(Failure::usage(text!(
            "`start` is {start}, which is after `end`, {end}. Swap them.",
            "`start`（{start}）が `end`（{end}）より後です。入れ替えてください。"
        )));
    }
    Ok(Span::default().from(start).to(end))
}

pub(crate) fn code(name: &str, text: &str) -> Outcome<Code> {
    parse::code(text).map_err(|remedy| mistake(name, text, remedy))
}

pub(crate) fn yen(name: &str, text: &str) -> Outcome<Decimal> {
    parse::yen(text).map_err(|remedy| mistake(name, text, remedy))
}

pub(crate) fn number(name: &str, text: &str) -> Outcome<Decimal> {
    let number = text.parse().or_else(|_| Decimal::from_scientific(text));
    number.map_err(|_| mistake(name, text, text!("give a number", "数値を指定してください")))
}

pub(crate) fn one_of<T: Copy>(
    name: &str,
    word: &str,
    choices: &[T],
    word_of: fn(T) -> &'static str,
) -> Outcome<T> {
    let found = choices.iter().copied().find(|&choice| word.eq_ignore_ascii_case(word_of(choice)));
    found.ok_or_else(|| {
        let words = Text::list(choices.iter().map(|&choice| word_of(choice)));
        mistake(name, word, text!("give one of {words}", "{words} のいずれかを指定してください"))
    })
}

/// A value that the package has written as JSON.
pub(crate) fn json(text: &str) -> Outcome<Value> {
    serde_json::from_str(text).map_err(Failure::internal)
}

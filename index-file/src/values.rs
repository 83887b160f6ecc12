//! The kinds of value that a key can have: text, lists, whole numbers, numbers and shares.

use std::ops::RangeInclusive;

use index_core::{Decimal, Text, parse_yen, text};
use itertools::Itertools;
use serde_json::Value;

use crate::FileError;
use crate::document::{Document, Entry};

const MAX_TEXT: usize = 200;
/// An error shows this many characters of a value.
const MAX_SHOWN: usize = 64;

pub(crate) type Parsed<T> = Result<T, FileError>;

pub(crate) fn required<'a>(document: &'a Document, key: &str, remedy: Text) -> Parsed<&'a Entry> {
    document.entry(key).ok_or_else(|| {
        FileError::new(None, key, text!("`{key}` is missing", "`{key}` がありません"), remedy)
    })
}

pub(crate) fn optional<'a, T>(
    document: &'a Document,
    key: &str,
    read: impl Fn(&'a Entry) -> Parsed<T>,
) -> Parsed<Option<T>> {
    document.entry(key).map(read).transpose()
}

pub(crate) fn refusal(entry: &Entry, remedy: Text) -> FileError {
    let value: String = entry.value.to_string().chars().take(MAX_SHOWN).collect();
    FileError::new(
        entry.value_at,
        &entry.key,
        text!(
            "`{key}` cannot be {value}",
            "`{key}` に `{value}` は指定できません",
            key = entry.key
        ),
        remedy,
    )
}

/// Whether it is fit to print on one line.
pub(crate) fn is_plain(text: &str) -> bool {
    !text.trim().is_empty() && text.chars().count() <= MAX_TEXT && !text.contains(char::is_control)
}

pub(crate) fn phrase(entry: &Entry) -> Parsed<&str> {
    let text = entry.value.as_str().filter(|text| is_plain(text));
    text.map(str::trim).ok_or_else(|| {
        refusal(
            entry,
            text!(
                "Give a short text in quotes, on one line.",
                "短い文字列を引用符で囲み、1行で指定してください。"
            ),
        )
    })
}

/// A list, or one value that stands for a list of one.
pub(crate) fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice)
}

pub(crate) fn words(entry: &Entry) -> Parsed<Vec<String>> {
    let word = |item: &Value| {
        Some(item.as_str().filter(|it| is_plain(it) && !it.contains(','))?.trim().to_owned())
    };
    let words: Option<Vec<_>> = items(&entry.value).iter().map(word).collect();
    let remedy = text!(
        "Give a list of names in quotes, as in [\"銀行業\", \"保険業\"].",
        "`[\"銀行業\", \"保険業\"]` のように、引用符で囲んだ名前のリストを指定してください。"
    );
    Ok(words.ok_or_else(|| refusal(entry, remedy))?.into_iter().sorted().dedup().collect())
}

pub(crate) fn whole(entry: &Entry, range: RangeInclusive<usize>) -> Parsed<usize> {
    let number = entry.value.as_u64().and_then(|number| usize::try_from(number).ok());
    number.filter(|number| range.contains(number)).ok_or_else(|| {
        refusal(
            entry,
            text!(
                "Give a whole number from {least} to {most}, without quotes.",
                "{least}から{most}までの整数を、引用符なしで指定してください。",
                least = range.start(),
                most = range.end()
            ),
        )
    })
}

/// A number, or in quotes a percentage or an amount such as "500億".
fn decimal(value: &Value) -> Option<Decimal> {
    match value {
        Value::Number(number) => parse_yen(&number.to_string()),
        Value::String(text) => match text.trim().strip_suffix(['%', '％']) {
            Some(percent) => Some(parse_yen(percent)? / Decimal::ONE_HUNDRED),
            None => parse_yen(text),
        },
        _ => None,
    }
}

pub(crate) fn number(entry: &Entry, range: RangeInclusive<Decimal>) -> Parsed<Decimal> {
    let Some(number) = decimal(&entry.value) else {
        return Err(refusal(
            entry,
            text!(
                "Give a number, as in 0.03, \"3%\" or \"500億\".",
                "`0.03`、`\"3%\"`、`\"500億\"` のように数値を指定してください。"
            ),
        ));
    };
    if !range.contains(&number) {
        return Err(refusal(
            entry,
            text!(
                "Give a number from {least} to {most}.",
                "{least}から{most}までの数値を指定してください。",
                least = range.start(),
                most = range.end()
            ),
        ));
    }
    Ok(number)
}

pub(crate) fn share(entry: &Entry) -> Parsed<Decimal> {
    let share = decimal(&entry.value).filter(|it| (Decimal::ZERO..=Decimal::ONE).contains(it));
    share.ok_or_else(|| {
        refusal(
            entry,
            text!(
                "Give a share from 0 to 1, as in 0.05 or \"5%\".",
                "`0.05` や `\"5%\"` のように、0から1までの割合を指定してください。"
            ),
        )
    })
}

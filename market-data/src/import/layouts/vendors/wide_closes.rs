//! A hand-made table: a column of dates, and a column of closes for each code.

use index_core::Code;
use itertools::Itertools;

use super::series::{self, Adjusted};
use super::wide::{self, Fields};
use crate::Error;
use crate::cell::{self, clean, looks_like_data};
use crate::column::{DATE, Kind};
use crate::header::key;
use crate::import::authority::Authority;
use crate::import::evidence::Evidence;
use crate::import::input::Input;
use crate::import::layouts::Layout;
use crate::sheet::Sheet;

pub(super) const LAYOUT: Layout = Layout {
    name: "wide table of closes",
    header: "date,1301,1332,285A",
    authority: Authority::Vendor,
    recognise: |sheet| header(sheet).is_some(),
    read,
};

/// `7203`, `7203.T` or `7203 トヨタ自動車`.
fn code(header: &str) -> Option<Code> {
    let text = clean(header, Kind::Code)?;
    let code = cell::code(&text).or_else(|| cell::code(text.split([' ', '_', '(']).next()?))?;
    let starts_with_digit = code.bytes().next().is_some_and(|byte| byte.is_ascii_digit());
    (starts_with_digit && matches!(code.bytes().count(), 4 | 5)).then_some(code)
}

/// The header's row, and its column of dates. pandas leaves that one unnamed.
fn header(sheet: &Sheet) -> Option<(usize, usize)> {
    let names = DATE.aliases.split('|').chain([DATE.name]).map(key).collect_vec();
    let is_dated = |row: usize| {
        let first = sheet.head.get(row).and_then(|record| record.cells.first());
        first.is_some_and(|cell| looks_like_data(cell, Kind::Date))
    };
    sheet.head.iter().enumerate().find_map(|(row, record)| {
        let named = record.cells.iter().position(|cell| names.contains(&key(cell)));
        let is_unnamed = row == 0 && record.cells.first()?.is_empty() && is_dated(1);
        let date = named.or(is_unnamed.then_some(0))?;
        let after = record.cells[date + 1..].iter().filter(|cell| !cell.trim().is_empty());
        let (codes, others): (Vec<_>, Vec<_>) = after.partition(|cell| code(cell).is_some());
        (!codes.is_empty() && codes.len() >= others.len()).then_some((row, date))
    })
}

fn read(input: &Input, evidence: &mut Evidence) -> Result<(), Error> {
    let no_header = || input.error("has no header", "Head its columns with `date` and the codes.");
    let (row, date) = header(input.sheet).ok_or_else(no_header)?;
    let names = input.sheet.head[row].cells.clone();
    let mut stocks = Vec::new();
    for (at, name) in names.iter().enumerate() {
        if let Some(code) = code(name) {
            let mut fields = Fields::default();
            fields[series::CLOSE] = Some(at);
            stocks.push((code, fields));
        } else if at > date && !name.trim().is_empty() {
            evidence.warn(
                "Columns that are not headed by a code were left out.",
                format!("{}: `{}`", input.file_name(), name.escape_debug()),
            );
        }
    }
    if let Some(code) = stocks.iter().map(|(code, _)| code).duplicates().next() {
        return Err(input.error(format!("has two columns for {code}"), "Remove one of them."));
    }
    for (code, days) in wide::read(input, row, names, date, &stocks)? {
        series::hand_over(input, code, days, Adjusted::SplitsOnly, evidence)?;
    }
    Ok(())
}

//! The layouts of file that can be imported: one a module.

mod checked;
mod jquants;
mod providers;
mod tables;
mod vendors;

use std::cmp::Reverse;
use std::collections::HashMap;

use index_core::{Text, text};

use super::authority::Authority;
use super::evidence::Evidence;
use super::input::{Input, OFFER_MAP};
use crate::Error;
use crate::header::key;
use crate::sheet::{Record, Sheet};

/// One kind of file.
pub(super) struct Layout {
    /// What messages call it. The register of imported files keeps the English.
    pub(super) name: Text,
    /// Its usual header, with commas. An unknown file is compared with it.
    pub(super) header: &'static str,
    /// How its figures rank against those of other sources.
    pub(super) authority: Authority,
    /// Whether a sheet's first rows are in this layout.
    pub(super) recognise: fn(&Sheet) -> bool,
    /// Hands over all that the sheet says.
    pub(super) read: fn(&Input, &mut Evidence) -> Result<(), Error>,
}

/// Every layout. The first that recognises a sheet reads it.
fn all() -> impl Iterator<Item = &'static Layout> {
    [jquants::LAYOUTS, providers::LAYOUTS, vendors::LAYOUTS, tables::LAYOUTS].into_iter().flatten()
}

/// The layout that the register knows by this name.
pub(super) fn title(name: &str) -> Text {
    let known = all().find(|layout| layout.name.english() == name);
    known.map_or_else(|| text!("{name}", "`{name}`"), |layout| layout.name.clone())
}

/// Tells each sheet's layout. Thousands of files may share a header, so it remembers its answers.
#[derive(Default)]
pub(super) struct Recogniser(HashMap<Vec<String>, &'static Layout>);

impl Recogniser {
    /// The layout of a sheet, or an error that names the nearest one.
    pub(super) fn layout(&mut self, sheet: &Sheet) -> Result<&'static Layout, Error> {
        // All that recognition goes by: the headers, the words of the name, and an index's code.
        let mut marks: Vec<_> =
            header_rows(sheet).flat_map(|record| record.cells.clone()).collect();
        marks.push(sheet.name.english().replace(|c: char| c.is_ascii_digit(), ""));
        marks
            .extend(sheet.head.iter().flat_map(|row| &row.cells).find(|it| *it == "0000").cloned());
        let has_header = marks.len() > 2;
        if let Some(layout) = self.0.get(&marks) {
            return Ok(layout);
        }
        let layout =
            all().find(|layout| (layout.recognise)(sheet)).ok_or_else(|| unknown(sheet))?;
        if has_header {
            self.0.insert(marks, layout);
        }
        Ok(layout)
    }
}

fn unknown(sheet: &Sheet) -> Error {
    // The header is the widest row of words. The first wins a tie.
    let width =
        |record: &&Record| record.cells.iter().filter(|cell| !cell.trim().is_empty()).count();
    let widest = header_rows(sheet).take(10).min_by_key(|record| Reverse(width(record)));
    let Some(record) = widest.or(sheet.head.first()) else {
        return Error::file(
            &sheet.name,
            Text::fixed("is empty", "中身が空です"),
            Text::fixed(
                "Download it again, or leave it out.",
                "ダウンロードし直すか、取り込みの対象から外してください。",
            ),
        );
    };
    let cells: Vec<_> = record.cells.iter().take(200).map(|cell| key(cell)).collect();
    let layout = all().min_by_key(|layout| Reverse(likeness(&cells, layout)));
    let in_common = layout.map_or(0, |layout| in_common(&cells, layout));
    let nearest = match (tables::nearest(record), layout) {
        (Some((table, found, lacking)), _) if found >= in_common.max(2) && !lacking.is_empty() => {
            let lacking = lacking.iter().map(|name| format!("`{name}`"));
            let lacking = Text::join(lacking, Text::fixed(" and ", " と "));
            text!(
                "The nearest layout is the table `{table}`, which also needs {lacking}. ",
                "最も近いレイアウトはテーブル `{table}` で、ほかに {lacking} が必要です。",
                table = table.name()
            )
        }
        (_, Some(layout)) if in_common > 0 => {
            text!(
                "The nearest layout is {name}: `{header}`. ",
                "最も近いレイアウトは「{name}」（`{header}`）です。",
                name = layout.name,
                header = layout.header
            )
        }
        _ => Text::default(),
    };
    let header: String = record.cells.join(",").chars().take(160).collect();
    let header = header.replace(char::is_control, " ");
    Error::file(
        &sheet.name,
        text!(
            "is in no known layout. Its header, on line {line}, is `{header}`",
            "対応していないレイアウトです。{line}行目の見出しは `{header}` です",
            line = record.line
        ),
        text!(
            "{nearest}{OFFER_MAP} Or leave the file out.",
            "{nearest}{OFFER_MAP}不要なファイルは、取り込みの対象から外してください。"
        ),
    )
}

/// How many of a layout's usual headers are among the cells' keys, allowing for a slip.
fn in_common(cells: &[String], layout: &Layout) -> usize {
    let is_found = |name: &String| {
        let slips = usize::from(name.chars().count() > 3);
        cells.iter().any(|cell| cell.len() < 200 && strsim::osa_distance(cell, name) <= slips)
    };
    layout.header.split(',').map(key).filter(is_found).count()
}

/// How much of the cells and a layout's header is common to both, in thousandths.
fn likeness(cells: &[String], layout: &Layout) -> usize {
    2000 * in_common(cells, layout) / (layout.header.split(',').count() + cells.len())
}

/// Whether at least half of a row's filled cells start as numbers, dates and codes do.
pub(super) fn is_data(record: &Record) -> bool {
    let filled = record.cells.iter().map(|cell| cell.trim()).filter(|cell| !cell.is_empty());
    let figures =
        filled.clone().filter(|cell| cell.starts_with(|c: char| c.is_numeric() || c == '-'));
    2 * figures.count() >= filled.count().max(1)
}

/// The first rows that may be a header: those of words, and the first of figures, as codes may head
/// columns.
fn header_rows(sheet: &Sheet) -> impl Iterator<Item = &Record> {
    let starts_with_word = |record: &Record| {
        record.cells.first().is_some_and(|it| it.starts_with(char::is_alphabetic))
    };
    sheet
        .head
        .iter()
        .enumerate()
        .filter(move |(at, it)| !is_data(it) || *at == 0 && starts_with_word(it))
        .map(|(_, it)| it)
}

/// Whether one of a sheet's first rows has all these headers. Each may list spellings, with `|`.
fn has_headers(sheet: &Sheet, headers: &[&str]) -> bool {
    header_rows(sheet).any(|record| {
        let keys: Vec<_> = record.cells.iter().map(|cell| key(cell)).collect();
        headers.iter().all(|names| names.split('|').any(|name| keys.contains(&key(name))))
    })
}

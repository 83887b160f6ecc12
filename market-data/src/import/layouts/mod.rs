//! The layouts of file that can be imported: one a module.

mod checked;
mod jquants;
mod providers;
mod tables;
mod vendors;

use std::cmp::Reverse;

use super::authority::Authority;
use super::evidence::Evidence;
use super::input::Input;
use crate::Error;
use crate::header::key;
use crate::sheet::{Record, Sheet};

/// One kind of file.
pub(super) struct Layout {
    /// What messages call it.
    pub(super) name: &'static str,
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

/// The layout of a sheet, or an error that names the nearest one.
pub(super) fn of(sheet: &Sheet) -> Result<&'static Layout, Error> {
    all().find(|layout| (layout.recognise)(sheet)).ok_or_else(|| unknown(sheet))
}

fn unknown(sheet: &Sheet) -> Error {
    // The first row wins a tie.
    let pairs = sheet.head.iter().take(10).flat_map(|record| all().map(move |it| (record, it)));
    let nearest = pairs.min_by_key(|(record, layout)| Reverse(likeness(record, layout)));
    let Some((record, layout)) = nearest else {
        return Error::file(&sheet.name, "is empty", "Download it again, or leave it out.");
    };
    let header: String = record.cells.join(",").chars().take(160).collect();
    let header = header.replace(char::is_control, " ");
    Error::file(
        &sheet.name,
        format!("is in no known layout. Its header, on line {}, is `{header}`", record.line),
        format!(
            "The nearest layout is {}: `{}`. Rename the columns to match, or leave the file out.",
            layout.name, layout.header
        ),
    )
}

/// How much of a row and a layout's header is common to both, in thousandths.
fn likeness(record: &Record, layout: &Layout) -> usize {
    let cells: Vec<_> = record.cells.iter().take(200).map(|cell| key(cell)).collect();
    let is_found = |name: &String| {
        let slips = usize::from(name.chars().count() > 3);
        cells.iter().any(|cell| cell.len() < 200 && strsim::osa_distance(cell, name) <= slips)
    };
    let names: Vec<_> = layout.header.split(',').map(key).collect();
    2000 * names.iter().filter(|name| is_found(name)).count() / (names.len() + cells.len())
}

/// Whether one of a sheet's first rows has all these headers. Each may list spellings, with `|`.
fn has_headers(sheet: &Sheet, headers: &[&str]) -> bool {
    sheet.head.iter().any(|record| {
        let keys: Vec<_> = record.cells.iter().map(|cell| key(cell)).collect();
        headers.iter().all(|names| names.split('|').any(|name| keys.contains(&key(name))))
    })
}

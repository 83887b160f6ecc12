//! The layouts of file that can be imported: one a module.

mod providers;
mod vendors;

use super::evidence::{Authority, Evidence};
use super::input::Input;
use crate::Error;
use crate::header::key;
use crate::sheet::Sheet;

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
    [providers::LAYOUTS, vendors::LAYOUTS].into_iter().flatten()
}

/// Whether one of a sheet's first rows has all these headers. Each may list spellings, with `|`.
fn has_headers(sheet: &Sheet, headers: &[&str]) -> bool {
    sheet.head.iter().any(|record| {
        let keys: Vec<_> = record.cells.iter().map(|cell| key(cell)).collect();
        headers.iter().all(|names| names.split('|').any(|name| keys.contains(&key(name))))
    })
}

//! What the index families' tests share: a market in a few lines, and a run in a few words.

mod folder;
mod language;
mod results;
mod tables;

pub use folder::{Folder, PRICES, TINY};
pub use language::*;
pub use results::*;
pub use tables::Tables;

/// The date that `text` spells.
pub fn day(text: &str) -> index_core::NaiveDate {
    text.parse().unwrap()
}

//! What an import took each file for.

use std::collections::BTreeSet;

use index_core::{Code, NaiveDate, Text, Variant};

use super::Closes;

/// How one file was read, or several that were read alike.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Receipt {
    /// The layout's name.
    pub layout: Text,
    /// The files, in the order that they were read. A workbook has an entry for each sheet.
    pub files: Vec<Text>,
    /// The stocks that their rows are about.
    pub codes: BTreeSet<Code>,
    /// The indices that they give levels, weights or members of.
    pub indices: BTreeSet<String>,
    /// The returns that their levels are of.
    pub variants: BTreeSet<Variant>,
    /// The first and the last of their rows' dates.
    pub days: Option<(NaiveDate, NaiveDate)>,
    /// What their closes were taken to be. There can be several, as each stock is judged alone.
    pub closes: BTreeSet<Closes>,
    /// What only a file's name said: "stock", "index", "return" or "date".
    pub from_name: BTreeSet<Text>,
    /// The headers of columns that hold numbers and were not read.
    pub ignored_columns: Vec<String>,
}

impl Receipt {
    pub(super) fn note_day(&mut self, day: NaiveDate) {
        self.days =
            Some(self.days.map_or((day, day), |(first, last)| (first.min(day), last.max(day))));
    }

    /// Whether the two differ only in their files, stocks and days.
    pub(super) fn is_like(&self, other: &Self) -> bool {
        self.layout == other.layout
            && self.indices == other.indices
            && self.variants == other.variants
            && self.closes == other.closes
            && self.from_name == other.from_name
            && self.ignored_columns == other.ignored_columns
    }

    pub(super) fn absorb(&mut self, mut other: Self) {
        self.files.append(&mut other.files);
        self.codes.extend(other.codes);
        self.indices.append(&mut other.indices);
        self.variants.append(&mut other.variants);
        self.closes.append(&mut other.closes);
        self.from_name.append(&mut other.from_name);
        if self.ignored_columns.is_empty() {
            self.ignored_columns = other.ignored_columns;
        }
        for day in other.days.into_iter().flat_map(<[NaiveDate; 2]>::from) {
            self.note_day(day);
        }
    }
}

//! What an import has to say.

use std::collections::{BTreeMap, BTreeSet};

use index_core::Text;
use index_core::facts::Table;

use super::Receipt;

/// The cases of one concern that are kept.
const CASES: usize = 10_000;

/// What an import did, or in a dry run would do.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ImportSummary {
    /// Each layout that was found, and in how many files.
    pub layouts: BTreeMap<&'static str, usize>,
    /// What each file, or each group of like files, was taken for.
    pub receipts: Vec<Receipt>,
    /// The tables that changed.
    pub tables: BTreeMap<Table, TableChange>,
    /// What the files left open, and how it was settled.
    pub assumed: BTreeSet<String>,
    /// The same, in both languages.
    pub assumed_text: BTreeSet<Text>,
    /// What the user should look into: for each concern, its cases, up to 10,000.
    pub warnings: BTreeMap<String, BTreeSet<String>>,
    /// The same, in both languages.
    pub warnings_text: BTreeMap<Text, BTreeSet<Text>>,
}

/// How a table changed, in rows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct TableChange {
    /// New rows.
    pub added: usize,
    /// Rows that have other figures now.
    pub changed: usize,
    /// Rows that no longer follow from the files.
    pub removed: usize,
}

impl ImportSummary {
    pub(super) fn file(&mut self, layout: &'static Text, mut receipt: Receipt) {
        receipt.layout = layout.clone();
        *self.layouts.entry(layout.english()).or_default() += 1;
        match self.receipts.iter_mut().find(|other| other.is_like(&receipt)) {
            Some(like) => like.absorb(receipt),
            None => self.receipts.push(receipt),
        }
    }

    pub(super) fn assume(&mut self, note: Text) {
        if !self.assumed_text.contains(&note) {
            self.assumed.insert(note.english().to_owned());
            self.assumed_text.insert(note);
        }
    }

    pub(super) fn warn(&mut self, concern: Text, case: Text) {
        if self.warnings_text.get(&concern).is_some_and(|cases| cases.len() >= CASES) {
            return;
        }
        let in_english = self.warnings.entry(concern.english().to_owned()).or_default();
        in_english.insert(case.english().to_owned());
        self.warnings_text.entry(concern).or_default().insert(case);
    }

    pub(super) fn count(&mut self, table: Table, change: TableChange) {
        if change != TableChange::default() {
            let total = self.tables.entry(table).or_default();
            total.added += change.added;
            total.changed += change.changed;
            total.removed += change.removed;
        }
    }
}

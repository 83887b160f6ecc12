//! What the user has done to a table's imported rows, kept from one import to the next.
//!
//! To edit a row is to delete the imported one and to add one's own.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use index_core::NaiveDate;

use super::authority::Authority;
use super::claim::{Claim, read_file};
use super::commit::Commit;
use super::merge::{Merged, differ};
use crate::Error;
use crate::column::{Column, Kind};
use crate::journal::STATE;

const EDIT: &[Column] = &[Column::required("edit", Kind::Text, "")];
const DELETED: &str = "deleted";
/// A row of the user's, which is followed by the same row as it was filled.
const YOURS: &str = "yours";
const FILLED: &str = "filled";

pub(super) struct Edits<R: Merged> {
    deleted: BTreeMap<(R::Key, Option<NaiveDate>), BTreeSet<R>>,
    /// The deleted rows that the evidence still tells of. The others need not be remembered.
    in_force: BTreeSet<R>,
    /// Each row of the user's whose empty cells imports have filled, and what it is then.
    pub(super) filled: BTreeMap<R, R>,
}

impl<R: Merged> Default for Edits<R> {
    fn default() -> Self {
        Self { deleted: BTreeMap::new(), in_force: BTreeSet::new(), filled: BTreeMap::new() }
    }
}

impl<R: Merged> Edits<R> {
    fn path() -> String {
        format!("{STATE}/edits/{}.csv", R::TABLE.name())
    }

    pub(super) fn read(market: &Path) -> Result<Self, Error> {
        let file = market.join(Self::path());
        let words: Vec<String> = read_file(&file, EDIT, |row| row.get(0))?;
        let rows = read_file(&file, R::COLUMNS, R::read_back)?;
        let mut edits = Self::default();
        let mut own = None;
        for (word, row) in words.iter().zip(rows) {
            match word.as_str() {
                DELETED => edits.delete(row),
                YOURS => own = Some(row),
                _ => edits.filled.extend(own.take().map(|own| (own, row))),
            }
        }
        Ok(edits)
    }

    pub(super) fn delete(&mut self, row: R) {
        self.deleted.entry((row.key(), row.day())).or_default().insert(row);
    }

    /// Takes a deletion back. Returns whether there was one.
    pub(super) fn restore(&mut self, row: &R) -> bool {
        self.deleted.get_mut(&(row.key(), row.day())).is_some_and(|rows| rows.remove(row))
    }

    pub(super) fn deleted(&self) -> impl Iterator<Item = &R> {
        self.deleted.values().flatten()
    }

    /// The deleted rows that a claim would bring back. A table that the user imports with other
    /// figures is a later word than the deletion.
    pub(super) fn against<'a>(&'a self, claim: &'a Claim<R>) -> impl Iterator<Item = &'a R> {
        let Claim { row, origin } = claim;
        let near =
            if self.deleted.is_empty() { None } else { self.deleted.get(&(row.key(), row.day())) };
        near.into_iter().flatten().filter(move |deleted| {
            deleted.repeats(row, true)
                && (origin.authority != Authority::Table || !differ(*deleted, row))
        })
    }

    /// Notes that the evidence has this claim.
    pub(super) fn see(&mut self, claim: &Claim<R>) {
        let rows: Vec<R> = self.against(claim).cloned().collect();
        self.in_force.extend(rows);
    }

    pub(super) fn has_deletions(&self) -> bool {
        !self.in_force.is_empty()
    }

    pub(super) fn write(&self, commit: &mut Commit) -> Result<(), Error> {
        if self.in_force.is_empty() && self.filled.is_empty() {
            return commit.remove(Self::path());
        }
        let deleted = self.in_force.iter().map(|row| (DELETED, row));
        let filled = self.filled.iter().flat_map(|(own, filled)| [(YOURS, own), (FILLED, filled)]);
        let rows =
            deleted.chain(filled).map(|(word, row)| [vec![word.to_owned()], row.cells()].concat());
        commit.write_csv(Self::path(), &[EDIT, R::COLUMNS].concat(), rows)
    }
}

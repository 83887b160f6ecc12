//! A table as the folder holds it: which rows are the user's, and where imported ones go.
//!
//! A ledger lists the rows that the last import wrote. Every other row is the user's.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use index_core::facts::Table;
use itertools::Itertools;

use super::authority::Authority;
use super::claim::{Claim, Entry, Origin, is_plain, read_file};
use super::commit::{Commit, STATE};
use super::merge::Merged;
use super::{ImportSummary, TableChange};
use crate::Error;
use crate::folder::{self, Sources};
use crate::sheet::Source;

/// Where a table's files are, as paths from the market folder.
pub(super) struct Home {
    /// The table's folder, whether or not it is there yet.
    pub(super) folder: PathBuf,
    pub(super) is_folder: bool,
    pub(super) files: Vec<PathBuf>,
}

impl Home {
    pub(super) fn of(table: Table, market: &Path) -> Result<Self, Error> {
        let mut sources = if market.exists() { folder::sources(market)? } else { Sources::new() };
        let relative = |source| match source {
            Source::File(path) => path.strip_prefix(market).ok().map(Path::to_owned),
            Source::Memory { .. } => None,
        };
        let files = sources.remove(&table).into_iter().flatten().filter_map(relative).collect_vec();
        let nested = files.first().filter(|file| file.iter().count() > 1);
        let folder =
            nested.and_then(|file| file.iter().next()).map_or(table.name().into(), PathBuf::from);
        Ok(Self { is_folder: market.join(&folder).is_dir(), folder, files })
    }

    /// Moves a file of the user's out of the way, into the table's folder.
    pub(super) fn set_aside(&self, file: &Path, commit: &mut Commit, summary: &mut ImportSummary) {
        let moved = commit.set_aside(file, &self.folder);
        summary.assume(format!(
            "Every row of {} is yours. It is now {}, unchanged, beside the imported rows.",
            file.display(),
            moved.display()
        ));
    }
}

pub(super) struct Held<R> {
    home: Home,
    /// The file that imported rows go to.
    file: PathBuf,
    /// A file of the user's that must move before `file` can be written.
    in_the_way: Option<PathBuf>,
    /// The rows in `file` that the last import wrote.
    imported: BTreeSet<R>,
    own_in_file: Vec<R>,
    own_elsewhere: Vec<R>,
}

impl<R: Merged> Held<R> {
    pub(super) fn read(market: &Path) -> Result<Self, Error> {
        let home = Home::of(R::TABLE, market)?;
        let is_plain = |file: &PathBuf| is_plain(&market.join(file), R::COLUMNS);
        let in_folder = home.folder.join("imported.csv");
        let (file, in_the_way) = match home.files.first() {
            _ if home.is_folder => {
                let taken = home.files.iter().find(|file| **file == in_folder && !is_plain(file));
                (in_folder.clone(), taken.cloned())
            }
            Some(only) if is_plain(only) => (only.clone(), None),
            Some(only) => (in_folder, Some(only.clone())),
            None => (home.folder.with_extension("csv"), None),
        };
        let rows = |file: &Path| read_file(&market.join(file), R::COLUMNS, R::read);
        let ledger = BTreeSet::from_iter(rows(&Self::ledger())?);
        let (mut imported, mut own_in_file, mut own_elsewhere) =
            (BTreeSet::new(), Vec::new(), Vec::new());
        for other in &home.files {
            if *other == file && in_the_way.is_none() {
                let (ours, own): (Vec<_>, _) =
                    rows(other)?.into_iter().partition(|row| ledger.contains(row));
                (imported, own_in_file) = (ours.into_iter().collect(), own);
            } else {
                own_elsewhere.extend(rows(other)?);
            }
        }
        Ok(Self { home, file, in_the_way, imported, own_in_file, own_elsewhere })
    }

    fn ledger() -> PathBuf {
        format!("{STATE}/written/{}.csv", R::TABLE.name()).into()
    }

    /// The user's rows.
    pub(super) fn own(&self) -> impl Iterator<Item = Claim<R>> {
        let rows = self.own_in_file.iter().chain(&self.own_elsewhere);
        rows.map(|row| Origin::of(Authority::User).claim(row.clone()))
    }

    /// Puts the claims that stand in place of the rows of the last import. Returns the whole table.
    pub(super) fn replace(
        self,
        standing: Vec<Claim<R>>,
        commit: &mut Commit,
        summary: &mut ImportSummary,
    ) -> Result<Vec<R>, Error> {
        let ours = standing.iter().filter(|claim| claim.origin.authority != Authority::User);
        let ours: BTreeSet<&R> = ours.map(|claim| &claim.row).collect();
        if !ours.iter().copied().eq(&self.imported) {
            summary.count(R::TABLE, self.change(&ours));
            if let Some(file) = &self.in_the_way {
                self.home.set_aside(file, commit, summary);
            }
            let rows = ours.iter().copied().chain(&self.own_in_file).sorted();
            if rows.len() == 0 {
                commit.remove(&self.file);
            } else {
                commit.write_csv(&self.file, R::COLUMNS, rows.map(Entry::write))?;
            }
        }
        if ours.is_empty() {
            commit.remove(Self::ledger());
        } else {
            commit.write_csv(Self::ledger(), R::COLUMNS, ours.iter().map(|row| row.write()))?;
        }
        Ok(standing.into_iter().map(|claim| claim.row).collect())
    }

    fn change(&self, now: &BTreeSet<&R>) -> TableChange {
        let gone = self.imported.iter().filter(|row| !now.contains(row));
        let gone = gone.map(|row| row.key()).sorted().collect_vec();
        let new = now.iter().filter(|row| !self.imported.contains(**row));
        let new = new.map(|row| row.key()).sorted().collect_vec();
        let changed =
            gone.iter().merge_join_by(&new, Ord::cmp).filter(|pair| pair.is_both()).count();
        TableChange { added: new.len() - changed, changed, removed: gone.len() - changed }
    }
}

//! A table as the folder holds it: which rows are the user's, and where imported ones go.
//!
//! A ledger lists the rows that the last import wrote. Every other row is the user's, and one that
//! is missing has been deleted.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use index_core::facts::Table;
use index_core::{Decimal, Text, text};
use itertools::Itertools;

use super::authority::Authority;
use super::claim::{Claim, Origin, read_file};
use super::commit::Commit;
use super::edits::Edits;
use super::merge::{Merged, case};
use super::order;
use super::plain::{RewritableFile, is_as_excel_saves};
use super::{ImportSummary, TableChange};
use crate::folder::{self, Sources};
use crate::journal::STATE;
use crate::sheet::Source;
use crate::{Error, limits};

const NOT_FILLED: Text = Text::fixed(
    "Imported rows have figures that your own leave empty, in a file that imports do not rewrite. \
     Copy in those that you want.",
    "ご自身で書いた行の空欄に当たる数値を取り込みましたが、\
     その行は取り込みでは書き換えないファイルにあります。必要な数値を書き写してください。",
);

/// Where a table's files are, as paths from the market folder.
pub(super) struct TableFiles {
    /// The table's folder, whether or not it is there yet.
    pub(super) folder: PathBuf,
    pub(super) is_folder: bool,
    pub(super) files: Vec<PathBuf>,
}

impl TableFiles {
    pub(super) fn of(table: Table, market: &Path) -> Result<Self, Error> {
        let mut sources = if market.exists() { folder::sources(market)? } else { Sources::new() };
        let relative =
            |source: Source| source.path()?.strip_prefix(market).ok().map(Path::to_owned);
        let files = sources.remove(&table).into_iter().flatten().filter_map(relative).collect_vec();
        let nested = files.first().filter(|file| file.iter().count() > 1);
        let folder =
            nested.and_then(|file| file.iter().next()).map_or(table.name().into(), PathBuf::from);
        Ok(Self { is_folder: market.join(&folder).is_dir(), folder, files })
    }

    /// Moves a file of the user's out of the way, into the table's folder.
    pub(super) fn set_aside(
        &self,
        file: &Path,
        commit: &mut Commit,
        summary: &mut ImportSummary,
    ) -> Result<(), Error> {
        let moved = commit.set_aside(file, &self.folder)?;
        summary.assume(text!(
            "Every row of {file} is yours. It is now {moved}, unchanged, beside the imported rows.",
            "{file} の行はすべてご自身のものです。\
             内容を変えずに {moved} へ移し、取り込んだ行と並べました。",
            file = file.display(),
            moved = moved.display(),
        ));
        Ok(())
    }
}

/// One table before an import, with the user's rows told apart from the imported ones.
pub(super) struct ExistingTable<R: Merged> {
    home: TableFiles,
    /// The file that imported rows go to.
    file: PathBuf,
    /// A file of the user's that must move before `file` can be written.
    in_the_way: Option<PathBuf>,
    /// The rows that are in `file`, in order.
    before: Vec<R>,
    /// The notes below them.
    notes: String,
    /// The user's rows, without what imports have filled in.
    own_in_file: Vec<R>,
    own_elsewhere: Vec<R>,
    pub(super) edits: Edits<R>,
}

impl<R: Merged> ExistingTable<R> {
    pub(super) fn read(market: &Path, summary: &mut ImportSummary) -> Result<Self, Error> {
        let home = TableFiles::of(R::TABLE, market)?;
        let in_folder = home.folder.join("imported.csv");
        let mut file = match home.files.first() {
            _ if home.is_folder => in_folder.clone(),
            Some(only) => only.clone(),
            None => home.folder.with_extension("csv"),
        };
        let plain = RewritableFile::read(&market.join(&file), R::COLUMNS, R::read_back);
        let is_there = home.files.contains(&file);
        let rows = |file: &Path| read_file(&market.join(file), R::COLUMNS, R::read_back);
        let mut own_elsewhere = Vec::new();
        for other in home.files.iter().filter(|other| **other != file || plain.is_none()) {
            own_elsewhere.extend(rows(other)?);
        }
        let mut in_the_way = None;
        if is_there && plain.is_none() {
            in_the_way = Some(std::mem::replace(&mut file, in_folder));
        }
        let RewritableFile { rows: mut before, notes } = plain.unwrap_or_default();
        order::sort(&mut before);
        let mut held = Self {
            home,
            file,
            in_the_way,
            before,
            notes,
            own_in_file: Vec::new(),
            own_elsewhere,
            edits: Edits::default(),
        };
        // To remove a table is to start it afresh.
        if !held.home.files.is_empty() {
            held.edits = Edits::read(market)?;
        }
        if is_there {
            held.find_edits(rows(&Self::ledger())?, summary);
        }
        held.edits.filled.clear();
        Ok(held)
    }

    /// Sets the rows that are there against those that the last import wrote.
    fn find_edits(&mut self, mut ledger: Vec<R>, summary: &mut ImportSummary) {
        order::sort(&mut ledger);
        let mut unfilled = BTreeMap::new();
        for (own, filled) in std::mem::take(&mut self.edits.filled) {
            unfilled.insert(filled, own);
        }
        let elsewhere = order::sorted(self.own_elsewhere.iter());
        let is_missing = |row: &&R| {
            self.before.binary_search(row).is_err() && elsewhere.binary_search(row).is_err()
        };
        let mut missing = BTreeMap::<_, Vec<&R>>::new();
        for row in ledger.iter().chain(unfilled.keys()).filter(is_missing) {
            missing.entry((row.key(), row.day())).or_default().push(row);
        }
        for mut row in self.before.iter().filter(|row| ledger.binary_search(row).is_err()) {
            if let Some(near) = missing.get_mut(&(row.key(), row.day()))
                && let Some(at) = near.iter().position(|exact| is_resaved(*exact, row))
            {
                let table = R::TABLE.name();
                summary.assume(text!(
                    "A spreadsheet had rounded figures in `{table}`. They are restored.",
                    "`{table}` の数値が表計算ソフトで丸められていたため、元に戻しました。"
                ));
                row = near.swap_remove(at);
            }
            if let Some(own) = unfilled.get(row) {
                self.own_in_file.push(own.clone());
            } else if ledger.binary_search(row).is_err() && !self.edits.restore(row) {
                self.own_in_file.push(row.clone());
            }
        }
        for row in missing.into_values().flatten() {
            self.edits.delete(row.clone());
        }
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
        mut self,
        standing: Vec<Claim<R>>,
        commit: &mut Commit,
        summary: &mut ImportSummary,
    ) -> Result<Vec<R>, Error> {
        if standing.len() > limits::ROWS {
            return Err(limits::too_many_rows(commit.folder().display(), R::TABLE.name()));
        }
        let ours = standing.into_iter().filter(|claim| claim.origin.authority != Authority::User);
        let mut rows = ours.map(|claim| claim.row).collect_vec();
        order::sort(&mut rows);
        rows.dedup();
        if rows.is_empty() {
            commit.remove(Self::ledger())?;
        } else {
            commit.write_csv(Self::ledger(), R::COLUMNS, rows.iter().map(R::cells))?;
        }
        for own in &self.own_elsewhere {
            if let Some(filled) = self.edits.filled.remove(own) {
                summary.warn(NOT_FILLED, case(&filled));
            }
        }
        rows.extend(
            self.own_in_file.iter().map(|own| self.edits.filled.get(own).unwrap_or(own).clone()),
        );
        order::sort(&mut rows);
        if rows != self.before {
            summary.count(R::TABLE, change(&self.before, &rows));
            if let Some(file) = &self.in_the_way {
                self.home.set_aside(file, commit, summary)?;
            }
            if rows.is_empty() && self.notes.is_empty() && !self.edits.has_deletions() {
                commit.remove(&self.file)?;
            } else {
                commit.write_noted_csv(
                    &self.file,
                    R::COLUMNS,
                    rows.iter().map(R::cells),
                    &self.notes,
                )?;
            }
        }
        self.edits.write(commit)?;
        rows.extend(self.own_elsewhere);
        rows.shrink_to_fit();
        Ok(rows)
    }
}

/// Whether a row is another, as Excel saves it.
fn is_resaved<R: Merged>(exact: &R, saved: &R) -> bool {
    exact.cells().iter().zip(&saved.cells()).all(|(exact, saved)| {
        match (exact.parse::<Decimal>(), saved.parse::<Decimal>()) {
            (Ok(exact), Ok(saved)) => is_as_excel_saves(exact, saved),
            _ => exact == saved,
        }
    })
}

/// Both lists are in order.
fn change<R: Merged>(before: &[R], now: &[R]) -> TableChange {
    let only_in = |rows: &[R], others: &[R]| {
        let rows = rows.iter().filter(|row| others.binary_search(row).is_err());
        order::sorted(rows.map(R::key))
    };
    let gone = only_in(before, now);
    let new = only_in(now, before);
    let changed = gone.iter().merge_join_by(&new, Ord::cmp).filter(|pair| pair.is_both()).count();
    TableChange { added: new.len() - changed, changed, removed: gone.len() - changed }
}

//! A row with its origin, and how such rows are kept between imports.

use std::cmp::Ordering;
use std::path::Path;

use index_core::{Decimal, NaiveDate};

use super::ImportSummary;
use super::authority::Authority;
use super::commit::Commit;
use super::corrections::Correct;
use super::input::each_row;
use super::order;
use super::register::{FileId, Register};
use crate::cell::{Context, FromCell};
use crate::column::{Column, Kind};
use crate::complaint::Complaint;
use crate::header::sheets_of;
use crate::journal::STATE;
use crate::row::Row;
use crate::sheet::Source;
use crate::tables::{Schema, ToCell};
use crate::{Error, limits};

pub(super) const SOURCE: Column = Column::optional("source", Kind::Text, "");
pub(super) const REVISION: Column = Column::optional("revision", Kind::Number, "");
pub(super) const UNTIL: Column = Column::optional("adjusted_until", Kind::Date, "");
pub(super) const FILE: Column = Column::optional("file", Kind::Text, "");
const ORIGIN: &[Column] = &[Column { required: true, ..SOURCE }, REVISION, UNTIL, FILE];

/// Where a row is from. Origins compare without their files, which have no rank.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Origin {
    pub(super) authority: Authority,
    pub(super) revision: u64,
    /// The day up to which the row is adjusted for splits, if it is.
    pub(super) until: Option<NaiveDate>,
    pub(super) file: FileId,
}

impl Ord for Origin {
    fn cmp(&self, other: &Self) -> Ordering {
        let parts = |it: &Self| (it.authority, it.revision, it.until);
        parts(self).cmp(&parts(other))
    }
}

impl PartialOrd for Origin {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Origin {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Origin {}

impl Origin {
    pub(super) fn of(authority: Authority) -> Self {
        Self { authority, ..Self::default() }
    }

    pub(super) fn claim<R>(self, row: R) -> Claim<R> {
        Claim { row, origin: self }
    }

    /// The higher wins: a figure as traded, then the better source, then the later download.
    pub(super) fn rank(self) -> (bool, Self) {
        (self.until.is_none(), self)
    }

    /// Whether a difference between the two is only a correction.
    pub(super) fn corrects(self, other: Self) -> bool {
        self.authority == other.authority && self.revision > other.revision
    }

    /// Reads the columns `source`, `revision` and `adjusted_until`, of which `first` is the first,
    /// and the column `file`.
    pub(super) fn parse(row: &mut Row, first: usize, file: usize) -> Option<Self> {
        let revision = row.get::<Decimal>(first + 1).and_then(|number| number.try_into().ok());
        let until = row.get(first + 2);
        let file = FileId::parse(&row.text(file));
        Some(Self { authority: row.get(first)?, revision: revision.unwrap_or(0), until, file })
    }

    pub(super) fn cells(self) -> [String; 3] {
        let revision = if self.revision > 0 { self.revision.to_string() } else { String::new() };
        [self.authority.name().to_owned(), revision, self.until.to_cell()]
    }
}

/// Any other word in a `source` column is the user's own remark.
impl FromCell for Authority {
    fn parse(text: &str, _: &Context) -> Result<Self, Complaint> {
        Ok(Self::ALL.iter().find(|(_, name)| *name == text).map_or(Self::User, |known| known.0))
    }
}

/// What one source says.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Claim<R> {
    pub(super) row: R,
    pub(super) origin: Origin,
}

/// A row that can be written as CSV and read back.
pub(super) trait Entry: Clone + Ord + Send {
    const HEADER: &'static [Column];

    fn read(row: &mut Row) -> Option<Self>;

    fn write(&self) -> Vec<String>;
}

impl<R: Schema + Clone + Ord> Entry for R {
    const HEADER: &'static [Column] = R::COLUMNS;

    fn read(row: &mut Row) -> Option<Self> {
        R::parse(row)
    }

    fn write(&self) -> Vec<String> {
        self.cells()
    }
}

fn path(name: &str) -> String {
    format!("{STATE}/evidence/{name}.csv")
}

/// The origins of the claims that earlier imports kept under `name`.
pub(super) fn origins(name: &str, folder: &Path) -> Result<Vec<Origin>, Error> {
    read_file(&folder.join(path(name)), ORIGIN, |row| Origin::parse(row, 0, 3))
}

/// The claims that earlier imports kept under `name`.
pub(super) fn kept<R: Entry>(name: &str, folder: &Path) -> Result<Vec<Claim<R>>, Error> {
    let origins = origins(name, folder)?;
    let rows = read_file(&folder.join(path(name)), R::HEADER, R::read)?;
    Ok(origins.into_iter().zip(rows).map(|(origin, row)| origin.claim(row)).collect())
}

/// Adds the claims of earlier imports that still hold to `claims`, sorts them, and keeps them all.
pub(super) fn keep<R: Entry>(
    name: &str,
    claims: &mut Vec<Claim<R>>,
    correct: Correct<R>,
    register: &mut Register,
    commit: &mut Commit,
    summary: &mut ImportSummary,
) -> Result<(), Error> {
    if claims.len() > 2 * limits::ROWS {
        return Err(limits::too_many_rows(commit.folder().display(), name));
    }
    claims.retain(|claim| !register.outdated.contains(&claim.origin.file));
    let mut old = kept(name, commit.folder())?;
    let before = old.len();
    old.retain(|claim| !register.withdrawn.contains(&claim.origin.file));
    let has_news = !claims.is_empty() || old.len() < before;
    if !claims.is_empty() {
        correct(&mut old, claims, register, summary);
    }
    register.in_use.extend(old.iter().map(|claim| claim.origin.file));
    claims.reserve_exact(old.len());
    claims.extend(old);
    order::sort_by(claims, |a, b| (a, a.origin.file).cmp(&(b, b.origin.file)));
    claims.dedup_by(|a, b| a == b && a.origin.file == b.origin.file);
    claims.shrink_to_fit();
    if has_news {
        write(name, claims.iter().map(|it| (it.row.write(), it.origin)), R::HEADER, commit)
    } else {
        Ok(())
    }
}

/// Keeps rows under `name`, in the order given.
pub(super) fn write(
    name: &str,
    rows: impl Iterator<Item = (Vec<String>, Origin)>,
    columns: &[Column],
    commit: &mut Commit,
) -> Result<(), Error> {
    let mut rows = rows
        .map(|(cells, origin)| {
            cells.into_iter().chain(origin.cells()).chain([origin.file.to_string()])
        })
        .peekable();
    if rows.peek().is_none() {
        return commit.remove(path(name));
    }
    commit.write_csv(path(name), &[columns, ORIGIN].concat(), rows)
}

/// The rows of a file, or none if there is no such file.
pub(super) fn read_file<T: Send>(
    file: &Path,
    columns: &'static [Column],
    parse: impl Fn(&mut Row) -> Option<T> + Sync,
) -> Result<Vec<T>, Error> {
    let mut rows = Vec::new();
    if file.exists() {
        for (sheet, header) in sheets_of(&Source::File(file.to_owned()), columns)? {
            let first = rows.len();
            each_row(&sheet, &header, &parse, |row| match row {
                Some((_, row)) => rows.push(row),
                None => rows.truncate(first),
            })?;
        }
    }
    rows.shrink_to_fit();
    Ok(rows)
}

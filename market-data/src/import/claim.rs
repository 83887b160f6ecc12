//! A row with its origin, and how such rows are kept between imports.

use std::path::Path;

use index_core::{Decimal, NaiveDate};

use super::authority::Authority;
use super::commit::{Commit, STATE};
use super::input::each_row;
use crate::Error;
use crate::cell::{Context, FromCell};
use crate::column::{Column, Kind};
use crate::error::Complaint;
use crate::header::Header;
use crate::load::sheets_of;
use crate::row::Row;
use crate::sheet::Source;
use crate::tables::{Schema, ToCell};

pub(super) const SOURCE: Column = Column::optional("source", Kind::Text, "");
pub(super) const REVISION: Column = Column::optional("revision", Kind::Number, "");
pub(super) const UNTIL: Column = Column::optional("adjusted_until", Kind::Date, "");
const ORIGIN: &[Column] = &[Column { required: true, ..SOURCE }, REVISION, UNTIL];

/// Where a row is from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Origin {
    pub(super) authority: Authority,
    pub(super) revision: u64,
    /// The day up to which the row is adjusted for splits, if it is.
    pub(super) until: Option<NaiveDate>,
}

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

    /// Reads the columns `source`, `revision` and `adjusted_until`, of which `first` is the first.
    pub(super) fn parse(row: &mut Row, first: usize) -> Option<Self> {
        let revision = row.get::<Decimal>(first + 1).and_then(|number| number.try_into().ok());
        let until = row.get(first + 2);
        Some(Self { authority: row.get(first)?, revision: revision.unwrap_or(0), until })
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

/// The claims that earlier imports kept under `name`.
pub(super) fn kept<R: Entry>(name: &str, folder: &Path) -> Result<Vec<Claim<R>>, Error> {
    let file = folder.join(path(name));
    let origins = read_file(&file, ORIGIN, |row| Origin::parse(row, 0))?;
    let rows = read_file(&file, R::HEADER, R::read)?;
    Ok(origins.into_iter().zip(rows).map(|(origin, row)| origin.claim(row)).collect())
}

/// Adds the claims of earlier imports to `claims`, sorts them, and keeps them all.
pub(super) fn keep<R: Entry>(
    name: &str,
    claims: &mut Vec<Claim<R>>,
    commit: &mut Commit,
) -> Result<(), Error> {
    let has_news = !claims.is_empty();
    claims.extend(kept(name, commit.folder())?);
    claims.sort();
    claims.dedup();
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
    let rows = rows.map(|(cells, origin)| cells.into_iter().chain(origin.cells()));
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
    Ok(rows)
}

/// Whether a file can be rewritten without loss: a CSV with no title and no column of the user's.
pub(super) fn is_plain(file: &Path, columns: &'static [Column]) -> bool {
    let is_ours = |header: &Header| {
        header.row == 0 && header.cells.iter().all(|cell| columns.iter().any(|it| it.name == cell))
    };
    file.extension().is_some_and(|extension| extension == "csv")
        && sheets_of(&Source::File(file.to_owned()), columns)
            .is_ok_and(|sheets| sheets.iter().all(|(_, header)| is_ours(header)))
}

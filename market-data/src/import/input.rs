//! One sheet as a layout reads it: its rows, and what its name and the flags add to them.

use index_core::{Code, NaiveDate};

use super::hints::Hints;
use crate::Error;
use crate::column::Column;
use crate::header::{Header, key};
use crate::row::Row;
use crate::scan::{Batch, Options, Parser, Sink, scan};
use crate::sheet::{Sheet, Source};

/// The parts of file names that name an index, without their punctuation. The first match counts.
const INDEX_NAMES: [(&str, &str); 11] = [
    ("highdividendyield50", "nikkei-hd50"),
    ("nikkeihd50", "nikkei-hd50"),
    ("nikkeistockaveragedaily", "nikkei225"),
    ("nikkeistockaverageweight", "nikkei225"),
    ("nikkei225", "nikkei225"),
    ("topixhd40", "topix-hd40"),
    ("topixhdgrowth", "topix-hd-growth"),
    ("topixlistedcap", "topix-listed-cap"),
    ("topix100", "topix100"),
    ("topix500", "topix500"),
    ("topix", "topix"),
];

/// A sheet of a file, or of a member of a zip archive.
pub(super) struct Input<'a> {
    pub(super) sheet: &'a Sheet,
    pub(super) source: &'a Source,
    pub(super) hints: &'a Hints,
}

impl Input<'_> {
    /// The name of the file or the archive's member, without its folders.
    pub(super) fn file_name(&self) -> String {
        self.source.name().rsplit(['/', '\\']).next().unwrap_or_default().to_owned()
    }

    /// `--code`, or else the code that starts the file's name.
    pub(super) fn code(&self) -> Result<Code, Error> {
        let name = self.file_name().to_ascii_uppercase();
        let start = name.split(|c: char| !c.is_ascii_alphanumeric()).next().unwrap_or_default();
        let is_code = matches!(start.len(), 4 | 5) && start.starts_with(|c: char| c.is_numeric());
        (self.hints.code.or_else(|| crate::cell::code(start).filter(|_| is_code))).ok_or_else(
            || {
                self.error(
                    "does not say which stock it is for",
                    "Give --code, or start its name with the code.",
                )
            },
        )
    }

    /// `--index`, or else the index in the file's name.
    pub(super) fn index(&self) -> Result<String, Error> {
        let name = key(&self.file_name());
        let named = INDEX_NAMES.iter().find(|(part, _)| name.contains(part));
        (self.hints.index.clone().or(named.map(|(_, index)| (*index).to_owned()))).ok_or_else(
            || {
                self.error(
                    "does not say which index it is for",
                    "Give --index, as in --index nikkei-hd50.",
                )
            },
        )
    }

    /// `--date`, or else the date in the file's name, as `20250324` or `2025-03-24`.
    pub(super) fn date(&self) -> Result<NaiveDate, Error> {
        let name = self.file_name();
        let runs = name.split(|c: char| !c.is_ascii_digit() && c != '-');
        let mut dates = runs.map(|run| run.replace('-', "")).filter(|digits| digits.len() == 8);
        let named = dates.find_map(|digits| NaiveDate::parse_from_str(&digits, "%Y%m%d").ok());
        self.hints.date.or(named).ok_or_else(|| {
            self.error("does not say which day it is for", "Give --date, as in --date 2025-03-24.")
        })
    }

    /// A problem with the whole sheet. `problem` completes a sentence that starts with its name.
    pub(super) fn error(&self, problem: impl Into<String>, remedy: impl Into<String>) -> Error {
        Error::file(&self.sheet.name, problem.into(), remedy.into())
    }

    /// The rows under the header that has `columns`, in the file's order. `parse` may leave one out.
    pub(super) fn rows<T: Send>(
        &self,
        columns: &'static [Column],
        parse: impl Fn(&mut Row) -> Option<T> + Sync,
    ) -> Result<Vec<T>, Error> {
        self.rows_under(&Header::find(self.sheet, columns)?, parse)
    }

    /// The rows under a header that the layout has found or made itself.
    pub(super) fn rows_under<T: Send>(
        &self,
        header: &Header,
        parse: impl Fn(&mut Row) -> Option<T> + Sync,
    ) -> Result<Vec<T>, Error> {
        let mut rows = Vec::new();
        each_row(self.sheet, header, parse, |row| match row {
            Some((_, row)) => rows.push(row),
            None => rows.clear(),
        })?;
        Ok(rows)
    }
}

/// Hands over each row with its line, and holds none back. `None` means that the rows start again,
/// because a later date has shown how to read the earlier ones.
pub(super) fn each_row<T: Send>(
    sheet: &Sheet,
    header: &Header,
    parse: impl Fn(&mut Row) -> Option<T> + Sync,
    take: impl FnMut(Option<(u64, T)>) + Send,
) -> Result<(), Error> {
    scan(sheet, header, &Options::default(), &Parse(parse), &mut Take(take))
}

struct Parse<F>(F);

impl<T: Send, F: Fn(&mut Row) -> Option<T> + Sync> Parser for Parse<F> {
    type Value = T;

    fn parse(&self, row: &mut Row) -> Option<T> {
        self.0(row)
    }
}

struct Take<F>(F);

impl<T, F: FnMut(Option<(u64, T)>) + Send> Sink<T> for Take<F> {
    fn take(&mut self, batch: &mut Batch<T>, first_line: u64, _: &mut Error) -> bool {
        batch.drain(..).for_each(|(line, row)| self.0(Some((first_line + u64::from(line), row))));
        true
    }

    fn rewind(&mut self) {
        self.0(None);
    }
}

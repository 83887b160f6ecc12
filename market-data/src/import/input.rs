//! One sheet as a layout reads it: its rows, and what its name and the flags add to them.

use std::ops::RangeInclusive;
use std::sync::{Mutex, MutexGuard, PoisonError};

use index_core::{Code, NaiveDate, Text, Variant, text};

use super::hints::Hints;
use super::layouts::is_data;
use super::{Receipt, names};
use crate::Error;
use crate::cell::looks_like_data;
use crate::column::{Column, Kind};
use crate::header::Header;
use crate::row::Row;
use crate::scan::{Batch, Options, Parser, Sink, scan};
use crate::sheet::{Sheet, Source};

pub(super) const OFFER_MAP: Text = Text::fixed(
    "`--map FROM=TO` reads a column by another name.",
    "`--map FROM=TO` を付けると、列を別の名前で読み込めます。",
);
const OFFER_SKIP: Text = Text::fixed(
    "`--skip-bad-rows` imports the other rows.",
    "`--skip-bad-rows` を付けると、ほかの行だけを取り込めます。",
);

/// A sheet of a file, or of a member of a zip archive.
pub(super) struct Input<'a> {
    pub(super) sheet: &'a Sheet,
    pub(super) source: &'a Source,
    pub(super) hints: &'a Hints,
    notes: Mutex<Notes>,
}

/// What reading a sheet has shown, besides its data.
#[derive(Default)]
pub(super) struct Notes {
    pub(super) receipt: Receipt,
    /// The bad rows that were left out.
    pub(super) skipped: Error,
}

impl<'a> Input<'a> {
    pub(super) fn new(sheet: &'a Sheet, source: &'a Source, hints: &'a Hints) -> Self {
        Self { sheet, source, hints, notes: Mutex::default() }
    }

    pub(super) fn into_notes(self) -> Notes {
        self.notes.into_inner().unwrap_or_else(PoisonError::into_inner)
    }

    fn notes(&self) -> MutexGuard<'_, Notes> {
        self.notes.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The name of the file or the archive's member, without its folders.
    pub(super) fn file_name(&self) -> String {
        names::file_name(&self.source.name()).to_owned()
    }

    /// A guess from the file's name, which the receipt owns up to.
    fn guess<T>(&self, what: Text, guess: Option<T>) -> Option<T> {
        guess.inspect(|_| _ = self.notes().receipt.from_name.insert(what))
    }

    /// `--code`, or else the code in the name of the sheet or of the file, whose rows are of those
    /// years.
    pub(super) fn code(&self, years: Option<RangeInclusive<i32>>) -> Option<Code> {
        let named = || {
            let of_sheet = self.sheet.title().and_then(|title| names::code(title, years.clone()));
            of_sheet.or_else(|| names::code(&self.source.name(), years))
        };
        self.hints.code.or_else(|| self.guess(Text::fixed("stock", "銘柄"), named()))
    }

    /// `--index`, or else the index that the file's name is of.
    pub(super) fn index(&self) -> Result<String, Error> {
        let named = || {
            self.guess(Text::fixed("index", "指数"), names::index(&self.file_name()))
                .map(|it| it.0.to_owned())
        };
        self.hints.index.clone().or_else(named).ok_or_else(|| {
            self.error(
                Text::fixed(
                    "does not say which index it is for",
                    "どの指数のファイルか分かりません",
                ),
                Text::fixed(
                    "Give --index, as in --index nikkei-hd50.",
                    "`--index nikkei-hd50` のように、`--index` を指定してください。",
                ),
            )
        })
    }

    /// `--variant`, or else the return that the sheet states, or else the one in the file's name, or else the price return.
    pub(super) fn variant(&self) -> Variant {
        let stated = || self.labels().into_iter().find_map(names::variant);
        let named = || {
            self.guess(Text::fixed("return", "配当込みかどうか"), names::variant(&self.file_name()))
        };
        self.hints.variant.or_else(stated).or_else(named).unwrap_or(Variant::Price)
    }

    /// What a sheet of levels calls itself: its own name, and the words in its title and data rows.
    fn labels(&self) -> Vec<&str> {
        let mut labels = Vec::from_iter(self.sheet.title());
        for record in &self.sheet.head {
            let cells = record.cells.iter().map(|cell| cell.trim()).filter(|cell| !cell.is_empty());
            let is_title = cells.clone().count() == 1;
            if is_data(record) || is_title {
                labels.extend(cells.filter(|cell| !is_title || names::is_of_an_index(cell)));
            }
        }
        labels
    }

    /// The index of a sheet of levels. What the sheet calls itself outranks the file's name.
    pub(super) fn index_of_levels(&self) -> Result<String, Error> {
        let label = self.labels().into_iter().find(|label| names::is_of_an_index(label));
        let Some(label) = label.filter(|_| self.hints.index.is_none()) else { return self.index() };
        let (index, _) = names::index(label).ok_or_else(|| {
            let problem = text!(
                "is of `{label}`, which is no index that is known",
                "`{label}` のファイルですが、これは対応している指数ではありません",
                label = label.escape_debug(),
            );
            self.error(
                problem,
                Text::fixed(
                    "Leave it out. If it is a known one, give --index and any --variant.",
                    "取り込みの対象から外してください。\
                     対応している指数であれば、`--index` と、\
                     必要なら `--variant` を指定してください。",
                ),
            )
        })?;
        Ok(index.to_owned())
    }

    /// `--date`, or else the date in the file's name.
    pub(super) fn date(&self) -> Result<NaiveDate, Error> {
        let date = self
            .hints
            .date
            .or_else(|| self.guess(Text::fixed("date", "日付"), names::date(&self.file_name())));
        date.inspect(|&day| self.notes().receipt.note_day(day)).ok_or_else(|| {
            self.error(
                Text::fixed("does not say which day it is for", "どの日付のファイルか分かりません"),
                Text::fixed(
                    "Give --date, as in --date 2025-03-24.",
                    "`--date 2025-03-24` のように、`--date` を指定してください。",
                ),
            )
        })
    }

    /// A problem with the whole sheet. `problem` completes a sentence that starts with its name.
    pub(super) fn error(&self, problem: Text, remedy: Text) -> Error {
        Error::file(&self.sheet.name, problem, remedy)
    }

    /// The header that has `columns`.
    pub(super) fn header(&self, columns: &'static [Column]) -> Result<Header, Error> {
        Header::find(self.sheet, columns).map_err(|error| error.offering(OFFER_MAP))
    }

    /// The rows under the header that has `columns`, in the file's order. `parse` may leave one out.
    pub(super) fn rows<T: Send>(
        &self,
        columns: &'static [Column],
        parse: impl Fn(&mut Row) -> Option<T> + Sync,
    ) -> Result<Vec<T>, Error> {
        self.rows_under(&self.header(columns)?, parse)
    }

    /// The rows under a header that the layout has found or made itself.
    pub(super) fn rows_under<T: Send>(
        &self,
        header: &Header,
        parse: impl Fn(&mut Row) -> Option<T> + Sync,
    ) -> Result<Vec<T>, Error> {
        let mut rows = Vec::new();
        self.each_row(header, parse, |row| match row {
            Some((_, row)) => rows.push(row),
            None => rows.clear(),
        })?;
        Ok(rows)
    }

    /// As [`each_row`], with the rows' stocks and days noted for the receipt.
    pub(super) fn each_row<T: Send>(
        &self,
        header: &Header,
        parse: impl Fn(&mut Row) -> Option<T> + Sync,
        mut take: impl FnMut(Option<(u64, T)>) + Send,
    ) -> Result<(), Error> {
        let first = |kind| header.columns.iter().position(|it| it.required && it.kind == kind);
        let date_column = first(Kind::Date);
        let code_column = first(Kind::Code);
        let parse = |row: &mut Row| {
            let value = parse(row)?;
            let date: Option<NaiveDate> = date_column.and_then(|at| row.peek(at));
            let code: Option<Code> = code_column.and_then(|at| row.peek(at));
            Some((value, date, code))
        };
        let mut receipt =
            Receipt { ignored_columns: self.unread_numbers(header), ..Receipt::default() };
        let mut has_rows = false;
        let outcome = each_row(self.sheet, header, parse, |row| {
            take(row.map(|(line, (value, date, code))| {
                has_rows = true;
                receipt.codes.extend(code);
                date.into_iter().for_each(|day| receipt.note_day(day));
                (line, value)
            }));
        });
        self.notes().receipt.absorb(receipt);
        match outcome {
            Err(problems) if has_rows => self.skip(problems),
            outcome => outcome,
        }
    }

    /// Notes that these rows are left out, if the user has asked for that. Otherwise it fails.
    pub(super) fn skip(&self, problems: Error) -> Result<(), Error> {
        if !problems.is_about_rows() {
            return Err(problems);
        } else if !self.hints.skip_bad_rows {
            return Err(problems.offering(OFFER_SKIP));
        }
        self.notes().skipped.merge(problems);
        Ok(())
    }

    /// The headers that no column claims, and that have a number under them in the first rows.
    fn unread_numbers(&self, header: &Header) -> Vec<String> {
        let rows = &self.sheet.head[header.row + 1..];
        let mut unread = Vec::new();
        for (at, name) in header.cells.iter().enumerate() {
            let is_read = header.places.iter().flatten().any(|place| place.cell == at);
            let mut cells = rows.iter().filter_map(|record| record.cells.get(at));
            // Parquet shows no rows here, so each of its unread columns is named.
            if !is_read
                && !name.trim().is_empty()
                && (rows.is_empty() || cells.any(|cell| looks_like_data(cell, Kind::Number)))
            {
                unread.push(name.trim().to_owned());
            }
        }
        unread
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

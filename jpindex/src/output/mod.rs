//! The result folder: its tables, their formats, and how they get there whole.

mod csv;
mod digits;
mod draft;
mod json;
mod parquet;
pub(crate) mod record;
mod style;
mod table;
pub(crate) mod tables;
pub(crate) mod workbook;
mod xlsx;

use std::fs::File;
use std::io;
use std::path::PathBuf;

pub(crate) use draft::Draft;
use rayon::prelude::*;
pub use table::{Cell, Column, ColumnKind, Table};
use workbook::Book;

use crate::{Language, Result};

/// Where and how a result is written.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Output {
    /// The result folder, which is created if need be.
    pub folder: PathBuf,
    /// The format of the tables.
    pub format: Format,
    /// Whether to write the report, which is a page in both languages.
    pub report: bool,
    /// The language that the report opens in, and that the workbook is written in.
    pub language: Language,
    /// The language of the tables' reasons and other sentences. Headers and codes have only one.
    pub table_language: Language,
}

/// The file format of the result tables.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// CSV in UTF-8, which Japanese Excel opens unharmed.
    #[default]
    Csv,
    /// An Excel file for each table. A backtest, a review, orders and flows also get one workbook,
    /// which has a summary and all their tables.
    Xlsx,
    /// Parquet.
    Parquet,
    /// A JSON array, with an object for each row.
    Json,
}

/// The files of an answer.
pub(crate) struct Files<'a> {
    pub(crate) tables: Vec<Table<'a>>,
    /// The paths of the tables that only some options give, whether or not it has them.
    pub(crate) optional_tables: Vec<String>,
    /// The page's path.
    pub(crate) page: String,
    pub(crate) book: Option<Book<'a>>,
}

impl<'a> Files<'a> {
    pub(crate) fn new(tables: Vec<Table<'a>>, page: String) -> Self {
        Self { tables, optional_tables: Vec::new(), page, book: None }
    }
}

impl Output {
    /// CSV tables and an English report in that folder.
    pub fn new(folder: impl Into<PathBuf>) -> Self {
        Self {
            folder: folder.into(),
            format: Format::Csv,
            report: true,
            language: Language::English,
            table_language: Language::English,
        }
    }

    /// Writes an answer's files, and returns their paths.
    pub(crate) fn write_answer(
        &self,
        files: Files,
        page: impl FnOnce(Language) -> Result<String>,
    ) -> Result<Vec<PathBuf>> {
        let draft = Draft::new(&self.folder)?;
        let mut paths = self.draft_tables(&draft, &files.tables, &files.optional_tables)?;
        if let Some(book) = files.book.filter(|_| self.has_workbook()) {
            self.draft_workbook(&draft, &book, &files.tables)?;
            paths.push(book.path);
        }
        self.draft_page(&draft, &files.page, page)?;
        if self.report {
            paths.push(files.page);
        }
        draft.publish()?;
        Ok(paths.into_iter().map(|path| self.folder.join(path)).collect())
    }

    pub(crate) fn has_workbook(&self) -> bool {
        self.format == Format::Xlsx
    }

    /// Adds the tables, and returns their paths in the result folder. Any of `optional` that is not
    /// among them is retired.
    pub(crate) fn draft_tables(
        &self,
        draft: &Draft,
        tables: &[Table],
        optional: &[String],
    ) -> Result<Vec<String>> {
        let file_of = |path: &str| format!("{path}.{}", self.format.extension());
        for path in optional {
            if tables.iter().all(|table| table.path != *path) {
                draft.retire(&file_of(path));
            }
        }
        let write = |table: &Table| {
            let path = file_of(&table.path);
            draft.write(&path, |file| self.format.write(table, self.table_language, file))?;
            Ok(path)
        };
        tables.par_iter().map(write).collect()
    }

    pub(crate) fn draft_workbook(
        &self,
        draft: &Draft,
        book: &Book,
        tables: &[Table],
    ) -> Result<()> {
        draft.write(&book.path, |file| {
            book.write(tables, self.language, file).map_err(xlsx::failure)
        })
    }

    /// Adds the page, or with no report retires an earlier one.
    pub(crate) fn draft_page(
        &self,
        draft: &Draft,
        path: &str,
        page: impl FnOnce(Language) -> Result<String>,
    ) -> Result<()> {
        if self.report {
            return draft.write_text(path, &page(self.language)?);
        }
        draft.retire(path);
        Ok(())
    }
}

impl Table<'_> {
    /// The text of its CSV file, in English.
    pub fn to_csv(&self) -> String {
        let mut text = Vec::new();
        // Writing to memory cannot fail.
        let _ = csv::write(self, Language::English, io::Cursor::new(&mut text));
        String::from_utf8_lossy(&text).into_owned()
    }
}

impl Format {
    /// Its name, which its files end in.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Csv => "csv",
            Self::Xlsx => "xlsx",
            Self::Parquet => "parquet",
            Self::Json => "json",
        }
    }

    fn write(self, table: &Table, language: Language, file: &File) -> io::Result<()> {
        match self {
            Self::Csv => csv::write(table, language, file),
            Self::Xlsx => xlsx::write(table, language, file).map_err(xlsx::failure),
            Self::Parquet => parquet::write(table, language, file).map_err(io::Error::other),
            Self::Json => json::write(table, language, file),
        }
    }
}

//! The result folder: its tables, their formats, and how they get there whole.

mod csv;
mod draft;
mod json;
mod parquet;
pub(crate) mod record;
mod table;
pub(crate) mod tables;
mod xlsx;

use std::fs::File;
use std::io;
use std::path::PathBuf;

pub(crate) use draft::Draft;
pub use table::{Cell, Column, ColumnKind, Table};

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
    /// An Excel workbook.
    Xlsx,
    /// Parquet.
    Parquet,
    /// A JSON array, with an object for each row.
    Json,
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

    /// Writes some tables and any page, and returns their paths.
    pub(crate) fn write_answer(
        &self,
        tables: &[Table],
        page_path: &str,
        page: impl FnOnce(Language) -> Result<String>,
    ) -> Result<Vec<PathBuf>> {
        let draft = Draft::new(&self.folder)?;
        let mut paths = Vec::new();
        for table in tables {
            paths.push(self.folder.join(draft.write_table(table, self.format)?));
        }
        if self.report {
            draft.write_text(page_path, &page(self.language)?)?;
            paths.push(self.folder.join(page_path));
        }
        draft.publish()?;
        Ok(paths)
    }
}

impl Table<'_> {
    /// The text of its CSV file.
    pub fn to_csv(&self) -> String {
        let mut text = Vec::new();
        // Writing to memory cannot fail.
        let _ = csv::write(self, &mut text);
        String::from_utf8_lossy(&text).into_owned()
    }
}

impl Format {
    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Csv => "csv",
            Self::Xlsx => "xlsx",
            Self::Parquet => "parquet",
            Self::Json => "json",
        }
    }

    fn write(self, table: &Table, file: &File) -> io::Result<()> {
        match self {
            Self::Csv => csv::write(table, file),
            Self::Xlsx => xlsx::write(table, file).map_err(io::Error::other),
            Self::Parquet => parquet::write(table, file).map_err(io::Error::other),
            Self::Json => json::write(table, file),
        }
    }
}

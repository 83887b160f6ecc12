//! The result folder: its tables, their formats, and how they get there whole.

mod csv;
mod destination;
mod draft;
mod json;
mod parquet;
pub(crate) mod record;
mod table;
pub(crate) mod tables;
mod xlsx;

use std::fs::File;
use std::io;

pub(crate) use destination::Destination;
pub(crate) use draft::Draft;
pub(crate) use table::{Cell, Table};

/// The file format of the result tables.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Format {
    #[default]
    Csv,
    Xlsx,
    Parquet,
    Json,
}

impl Table<'_> {
    /// The text of its CSV file.
    pub(crate) fn to_csv(&self) -> io::Result<String> {
        let mut text = Vec::new();
        csv::write(self, &mut text)?;
        String::from_utf8(text).map_err(io::Error::other)
    }
}

impl Format {
    /// The table's path in the result folder.
    fn path(self, table: &Table) -> String {
        let extension = match self {
            Self::Csv => "csv",
            Self::Xlsx => "xlsx",
            Self::Parquet => "parquet",
            Self::Json => "json",
        };
        format!("{}.{extension}", table.path)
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

//! Results are written to a hidden draft and moved into place only once all of them are whole.

use std::io::Write;
use std::path::Path;

use market_data::publish::{self, Unwritable};

use super::{Format, Table};
use crate::error::error;
use crate::{Error, Result};

pub(crate) struct Draft(publish::Draft);

impl Draft {
    pub(crate) fn new(out: &Path) -> Result<Self> {
        publish::Draft::new(out).map(Self).map_err(unwritable)
    }

    /// Adds a table, and returns its path in the result folder.
    pub(crate) fn write_table(&self, table: &Table, format: Format) -> Result<String> {
        let path = format!("{}.{}", table.path, format.extension());
        self.0.write(&path, |file| format.write(table, file)).map_err(unwritable)?;
        Ok(path)
    }

    pub(crate) fn write_text(&self, path: &str, text: &str) -> Result<()> {
        self.0.write(path, |mut file| file.write_all(text.as_bytes())).map_err(unwritable)
    }

    /// Moves the files into place.
    pub(crate) fn publish(self) -> Result<()> {
        self.0.publish().map_err(unwritable)
    }
}

fn unwritable(Unwritable { path, cause }: Unwritable) -> Error {
    let remedy =
        "Close any program that has it open, check the free space, or choose another --out.";
    error!(Output, "{} cannot be written: {cause}.\n  {remedy}", path.display())
}

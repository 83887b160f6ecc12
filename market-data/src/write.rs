//! Writes facts as a market folder, and the CSV text of any table.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use index_core::facts::{Facts, Prices};

use crate::column::Column;
use crate::publish::{Draft, Unwritable};
use crate::tables::{Schema, each_table};
use crate::{Error, folder, formula};

/// Writes `facts` as a new market folder of CSV files, all of them or none.
///
/// # Errors
///
/// If `folder` already holds a table, or cannot be written.
pub fn write_folder(facts: &Facts, folder: impl AsRef<Path>) -> Result<(), Error> {
    let folder = folder.as_ref();
    let unwritable = |cause| Error::unwritable(folder.display(), cause);
    fs::create_dir_all(folder).map_err(unwritable)?;
    if let Some(table) = folder::sources(folder)?.values().flatten().next() {
        return Err(Error::file(table.name(), "is already there", "Choose a new or empty folder."));
    }
    write_tables(facts, folder).map_err(|failure| unwritable(failure.cause))
}

fn write_tables(facts: &Facts, folder: &Path) -> Result<(), Unwritable> {
    let draft = Draft::new(folder)?;
    macro_rules! write {
        ($table:ident) => {
            write_table(&facts.$table, &draft)?;
        };
    }
    each_table!(write);
    // `prices` goes last, so that a folder is no market until it is whole.
    draft.write("prices.csv", |file| write_prices(&facts.prices, file))?;
    draft.publish()
}

fn write_table<R: Schema>(rows: &[R], draft: &Draft) -> Result<(), Unwritable> {
    if rows.is_empty() {
        return Ok(());
    }
    draft.write(&format!("{}.csv", R::TABLE.name()), |mut file| {
        let mut text = csv_text(R::COLUMNS, rows.iter().map(R::cells))?;
        mark_as_utf8(&mut text);
        file.write_all(&text)
    })
}

/// A header and its rows as CSV, with any text that a spreadsheet would run made harmless.
pub(crate) fn csv_text(
    columns: &[Column],
    rows: impl Iterator<Item = impl IntoIterator<Item = String>>,
) -> io::Result<Vec<u8>> {
    let mut table = csv::Writer::from_writer(Vec::new());
    table.write_record(columns.iter().map(|column| column.name))?;
    for row in rows {
        table.write_record(formula::guard(columns, row))?;
    }
    table.into_inner().map_err(io::Error::other)
}

/// Puts a byte order mark before text that is not ASCII, or Japanese Excel would take it for cp932.
pub(crate) fn mark_as_utf8(text: &mut Vec<u8>) {
    if !text.is_ascii() {
        text.splice(..0, "\u{feff}".bytes());
    }
}

/// Prices are millions of rows and need no quoting, so they skip [`csv_text`] and its `String`s.
fn write_prices(prices: &Prices, file: &File) -> io::Result<()> {
    let mut file = io::BufWriter::new(file);
    writeln!(file, "date,code,close,traded_value")?;
    for row in prices.rows() {
        let close = row.price.map(|price| price.yen()).unwrap_or_default();
        writeln!(file, "{},{},{close},{}", row.date, row.code, row.traded_value.yen())?;
    }
    file.flush()
}

//! Writes facts as a market folder.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use index_core::facts::{Facts, Prices};

use crate::tables::{Schema, each_table};
use crate::{Error, folder, formula};

/// Without this mark, Japanese Excel takes UTF-8 for cp932.
const BYTE_ORDER_MARK: &str = "\u{feff}";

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
    let draft = tempfile::Builder::new().prefix(".draft").tempdir_in(folder).map_err(unwritable)?;
    write_tables(facts, draft.path()).map_err(unwritable)?;
    // `prices` goes last, so that a folder is no market until it is whole.
    let mut files = folder::entries(draft.path())?;
    files.sort_by_key(|file| file.ends_with("prices.csv"));
    let publish = |file: &std::path::PathBuf| {
        fs::rename(file, folder.join(file.file_name().unwrap_or_default()))
    };
    files.iter().try_for_each(publish).map_err(unwritable)
}

fn write_tables(facts: &Facts, folder: &Path) -> io::Result<()> {
    macro_rules! write {
        ($table:ident) => {
            write_table(&facts.$table, folder)?;
        };
    }
    each_table!(write);
    write_prices(&facts.prices, &folder.join("prices.csv"))
}

fn write_table<R: Schema>(rows: &[R], folder: &Path) -> io::Result<()> {
    if rows.is_empty() {
        return Ok(());
    }
    let mut table = csv::Writer::from_writer(Vec::new());
    table.write_record(R::COLUMNS.iter().map(|column| column.name))?;
    rows.iter().try_for_each(|row| table.write_record(formula::guard(R::COLUMNS, row.cells())))?;
    let text = table.into_inner().map_err(io::Error::other)?;
    let mark = if text.is_ascii() { "" } else { BYTE_ORDER_MARK };
    fs::write(folder.join(format!("{}.csv", R::TABLE.name())), [mark.as_bytes(), &text].concat())
}

fn write_prices(prices: &Prices, path: &Path) -> io::Result<()> {
    let mut file = io::BufWriter::new(File::create(path)?);
    writeln!(file, "date,code,close,traded_value")?;
    for row in prices.rows() {
        let close = row.price.map(|price| price.yen()).unwrap_or_default();
        writeln!(file, "{},{},{close},{}", row.date, row.code, row.traded_value.yen())?;
    }
    file.flush()
}

//! Writes facts as a market folder.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use index_core::Text;
use index_core::facts::{Facts, Prices};

use crate::publish::{Draft, Unwritable};
use crate::tables::{Schema, each_table};
use crate::{Error, csv_text, folder};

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
        return Err(Error::file(
            table.name(),
            Text::fixed("is already there", "すでに存在します"),
            Text::fixed(
                "Choose a new or empty folder.",
                "新しいフォルダか、空のフォルダを指定してください。",
            ),
        ));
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
    let mut text = csv_text::table(R::COLUMNS, rows.iter().map(R::cells));
    csv_text::mark_as_utf8(&mut text);
    draft.write(&format!("{}.csv", R::TABLE.name()), |mut file| file.write_all(&text))
}

/// Prices are millions of rows and need no quoting, so they skip [`csv_text::table`] and its `String`s.
fn write_prices(prices: &Prices, file: &File) -> io::Result<()> {
    let mut file = io::BufWriter::new(file);
    writeln!(file, "date,code,close,traded_value")?;
    for row in prices.rows() {
        let close = row.price.map(|price| price.yen()).unwrap_or_default();
        writeln!(file, "{},{},{close},{}", row.date, row.code, row.traded_value.yen())?;
    }
    file.flush()
}

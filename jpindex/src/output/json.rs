//! A table as a JSON array, with one object a row.

use std::io::{self, BufWriter, Write};

use super::table::{Cell, Table};
use crate::Language;

pub(super) fn write(table: &Table, language: Language, file: impl Write) -> io::Result<()> {
    let mut file = BufWriter::new(file);
    let mut cells = Vec::new();
    write!(file, "[")?;
    for row in 0..table.rows {
        table.row(row, language, &mut cells);
        write!(file, "{}\n{{", if row > 0 { "," } else { "" })?;
        for (at, (column, cell)) in table.columns.iter().zip(&cells).enumerate() {
            write!(file, "{}\"{}\":", if at > 0 { "," } else { "" }, column.name)?;
            match cell {
                Cell::Empty => write!(file, "null")?,
                Cell::Text(text) => serde_json::to_writer(&mut file, text)?,
                Cell::Date(date) => write!(file, "\"{date}\"")?,
                Cell::Code(code) => write!(file, "\"{code}\"")?,
                Cell::Count(count) => write!(file, "{count}")?,
                // With all its digits, which a float would not keep.
                Cell::Number(number) => write!(file, "{number}")?,
            }
        }
        write!(file, "}}")?;
    }
    writeln!(file, "\n]")?;
    file.flush()
}

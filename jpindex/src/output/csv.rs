//! A table as CSV that opens unharmed in Japanese Excel and in pandas.

use std::io::{self, Write};

use rayon::prelude::*;

use super::table::{Cell, Table};

/// Without this mark, Japanese Excel takes UTF-8 for cp932.
const BYTE_ORDER_MARK: &str = "\u{feff}";
/// The rows that one core formats at a time.
const BATCH: usize = 4096;

pub(super) fn write(table: &Table, mut file: impl Write) -> io::Result<()> {
    let batch = |first: usize| {
        let (mut text, mut cells) = (Vec::new(), Vec::new());
        for row in first..table.rows.min(first + BATCH) {
            table.row(row, &mut cells);
            cells.iter().for_each(|cell| write_cell(cell, &mut text));
            text.pop();
            text.push(b'\n');
        }
        text
    };
    let batches: Vec<_> = (0..table.rows).into_par_iter().step_by(BATCH).map(batch).collect();
    let mark = if batches.iter().all(|text| text.is_ascii()) { "" } else { BYTE_ORDER_MARK };
    writeln!(file, "{mark}{}", table.columns.join(","))?;
    batches.iter().try_for_each(|text| file.write_all(text))
}

/// Writes a cell and the comma after it.
fn write_cell(cell: &Cell, text: &mut Vec<u8>) {
    // Writing to memory cannot fail.
    let _ = match cell {
        Cell::Empty => Ok(()),
        Cell::Text(words) => return write_text(words, text),
        Cell::Date(date) => write!(text, "{date}"),
        Cell::Code(code) => write!(text, "{code}"),
        Cell::Count(count) => write!(text, "{count}"),
        Cell::Number(number) => write!(text, "{number}"),
    };
    text.push(b',');
}

fn write_text(words: &str, text: &mut Vec<u8>) {
    let quoted = words.contains([',', '"', '\n', '\r', ';', '\t']);
    text.extend(quoted.then_some(b'"'));
    // A spreadsheet would run it as a formula. Japanese Excel reads the full-width signs so too.
    text.extend(
        words
            .trim_start()
            .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
            .then_some(b'\''),
    );
    if quoted {
        text.extend(words.replace('"', "\"\"").as_bytes());
        text.push(b'"');
    } else {
        text.extend(words.as_bytes());
    }
    text.push(b',');
}

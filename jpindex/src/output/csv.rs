//! A table as CSV that opens unharmed in Japanese Excel and in pandas.

use std::io::{self, Seek, Write};

use index_core::Language;
use itertools::Itertools;
use market_data::csv_text;
use rayon::prelude::*;

use super::digits::{write_date, write_number};
use super::table::{Cell, Table};

/// The rows that one core formats at a time.
const BATCH: usize = 4096;

pub(super) fn write(
    table: &Table,
    language: Language,
    mut file: impl Write + Seek + Send,
) -> io::Result<()> {
    let header = table.columns.iter().map(|column| column.name).join(",");
    let batch = |first: usize| {
        let mut text = Vec::with_capacity(16 * table.columns.len() * BATCH.min(table.rows));
        let mut cells = Vec::new();
        for row in first..table.rows.min(first + BATCH) {
            table.row(row, language, &mut cells);
            cells.iter().for_each(|cell| write_cell(cell, &mut text));
            text.pop();
            text.push(b'\n');
        }
        text
    };
    // A few batches are held at a time: one wave is written while the next is being formatted.
    let wave_rows = 4 * BATCH * rayon::current_num_threads();
    let format_wave = |first: usize| -> Vec<_> {
        let rows = first..table.rows.min(first + wave_rows);
        rows.into_par_iter().step_by(BATCH).map(batch).collect()
    };
    let mut mark = "";
    let mut first = 0;
    let mut wave = format_wave(first);
    writeln!(file, "{header}")?;
    while first < table.rows {
        // If a later wave needs a byte order mark, all is written again.
        if mark.is_empty() {
            mark = csv_text::byte_order_mark(&wave);
            if !mark.is_empty() {
                file.rewind()?;
                writeln!(file, "{mark}{header}")?;
                if std::mem::take(&mut first) > 0 {
                    wave = format_wave(first);
                }
            }
        }
        first += wave_rows;
        let write_wave = || wave.iter().try_for_each(|text| file.write_all(text));
        let (written, next_wave) = rayon::join(write_wave, || format_wave(first));
        written?;
        wave = next_wave;
    }
    Ok(())
}

/// Writes a cell and the comma after it.
fn write_cell(cell: &Cell, text: &mut Vec<u8>) {
    match cell {
        Cell::Empty => {}
        Cell::Text(words) => csv_text::push_result_cell(words, text),
        Cell::Date(date) => write_date(*date, text),
        Cell::Code(code) => text.extend(code.bytes()),
        Cell::Count(count) => text.extend(itoa::Buffer::new().format(*count).as_bytes()),
        Cell::Number(number) => write_number(*number, text),
    }
    text.push(b',');
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn japanese_in_any_row_marks_a_long_table() {
        let rows = (0..9 * BATCH).collect_vec();
        let one_core = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
        for japanese in [0, 5 * BATCH, rows.len() - 1, rows.len()] {
            let word = |&row: &usize| if row == japanese { "円".into() } else { row.to_string() };
            let columns = [crate::Column::text("word")];
            let table = Table::new(String::new(), columns, &rows, |row| [word(row).into()]);
            let mark = if japanese < rows.len() { "\u{feff}" } else { "" };
            let expected = format!("{mark}word\n{}\n", rows.iter().map(word).join("\n"));
            assert!(one_core.install(|| table.to_csv()) == expected, "row {japanese}");
        }
    }
}

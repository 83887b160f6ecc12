//! A table as sheets of an Excel file. Text is written as text, so no name can become a formula.

use std::fs::File;
use std::io;
use std::ops::Range;

use index_core::Language;
use itertools::izip;
use rust_xlsxwriter::{
    DocProperties, ExcelDateTime, Format, FormatAlign, IgnoreError, Workbook, Worksheet, XlsxError,
};

use super::style::{self, Sizes};
use super::table::{Cell, Column, ColumnKind, Table, nearest_float};

/// The rows under the header that fit one sheet. A longer table goes on in the next.
const SHEET_ROWS: usize = 1_048_575;
/// A sheet of more rows waits in a temporary file, and not in memory.
const ROWS_IN_MEMORY: usize = 500;
/// Longer text is wrapped.
const WIDEST: usize = 70;
/// A wider table is printed sideways.
const PORTRAIT_WIDTH: usize = 115;
/// The room that a header's filter button takes.
const BUTTON: usize = 3;

pub(super) fn write(table: &Table, language: Language, file: &File) -> Result<(), XlsxError> {
    let mut workbook = new_workbook(DocProperties::new())?;
    let layout = Layout::of(table, language);
    for (part, rows) in parts(table).into_iter().enumerate() {
        layout.add_sheet(&mut workbook, &part_name(table.name(), part), rows)?;
    }
    workbook.save_to_writer(file)
}

pub(super) fn new_workbook(properties: DocProperties) -> Result<Workbook, XlsxError> {
    let mut workbook = Workbook::new();
    // Widths are counted in this font's digits, which are 7 pixels wide on any system.
    workbook.set_default_format(&Format::new().set_font_name("Arial").set_font_size(10), 20, 64)?;
    // A fixed date, so that the same input gives the same bytes.
    workbook
        .set_properties(&properties.set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?));
    Ok(workbook)
}

/// The system's own error, if it is one, so that it can be told in either language.
pub(super) fn failure(error: XlsxError) -> io::Error {
    match error {
        XlsxError::IoError(cause) => cause,
        _ => io::Error::other(error),
    }
}

/// The rows of each of a table's sheets. Even an empty table has one.
pub(super) fn parts(table: &Table) -> Vec<Range<usize>> {
    let firsts = (0..table.rows.max(1)).step_by(SHEET_ROWS);
    firsts.map(|first| first..table.rows.min(first + SHEET_ROWS)).collect()
}

pub(super) fn part_name(name: &str, part: usize) -> String {
    if part == 0 { name.to_owned() } else { format!("{name} {}", part + 1) }
}

/// A table, with the format and the width that suit each column.
pub(super) struct Layout<'a, 'b> {
    table: &'a Table<'b>,
    language: Language,
    formats: Vec<Format>,
    widths: Vec<usize>,
    /// The columns that stay in view: those up to the code, if it comes early.
    frozen: u16,
}

impl<'a, 'b> Layout<'a, 'b> {
    pub(super) fn of(table: &'a Table<'b>, language: Language) -> Self {
        let mut measured = vec![(0, Sizes::default()); table.columns.len()];
        let mut cells = Vec::new();
        let mut code_column = None;
        for at in 0..table.rows {
            table.row(at, language, &mut cells);
            code_column =
                code_column.or(cells.iter().take(3).position(|it| matches!(it, Cell::Code(_))));
            for (cell, (text_width, sizes)) in cells.iter().zip(&mut measured) {
                match cell {
                    Cell::Text(text) => *text_width = style::width(text).max(*text_width),
                    Cell::Count(count) => sizes.add(*count as f64),
                    Cell::Number(number) => sizes.add(number.as_f64()),
                    Cell::Empty | Cell::Date(_) | Cell::Code(_) => {}
                }
            }
        }
        let column = |(column, (text_width, sizes)): (&Column, (usize, Sizes))| {
            let plain = style::plain(language);
            let words = plain.clone().set_align(FormatAlign::Left).set_indent(1);
            let (format, width) = match column.kind {
                ColumnKind::Date => (words.set_num_format(style::DATE), 12),
                ColumnKind::Text if text_width > WIDEST => {
                    (words.set_num_format(style::TEXT).set_text_wrap(), WIDEST)
                }
                ColumnKind::Text => (words.set_num_format(style::TEXT), text_width + 1),
                ColumnKind::Count | ColumnKind::Number => {
                    (plain.set_num_format(sizes.code(column.shown)), sizes.width(column.shown))
                }
            };
            (format, width.max(style::width(column.name) + BUTTON) + 1)
        };
        let (formats, widths) = table.columns.iter().zip(measured).map(column).unzip();
        let frozen = code_column.map_or(0, |column| column as u16 + 1);
        Self { table, language, formats, widths, frozen }
    }

    pub(super) fn add_sheet<'w>(
        &self,
        workbook: &'w mut Workbook,
        name: &str,
        rows: Range<usize>,
    ) -> Result<&'w mut Worksheet, XlsxError> {
        let sheet = if rows.len() > ROWS_IN_MEMORY {
            workbook.add_worksheet_with_low_memory()?
        } else {
            workbook.add_worksheet()
        };
        sheet.set_name(name)?;
        self.write_header(sheet, rows.len() as u32)?;
        let mut cells = Vec::new();
        for (at, row) in rows.zip(1..) {
            self.table.row(at, self.language, &mut cells);
            // LibreOffice does not fit a row to its wrapped text.
            if let Some(lines) = cells.iter().filter_map(wrapped_lines).max() {
                sheet.set_row_height_pixels(
                    row,
                    style::TALLEST_ROW.min(lines as u32 * style::LINE),
                )?;
            }
            for (cell, format, column) in izip!(&cells, &self.formats, 0..) {
                match cell {
                    Cell::Empty => continue,
                    Cell::Text(text) if text.is_empty() => continue,
                    Cell::Text(text) => {
                        sheet.write_string_with_format(row, column, text.as_ref(), format)?
                    }
                    Cell::Date(date) => {
                        sheet.write_datetime_with_format(row, column, date, format)?
                    }
                    Cell::Code(code) => {
                        sheet.write_string_with_format(row, column, code.to_string(), format)?
                    }
                    Cell::Count(count) => {
                        sheet.write_number_with_format(row, column, *count as f64, format)?
                    }
                    Cell::Number(number) => sheet.write_number_with_format(
                        row,
                        column,
                        nearest_float(*number),
                        format,
                    )?,
                };
            }
        }
        Ok(sheet)
    }

    /// The header stays in view, filters the rows, and heads each printed page.
    fn write_header(&self, sheet: &mut Worksheet, rows: u32) -> Result<(), XlsxError> {
        let columns = &self.table.columns;
        let header = style::header(self.language);
        let over_words = header.clone().set_align(FormatAlign::Left).set_indent(1);
        let over_numbers = header.set_align(FormatAlign::Right).set_indent(2);
        for (column, &width, at) in izip!(columns, &self.widths, 0..) {
            let is_number = matches!(column.kind, ColumnKind::Count | ColumnKind::Number);
            let format = if is_number { &over_numbers } else { &over_words };
            sheet.set_column_width(at, width as f64)?;
            sheet.write_string_with_format(0, at, column.name, format)?;
        }
        let last = columns.len().saturating_sub(1) as u16;
        sheet
            .set_row_height(0, 20)?
            .set_freeze_panes(1, self.frozen)?
            .autofilter(0, 0, rows, last)?;
        // A code is meant to be text.
        sheet.ignore_error_range(0, 0, rows, last, IgnoreError::NumberStoredAsText)?;
        style::set_up_printing(sheet);
        sheet.set_repeat_rows(0, 0)?;
        if self.widths.iter().sum::<usize>() > PORTRAIT_WIDTH {
            sheet.set_landscape();
        }
        Ok(())
    }
}

/// The lines that a cell takes, if it takes more than one.
fn wrapped_lines(cell: &Cell) -> Option<usize> {
    let Cell::Text(text) = cell else { return None };
    (style::width(text) > WIDEST).then(|| style::lines(text, WIDEST)).filter(|&lines| lines > 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_past_excel_s_last_row_goes_on_in_another_sheet() {
        let table =
            |rows| Table::new("t".to_owned(), [Column::count("n")], vec![(); rows], |()| []);
        let spans =
            |rows| parts(&table(rows)).iter().map(|it| (it.start, it.end)).collect::<Vec<_>>();
        assert_eq!(spans(0), [(0, 0)]);
        assert_eq!(spans(1_048_575), [(0, 1_048_575)]);
        assert_eq!(spans(1_048_576), [(0, 1_048_575), (1_048_575, 1_048_576)]);
        assert_eq!(part_name("levels", 1), "levels 2");
    }
}

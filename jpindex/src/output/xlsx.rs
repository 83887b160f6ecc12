//! A table as an Excel workbook. Text is written as text, so no name can become a formula.

use std::fs::File;

use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, Workbook, XlsxError};

use super::table::{Cell, Table, nearest_float};

/// The rows under the header that fit one sheet. A longer table goes on in the next.
const SHEET_ROWS: usize = 1_048_575;

pub(super) fn write(table: &Table, file: &File) -> Result<(), XlsxError> {
    let mut workbook = Workbook::new();
    // A fixed date, so that the same input gives the same bytes.
    workbook.set_properties(
        &DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?),
    );
    let bold = Format::new().set_bold();
    let day = Format::new().set_num_format("yyyy-mm-dd");
    let name = table.path.rsplit('/').next().unwrap_or_default();
    let mut cells = Vec::new();
    for (first, number) in (0..table.rows.max(1)).step_by(SHEET_ROWS).zip(1..) {
        let sheet = workbook.add_worksheet_with_low_memory()?;
        sheet
            .set_name(if number == 1 { name.to_owned() } else { format!("{name} {number}") })?
            .set_freeze_panes(1, 0)?;
        for (header, column) in table.columns.iter().map(|column| column.name).zip(0..) {
            sheet.set_column_width(
                column,
                if header == "reason" { 60 } else { header.len().max(12) as u32 + 2 },
            )?;
            sheet.write_string_with_format(0, column, header, &bold)?;
        }
        for (at, row) in (first..table.rows.min(first + SHEET_ROWS)).zip(1..) {
            table.row(at, &mut cells);
            for (cell, column) in cells.iter().zip(0..) {
                match cell {
                    Cell::Empty => continue,
                    Cell::Text(text) => sheet.write_string(row, column, text.as_ref())?,
                    Cell::Date(date) => {
                        sheet.write_datetime_with_format(row, column, date, &day)?
                    }
                    Cell::Code(code) => sheet.write_string(row, column, code.to_string())?,
                    Cell::Count(count) => sheet.write_number(row, column, *count as f64)?,
                    Cell::Number(number) => {
                        sheet.write_number(row, column, nearest_float(*number))?
                    }
                };
            }
        }
    }
    workbook.save_to_writer(file)
}

//! Excel workbooks: `.xlsx`, and the older binary `.xls`.

use std::io::{self, Cursor, Read};

use calamine::{Data, DataRef, Reader, SheetVisible, Style, Xls, XlsError, XlsOptions, Xlsx};
use index_core::{Text, text};

use super::panics::guard;
use super::rows::Rows;
use super::{Body, Sheet, Source, too_large_unpacked};
use crate::cell::UNCALCULATED;
use crate::{Error, limits};

type Failure = Box<dyn std::error::Error>;

/// The visible sheets of an `.xlsx` file.
pub(super) fn open_xlsx(source: &Source) -> Result<Vec<Sheet>, Error> {
    let bytes = whole(source)?;
    if guard(source, || unpacked_size(&bytes))? > limits::WORKBOOK {
        return Err(too_large_unpacked(source, limits::WORKBOOK));
    }
    let sheets = guard(source, || {
        let mut workbook = Xlsx::new(Cursor::new(&bytes))?;
        let awaits_calculation = awaits_calculation(&bytes);
        let mut sheets = Vec::new();
        let mut size = 0;
        for name in visible(&workbook) {
            let percentages = percentages(&mut workbook, &name)?;
            // Cell by cell: a range would be as large as its farthest stray cell makes it.
            let mut cells = workbook.worksheet_cells_reader(&name)?;
            let mut rows = Rows::default();
            while let Some(cell) = cells.next_cell_with_formula_metadata()? {
                // A program that writes a formula stores no value for it, or 0.
                let is_placeholder = cell.value == DataRef::Empty
                    || awaits_calculation && cell.value == DataRef::Float(0.0);
                let text = match cell.value {
                    _ if is_placeholder && cell.formula.is_some() => UNCALCULATED.to_owned(),
                    DataRef::Float(number) if percentages.binary_search(&cell.pos).is_ok() => {
                        text(&Data::Float(number * 100.0)) + "%"
                    }
                    value => text(&value.into()),
                };
                let (row, column) = cell.pos;
                rows.push(row.saturating_add(1), column.min(limits::COLUMNS as u32), &text);
                // A shared string can be used far more often than it is stored.
                if size + rows.size() > limits::WORKBOOK {
                    return Ok(None);
                }
            }
            size += rows.size();
            sheets.push((name, rows));
        }
        Ok::<_, Failure>(Some(sheets))
    })?;
    Ok(named(source, sheets.ok_or_else(|| too_large_unpacked(source, limits::WORKBOOK))?))
}

/// Whether a workbook asks to be calculated when it is opened, as one that a program wrote does.
fn awaits_calculation(bytes: &[u8]) -> bool {
    let settings = || {
        let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).ok()?;
        io::read_to_string(archive.by_name("xl/workbook.xml").ok()?).ok()
    };
    let settings = settings().unwrap_or_default();
    ["fullCalcOnLoad=\"1\"", "fullCalcOnLoad=\"true\""].iter().any(|flag| settings.contains(flag))
}

/// The places of a sheet's cells that show their numbers as percentages, in order.
fn percentages<R: Read + io::Seek>(
    workbook: &mut Xlsx<R>,
    sheet: &str,
) -> Result<Vec<(u32, u32)>, Failure> {
    let mut cells = workbook.worksheet_cells_reader(sheet)?;
    let styles: Vec<bool> = cells.styles().iter().map(shows_percent).collect();
    let mut places = Vec::new();
    if styles.contains(&true) {
        while let Some((cell, style)) = cells.next_cell_with_style_id()? {
            if styles.get(style) == Some(&true) {
                places.push(cell.get_position());
            }
        }
    }
    places.sort_unstable();
    Ok(places)
}

/// A `%` in a format multiplies by 100, unless it is quoted or escaped.
fn shows_percent(style: &Style) -> bool {
    let Some(format) = &style.number_format else { return false };
    let mut unquoted = format.format_code.split('"').step_by(2);
    matches!(format.format_id, Some(9 | 10))
        || unquoted.any(|part| part.replace("\\%", "").replace("_%", "").contains('%'))
}

/// The visible sheets of an `.xls` file.
pub(super) fn open_xls(source: &Source) -> Result<Vec<Sheet>, Error> {
    let bytes = whole(source)?;
    let sheets = guard(source, || {
        let mut options = XlsOptions::default();
        options.max_cells = limits::XLS_CELLS;
        let mut workbook = match Xls::new_with_options(Cursor::new(&bytes), options) {
            Err(XlsError::CellLimitExceeded { .. }) => return Ok(None),
            opened => opened?,
        };
        let names = visible(&workbook);
        let read = |name: String| {
            let range = workbook.worksheet_range(&name)?;
            let mut rows = Rows::default();
            let (top, left) = range.start().unwrap_or_default();
            for (row, column, value) in range.used_cells() {
                rows.push(top + row as u32 + 1, left + column as u32, &text(value));
            }
            Ok::<_, Failure>((name, rows))
        };
        names.into_iter().map(read).collect::<Result<_, _>>().map(Some)
    })?;
    let sheets = sheets.ok_or_else(|| {
        let problem = text!(
            "is past the limit of {limit} cells, filled or not",
            "セル数の上限（空欄を含めて{limit}個）を超えています",
            limit = limits::XLS_CELLS
        );
        Error::file(
            source.name(),
            problem,
            Text::fixed(
                "Remove any stray far-off cell, or save it as xlsx.",
                "離れた位置の不要なセルを削除するか、xlsx で保存してください。",
            ),
        )
    })?;
    Ok(named(source, sheets))
}

fn whole(source: &Source) -> Result<Vec<u8>, Error> {
    if source.size() > limits::WORKBOOK {
        return Err(too_large_unpacked(source, limits::WORKBOOK));
    }
    source.read().map_err(|cause| Error::unreadable(source.name(), cause))
}

/// What a zip archive unpacks to, as far as the limit. Its own word for that cannot be trusted.
fn unpacked_size(bytes: &[u8]) -> io::Result<u64> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes))?;
    let mut size = 0;
    for at in 0..archive.len() {
        size += io::copy(
            &mut archive.by_index(at)?.take(limits::WORKBOOK + 1 - size),
            &mut io::sink(),
        )?;
    }
    Ok(size)
}

fn visible<R: Read + io::Seek>(workbook: &impl Reader<R>) -> Vec<String> {
    let is_shown = |sheet: &&calamine::Sheet| {
        sheet.visible == SheetVisible::Visible && sheet.typ == calamine::SheetType::WorkSheet
    };
    workbook.sheets_metadata().iter().filter(is_shown).map(|sheet| sheet.name.clone()).collect()
}

fn named(source: &Source, sheets: Vec<(String, Rows)>) -> Vec<Sheet> {
    let several = sheets.len() > 1;
    let sheet = |(name, rows): (String, Rows)| Sheet {
        name: if several {
            text!("{file}, sheet `{name}`", "{file}、シート `{name}`", file = source.name())
        } else {
            Text::of(source.name())
        },
        title: several.then_some(name),
        head: rows.head(),
        body: Body::Rows(rows),
    };
    sheets.into_iter().map(sheet).collect()
}

/// A cell's value as text that reads back as that value.
fn text(value: &Data) -> String {
    match value {
        // Excel keeps 15 digits, and shows 0.1 + 0.2 as 0.3.
        Data::Float(number) => {
            format!("{number:.14e}").parse::<f64>().unwrap_or(*number).to_string()
        }
        Data::DateTime(moment) => {
            moment.as_datetime().map_or_else(|| moment.to_string(), |at| at.date().to_string())
        }
        other => other.to_string(),
    }
}

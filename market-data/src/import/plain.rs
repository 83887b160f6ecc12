//! Which files of a market folder an import may rewrite, and what a spreadsheet does to them.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use encoding_rs::SHIFT_JIS;
use index_core::Decimal;
use rust_decimal::RoundingStrategy::MidpointAwayFromZero;

use super::input::each_row;
use crate::column::Column;
use crate::header::sheets_of;
use crate::row::Row;
use crate::sheet::Source;

/// The characters of a number that Excel shows, and so saves to CSV.
const EXCEL_WIDTH: usize = 11;

/// Whether a file is a CSV with no title and no column of the user's, and is no link.
pub(super) fn is_plain(file: &Path, columns: &'static [Column]) -> bool {
    let is_ours = |cell: &String| columns.iter().any(|column| column.name == cell);
    file.extension().is_some_and(|extension| extension == "csv")
        && !file.is_symlink()
        && sheets_of(&Source::File(file.to_owned()), columns).is_ok_and(|sheets| {
            sheets.iter().all(|(_, header)| header.row == 0 && header.cells.iter().all(is_ours))
        })
}

/// A file that can be written again without loss.
pub(super) struct RewritableFile<T> {
    pub(super) rows: Vec<T>,
    /// The lines below the data.
    pub(super) notes: String,
}

impl<T> Default for RewritableFile<T> {
    fn default() -> Self {
        Self { rows: Vec::new(), notes: String::new() }
    }
}

impl<T: Send> RewritableFile<T> {
    /// `None` if it is not [plain](is_plain), cannot be read, or has notes that could not be kept.
    pub(super) fn read(
        file: &Path,
        columns: &'static [Column],
        parse: impl Fn(&mut Row) -> Option<T> + Sync,
    ) -> Option<Self> {
        if !is_plain(file, columns) {
            return None;
        }
        let (sheet, header) = sheets_of(&Source::File(file.to_owned()), columns).ok()?.pop()?;
        let mut rows = Vec::new();
        let mut lines = vec![sheet.head[0].line];
        let take = |row: Option<(u64, T)>| match row {
            Some((line, row)) => {
                lines.push(line);
                rows.push(row);
            }
            None => {
                lines.truncate(1);
                rows.clear();
            }
        };
        each_row(&sheet, &header, parse, take).ok()?;
        rows.shrink_to_fit();
        let notes = notes(&fs::read(file).ok()?, &lines)?;
        // Under another first column, a note might read as data.
        (notes.is_empty() || header.cells[0] == columns[0].name).then_some(Self { rows, notes })
    }
}

/// The text that is on none of the `lines`, if it is all below them and in the first column.
fn notes(bytes: &[u8], lines: &[u64]) -> Option<String> {
    let mut text = match encoding_rs::UTF_8.decode(bytes) {
        (text, _, false) => text,
        _ => SHIFT_JIS.decode(bytes).0,
    };
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n").into();
    }
    let header = text.lines().next().unwrap_or_default();
    let mut data = lines.iter().peekable();
    let mut notes = String::new();
    let mut in_quotes = false;
    for (line, number) in text.lines().zip(1..) {
        if data.next_if_eq(&&number).is_some() {
            in_quotes = line.contains('"') && line.matches('"').count() % 2 == 1;
            continue;
        } else if in_quotes {
            in_quotes = line.matches('"').count() % 2 == 0;
            continue;
        }
        let note = line.trim_end_matches([',', ';', '\t', ' ']);
        if note.is_empty() || line == header {
            continue;
        } else if data.peek().is_some() || note.contains([',', '"']) {
            return None;
        }
        notes += note;
        notes.push('\n');
    }
    Some(notes)
}

/// Whether Excel would save the number with fewer digits.
pub(super) fn is_too_long_for_excel(exact: Decimal) -> bool {
    let digits = exact.mantissa().unsigned_abs().checked_ilog10().map_or(1, |log| log + 1);
    let width = digits.max(exact.scale() + 1) + u32::from(exact.scale() > 0);
    width as usize > EXCEL_WIDTH
}

/// Whether `saved` is `exact`, or what Excel makes of it: 48036704000000 is saved as 4.80367E+13.
pub(super) fn is_as_excel_saves(exact: Decimal, saved: Decimal) -> bool {
    let exact = exact.normalize();
    if exact == saved || !is_too_long_for_excel(exact) {
        return exact == saved;
    }
    let whole_digits = exact.abs().trunc().to_string().len();
    let mut forms = BTreeSet::from([exact.round_sf_with_strategy(15, MidpointAwayFromZero)]);
    if whole_digits > EXCEL_WIDTH || exact.abs() < Decimal::new(1, 4) {
        forms.insert(exact.round_sf_with_strategy(6, MidpointAwayFromZero));
    }
    if whole_digits <= EXCEL_WIDTH {
        let places = (EXCEL_WIDTH - whole_digits).saturating_sub(1) as u32;
        forms.insert(Some(exact.round_dp_with_strategy(places, MidpointAwayFromZero)));
    }
    forms.contains(&Some(saved))
}

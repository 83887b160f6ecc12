//! Text that a spreadsheet would run is written after a `'`, and read back without it.

use index_core::facts::Security;

use crate::column::{Column, Kind};
use crate::limits;

/// Japanese Excel reads the full-width signs so too.
const SIGNS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
/// What makes a spreadsheet take a cell for text.
pub(crate) const GUARD: &str = "'";

/// Whether a spreadsheet would run this text.
pub(crate) fn is_formula(text: &str) -> bool {
    text.trim_start().starts_with(SIGNS)
}

/// A row's cells as they are written to a file.
pub(crate) fn guard(
    columns: &[Column],
    cells: impl IntoIterator<Item = String>,
) -> impl Iterator<Item = String> {
    columns.iter().zip(cells).map(|(column, cell)| {
        if matches!(column.kind, Kind::Text | Kind::Word) && is_formula(&cell) {
            GUARD.chars().chain(cell.trim_start().chars()).take(limits::TEXT).collect()
        } else {
            cell
        }
    })
}

pub(crate) fn unguard(cell: &mut Option<String>) {
    if let Some(text) = cell
        && text.strip_prefix(GUARD).is_some_and(|rest| rest.starts_with(SIGNS))
    {
        text.remove(0);
    }
}

/// Names and sectors are the only free text in the tables.
pub(crate) fn unguard_names(row: &mut Security) {
    unguard(&mut row.name);
    unguard(&mut row.sector);
    unguard(&mut row.name_en);
}

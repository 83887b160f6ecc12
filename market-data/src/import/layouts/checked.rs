//! Cells that layouts read with a check of their own.

use index_core::Decimal;

use crate::cell::{FromCell, clean};
use crate::column::Kind;
use crate::error::Complaint;
use crate::row::Row;

/// A weight, a count or an amount.
pub(super) fn not_negative(row: &mut Row, column: usize) -> Option<Decimal> {
    let value: Decimal = row.get(column)?;
    if value < Decimal::ZERO {
        row.refuse(column, Complaint::fixed("is negative", "Correct it, or remove the row."));
    }
    Some(value)
}

/// A name for a class or a sector, as it is written. `-` is none.
pub(super) fn label(row: &mut Row, column: usize) -> Option<String> {
    clean(&row.text(column), Kind::Word)?;
    row.get(column)
}

/// A value that every row needs, in a column that not every file has.
pub(super) fn filled<T: FromCell>(row: &mut Row, column: usize) -> Option<T> {
    if clean(&row.text(column), Kind::Word).is_none() {
        row.refuse(column, Complaint::fixed("is empty", "Fill it in, or remove the row."));
    }
    row.get(column)
}

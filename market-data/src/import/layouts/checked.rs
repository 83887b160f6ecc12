//! Cells that layouts read with a check of their own.

use index_core::Decimal;

use crate::cell::clean;
use crate::column::Kind;
use crate::complaint::Complaint;
use crate::row::Row;

/// A weight, a count or an amount.
pub(super) fn not_negative(row: &mut Row, column: usize) -> Option<Decimal> {
    let value: Decimal = row.get(column)?;
    if value < Decimal::ZERO {
        row.refuse(
            column,
            Complaint::fixed(
                &["is negative", "負の値です"],
                &["Correct it, or remove the row.", "値を修正するか、行を削除してください。"],
            ),
        );
    }
    Some(value)
}

/// A name for a class or a sector, as it is written. `-` is none.
pub(super) fn label(row: &mut Row, column: usize) -> Option<String> {
    clean(&row.text(column), Kind::Word)?;
    row.get(column)
}

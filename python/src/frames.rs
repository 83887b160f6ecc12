//! Tables in and out, through Arrow's C stream interface.

use std::sync::Arc;

use arrow_array::ffi_stream::{FFI_ArrowArrayStream, RecordBatchStreamReader};
use arrow_array::{
    ArrayRef, Date32Array, Float64Array, Int64Array, RecordBatch, RecordBatchIterator, StringArray,
};
use arrow_pyarrow::FromPyArrow;
use jpindex::index_core::text;
use jpindex::market_data::Frame;
use jpindex::{Cell, ColumnKind, Language, Table};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use crate::error::{Failure, Outcome};
use crate::work::guarded;

pub(crate) fn frame(name: &str, table: &Bound<PyAny>) -> Outcome<Frame> {
    guarded(|| {
        let stream = RecordBatchStreamReader::from_pyarrow_bound(table).map_err(|cause| {
            Failure::usage(text!(
                "`{name}` cannot be taken as a table: {cause}.\n  Give it only columns of text, numbers or dates.",
                "`{name}` をテーブルとして受け取れません（`{cause}`）。\n  文字列、数値、日付の列だけにしてください。"
            ))
        })?;
        Ok(Frame::new(name, stream)?)
    })
}

/// A result's table, which pyarrow and polars can take without a copy.
#[pyclass(frozen, module = "jpindex._native")]
pub(crate) struct ArrowTable(RecordBatch);

impl ArrowTable {
    pub(crate) fn of(table: &Table, language: Language) -> Outcome<Self> {
        let rows: Vec<_> = table.rows_in(language).collect();
        let mut columns = Vec::new();
        for (at, column) in table.columns().iter().enumerate() {
            let cells = rows.iter().map(|row| &row[at]);
            let array: ArrayRef = match column.kind {
                ColumnKind::Date => Arc::new(Date32Array::from_iter(cells.map(date))),
                ColumnKind::Count => Arc::new(Int64Array::from_iter(cells.map(count))),
                ColumnKind::Number => Arc::new(Float64Array::from_iter(cells.map(number))),
                _ => Arc::new(StringArray::from_iter(cells.map(text))),
            };
            columns.push((column.name, array));
        }
        RecordBatch::try_from_iter(columns).map(Self).map_err(Failure::internal)
    }
}

#[pymethods]
impl ArrowTable {
    /// The interface lets a producer pass over the schema that is asked for.
    #[pyo3(signature = (requested_schema=None))]
    fn __arrow_c_stream__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyCapsule>> {
        drop(requested_schema);
        let batches = RecordBatchIterator::new([Ok(self.0.clone())], self.0.schema());
        let stream = FFI_ArrowArrayStream::new(Box::new(batches));
        PyCapsule::new_with_value(py, stream, c"arrow_array_stream")
    }
}

fn date(cell: &Cell) -> Option<i32> {
    let Cell::Date(date) = cell else { return None };
    Some(date.to_epoch_days())
}

fn count(cell: &Cell) -> Option<i64> {
    let Cell::Count(count) = cell else { return None };
    i64::try_from(*count).ok()
}

/// The float that prints as the CSV's digits. Dividing by a power of ten could miss it.
fn number(cell: &Cell) -> Option<f64> {
    let Cell::Number(number) = cell else { return None };
    number.to_string().parse().ok()
}

fn text(cell: &Cell) -> Option<String> {
    match cell {
        Cell::Text(text) if !text.is_empty() => Some(text.to_string()),
        Cell::Code(code) => Some(code.to_string()),
        _ => None,
    }
}

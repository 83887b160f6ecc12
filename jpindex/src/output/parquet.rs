//! A table as Parquet, with dates as dates, counts as integers and other numbers as doubles.

use std::fs::File;
use std::sync::Arc;

use itertools::Itertools;
use parquet::basic::Compression;
use parquet::data_type::{ByteArrayType, DataType, DoubleType, Int32Type, Int64Type};
use parquet::errors::Result;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::{SerializedColumnWriter, SerializedFileWriter};
use parquet::schema::parser::parse_message_type;

use super::table::{Cell, Column, ColumnKind, Table, nearest_float};
use crate::Language;

const GROUP_ROWS: usize = 1 << 16;

pub(super) fn write(table: &Table, language: Language, file: &File) -> Result<()> {
    let field = |&Column { name, kind, .. }: &Column| match kind {
        ColumnKind::Date => format!("optional int32 {name} (DATE);"),
        ColumnKind::Text => format!("optional binary {name} (STRING);"),
        ColumnKind::Count => format!("optional int64 {name};"),
        ColumnKind::Number => format!("optional double {name};"),
    };
    let schema = parse_message_type(&format!(
        "message table {{ {} }}",
        table.columns.iter().map(field).join(" ")
    ))?;
    let properties = WriterProperties::builder().set_compression(Compression::SNAPPY).build();
    let mut writer = SerializedFileWriter::new(file, Arc::new(schema), Arc::new(properties))?;
    for first in (0..table.rows).step_by(GROUP_ROWS) {
        let mut rows = vec![Vec::new(); GROUP_ROWS.min(table.rows - first)];
        rows.iter_mut().zip(first..).for_each(|(cells, at)| table.row(at, language, cells));
        let mut group = writer.next_row_group()?;
        for (at, Column { kind, .. }) in table.columns.iter().enumerate() {
            let Some(column) = group.next_column()? else { break };
            write_column(column, *kind, rows.iter().map(|row| &row[at]))?;
        }
        group.close()?;
    }
    writer.close().map(drop)
}

fn write_column<'a>(
    column: SerializedColumnWriter,
    kind: ColumnKind,
    cells: impl Iterator<Item = &'a Cell<'a>>,
) -> Result<()> {
    match kind {
        ColumnKind::Date => write_values::<Int32Type>(column, cells, |cell| match cell {
            Cell::Date(date) => Some(date.to_epoch_days()),
            _ => None,
        }),
        ColumnKind::Text => write_values::<ByteArrayType>(column, cells, |cell| match cell {
            Cell::Text(text) => Some(text.as_ref().into()),
            Cell::Code(code) => Some(code.bytes().collect_vec().into()),
            _ => None,
        }),
        ColumnKind::Count => write_values::<Int64Type>(column, cells, |cell| match cell {
            Cell::Count(count) => Some(*count as i64),
            _ => None,
        }),
        ColumnKind::Number => write_values::<DoubleType>(column, cells, |cell| match cell {
            Cell::Number(number) => Some(nearest_float(*number)),
            _ => None,
        }),
    }
}

fn write_values<'a, T: DataType>(
    mut column: SerializedColumnWriter,
    cells: impl Iterator<Item = &'a Cell<'a>>,
    value: fn(&Cell) -> Option<T::T>,
) -> Result<()> {
    let mut values = Vec::new();
    let mut levels = Vec::new();
    for cell in cells {
        levels.push(i16::from(*cell != Cell::Empty));
        if *cell != Cell::Empty {
            let mismatch = || {
                parquet::errors::ParquetError::General(format!(
                    "{cell:?} is in a column of another type"
                ))
            };
            values.push(value(cell).ok_or_else(mismatch)?);
        }
    }
    column.typed::<T>().write_batch(&values, Some(&levels), None)?;
    column.close()
}

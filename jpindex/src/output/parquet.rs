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

use super::table::{Cell, Table, nearest_float};

const GROUP_ROWS: usize = 1 << 16;

#[derive(Clone, Copy)]
enum Kind {
    Date,
    Text,
    Count,
    Number,
}

/// A column's type follows from its name, so that it is the same even when the column is empty.
fn kind(column: &str) -> Kind {
    match column {
        "code" | "name" | "decision" | "reason" | "cause" | "section" | "kind" | "stand_ins"
        | "changed_rules" | "rules" | "error" | "selection" => Kind::Text,
        "rank" | "members" => Kind::Count,
        _ if column.ends_with("date") => Kind::Date,
        _ => Kind::Number,
    }
}

pub(super) fn write(table: &Table, file: &File) -> Result<()> {
    let field = |name: &&str| match kind(name) {
        Kind::Date => format!("optional int32 {name} (DATE);"),
        Kind::Text => format!("optional binary {name} (STRING);"),
        Kind::Count => format!("optional int64 {name};"),
        Kind::Number => format!("optional double {name};"),
    };
    let schema = parse_message_type(&format!(
        "message table {{ {} }}",
        table.columns.iter().map(field).join(" ")
    ))?;
    let properties = WriterProperties::builder().set_compression(Compression::SNAPPY).build();
    let mut writer = SerializedFileWriter::new(file, Arc::new(schema), Arc::new(properties))?;
    for first in (0..table.rows).step_by(GROUP_ROWS) {
        let mut rows = vec![Vec::new(); GROUP_ROWS.min(table.rows - first)];
        rows.iter_mut().zip(first..).for_each(|(cells, at)| table.row(at, cells));
        let mut group = writer.next_row_group()?;
        for (at, name) in table.columns.iter().enumerate() {
            let Some(column) = group.next_column()? else { break };
            write_column(column, kind(name), rows.iter().map(|row| &row[at]))?;
        }
        group.close()?;
    }
    writer.close().map(drop)
}

fn write_column<'a>(
    column: SerializedColumnWriter,
    kind: Kind,
    cells: impl Iterator<Item = &'a Cell<'a>>,
) -> Result<()> {
    match kind {
        Kind::Date => write_values::<Int32Type>(column, cells, |cell| match cell {
            Cell::Date(date) => Some(date.to_epoch_days()),
            _ => None,
        }),
        Kind::Text => write_values::<ByteArrayType>(column, cells, |cell| match cell {
            Cell::Text(text) => Some(text.as_ref().into()),
            Cell::Code(code) => Some(code.bytes().collect_vec().into()),
            _ => None,
        }),
        Kind::Count => write_values::<Int64Type>(column, cells, |cell| match cell {
            Cell::Count(count) => Some(*count as i64),
            _ => None,
        }),
        Kind::Number => write_values::<DoubleType>(column, cells, |cell| match cell {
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
    let (mut values, mut levels) = (Vec::new(), Vec::new());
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

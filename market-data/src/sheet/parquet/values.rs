//! One decoded column, and each of its values as the text that a CSV file would hold.

#[cfg(feature = "arrow")]
mod arrow;
mod convert;

use std::borrow::Cow;
use std::ops::Range;
use std::sync::{Arc, LazyLock, OnceLock};

use bytes::Bytes;
use chrono::{DateTime, NaiveDate};
use parquet::basic::{ConvertedType, LogicalType, TimeUnit, Type as Physical};
use parquet::column::page::PageReader;
use parquet::column::reader::ColumnReaderImpl;
use parquet::data_type::*;
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::statistics::Statistics;
use parquet::schema::types::{ColumnDescPtr, ColumnDescriptor};

pub(crate) use self::convert::Conversion;
use super::dictionary::Numbered;

const TOKYO_SECONDS: i64 = 9 * 3600;
const DAY_SECONDS: i64 = 24 * 3600;

/// What a column's values are, and so which field of [`Values`] holds them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Meaning {
    /// The column was not decoded.
    #[default]
    Nothing,
    /// `integers`, each in units of 10^-scale.
    Decimal { scale: u32 },
    /// `integers`, as their bits.
    Unsigned,
    /// `integers`, as time since 1970. `offset` takes them to Tokyo.
    Time { per_day: i64, offset: i64 },
    /// `indices`, as days since 1970.
    Day,
    /// `floats`.
    Double,
    /// `floats`, each of which was an `f32`.
    Single,
    /// `words`, through `indices`.
    Text,
}

/// The buffers are kept from slice to slice.
#[derive(Default)]
pub(crate) struct Values {
    meaning: Meaning,
    integers: Vec<i64>,
    floats: Vec<f64>,
    indices: Vec<i32>,
    words: Vec<Bytes>,
    /// 0 for each row that is null. Empty if none is.
    levels: Vec<i16>,
}

/// Times with so many ticks a second. Those that are not in UTC are in Tokyo.
fn time(per_second: i64, is_utc: bool) -> Meaning {
    let offset = if is_utc { TOKYO_SECONDS * per_second } else { 0 };
    Meaning::Time { per_day: DAY_SECONDS * per_second, offset }
}

fn meaning(column: &ColumnDescriptor) -> Meaning {
    match (column.logical_type_ref(), column.converted_type(), column.physical_type()) {
        (Some(LogicalType::Timestamp(stamp)), ..) => match stamp.unit {
            TimeUnit::MILLIS => time(1_000, stamp.is_adjusted_to_u_t_c),
            TimeUnit::MICROS => time(1_000_000, stamp.is_adjusted_to_u_t_c),
            TimeUnit::NANOS => time(1_000_000_000, stamp.is_adjusted_to_u_t_c),
        },
        (_, ConvertedType::TIMESTAMP_MILLIS, _) | (_, _, Physical::INT96) => time(1_000, true),
        (_, ConvertedType::TIMESTAMP_MICROS, _) => time(1_000_000, true),
        (_, ConvertedType::DATE, _) => Meaning::Time { per_day: 1, offset: 0 },
        (_, ConvertedType::DECIMAL, _) => {
            Meaning::Decimal { scale: column.type_scale().clamp(0, 76) as u32 }
        }
        (_, ConvertedType::UINT_32 | ConvertedType::UINT_64, _) => Meaning::Unsigned,
        (_, _, Physical::BOOLEAN | Physical::INT32 | Physical::INT64) => {
            Meaning::Decimal { scale: 0 }
        }
        (_, _, Physical::DOUBLE) => Meaning::Double,
        (_, _, Physical::FLOAT) => Meaning::Single,
        (_, _, Physical::BYTE_ARRAY | Physical::FIXED_LEN_BYTE_ARRAY) => Meaning::Text,
    }
}

#[inline]
fn date_of(ticks: i64, per_day: i64, offset: i64) -> Option<NaiveDate> {
    let days = if per_day == 1 { ticks } else { ticks.checked_add(offset)?.div_euclid(per_day) };
    NaiveDate::from_epoch_days(days.try_into().ok()?)
}

/// The latest date in a chunk of dates or timestamps, if its statistics say.
pub(super) fn last_date(chunk: &ColumnChunkMetaData) -> Option<NaiveDate> {
    let Meaning::Time { per_day, offset } = meaning(chunk.column_descr()) else { return None };
    match chunk.statistics()? {
        Statistics::Int32(range) => date_of((*range.max_opt()?).into(), per_day, offset),
        Statistics::Int64(range) => date_of(*range.max_opt()?, per_day, offset),
        _ => None,
    }
}

type Pages<'a> = &'a dyn Fn() -> Result<Box<dyn PageReader>>;

/// Decodes `rows` into `values`, one for each row. A null has the default value, and the level 0.
fn read<T: DataType>(
    column: &ColumnDescPtr,
    pages: Box<dyn PageReader>,
    rows: Range<usize>,
    levels: &mut Vec<i16>,
    values: &mut Vec<T::T>,
) -> Result<()> {
    levels.clear();
    values.clear();
    let mut reader = ColumnReaderImpl::<T>::new(column.clone(), pages);
    reader.skip_records(rows.start)?;
    values.reserve(rows.len());
    // A few at a time, which stay in the core's cache. Levels are kept from the first null on.
    let mut records = 0;
    let mut new_levels = Vec::new();
    while records < rows.len() {
        let wanted = (rows.len() - records).min(if cfg!(test) { 3 } else { 2048 });
        new_levels.clear();
        if reader.read_records(wanted, Some(&mut new_levels), None, values)?.0 != wanted {
            return Err(ParquetError::General(format!(
                "the column `{}` has too few rows",
                column.name()
            )));
        }
        if values.len() < records + wanted {
            levels.resize(records, 1);
            levels.extend(&new_levels);
        }
        records += wanted;
    }
    let mut filled = values.len();
    values.resize(records, T::T::default());
    for (row, _) in levels.iter().enumerate().rev().filter(|(_, level)| **level != 0) {
        filled -= 1;
        values.swap(filled, row);
    }
    Ok(())
}

impl Values {
    /// A column that the table does not have.
    pub(crate) fn absent() -> &'static Self {
        static ABSENT: LazyLock<Values> = LazyLock::new(Values::default);
        &ABSENT
    }

    pub(crate) fn is_decoded(&self) -> bool {
        self.meaning != Meaning::Nothing
    }

    pub(crate) fn clear(&mut self) {
        self.meaning = Meaning::Nothing;
    }

    pub(super) fn decode(
        &mut self,
        column: &ColumnDescPtr,
        rows: Range<usize>,
        pages: Pages,
    ) -> Result<()> {
        self.meaning = meaning(column);
        let is_unsigned = self.meaning == Meaning::Unsigned;
        let Self { integers, floats, indices, levels, .. } = self;
        macro_rules! decoded {
            ($type:ty) => {{
                let mut values = Vec::new();
                read::<$type>(column, pages()?, rows.clone(), levels, &mut values)?;
                values.into_iter()
            }};
        }
        match column.physical_type() {
            Physical::INT64 => read::<Int64Type>(column, pages()?, rows, levels, integers)?,
            Physical::DOUBLE => read::<DoubleType>(column, pages()?, rows, levels, floats)?,
            Physical::INT32 if column.converted_type() == ConvertedType::DATE => {
                self.meaning = Meaning::Day;
                read::<Int32Type>(column, pages()?, rows, levels, indices)?;
            }
            Physical::INT32 => {
                read::<Int32Type>(column, pages()?, rows, levels, indices)?;
                integers.clear();
                integers.extend(
                    indices
                        .iter()
                        .map(|&n| if is_unsigned { i64::from(n as u32) } else { n.into() }),
                );
            }
            Physical::FLOAT => *floats = decoded!(FloatType).map(f64::from).collect(),
            Physical::BOOLEAN => *integers = decoded!(BoolType).map(i64::from).collect(),
            Physical::INT96 => {
                *integers = decoded!(Int96Type).map(|stamp| stamp.to_millis()).collect()
            }
            Physical::FIXED_LEN_BYTE_ARRAY => {
                let values = decoded!(FixedLenByteArrayType).map(ByteArray::from).collect();
                self.take_bytes(values);
            }
            Physical::BYTE_ARRAY => {
                if self.meaning != Meaning::Text
                    || self.decode_numbered(column, rows.clone(), pages).is_err()
                {
                    let mut values = Vec::new();
                    read::<ByteArrayType>(column, pages()?, rows, &mut self.levels, &mut values)?;
                    self.take_bytes(values);
                }
            }
        }
        Ok(())
    }

    /// Takes decoded times to be in Tokyo already.
    pub(super) fn drop_zone(&mut self) {
        if let Meaning::Time { offset, .. } = &mut self.meaning {
            *offset = 0;
        }
    }

    /// The first row whose time falls on a later day in Tokyo than as it is written, with that day.
    pub(super) fn first_moved_by_zone(&self) -> Option<(usize, NaiveDate)> {
        let Meaning::Time { per_day, offset } = self.meaning else { return None };
        let mut rows = self.integers.iter().enumerate().filter(|(row, _)| !self.is_null(*row));
        rows.find_map(|(row, &ticks)| {
            let in_tokyo = date_of(ticks, per_day, offset)?;
            (date_of(ticks, per_day, 0)? != in_tokyo).then_some((row, in_tokyo))
        })
    }

    fn decode_numbered(
        &mut self,
        column: &ColumnDescPtr,
        rows: Range<usize>,
        pages: Pages,
    ) -> Result<()> {
        let (pages, words) = Numbered::new(pages()?);
        read::<Int32Type>(
            &Numbered::describe(column)?,
            Box::new(pages),
            rows,
            &mut self.levels,
            &mut self.indices,
        )?;
        self.words = Arc::into_inner(words).and_then(OnceLock::into_inner).unwrap_or_default();
        Ok(())
    }

    /// Takes text, or decimals in big-endian bytes. One that is too long for an integer turns the
    /// column into text.
    fn take_bytes(&mut self, values: Vec<ByteArray>) {
        let levels = &self.levels;
        let bytes = values
            .iter()
            .enumerate()
            .map(|(row, value)| if levels.get(row) == Some(&0) { &[][..] } else { value.data() });
        self.indices = (0..values.len() as i32).collect();
        let Meaning::Decimal { scale } = self.meaning else {
            self.words = bytes.map(Bytes::copy_from_slice).collect();
            return;
        };
        let whole = |bytes: &[u8]| {
            let sign = bytes.first().map_or(0, |&first| i128::from(first as i8) >> 7);
            bytes.iter().try_fold(sign, |n, &byte| n.checked_mul(256)?.checked_add(byte.into()))
        };
        if let Some(integers) = bytes.clone().map(|bytes| whole(bytes)?.try_into().ok()).collect() {
            self.integers = integers;
        } else {
            let text = |bytes| {
                whole(bytes).map_or("1e99".to_owned(), |digits| decimal_text(digits, scale))
            };
            self.meaning = Meaning::Text;
            self.words = bytes.map(|bytes| text(bytes).into()).collect();
        }
    }

    #[inline]
    fn is_null(&self, row: usize) -> bool {
        self.meaning == Meaning::Nothing || self.levels.get(row) == Some(&0)
    }

    /// A float is the decimal that it prints as.
    pub(super) fn text(&self, row: usize) -> Cow<'_, str> {
        match self.meaning {
            _ if self.is_null(row) => "".into(),
            Meaning::Nothing | Meaning::Text => {
                String::from_utf8_lossy(self.word(row).map_or(&[], |at| &self.words[at]))
            }
            Meaning::Decimal { scale } => decimal_text(self.integers[row].into(), scale).into(),
            Meaning::Unsigned => (self.integers[row] as u64).to_string().into(),
            Meaning::Double => format!("{:?}", self.floats[row]).into(),
            Meaning::Single => format!("{:?}", self.floats[row] as f32).into(),
            Meaning::Time { .. } | Meaning::Day => self
                .date(row)
                .unwrap_or(DateTime::<chrono::Utc>::MAX_UTC.date_naive())
                .to_string()
                .into(),
        }
    }

    /// The day in Tokyo, if the column is of dates or timestamps. A null gives any date.
    #[inline]
    fn date(&self, row: usize) -> Option<NaiveDate> {
        match self.meaning {
            Meaning::Time { per_day, offset } => date_of(self.integers[row], per_day, offset),
            Meaning::Day => NaiveDate::from_epoch_days(self.indices[row]),
            _ => None,
        }
    }

    pub(crate) fn is_text(&self) -> bool {
        self.meaning == Meaning::Text
    }

    /// The distinct texts, if the column is of text.
    pub(crate) fn words(&self) -> impl Iterator<Item = &[u8]> {
        let words: &[Bytes] = if self.is_text() { &self.words } else { &[] };
        words.iter().map(Bytes::as_ref)
    }

    /// The row's place in [`words`](Self::words). A null gives any place.
    #[inline]
    fn word(&self, row: usize) -> Option<usize> {
        (self.meaning == Meaning::Text).then(|| self.indices[row] as usize)
    }
}

fn decimal_text(digits: i128, scale: u32) -> String {
    let text = format!("{:0width$}", digits.unsigned_abs(), width = scale as usize + 1);
    let (whole, fraction) = text.split_at(text.len() - scale as usize);
    let fraction = fraction.trim_end_matches('0');
    format!(
        "{}{whole}{}{fraction}",
        if digits < 0 { "-" } else { "" },
        if fraction.is_empty() { "" } else { "." }
    )
}

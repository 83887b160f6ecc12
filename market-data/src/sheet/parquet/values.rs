//! One decoded column, and each of its values as the text that a CSV file would hold.

#[cfg(feature = "arrow")]
mod arrow;
mod convert;
mod decoder;

use std::borrow::Cow;
use std::sync::LazyLock;

use bytes::Bytes;
use chrono::{DateTime, NaiveDate};
use parquet::basic::{ConvertedType, LogicalType, TimeUnit, Type as Physical};
use parquet::data_type::ByteArray;
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::statistics::Statistics;
use parquet::schema::types::ColumnDescriptor;

pub(crate) use self::convert::Conversion;
pub(super) use self::decoder::Decoder;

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

/// The buffers are used again for the next rows.
#[derive(Default)]
pub(crate) struct Values {
    meaning: Meaning,
    integers: Vec<i64>,
    floats: Vec<f64>,
    indices: Vec<i32>,
    words: Vec<Bytes>,
    /// Whether `words` may differ from those of the rows that were decoded before.
    has_new_words: bool,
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

    fn set_words(&mut self, words: Vec<Bytes>) {
        self.words = words;
        self.has_new_words = true;
    }

    /// Takes text, or decimals in big-endian bytes. One that is too long for an integer turns the
    /// column into text.
    fn take_bytes(&mut self, values: Vec<ByteArray>) {
        self.has_new_words = true;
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

    /// The distinct texts, if the column is of text and they are not those of the rows before.
    pub(crate) fn new_words(&self) -> Option<impl Iterator<Item = &[u8]>> {
        (self.is_text() && self.has_new_words).then(|| self.words.iter().map(Bytes::as_ref))
    }

    /// The row's place in `words`. A null gives any place.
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

//! Decodes a column of a row group into [`Values`], a few rows at a time.

use std::sync::Arc;

use parquet::basic::{ConvertedType, Type as Physical};
use parquet::column::page::PageReader;
use parquet::column::reader::{ColumnReader, ColumnReaderImpl, get_column_reader};
use parquet::data_type::{ByteArray, DataType, Int32Type};
use parquet::errors::{ParquetError, Result};
use parquet::schema::types::ColumnDescPtr;

use super::super::dictionary::{Dictionary, Numbered};
use super::{Meaning, Values, meaning};
use crate::scan::lock;

/// Opens the column's pages anew.
pub(crate) type Pages<'a> = Box<dyn Fn() -> Result<Box<dyn PageReader>> + 'a>;

pub(crate) struct Decoder<'a> {
    column: ColumnDescPtr,
    pages: Pages<'a>,
    /// The next row's place in the row group.
    next_row: usize,
    reader: Reader,
}

#[allow(clippy::large_enum_variant, reason = "there is one for each column")]
enum Reader {
    Unopened,
    /// Text, for as long as its pages use the dictionary.
    Numbered(ColumnReaderImpl<Int32Type>, Dictionary),
    Plain(ColumnReader),
}

impl<'a> Decoder<'a> {
    pub(crate) fn new(column: ColumnDescPtr, first_row: usize, pages: Pages<'a>) -> Self {
        Self { column, pages, next_row: first_row, reader: Reader::Unopened }
    }

    /// Puts the next `count` rows in `values`, which must still hold what the last call put there.
    pub(crate) fn decode(&mut self, count: usize, values: &mut Values) -> Result<()> {
        values.meaning = meaning(&self.column);
        values.has_new_words = false;
        if self.decode_numbered(count, values).is_none() {
            self.decode_plainly(count, values)?;
        }
        self.next_row += count;
        Ok(())
    }

    fn decode_numbered(&mut self, count: usize, values: &mut Values) -> Option<()> {
        let is_text = values.is_text() && self.column.physical_type() == Physical::BYTE_ARRAY;
        if is_text && matches!(self.reader, Reader::Unopened) {
            let dictionary = Dictionary::default();
            let pages = Numbered::new((self.pages)().ok()?, Arc::clone(&dictionary));
            let column = Numbered::describe(&self.column).ok()?;
            let mut reader = ColumnReaderImpl::new(column, Box::new(pages));
            reader.skip_records(self.next_row).ok()?;
            self.reader = Reader::Numbered(reader, dictionary);
            values.set_words(Vec::new());
        }
        let Reader::Numbered(reader, dictionary) = &mut self.reader else { return None };
        let mut piece = Piece { column: &self.column, count, levels: &mut values.levels };
        piece.read_into(reader, &mut values.indices).ok()?;
        if let Some(words) = lock(dictionary).take() {
            values.set_words(words);
        }
        Some(())
    }

    fn decode_plainly(&mut self, count: usize, values: &mut Values) -> Result<()> {
        let Reader::Plain(reader) = &mut self.reader else {
            self.reader = Reader::Plain(self.open_plainly()?);
            return self.decode_plainly(count, values);
        };
        let is_unsigned = values.meaning == Meaning::Unsigned;
        let Values { integers, floats, indices, levels, .. } = values;
        let mut piece = Piece { column: &self.column, count, levels };
        match reader {
            ColumnReader::Int64ColumnReader(reader) => piece.read_into(reader, integers)?,
            ColumnReader::DoubleColumnReader(reader) => piece.read_into(reader, floats)?,
            ColumnReader::Int32ColumnReader(reader) => {
                piece.read_into(reader, indices)?;
                if self.column.converted_type() == ConvertedType::DATE {
                    values.meaning = Meaning::Day;
                } else {
                    let widened =
                        |&n: &i32| if is_unsigned { i64::from(n as u32) } else { n.into() };
                    integers.clear();
                    integers.extend(indices.iter().map(widened));
                }
            }
            ColumnReader::FloatColumnReader(reader) => *floats = piece.read(reader, f64::from)?,
            ColumnReader::BoolColumnReader(reader) => *integers = piece.read(reader, i64::from)?,
            ColumnReader::Int96ColumnReader(reader) => {
                *integers = piece.read(reader, |stamp| stamp.to_millis())?;
            }
            ColumnReader::FixedLenByteArrayColumnReader(reader) => {
                let cells = piece.read(reader, ByteArray::from)?;
                values.take_bytes(cells);
            }
            ColumnReader::ByteArrayColumnReader(reader) => {
                let cells = piece.read(reader, ByteArray::from)?;
                values.take_bytes(cells);
            }
        }
        Ok(())
    }

    fn open_plainly(&self) -> Result<ColumnReader> {
        let mut reader = get_column_reader(self.column.clone(), (self.pages)()?);
        let passed = self.next_row;
        match &mut reader {
            ColumnReader::BoolColumnReader(reader) => reader.skip_records(passed),
            ColumnReader::Int32ColumnReader(reader) => reader.skip_records(passed),
            ColumnReader::Int64ColumnReader(reader) => reader.skip_records(passed),
            ColumnReader::Int96ColumnReader(reader) => reader.skip_records(passed),
            ColumnReader::FloatColumnReader(reader) => reader.skip_records(passed),
            ColumnReader::DoubleColumnReader(reader) => reader.skip_records(passed),
            ColumnReader::ByteArrayColumnReader(reader) => reader.skip_records(passed),
            ColumnReader::FixedLenByteArrayColumnReader(reader) => reader.skip_records(passed),
        }?;
        Ok(reader)
    }
}

/// The next rows of a column.
struct Piece<'a> {
    column: &'a ColumnDescPtr,
    count: usize,
    /// As in [`Values`].
    levels: &'a mut Vec<i16>,
}

impl Piece<'_> {
    /// Gives `cells` one value for each row. A null has the default value.
    fn read_into<T: DataType>(
        &mut self,
        reader: &mut ColumnReaderImpl<T>,
        cells: &mut Vec<T::T>,
    ) -> Result<()> {
        self.levels.clear();
        cells.clear();
        if reader.read_records(self.count, Some(self.levels), None, cells)?.0 != self.count {
            let name = self.column.name();
            return Err(ParquetError::General(format!("the column `{name}` has too few rows")));
        }
        let mut filled = cells.len();
        if filled == self.count {
            self.levels.clear();
        }
        cells.resize(self.count, T::T::default());
        for (row, _) in self.levels.iter().enumerate().rev().filter(|(_, level)| **level != 0) {
            filled -= 1;
            cells.swap(filled, row);
        }
        Ok(())
    }

    fn read<T: DataType, V>(
        &mut self,
        reader: &mut ColumnReaderImpl<T>,
        convert: impl Fn(T::T) -> V,
    ) -> Result<Vec<V>> {
        let mut cells = Vec::new();
        self.read_into(reader, &mut cells)?;
        Ok(cells.into_iter().map(convert).collect())
    }
}

//! Parquet, as polars, pandas and DuckDB write it.

mod dictionary;
mod int96;
mod values;

use std::borrow::Cow;
use std::fs::File;
use std::sync::Arc;

use bytes::Bytes;
use chrono::NaiveDate;
use index_core::{Text, Warning, text};
use parquet::basic::{Compression, Type as Physical};
use parquet::column::page::PageReader;
use parquet::errors::Result;
use parquet::file::metadata::{ParquetMetaData, ParquetMetaDataReader};
use parquet::file::serialized_reader::SerializedPageReader;
pub(crate) use values::{Conversion, Values};

use self::int96::Zone;
use self::values::Decoder;
use super::panics::guard;
use super::{Cells, Columns, Record, Slice, Source, Visit};
use crate::{Error, limits};

/// The rows that are decoded at a time: few enough to stay in the core's cache.
const PIECE: usize = if cfg!(test) { 13 } else { 2048 };

/// A Parquet file whose footer has been read.
pub(crate) struct Parquet {
    source: Source,
    metadata: ParquetMetaData,
    /// For each cell of a row, its column in the file. Nested columns have no cell.
    columns: Vec<usize>,
}

impl Parquet {
    /// The file, and its column names as a header on line 1.
    pub(super) fn open(source: &Source) -> Result<(Self, Record), Error> {
        let metadata = guard(source, || match source {
            Source::File(path) => ParquetMetaDataReader::new().parse_and_finish(&File::open(path)?),
            _ => ParquetMetaDataReader::new().parse_and_finish(&in_memory(source)),
        })?;
        let groups = metadata.row_groups();
        let total = |sizes: &mut dyn Iterator<Item = i64>| {
            sizes.map(|size| size as u64).fold(0, u64::saturating_add)
        };
        let chunks = groups.iter().flat_map(|group| group.columns());
        if total(&mut chunks.map(|chunk| chunk.uncompressed_size()))
            > limits::unpacked(source.size())
        {
            return Err(super::too_large_unpacked(source, limits::unpacked(source.size())));
        } else if total(&mut groups.iter().map(|group| group.num_rows()))
            > limits::parquet_rows(source.size())
        {
            let problem = text!(
                "is past the limit of {limit} rows for its size",
                "このサイズのファイルの行数の上限（{limit}行）を超えています",
                limit = limits::parquet_rows(source.size())
            );
            return Err(Error::file(
                source.name(),
                problem,
                Text::fixed("Check it for repeated rows.", "重複した行がないか確認してください。"),
            ));
        }
        let leaves = metadata.file_metadata().schema_descr().columns().iter().enumerate();
        let flat = leaves
            .filter(|(_, column)| column.path().parts().len() == 1 && column.max_rep_level() == 0);
        let (columns, cells) = flat.map(|(at, column)| (at, column.name().to_owned())).unzip();
        Ok((Self { source: source.clone(), metadata, columns }, Record { line: 1, cells }))
    }

    /// `at` is the column's place in the file.
    fn decoder(&self, slice: &Slice, at: usize) -> Result<Decoder<'_>, Error> {
        let group = slice.group;
        let unsupported = guard(&self.source, || -> Result<_> {
            Ok(match self.metadata.row_group(group).column(at).compression() {
                Compression::BROTLI(_) => Some("Brotli"),
                Compression::LZO => Some("LZO"),
                _ => None,
            })
        })?;
        if let Some(codec) = unsupported {
            let problem = text!(
                "is compressed with {codec}, which jpindex cannot read",
                "{codec} で圧縮されており、jpindex では読み込めません"
            );
            return Err(Error::file(
                self.source.name(),
                problem,
                Text::fixed(
                    "Save it with Snappy, zstd, gzip or LZ4.",
                    "Snappy、zstd、gzip、LZ4 のいずれかで保存してください。",
                ),
            ));
        }
        let column = self.metadata.file_metadata().schema_descr().column(at);
        Ok(Decoder::new(column, slice.rows.start, Box::new(move || self.pages(group, at))))
    }

    /// The zone of a column's times, if they are INT96.
    fn int96_zone(&self, at: usize) -> Option<Zone> {
        let file = self.metadata.file_metadata();
        let column = file.schema_descr().column(at);
        (column.physical_type() == Physical::INT96).then(|| int96::zone(file, column.name()))
    }

    fn pages(&self, group: usize, column: usize) -> Result<Box<dyn PageReader>> {
        let group = self.metadata.row_group(group);
        let chunk = group.column(column);
        let rows = group.num_rows() as usize;
        // Each reader opens the file anew, because copies of one handle share their position.
        Ok(match &self.source {
            Source::File(path) => {
                Box::new(SerializedPageReader::new(Arc::new(File::open(path)?), chunk, rows, None)?)
            }
            source => {
                Box::new(SerializedPageReader::new(Arc::new(in_memory(source)), chunk, rows, None)?)
            }
        })
    }
}

fn in_memory(source: &Source) -> Bytes {
    match source {
        Source::Memory { bytes, .. } => Bytes::from_owner(bytes.clone()),
        _ => Bytes::new(),
    }
}

impl Columns for Parquet {
    /// As it would be under a header.
    fn first_line(&self) -> u64 {
        2
    }

    fn slices(&self) -> Vec<Slice> {
        Slice::of_groups(self.metadata.row_groups().iter().map(|group| group.num_rows() as usize))
    }

    fn size_of(&self, slice: &Slice) -> u64 {
        let group = self.metadata.row_group(slice.group);
        (group.compressed_size() as f64 * slice.rows.len() as f64 / group.num_rows() as f64) as u64
    }

    fn last_date(&self, slice: &Slice, cell: usize) -> Option<NaiveDate> {
        values::last_date(self.metadata.row_group(slice.group).column(self.columns[cell]))
    }

    fn decode(
        &self,
        slice: &Slice,
        wanted: &[usize],
        columns: &mut Vec<Values>,
        visit: Visit,
    ) -> Result<(), Error> {
        columns.resize_with(self.columns.len(), Values::default);
        columns.iter_mut().for_each(Values::clear);
        let mut decoders = Vec::new();
        for (cell, &at) in self.columns.iter().enumerate().filter(|(cell, _)| wanted.contains(cell))
        {
            decoders.push((cell, self.decoder(slice, at)?, self.int96_zone(at)));
        }
        for first in (0..slice.rows.len()).step_by(PIECE) {
            let rows = first..slice.rows.len().min(first + PIECE);
            for (cell, decoder, zone) in &mut decoders {
                let values = &mut columns[*cell];
                guard(&self.source, || decoder.decode(rows.len(), values))?;
                if *zone == Some(Zone::Tokyo) {
                    values.drop_zone();
                }
            }
            visit(columns, rows);
        }
        Ok(())
    }

    /// The first INT96 time that has no known zone, and that could be either of two days in Tokyo.
    fn doubt(&self) -> Option<Warning> {
        let file = self.metadata.file_metadata();
        let mut values = Values::default();
        for &at in &self.columns {
            let column = file.schema_descr().column(at);
            let name = column.name();
            if self.int96_zone(at) != Some(Zone::Unknown) {
                continue;
            }
            let mut line = 2;
            for slice in self.slices() {
                let mut decoder = self.decoder(&slice, at).ok()?;
                guard(&self.source, || decoder.decode(slice.rows.len(), &mut values)).ok()?;
                if let Some((row, date)) = values.first_moved_by_zone() {
                    let place = text!(
                        "{file}, line {line}, column `{name}`",
                        "{file}、{line}行目、列 `{name}`",
                        file = self.source.name(),
                        line = line + row
                    );
                    return Some(int96::EITHER_DAY.on(date).saying(place));
                }
                line += slice.rows.len();
            }
        }
        None
    }
}

/// One row of decoded columns.
pub(crate) struct RowOf<'a>(pub(crate) &'a [Values], pub(crate) usize);

impl Cells for RowOf<'_> {
    fn count(&self) -> usize {
        self.0.len()
    }

    fn text(&self, at: usize) -> Cow<'_, str> {
        self.0.get(at).map_or("".into(), |values| values.text(self.1))
    }
}

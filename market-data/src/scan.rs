//! Reads a sheet's rows on every core, and hands them over in the order of the file.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use chrono::NaiveDate;

use crate::header::Header;
use crate::pipeline::in_order;
use crate::row::{Problems, Reading, Row};
use crate::sheet::{Body, Cells, Dialect, Parquet, Records, RowOf, Rows, Sheet, Text, Values};
use crate::{Error, limits};

/// Small enough that a chunk and its parsed rows stay in one core's cache.
const CHUNK_SIZE: usize = 256 * 1024;
/// The rows of a workbook that one core takes at a time.
const ROWS_AT_A_TIME: usize = 8192;

/// How sheets are read.
#[derive(Clone, Debug)]
pub(crate) struct Options {
    pub(crate) chunk_size: usize,
    /// Whether a [`Parser`]'s fast paths are tried. It changes nothing but the speed.
    pub(crate) fast_paths: bool,
    /// The bytes read so far.
    pub(crate) progress: Arc<AtomicU64>,
}

impl Default for Options {
    fn default() -> Self {
        Self { chunk_size: CHUNK_SIZE, fast_paths: true, progress: Arc::default() }
    }
}

/// Parsed rows, each with its line. The lines count from the first line of their batch.
pub(crate) type Batch<T> = Vec<(u32, T)>;

/// Turns rows into values.
///
/// A fast path reads rows for as long as they are simple, and gives what the plain path would. It
/// never refuses a row: it stops, and the plain path takes that one.
pub(crate) trait Parser: Sync {
    type Value: Send;

    /// The plain path, which reads any row.
    fn parse(&self, row: &mut Row) -> Option<Self::Value>;

    /// A fast path from the start of `text`, one row a line, from the line `first`. Returns the
    /// bytes that it read.
    fn quick_text(
        &self,
        _text: &[u8],
        _dialect: Dialect,
        _first: u32,
        _batch: &mut Batch<Self::Value>,
    ) -> usize {
        0
    }

    /// A fast path through the `rows` of decoded columns. It calls `plain` for a row that it leaves.
    fn quick_columns(
        &self,
        _columns: &[Values],
        rows: usize,
        batch: &mut Batch<Self::Value>,
        plain: &mut PlainPath<Self::Value>,
    ) {
        (0..rows).for_each(|row| plain(row, batch));
    }

    /// A column that is of no use before some day: the column, that day, and the column of dates.
    fn idle_column(&self) -> Option<(usize, NaiveDate, usize)> {
        None
    }
}

pub(crate) type PlainPath<'a, T> = dyn FnMut(usize, &mut Batch<T>) + 'a;

/// Takes a sheet's values, in order.
pub(crate) trait Sink<T>: Send {
    /// Takes a batch whose lines count from `first_line`. Returns `false` to stop the reading.
    fn take(&mut self, batch: &mut Batch<T>, first_line: u64, problems: &mut Error) -> bool;

    /// Called before a second reading of the same sheet.
    fn rewind(&mut self);
}

/// Reads the rows under a header.
pub(crate) fn scan<P: Parser>(
    sheet: &Sheet,
    header: &Header,
    options: &Options,
    parser: &P,
    sink: &mut impl Sink<P::Value>,
) -> Result<(), Error> {
    let decimal_comma = matches!(&sheet.body, Body::Text(text) if text.dialect.decimal_comma);
    let reading = Reading { file: &sheet.name, header, decimal_comma, dates: Default::default() };
    let mut scanner = Scanner { reading, options, parser };
    loop {
        let mut collector =
            Collector { sink: &mut *sink, problems: Problems::default(), next_line: 0 };
        match &sheet.body {
            Body::Text(text) => scanner.text(text, &mut collector)?,
            Body::Parquet(parquet) => scanner.parquet(parquet, &mut collector),
            Body::Rows(rows) => scanner.rows(rows, &mut collector),
        }
        let Problems { mut certain, notes, has_data, .. } = collector.problems;
        if let Some(dates) = scanner.reading.dates.for_second_reading() {
            scanner.reading.dates = dates;
            sink.rewind();
            continue;
        } else if !has_data || matches!(sheet.body, Body::Parquet(_)) {
            certain.merge(notes); // With no data above them, or in Parquet, they are not notes.
        }
        return certain.or(());
    }
}

/// One core's work on one part of a sheet.
struct Part<T> {
    batch: Batch<T>,
    problems: Problems,
    /// The lines that it covers.
    lines: u64,
}

impl<T> Default for Part<T> {
    fn default() -> Self {
        Self { batch: Vec::new(), problems: Problems::default(), lines: 0 }
    }
}

/// Gathers what the cores have parsed.
struct Collector<'a, S> {
    sink: &'a mut S,
    problems: Problems,
    next_line: u64,
}

impl<S> Collector<'_, S> {
    /// Takes the next part of the sheet. Returns whether to go on.
    fn take<T>(&mut self, reading: &Reading, part: &mut Part<T>) -> bool
    where
        S: Sink<T>,
    {
        self.problems.append(std::mem::take(&mut part.problems), self.next_line);
        let go_on = self.sink.take(&mut part.batch, self.next_line, &mut self.problems.certain);
        part.batch.clear();
        self.next_line += part.lines;
        // A date that settles the others' order comes within weeks.
        let patience = limits::BAD_ROWS * if reading.dates.refused_any() { 5 } else { 1 };
        if self.problems.certain.rows() + self.problems.notes.rows() > patience {
            let problem =
                format!("was given up at line {}, past the limit on bad rows", self.next_line);
            return self.fail(Error::file(reading.file, problem, "Mend those above first."));
        } else if self.problems.empty_rows > limits::EMPTY_ROWS {
            let problem = format!("is past the limit of {} empty rows", limits::EMPTY_ROWS);
            return self.fail(Error::file(reading.file, problem, "Remove them."));
        }
        go_on
    }

    fn fail(&mut self, error: Error) -> bool {
        self.problems.saw_data();
        self.problems.certain.merge(error);
        false
    }
}

struct Scanner<'a, P> {
    reading: Reading<'a>,
    options: &'a Options,
    parser: &'a P,
}

impl<P: Parser> Scanner<'_, P> {
    fn plain(
        &self,
        cells: &dyn Cells,
        line: u64,
        batch: &mut Batch<P::Value>,
        problems: &mut Problems,
    ) {
        let value = self.reading.read(cells, line, problems, |row| self.parser.parse(row));
        batch.extend(value.map(|value| (line as u32, value)));
    }

    fn text(
        &self,
        text: &Text,
        collector: &mut Collector<impl Sink<P::Value>>,
    ) -> Result<(), Error> {
        let Options { chunk_size, progress, .. } = self.options;
        let (mut chunks, first_line) =
            text.chunks_after(self.reading.header.row, *chunk_size, progress.clone())?;
        collector.next_line = first_line;
        in_order(
            || (Vec::new(), Records::new(text.dialect), Part::default()),
            |(buffer, ..)| chunks.next(buffer),
            |(buffer, records, part), length| {
                length.map(|length| self.chunk(&buffer[..length], text.dialect, records, part))
            },
            |(.., part), parsed| match parsed {
                Ok(()) => collector.take(&self.reading, part),
                Err(cause) => collector.fail(text.failure(&cause, collector.next_line)),
            },
        );
        Ok(())
    }

    fn chunk(
        &self,
        chunk: &[u8],
        dialect: Dialect,
        records: &mut Records,
        part: &mut Part<P::Value>,
    ) {
        let (mut at, mut lines) = (0, 0);
        loop {
            let rows = part.batch.len();
            if self.options.fast_paths {
                at += self.parser.quick_text(&chunk[at..], dialect, lines as u32, &mut part.batch);
            }
            if part.batch.len() > rows {
                lines += (part.batch.len() - rows) as u64;
                part.problems.saw_data();
            }
            let Some(line) = records.read(chunk, &mut at, &mut lines) else { break };
            self.plain(records, line, &mut part.batch, &mut part.problems);
        }
        part.lines = lines;
    }

    /// The first row is line 2, as it would be under a header.
    fn parquet(&self, parquet: &Parquet, collector: &mut Collector<impl Sink<P::Value>>) {
        let places = &self.reading.header.places;
        let cell_of = |column: usize| places[column].map(|place| place.cell);
        let mut slices = parquet.slices();
        collector.next_line = 2;
        in_order(
            || (Vec::new(), Part::default()),
            |_| slices.next(),
            |(columns, part), slice| {
                let idle = self.parser.idle_column().filter(|&(_, since, dates)| {
                    let last = cell_of(dates).and_then(|cell| parquet.last_date(&slice, cell));
                    since == NaiveDate::MAX || last.is_some_and(|last| last < since)
                });
                let wanted =
                    (0..places.len()).filter(|&column| idle.is_none_or(|idle| idle.0 != column));
                parquet.decode(&slice, &wanted.filter_map(cell_of).collect::<Vec<_>>(), columns)?;
                let Part { batch, problems, lines } = part;
                let mut plain = |row, batch: &mut _| {
                    self.plain(&RowOf(columns, row), row as u64, batch, problems)
                };
                if self.options.fast_paths {
                    self.parser.quick_columns(columns, slice.rows.len(), batch, &mut plain);
                } else {
                    (0..slice.rows.len()).for_each(|row| plain(row, batch));
                }
                *lines = slice.rows.len() as u64;
                self.options.progress.fetch_add(parquet.size_of(&slice), Relaxed);
                Ok(())
            },
            |(_, part), decoded| match decoded {
                Ok(()) => collector.take(&self.reading, part),
                Err(error) => collector.fail(error),
            },
        );
    }

    /// Each row knows its own line, so every part counts from 0.
    fn rows(&self, rows: &Rows, collector: &mut Collector<impl Sink<P::Value>>) {
        let mut starts = (self.reading.header.row + 1..rows.len()).step_by(ROWS_AT_A_TIME);
        in_order(
            Part::default,
            |_| starts.next(),
            |part, first| {
                for (line, cells) in
                    (first..rows.len().min(first + ROWS_AT_A_TIME)).map(|at| rows.row(at))
                {
                    self.plain(&cells, line, &mut part.batch, &mut part.problems);
                }
            },
            |part, ()| collector.take(&self.reading, part),
        );
    }
}

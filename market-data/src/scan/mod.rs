//! Reads a sheet's rows on every core, and hands them over in the order of the file.

mod pipeline;
mod scanner;
mod unit_notes;

use std::sync::atomic::AtomicU64;
use std::sync::{Arc, Mutex};

use chrono::NaiveDate;
use pipeline::lock;
pub(crate) use unit_notes::UnitNote;

use crate::Error;
use crate::header::Header;
use crate::row::{Problems, Reading, Row};
use crate::sheet::{Cells, Dialect, RowOf, Sheet, Values};

/// Small enough that a chunk and its parsed rows stay in one core's cache.
const CHUNK_SIZE: usize = 256 * 1024;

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
    /// It may `offer` its batch as often as it likes.
    fn quick_columns(
        &self,
        _columns: &[Values],
        rows: usize,
        batch: &mut Batch<Self::Value>,
        plain: &mut PlainPath<Self::Value>,
        _offer: &mut Offer<Self::Value>,
    ) {
        for row in 0..rows {
            plain(row, batch);
        }
    }

    /// A column that need not be decoded for the earlier rows.
    fn idle_column(&self) -> Option<IdleColumn> {
        None
    }
}

/// A column whose values are dropped before some day, as old traded values are.
#[derive(Clone, Copy)]
pub(crate) struct IdleColumn {
    pub(crate) column: usize,
    pub(crate) needed_since: NaiveDate,
    /// The column that gives each row's day.
    pub(crate) date_column: usize,
}

pub(crate) type PlainPath<'a, T> = dyn FnMut(usize, &mut Batch<T>) + 'a;

/// Empties a batch into the sink if its turn has come, while its rows are still in the core's cache.
pub(crate) type Offer<'a, T> = dyn FnMut(&mut Batch<T>) + 'a;

/// Takes a sheet's values, in order.
pub(crate) trait Sink<T>: Send {
    /// Takes a batch whose lines count from `first_line`. Returns `false` to stop the reading.
    fn take(&mut self, batch: &mut Batch<T>, first_line: u64, problems: &mut Error) -> bool;

    /// Called before a second reading of the same sheet.
    fn rewind(&mut self);
}

impl<T: Send> Sink<T> for Vec<T> {
    fn take(&mut self, batch: &mut Batch<T>, _: u64, _: &mut Error) -> bool {
        self.extend(batch.drain(..).map(|(_, row)| row));
        true
    }

    fn rewind(&mut self) {
        self.clear();
    }
}

/// Reads the rows under a header.
pub(crate) fn scan<P: Parser>(
    sheet: &Sheet,
    header: &Header,
    options: &Options,
    parser: &P,
    sink: &mut dyn Sink<P::Value>,
) -> Result<(), Error> {
    scanner::run(sheet, header, options, &TypedJob { parser, sink: Mutex::new(sink) })
}

/// A parser and its sink, without the type of their values. So the scanner is compiled once, and
/// not for each of some forty tables and layouts.
trait Job: Sync {
    fn new_batch(&self) -> Box<dyn AnyBatch + '_>;
    fn idle_column(&self) -> Option<IdleColumn>;
    fn rewind(&self);
}

/// A [`Batch`] of some [`Job`].
trait AnyBatch: Send {
    fn plain(&mut self, reading: &Reading, cells: &dyn Cells, line: u64, problems: &mut Problems);

    /// Returns the bytes and the rows that the fast path read.
    fn quick_text(&mut self, text: &[u8], dialect: Dialect, first: u64) -> (usize, usize);

    /// `turn` gives the batch's first line, once the sink has had every earlier batch.
    fn quick_columns(
        &mut self,
        reading: &Reading,
        columns: &[Values],
        rows: usize,
        problems: &mut Problems,
        turn: &dyn Fn() -> Option<u64>,
    );

    /// Empties the batch into the sink. Returns whether to go on.
    fn hand_over(&mut self, first_line: u64, problems: &mut Error) -> bool;
}

struct TypedJob<'a, P: Parser> {
    parser: &'a P,
    sink: Mutex<&'a mut dyn Sink<P::Value>>,
}

impl<P: Parser> TypedJob<'_, P> {
    fn plain(
        &self,
        reading: &Reading,
        cells: &dyn Cells,
        line: u64,
        batch: &mut Batch<P::Value>,
        problems: &mut Problems,
    ) {
        let value = reading.read(cells, line, problems, |row| self.parser.parse(row));
        batch.extend(value.map(|value| (line as u32, value)));
    }
}

impl<P: Parser> Job for TypedJob<'_, P> {
    fn new_batch(&self) -> Box<dyn AnyBatch + '_> {
        Box::new(TypedBatch { job: self, batch: Batch::new(), taken: Taken::default() })
    }

    fn idle_column(&self) -> Option<IdleColumn> {
        self.parser.idle_column()
    }

    fn rewind(&self) {
        lock(&self.sink).rewind();
    }
}

struct TypedBatch<'a, 'b, P: Parser> {
    job: &'a TypedJob<'b, P>,
    batch: Batch<P::Value>,
    taken: Taken,
}

/// What a sink has said of a batch so far. It is held back until the batch is whole, so that no
/// message depends on when its turn came.
#[derive(Default)]
struct Taken {
    problems: Error,
    has_stopped: bool,
}

impl Taken {
    fn add<T>(&mut self, sink: &mut dyn Sink<T>, batch: &mut Batch<T>, first_line: u64) {
        self.has_stopped = self.has_stopped || !sink.take(batch, first_line, &mut self.problems);
        batch.clear();
    }
}

impl<P: Parser> AnyBatch for TypedBatch<'_, '_, P> {
    fn plain(&mut self, reading: &Reading, cells: &dyn Cells, line: u64, problems: &mut Problems) {
        self.job.plain(reading, cells, line, &mut self.batch, problems);
    }

    fn quick_text(&mut self, text: &[u8], dialect: Dialect, first: u64) -> (usize, usize) {
        let before = self.batch.len();
        let bytes = self.job.parser.quick_text(text, dialect, first as u32, &mut self.batch);
        (bytes, self.batch.len() - before)
    }

    fn quick_columns(
        &mut self,
        reading: &Reading,
        columns: &[Values],
        rows: usize,
        problems: &mut Problems,
        turn: &dyn Fn() -> Option<u64>,
    ) {
        let Self { job, batch, taken } = self;
        let plain: &mut PlainPath<_> = &mut |row, batch| {
            job.plain(reading, &RowOf(columns, row), row as u64, batch, problems);
        };
        job.parser.quick_columns(columns, rows, batch, plain, &mut |batch| {
            if let Some(first_line) = turn() {
                taken.add(*lock(&job.sink), batch, first_line);
            }
        });
    }

    fn hand_over(&mut self, first_line: u64, problems: &mut Error) -> bool {
        self.taken.add(*lock(&self.job.sink), &mut self.batch, first_line);
        let taken = std::mem::take(&mut self.taken);
        problems.merge(taken.problems);
        !taken.has_stopped
    }
}

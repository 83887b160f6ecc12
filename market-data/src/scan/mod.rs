//! Reads a sheet's rows on every core, and hands them over in the order of the file.

mod pipeline;
mod scanner;
mod unit_notes;

use std::ops::Range;
use std::sync::atomic::AtomicU64;
use std::sync::{Arc, Mutex};

use chrono::NaiveDate;
pub(crate) use pipeline::lock;
pub(crate) use scanner::run;
pub(crate) use unit_notes::UnitNote;

use crate::Error;
use crate::header::Header;
use crate::row::{Problems, Reading, Row};
use crate::sheet::{Cells, Dialect, Sheet, Values};

/// Small enough that a chunk and its parsed rows stay in one core's cache.
const CHUNK_SIZE: usize = 256 * 1024;

/// How sheets are read.
#[derive(Clone, Debug)]
pub(crate) struct Options {
    pub(crate) chunk_size: usize,
    /// Whether a [`Job`]'s fast paths are tried. It changes nothing but the speed.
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
pub(crate) trait Parser: Sync {
    type Value: Send;

    fn parse(&self, row: &mut Row) -> Option<Self::Value>;
}

/// A column whose values are dropped before some day, as old traded values are.
#[derive(Clone, Copy)]
pub(crate) struct IdleColumn {
    pub(crate) column: usize,
    pub(crate) needed_since: NaiveDate,
    /// The column that gives each row's day.
    pub(crate) date_column: usize,
}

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
    run(sheet, header, options, &TypedJob { parser, sink: Mutex::new(sink) })
}

/// A parser and its sink, without the type of their values. So the scanner is compiled once, and
/// not for each of some forty tables and layouts.
pub(crate) trait Job: Sync {
    fn new_batch(&self) -> Box<dyn AnyBatch + '_>;

    /// A column that need not be decoded for the earlier rows.
    fn idle_column(&self) -> Option<IdleColumn> {
        None
    }

    /// Called before a second reading of the same sheet.
    fn rewind(&self);
}

/// The rows that one core has parsed for some [`Job`].
///
/// A fast path gives what the plain path would. It never refuses a row, but leaves it to the plain
/// path.
pub(crate) trait AnyBatch: Send {
    /// The plain path, which reads any row.
    fn plain(&mut self, reading: &Reading, cells: &dyn Cells, line: u64, problems: &mut Problems);

    /// A fast path from the start of `text`, one row a line from the line `first`, for as long as the
    /// rows are simple. Returns the bytes and the rows that it read.
    fn quick_text(&mut self, _text: &[u8], _dialect: Dialect, _first: u64) -> (usize, usize) {
        (0, 0)
    }

    /// A fast path through decoded columns, whose rows are on these lines of the batch. Returns
    /// `false` if it has none.
    ///
    /// `turn` gives the batch's first line, once the sink has had every earlier batch.
    fn quick_columns(
        &mut self,
        _reading: &Reading,
        _columns: &[Values],
        _lines: Range<usize>,
        _problems: &mut Problems,
        _turn: &dyn Fn() -> Option<u64>,
    ) -> bool {
        false
    }

    /// Empties the batch into the sink. Returns whether to go on.
    fn hand_over(&mut self, first_line: u64, problems: &mut Error) -> bool;
}

struct TypedJob<'a, P: Parser> {
    parser: &'a P,
    sink: Mutex<&'a mut dyn Sink<P::Value>>,
}

impl<P: Parser> Job for TypedJob<'_, P> {
    fn new_batch(&self) -> Box<dyn AnyBatch + '_> {
        Box::new(TypedBatch { job: self, batch: Batch::new() })
    }

    fn rewind(&self) {
        lock(&self.sink).rewind();
    }
}

struct TypedBatch<'a, 'b, P: Parser> {
    job: &'a TypedJob<'b, P>,
    batch: Batch<P::Value>,
}

impl<P: Parser> AnyBatch for TypedBatch<'_, '_, P> {
    fn plain(&mut self, reading: &Reading, cells: &dyn Cells, line: u64, problems: &mut Problems) {
        let value = reading.read(cells, line, problems, |row| self.job.parser.parse(row));
        self.batch.extend(value.map(|value| (line as u32, value)));
    }

    fn hand_over(&mut self, first_line: u64, problems: &mut Error) -> bool {
        let go_on = lock(&self.job.sink).take(&mut self.batch, first_line, problems);
        self.batch.clear();
        go_on
    }
}

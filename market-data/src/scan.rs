//! Reads a sheet's rows on every core, and hands them over in the order of the file.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use crate::header::Header;
use crate::pipeline::in_order;
use crate::row::{Problems, Reading, Row};
use crate::sheet::{Body, Dialect, Records, Sheet, Text};
use crate::{Error, limits};

/// Small enough that a chunk and its parsed rows stay in one core's cache.
const CHUNK_SIZE: usize = 256 * 1024;

/// How sheets are read.
#[derive(Clone, Debug)]
pub(crate) struct Options {
    pub(crate) chunk_size: usize,
    /// Whether [`Parser::quickly`] is tried. It changes nothing but the speed.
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

    /// The plain path, which reads any row.
    fn parse(&self, row: &mut Row) -> Option<Self::Value>;

    /// A fast path, which reads lines from the start of `text` for as long as they are simple, and
    /// gives what the plain path would. Returns the bytes that it read.
    fn quickly(
        &self,
        _text: &[u8],
        _dialect: Dialect,
        _line: &mut u64,
        _batch: &mut Batch<Self::Value>,
    ) -> usize {
        0
    }
}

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
    let mut reading =
        Reading { file: &sheet.name, header, decimal_comma, dates: Default::default() };
    loop {
        let mut collector =
            Collector { sink: &mut *sink, problems: Problems::default(), next_line: 1 };
        match &sheet.body {
            Body::Text(text) => scan_text(text, &reading, options, parser, &mut collector)?,
        }
        let Problems { mut certain, notes, has_data } = collector.problems;
        if let Some(dates) = reading.dates.for_second_reading() {
            reading.dates = dates;
            sink.rewind();
            continue;
        } else if !has_data {
            certain.merge(notes); // With no data above them, they are not notes.
        }
        return certain.or(());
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
        self.next_line += part.lines;
        let bad_rows = self.problems.certain.rows() + self.problems.notes.rows();
        // A date that settles the others' order comes within days, or at worst within a few months.
        let patience =
            if reading.dates.refused_any() { 5 * limits::BAD_ROWS } else { limits::BAD_ROWS };
        if bad_rows > patience {
            self.problems.saw_data();
            let problem =
                format!("was given up at line {}, past the limit on bad rows", self.next_line);
            self.problems.certain.merge(Error::file(
                reading.file,
                problem,
                "Mend those above first.",
            ));
        }
        go_on && bad_rows <= patience
    }
}

/// One core's work on one part of a sheet.
struct Part<T> {
    batch: Batch<T>,
    problems: Problems,
    lines: u64,
}

impl<T> Default for Part<T> {
    fn default() -> Self {
        Self { batch: Vec::new(), problems: Problems::default(), lines: 0 }
    }
}

fn scan_text<P: Parser>(
    text: &Text,
    reading: &Reading,
    options: &Options,
    parser: &P,
    collector: &mut Collector<impl Sink<P::Value>>,
) -> Result<(), Error> {
    let (mut chunks, first_line) =
        text.chunks_after(Some(reading.header.row), options.chunk_size, options.progress.clone())?;
    collector.next_line = first_line;
    in_order(
        || (Vec::new(), Records::new(text.dialect), Part::default()),
        |(buffer, ..)| chunks.next(buffer),
        |(buffer, records, part), length| {
            length.map(|length| {
                parse_chunk(
                    &buffer[..length],
                    text.dialect,
                    records,
                    reading,
                    options,
                    parser,
                    part,
                )
            })
        },
        |(.., part), parsed| match parsed {
            Ok(()) => collector.take(reading, part),
            Err(cause) => {
                collector.problems.certain.merge(text.failure(&cause, collector.next_line));
                false
            }
        },
    );
    Ok(())
}

fn parse_chunk<P: Parser>(
    chunk: &[u8],
    dialect: Dialect,
    records: &mut Records,
    reading: &Reading,
    options: &Options,
    parser: &P,
    part: &mut Part<P::Value>,
) {
    part.batch.clear();
    let (mut at, mut lines) = (0, 0);
    loop {
        let quick = if options.fast_paths {
            parser.quickly(&chunk[at..], dialect, &mut lines, &mut part.batch)
        } else {
            0
        };
        if quick > 0 {
            at += quick;
            part.problems.saw_data();
        }
        let Some(line) = records.read(chunk, &mut at, &mut lines) else { break };
        let value = reading.read(records, line, &mut part.problems, |row| parser.parse(row));
        part.batch.extend(value.map(|value| (line as u32, value)));
    }
    part.lines = lines;
}

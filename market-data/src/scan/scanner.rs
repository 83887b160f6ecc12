//! Cuts each kind of sheet into parts for the cores, and gathers what they find wrong.

use std::ops::Range;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use chrono::NaiveDate;
use index_core::{Text, text};

use super::pipeline::in_order;
use super::{AnyBatch, Job, Options, unit_notes};
use crate::header::Header;
use crate::row::{Problems, Reading};
use crate::sheet::{Body, Columns, Delimited, Dialect, Records, RowOf, Rows, Sheet, Values};
use crate::{Error, limits};

/// The rows of a workbook that one core takes at a time.
const ROWS_AT_A_TIME: usize = 8192;

/// Reads the rows under a header, for any job.
pub(crate) fn run(
    sheet: &Sheet,
    header: &Header,
    options: &Options,
    job: &dyn Job,
) -> Result<(), Error> {
    let decimal_comma = matches!(&sheet.body, Body::Text(text) if text.dialect.decimal_comma);
    let reading = Reading { file: &sheet.name, header, decimal_comma, dates: Default::default() };
    let mut scanner = Scanner { reading, options, job };
    loop {
        let mut collector = Collector::default();
        match &sheet.body {
            Body::Text(text) => scanner.text(text, &mut collector)?,
            Body::Columns(table) => scanner.columns(table.as_ref(), &mut collector),
            Body::Rows(rows) => scanner.rows(rows, &mut collector),
        }
        let Problems { mut certain, notes, has_data, units, .. } = collector.problems;
        if let Some(dates) = scanner.reading.dates.for_second_reading() {
            scanner.reading.dates = dates;
            job.rewind();
            continue;
        } else if !has_data || matches!(sheet.body, Body::Columns(_)) {
            certain.merge(notes); // With no data above them, or in typed columns, they are not notes.
        }
        unit_notes::check(sheet, header, units)?;
        return certain.or(());
    }
}

/// One core's work on one part of a sheet.
struct Part<'a> {
    batch: Box<dyn AnyBatch + 'a>,
    problems: Problems,
    /// The lines that it covers.
    lines: u64,
}

/// Gathers what the cores have parsed.
#[derive(Default)]
struct Collector {
    problems: Problems,
    next_line: u64,
}

impl Collector {
    /// Takes the next part of the sheet. Returns whether to go on.
    fn take(&mut self, reading: &Reading, part: &mut Part) -> bool {
        self.problems.append(std::mem::take(&mut part.problems), self.next_line);
        let go_on = part.batch.hand_over(self.next_line, &mut self.problems.certain);
        self.next_line += part.lines;
        // A date that settles the others' order comes within weeks.
        let patience = limits::BAD_ROWS * if reading.dates.refused_any() { 5 } else { 1 };
        if self.problems.certain.rows() + self.problems.notes.rows() > patience {
            let problem = text!(
                "was given up at line {line}, past the limit on bad rows",
                "不正な行が上限を超えたため、{line}行目で読み込みを中止しました",
                line = self.next_line
            );
            return self.fail(Error::file(
                reading.file,
                problem,
                Text::fixed("Mend those above first.", "まず、上に示した行を修正してください。"),
            ));
        } else if self.problems.empty_rows > limits::EMPTY_ROWS {
            let problem = text!(
                "is past the limit of {limit} empty rows",
                "空の行が上限（{limit}行）を超えています",
                limit = limits::EMPTY_ROWS
            );
            return self.fail(Error::file(
                reading.file,
                problem,
                Text::fixed("Remove them.", "空の行を削除してください。"),
            ));
        }
        go_on
    }

    fn fail(&mut self, error: Error) -> bool {
        self.problems.saw_data();
        self.problems.certain.merge(error);
        false
    }
}

struct Scanner<'a> {
    reading: Reading<'a>,
    options: &'a Options,
    job: &'a dyn Job,
}

impl Scanner<'_> {
    fn new_part(&self) -> Part<'_> {
        Part { batch: self.job.new_batch(), problems: Problems::default(), lines: 0 }
    }

    fn text(&self, text: &Delimited, collector: &mut Collector) -> Result<(), Error> {
        let Options { chunk_size, progress, .. } = self.options;
        let (mut chunks, first_line) =
            text.chunks_after(self.reading.header.row, *chunk_size, progress.clone())?;
        collector.next_line = first_line;
        in_order(
            || (Vec::new(), Records::new(text.dialect), self.new_part()),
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

    fn chunk(&self, chunk: &[u8], dialect: Dialect, records: &mut Records, part: &mut Part) {
        let mut at = 0;
        let mut lines = 0;
        loop {
            if self.options.fast_paths
                && let (bytes, rows @ 1..) = part.batch.quick_text(&chunk[at..], dialect, lines)
            {
                at += bytes;
                lines += rows as u64;
                part.problems.saw_data();
            }
            let Some(line) = records.read(chunk, &mut at, &mut lines) else { break };
            part.batch.plain(&self.reading, records, line, &mut part.problems);
        }
        part.lines = lines;
    }

    fn columns(&self, table: &dyn Columns, collector: &mut Collector) {
        let places = &self.reading.header.places;
        let cell_of = |column: usize| places[column].map(|place| place.cell);
        let mut next_line = table.first_line();
        let mut slices = table.slices().into_iter().map(|slice| {
            let first_line = next_line;
            next_line += slice.rows.len() as u64;
            (first_line, slice)
        });
        collector.next_line = table.first_line();
        // The first line of the slice whose turn it is.
        let turn = AtomicU64::new(collector.next_line);
        in_order(
            || (Vec::new(), self.new_part()),
            |_| slices.next(),
            |(columns, part), (first_line, slice)| {
                let idle = self.job.idle_column().filter(|idle| {
                    let since = idle.needed_since;
                    let last =
                        cell_of(idle.date_column).and_then(|cell| table.last_date(&slice, cell));
                    since == NaiveDate::MAX || last.is_some_and(|last| last < since)
                });
                let wanted = (0..places.len())
                    .filter(|&column| idle.is_none_or(|idle| idle.column != column));
                let wanted: Vec<_> = wanted.filter_map(cell_of).collect();
                let turn = || (turn.load(Acquire) == first_line).then_some(first_line);
                part.lines = 0;
                table.decode(&slice, &wanted, columns, &mut |columns, lines| {
                    self.piece(columns, lines, part, &turn);
                })?;
                self.options.progress.fetch_add(table.size_of(&slice), Relaxed);
                Ok(())
            },
            |(_, part), decoded| {
                // The rows before any damage count, because some may have been inserted already.
                let mut go_on = collector.take(&self.reading, part);
                if let Err(error) = decoded {
                    go_on = collector.fail(error);
                }
                if go_on {
                    turn.store(collector.next_line, Release);
                }
                go_on
            },
        );
    }

    fn piece(
        &self,
        columns: &[Values],
        lines: Range<usize>,
        part: &mut Part,
        turn: &dyn Fn() -> Option<u64>,
    ) {
        let Part { batch, problems, .. } = part;
        let is_read = self.options.fast_paths
            && batch.quick_columns(&self.reading, columns, lines.clone(), problems, turn);
        if !is_read {
            for (row, line) in lines.clone().enumerate() {
                batch.plain(&self.reading, &RowOf(columns, row), line as u64, problems);
            }
        }
        part.lines = lines.end as u64;
    }

    /// Each row knows its own line, so every part counts from 0.
    fn rows(&self, rows: &Rows, collector: &mut Collector) {
        let mut starts = (self.reading.header.row + 1..rows.len()).step_by(ROWS_AT_A_TIME);
        in_order(
            || self.new_part(),
            |_| starts.next(),
            |part, first| {
                for at in first..rows.len().min(first + ROWS_AT_A_TIME) {
                    let (line, cells) = rows.row(at);
                    part.batch.plain(&self.reading, &cells, line, &mut part.problems);
                }
            },
            |part, ()| collector.take(&self.reading, part),
        );
    }
}

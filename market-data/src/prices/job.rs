//! One sheet of `prices` as a job for the scanner: parsed on every core, and inserted in order.

use std::sync::Mutex;

use super::batch::PriceBatch;
use super::sink::PriceSink;
use super::{DATE, PriceParser, TRADED_VALUE, quick_text};
use crate::Error;
use crate::row::{Problems, Reading};
use crate::scan::{AnyBatch, IdleColumn, Job, lock};
use crate::sheet::{Cells, Dialect};

pub(super) struct PriceJob<'a> {
    pub(super) parser: PriceParser,
    pub(super) sink: Mutex<PriceSink<'a>>,
}

impl Job for PriceJob<'_> {
    fn new_batch(&self) -> Box<dyn AnyBatch + '_> {
        Box::new(Share {
            job: self,
            batch: PriceBatch::default(),
            refusals: Error::default(),
            has_stopped: false,
            #[cfg(feature = "parquet")]
            words: Default::default(),
        })
    }

    fn idle_column(&self) -> Option<IdleColumn> {
        Some(IdleColumn {
            column: TRADED_VALUE,
            needed_since: self.parser.traded_values_since,
            date_column: DATE,
        })
    }

    /// Nothing to undo: a row that is inserted again with the same figures changes nothing.
    fn rewind(&self) {}
}

/// One core's share of the job.
struct Share<'a, 'b> {
    job: &'a PriceJob<'b>,
    batch: PriceBatch,
    /// What the sink has said so far. It is held back until the part is whole, so that no message
    /// depends on when its turn came.
    refusals: Error,
    has_stopped: bool,
    #[cfg(feature = "parquet")]
    words: super::quick_columns::Words,
}

impl Share<'_, '_> {
    fn insert(&mut self, first_line: u64) {
        let mut sink = lock(&self.job.sink);
        self.has_stopped =
            self.has_stopped || !sink.take(&self.batch, first_line, &mut self.refusals);
        self.batch.clear();
    }
}

impl AnyBatch for Share<'_, '_> {
    fn plain(&mut self, reading: &Reading, cells: &dyn Cells, line: u64, problems: &mut Problems) {
        if let Some(row) = reading.read(cells, line, problems, |row| self.job.parser.parse(row)) {
            self.batch.push(row, line);
        }
    }

    fn quick_text(&mut self, text: &[u8], dialect: Dialect, first: u64) -> (usize, usize) {
        let parser = &self.job.parser;
        if !parser.is_literal || dialect.decimal_comma {
            return (0, 0);
        }
        quick_text::read(parser, text, dialect.delimiter, first, &mut self.batch)
    }

    #[cfg(feature = "parquet")]
    fn quick_columns(
        &mut self,
        reading: &Reading,
        columns: &[crate::sheet::Values],
        lines: std::ops::Range<usize>,
        problems: &mut Problems,
        turn: &dyn Fn() -> Option<u64>,
    ) -> bool {
        use super::quick_columns::{Converter, ROWS};

        let parser = &self.job.parser;
        if !parser.is_literal {
            return false;
        }
        let mut words = std::mem::take(&mut self.words);
        let converter = Converter::new(parser, columns, lines.start, &mut words);
        let mut plain = |at: usize| {
            let cells = crate::sheet::RowOf(columns, at);
            reading.read(&cells, (lines.start + at) as u64, problems, |row| parser.parse(row))
        };
        for first in (0..lines.len()).step_by(ROWS) {
            converter.read(first..lines.len().min(first + ROWS), &mut self.batch, &mut plain);
            // If its turn has come, the batch is inserted while it is still in the core's cache.
            if let Some(first_line) = turn() {
                self.insert(first_line);
            }
        }
        self.words = words;
        true
    }

    fn hand_over(&mut self, first_line: u64, problems: &mut Error) -> bool {
        self.insert(first_line);
        problems.merge(std::mem::take(&mut self.refusals));
        !std::mem::take(&mut self.has_stopped)
    }
}

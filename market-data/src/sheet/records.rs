//! Delimited text, cut into records and cells.

use std::borrow::Cow;

use csv_core::ReadRecordResult;
use encoding_rs::{Encoding, SHIFT_JIS};

use super::chunks::count_lines;
use super::{Cells, Dialect};
use crate::complaint::Complaint;

/// Cuts text into records, and holds the latest.
pub(crate) struct Records {
    reader: csv_core::Reader,
    delimiter: u8,
    encoding: Option<&'static Encoding>,
    /// The record with its delimiters, if it is ASCII and has no quotes, as most are. Else empty.
    simple: String,
    /// Any other record's cells, end to end.
    bytes: Vec<u8>,
    /// Where each cell ends, in the one or the other.
    ends: Vec<usize>,
    count: usize,
    /// Whether the input ran out before the record's line end.
    unterminated: bool,
    open_quote: bool,
}

impl Records {
    pub(crate) fn new(dialect: Dialect) -> Self {
        Self {
            reader: csv_core::ReaderBuilder::new().delimiter(dialect.delimiter).build(),
            delimiter: dialect.delimiter,
            encoding: dialect.encoding,
            simple: String::new(),
            bytes: vec![0; 256],
            ends: vec![0; 16],
            count: 0,
            unterminated: false,
            open_quote: false,
        }
    }

    pub(super) fn each(dialect: Dialect, text: &[u8], most: usize, mut visit: impl FnMut(&Self)) {
        let mut records = Self::new(dialect);
        let mut at = 0;
        let mut lines = 0;
        for _ in 0..most {
            let Some(_) = records.read(text, &mut at, &mut lines) else { return };
            visit(&records);
        }
    }

    /// Reads the record at `text[at..]`, and moves `at` and `lines` past its line end. Returns the
    /// value of `lines` where it starts, or `None` at the end of the text.
    pub(crate) fn read(&mut self, text: &[u8], at: &mut usize, lines: &mut u64) -> Option<u64> {
        let blank = text[*at..].iter().take_while(|byte| matches!(byte, b'\n' | b'\r')).count();
        if blank > 0 {
            *lines += count_lines(&text[*at..*at + blank]);
            *at += blank;
        }
        let start = *at;
        let first_line = *lines;
        if start == text.len() {
            return None;
        }
        self.simple.clear();
        self.count = 0;
        self.unterminated = false;
        self.open_quote = false;
        let is_simple = self.read_simple(text, at).is_some();
        if !is_simple {
            self.read_any(text, at);
        }
        *at += usize::from(text[*at - 1] == b'\r' && text.get(*at) == Some(&b'\n'));
        *lines += if is_simple { 1 } else { count_lines(&text[start..*at]) };
        Some(first_line)
    }

    fn read_simple(&mut self, text: &[u8], at: &mut usize) -> Option<()> {
        let rest = &text[*at..];
        let end = memchr::memchr3(b'\n', b'\r', b'"', rest).filter(|&end| rest[end] != b'"')?;
        let line = str::from_utf8(&rest[..end]).ok().filter(|line| line.is_ascii())?;
        self.simple.push_str(line);
        if self.ends.len() <= end {
            self.ends.resize(end + 1, 0);
        }
        // Each place is noted, and kept only if it is a delimiter's. That is quicker than a branch.
        let mut cells = 0;
        for (place, byte) in line.bytes().enumerate() {
            self.ends[cells] = place;
            cells += usize::from(byte == self.delimiter);
        }
        self.ends[cells] = end;
        self.count = cells + 1;
        *at += end + 1;
        Some(())
    }

    fn read_any(&mut self, text: &[u8], at: &mut usize) {
        let mut written = 0;
        loop {
            // A line end stands in for the end of the text. Only an open quote swallows it.
            let ended = *at == text.len();
            let input = if ended && !self.open_quote { b"\n" } else { &text[*at..] };
            let (result, read, wrote, cells) = self.reader.read_record(
                input,
                &mut self.bytes[written..],
                &mut self.ends[self.count..],
            );
            *at += if ended { 0 } else { read };
            written += wrote;
            self.count += cells;
            self.unterminated = ended;
            match result {
                ReadRecordResult::InputEmpty => self.open_quote = ended,
                ReadRecordResult::OutputFull => self.bytes.resize(self.bytes.len() * 2, 0),
                ReadRecordResult::OutputEndsFull => self.ends.resize(self.ends.len() * 2, 0),
                ReadRecordResult::Record | ReadRecordResult::End => break,
            }
        }
    }
}

impl Cells for Records {
    fn count(&self) -> usize {
        self.count
    }

    fn text(&self, at: usize) -> Cow<'_, str> {
        let Some(&end) = self.ends[..self.count].get(at) else { return "".into() };
        let end_before = at.checked_sub(1).map(|before| self.ends[before]);
        if !self.simple.is_empty() {
            return self.simple[end_before.map_or(0, |delimiter| delimiter + 1)..end].into();
        }
        let bytes = &self.bytes[end_before.unwrap_or(0)..end];
        match std::str::from_utf8(bytes) {
            Ok(text) if self.encoding != Some(SHIFT_JIS) || text.is_ascii() => text.into(),
            _ => SHIFT_JIS.decode_without_bom_handling(bytes).0,
        }
    }

    fn flaw(&self, columns: usize) -> Option<Complaint> {
        if self.open_quote {
            Some(Complaint::fixed(
                &["opens a quote that is never closed", "引用符が閉じられていません"],
                &["Close the quote.", "引用符を閉じてください。"],
            ))
        } else if self.unterminated && self.count < columns {
            let remedy = &[
                "Get the whole file, or end the row with a line break.",
                "ファイル全体を取得し直すか、行の末尾に改行を入れてください。",
            ];
            Some(Complaint::fixed(
                &["is the last row, and looks cut off", "最後の行ですが、途中で切れているようです"],
                remedy,
            ))
        } else {
            None
        }
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Default::default() })]

        #[test]
        fn a_line_without_quotes_reads_as_it_would_with_them(
            rows in prop::collection::vec(
                (prop::collection::vec("[a1 ;円]{0,3}", 2..40), "\n|\r|\r\n|\n\n"),
                0..5,
            ),
        ) {
            let read = |quote: &str| {
                let cell = |cell| format!("{quote}{cell}{quote}");
                let line = |(cells, end): &(Vec<String>, String)| {
                    cells.iter().map(String::clone).map(cell).join(",") + end
                };
                let text = rows.iter().map(line).join("");
                let dialect = Dialect { delimiter: b',', encoding: None, decimal_comma: false };
                let mut records = Records::new(dialect);
                let mut at = 0;
                let mut lines = 0;
                let mut found = Vec::new();
                while let Some(line) = records.read(text.as_bytes(), &mut at, &mut lines) {
                    let cells = (0..records.count()).map(|at| records.text(at).into_owned());
                    found.push((line, cells.collect_vec()));
                }
                (found, lines)
            };
            let bare = read("");
            prop_assert!(bare.0.iter().map(|row| &row.1).eq(rows.iter().map(|row| &row.0)));
            prop_assert_eq!(bare, read("\""));
        }
    }
}

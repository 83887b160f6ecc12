//! The lines of a stream, whether they end in LF, CRLF or CR.

use std::io::{self, BufRead};

/// The most bytes of a line that are ever held.
const LONGEST: usize = 4096;

pub(super) struct Lines<R> {
    source: R,
    line: Vec<u8>,
    number: u64,
    /// Whether the last line ended in CR. To wait for an LF after it would delay that line.
    after_return: bool,
}

pub(super) struct Line<'a> {
    pub(super) number: u64,
    /// The whole line, or the start of one that is too long.
    pub(super) text: &'a [u8],
    pub(super) is_whole: bool,
}

impl<R: BufRead> Lines<R> {
    pub(super) fn new(source: R) -> Self {
        Self { source, line: Vec::new(), number: 0, after_return: false }
    }

    /// `None` at the end of the input.
    pub(super) fn next(&mut self) -> io::Result<Option<Line<'_>>> {
        self.line.clear();
        let mut is_whole = true;
        loop {
            let buffer = match self.source.fill_buf() {
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => continue,
                buffer => buffer?,
            };
            if buffer.is_empty() && self.line.is_empty() {
                return Ok(None);
            } else if std::mem::take(&mut self.after_return) && buffer.starts_with(b"\n") {
                self.source.consume(1);
                continue;
            }
            let end = memchr::memchr2(b'\n', b'\r', buffer);
            let text = &buffer[..end.unwrap_or(buffer.len())];
            let room = LONGEST - self.line.len();
            is_whole &= text.len() <= room;
            self.line.extend_from_slice(&text[..text.len().min(room)]);

            let is_ended = end.is_some() || buffer.is_empty();
            self.after_return = end.is_some_and(|at| buffer[at] == b'\r');
            let used = end.map_or(buffer.len(), |at| at + 1);
            self.source.consume(used);
            if is_ended {
                self.number += 1;
                return Ok(Some(Line { number: self.number, text: &self.line, is_whole }));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_end_counts_once_wherever_the_buffer_breaks() {
        for capacity in 1..8 {
            let text = &b"a\r\nbb\rc\n\r\nd"[..];
            let mut lines = Lines::new(io::BufReader::with_capacity(capacity, text));
            let mut found = Vec::new();
            while let Some(line) = lines.next().unwrap() {
                found.push(format!("{} {}", line.number, str::from_utf8(line.text).unwrap()));
            }
            assert_eq!(found, ["1 a", "2 bb", "3 c", "4 ", "5 d"]);
        }
    }
}

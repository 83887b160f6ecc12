//! Cuts a stream of delimited text into chunks of whole records, which cores can parse apart.

use std::io::{self, Read};

use memchr::{memchr, memchr2_iter, memrchr2};

use crate::limits;

pub(crate) struct Chunks {
    stream: Box<dyn Read + Send>,
    delimiter: u8,
    size: usize,
    /// The start of a record that the last chunk stopped short of.
    rest: Vec<u8>,
    finished: bool,
}

impl Chunks {
    pub(super) fn new(stream: Box<dyn Read + Send>, delimiter: u8, size: usize) -> Self {
        Self { stream, delimiter, size, rest: Vec::new(), finished: false }
    }

    /// Reads the next chunk into the start of `buffer`, and returns its length. `None` at the end.
    /// A record past the limit on length is an error of the kind `QuotaExceeded`.
    pub(crate) fn next(&mut self, buffer: &mut Vec<u8>) -> Option<io::Result<usize>> {
        if self.finished {
            return None;
        }
        let chunk = self.fill(buffer);
        self.finished |= chunk.is_err();
        Some(chunk)
    }

    fn fill(&mut self, buffer: &mut Vec<u8>) -> io::Result<usize> {
        let mut filled = self.rest.len();
        buffer.resize(buffer.len().max(filled), 0);
        buffer[..filled].copy_from_slice(&self.rest);
        loop {
            let wanted = (filled + self.size).min(limits::LINE + 1).max(filled + 1);
            buffer.resize(buffer.len().max(wanted), 0);
            while filled < wanted {
                match self.stream.read(&mut buffer[filled..wanted]) {
                    Ok(0) => {
                        self.finished = true;
                        return Ok(filled);
                    }
                    Ok(count) => filled += count,
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                    Err(error) => return Err(error),
                }
            }
            if let Some(end) = last_record_end(&buffer[..filled], self.delimiter) {
                self.rest.clear();
                self.rest.extend_from_slice(&buffer[end..filled]);
                return Ok(end);
            } else if filled > limits::LINE {
                return Err(io::ErrorKind::QuotaExceeded.into());
            }
        }
    }
}

/// The end of the last line break that is outside quotes. `text` starts at a record's start.
fn last_record_end(text: &[u8], delimiter: u8) -> Option<usize> {
    // A final `\r` may be half of a `\r\n`.
    let text = text.strip_suffix(b"\r").unwrap_or(text);
    let last_break = |from, to| memrchr2(b'\n', b'\r', &text[from..to]).map(|at| from + at + 1);
    let mut end = None;
    let mut outside = 0;
    while let Some(quote) = memchr(b'"', &text[outside..]).map(|at| outside + at) {
        end = last_break(outside, quote).or(end);
        outside = quote + 1;
        // As in the parser, a quote opens only at a cell's start, and a doubled one does not close.
        if quote == 0 || matches!(text[quote - 1], b'\n' | b'\r') || text[quote - 1] == delimiter {
            loop {
                let Some(closing) = memchr(b'"', &text[outside..]) else { return end };
                outside += closing + 1;
                if text.get(outside) != Some(&b'"') {
                    break;
                }
                outside += 1;
            }
        }
    }
    last_break(outside, text.len()).or(end)
}

/// The line breaks in `text`: each `\n`, `\r\n` or lone `\r`.
pub(super) fn count_lines(text: &[u8]) -> u64 {
    let is_break = |&at: &usize| text[at] == b'\n' || text.get(at + 1) != Some(&b'\n');
    memchr2_iter(b'\n', b'\r', text).filter(is_break).count() as u64
}

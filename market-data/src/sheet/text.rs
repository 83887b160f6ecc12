//! Delimited text: its compression, encoding and delimiter.

use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use encoding_rs::{Encoding, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use index_core::{Text, text};
use itertools::Itertools;

use super::chunks::{Chunks, count_lines};
use super::{Cells, Counted, HEAD_ROWS, Record, Records, Source, too_large_unpacked};
use crate::cell::DecimalMark;
use crate::{Error, cell, limits};

const DELIMITERS: [u8; 3] = [b';', b'\t', b','];
/// The bytes from which the dialect is worked out.
const HEAD_BYTES: usize = 64 * 1024;
/// The most text that is held whole.
const WHOLE_BYTES: u64 = 8 << 20;

/// How a text file is written.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Dialect {
    pub(crate) delimiter: u8,
    /// `None` if the file opens with nothing but ASCII. Each cell then speaks for itself.
    pub(crate) encoding: Option<&'static Encoding>,
    /// Whether `0,65` is 0.65, as in a European spreadsheet.
    pub(crate) decimal_comma: bool,
}

/// A text file whose dialect is known.
pub(crate) struct Delimited {
    source: Source,
    pub(crate) dialect: Dialect,
    /// Where each row of the head ends: its byte, and the lines before that.
    head_ends: Vec<(usize, u64)>,
}

impl Delimited {
    pub(super) fn open(source: &Source) -> Result<(Self, Vec<Record>), Error> {
        let unreadable = |cause| read_error(source, &cause);
        let mut head = Vec::new();
        let mut stream = stream(source, Arc::default()).map_err(unreadable)?;
        stream.by_ref().take(HEAD_BYTES as u64).read_to_end(&mut head).map_err(unreadable)?;
        if head.len() == HEAD_BYTES && count_lines(&head) < HEAD_ROWS as u64 {
            stream.take(2 * limits::LINE as u64).read_to_end(&mut head).map_err(unreadable)?;
        }
        if head.len() >= HEAD_BYTES {
            let whole_lines = memchr::memrchr2(b'\n', b'\r', &head[..head.len() - 1]);
            match whole_lines {
                Some(end) => head.truncate(end + 1 + usize::from(head[end + 1] == b'\n')),
                None if head.len() > limits::LINE => return Err(too_long(&source.name(), 1)),
                None => {}
            }
        }
        if head.contains(&0) {
            return Err(Error::file(
                source.name(),
                Text::fixed("is not a table", "テーブルではありません"),
                Text::fixed(
                    "Save it as CSV, xlsx or Parquet.",
                    "CSV、xlsx、Parquet のいずれかで保存してください。",
                ),
            ));
        }

        let dialect = Dialect::of(&head);
        let mut rows = Vec::new();
        let mut head_ends = Vec::new();
        let mut records = Records::new(dialect);
        let mut at = 0;
        let mut lines = 0;
        while let Some(line) =
            records.read(&head, &mut at, &mut lines).filter(|_| rows.len() < HEAD_ROWS)
        {
            if records.count() > limits::COLUMNS {
                let problem = text!(
                    "is past the limit of {limit} columns, on line {line}",
                    "{line}行目が列数の上限（{limit}列）を超えています",
                    limit = limits::COLUMNS,
                    line = line + 1
                );
                return Err(Error::file(
                    source.name(),
                    problem,
                    Text::fixed("Check its line ends.", "改行コードを確認してください。"),
                ));
            }
            rows.push(Record::of(line + 1, &records));
            head_ends.push((at, lines));
        }
        Ok((Self { source: source.clone(), dialect, head_ends }, rows))
    }

    /// Every record, if the text is short enough to be held whole.
    pub(super) fn records(&self) -> Result<Vec<Record>, Error> {
        let unreadable = |cause| read_error(&self.source, &cause);
        let stream = stream(&self.source, Arc::default()).map_err(unreadable)?;
        let mut text = Vec::new();
        stream.take(WHOLE_BYTES + 1).read_to_end(&mut text).map_err(unreadable)?;
        if text.len() as u64 > WHOLE_BYTES {
            return Err(too_large_unpacked(&self.source, WHOLE_BYTES));
        }
        let mut records = Records::new(self.dialect);
        let mut rows = Vec::new();
        let mut at = 0;
        let mut lines = 0;
        while let Some(line) = records.read(&text, &mut at, &mut lines) {
            rows.push(Record::of(line + 1, &records));
        }
        Ok(rows)
    }

    /// The text after a row of the head, and the line that it starts on.
    pub(crate) fn chunks_after(
        &self,
        head_row: usize,
        chunk_size: usize,
        progress: Arc<AtomicU64>,
    ) -> Result<(Chunks, u64), Error> {
        let (byte, lines) = self.head_ends[head_row];
        let unreadable = |cause| read_error(&self.source, &cause);
        let mut stream = stream(&self.source, progress).map_err(unreadable)?;
        io::copy(&mut stream.by_ref().take(byte as u64), &mut io::sink()).map_err(unreadable)?;
        Ok((Chunks::new(stream, self.dialect.delimiter, chunk_size), lines + 1))
    }

    /// Why the chunks stopped on `line`.
    pub(crate) fn failure(&self, cause: &io::Error, line: u64) -> Error {
        match cause.kind() {
            io::ErrorKind::QuotaExceeded => too_long(&self.source.name(), line),
            _ => read_error(&self.source, cause),
        }
    }
}

fn too_long(name: &str, line: u64) -> Error {
    let limit = limits::in_mib(limits::LINE as u64);
    let problem = text!(
        "is past the limit on line length, {limit}, on line {line}",
        "{line}行目が1行の長さの上限（{limit}）を超えています"
    );
    Error::file(
        name,
        problem,
        Text::fixed(
            "Check its line ends, and that each opening quote is closed.",
            "改行コードと、引用符の閉じ忘れがないかを確認してください。",
        ),
    )
}

fn read_error(source: &Source, cause: &io::Error) -> Error {
    if cause.kind() == io::ErrorKind::FileTooLarge {
        return too_large_unpacked(source, limits::unpacked(source.size()));
    }
    Error::unreadable(source.name(), cause)
}

/// The file's bytes, unpacked, out of UTF-16, and without a byte-order mark.
fn stream(source: &Source, progress: Arc<AtomicU64>) -> io::Result<Box<dyn Read + Send>> {
    let (mut start, mut stream) = peek(Box::new(Counted(source.open()?, progress)))?;
    if start.starts_with(&[0x1f, 0x8b]) {
        let unpacked = flate2::read::MultiGzDecoder::new(stream);
        (start, stream) = peek(Box::new(Limited(unpacked, limits::unpacked(source.size()))))?;
    }
    // Without a mark, UTF-16 shows in the zero bytes of its digits and delimiters.
    let zeros = |offset| start.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    let unmarked = [(UTF_16LE, zeros(1), zeros(0)), (UTF_16BE, zeros(0), zeros(1))]
        .into_iter()
        .find_map(|(encoding, these, others)| (these > 4 * others + 2).then_some((encoding, 0)));
    Ok(match Encoding::for_bom(&start).or(unmarked) {
        Some((encoding, mark)) if encoding == UTF_8 => {
            stream.read_exact(&mut [0; 3][..mark])?;
            stream
        }
        Some((encoding, _)) => Box::new(
            DecodeReaderBytesBuilder::new().encoding(Some(encoding)).strip_bom(true).build(stream),
        ),
        None => stream,
    })
}

/// A stream's first bytes, and the stream with them put back.
fn peek(mut stream: Box<dyn Read + Send>) -> io::Result<(Vec<u8>, Box<dyn Read + Send>)> {
    let mut start = Vec::new();
    stream.by_ref().take(256).read_to_end(&mut start)?;
    Ok((start.clone(), Box::new(io::Cursor::new(start).chain(stream))))
}

/// Fails once more than the given number of bytes have been read.
struct Limited<R>(R, u64);

impl<R: Read> Read for Limited<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        self.1 = self.1.checked_sub(count as u64).ok_or(io::ErrorKind::FileTooLarge)?;
        Ok(count)
    }
}

impl Dialect {
    fn of(head: &[u8]) -> Self {
        let encoding = match std::str::from_utf8(head) {
            _ if head.is_ascii() => None,
            Ok(_) => Some(UTF_8),
            Err(_) => Some(SHIFT_JIS),
        };
        // The delimiter is the one that cuts the most rows into the same number of cells.
        let dialect = |delimiter| Self { delimiter, encoding, decimal_comma: false };
        let evenness = |&delimiter: &u8| {
            let mut widths = Vec::new();
            Records::each(dialect(delimiter), head, HEAD_ROWS, |record| {
                widths.push(record.count())
            });
            let counts = widths.into_iter().filter(|&width| width > 1).counts();
            counts.into_iter().map(|(width, rows)| (rows, width)).max()
        };
        let mut found = dialect(DELIMITERS.into_iter().max_by_key(evenness).unwrap_or(b','));
        if found.delimiter != b',' {
            let mut marks = Vec::new();
            Records::each(found, head, usize::MAX, |record| {
                marks.extend(
                    (0..record.count()).filter_map(|at| cell::decimal_mark(&record.text(at))),
                );
            });
            // One slip such as `12,34` must not turn every `1,234` into a decimal.
            let count = |wanted| marks.iter().filter(|&&mark| mark == wanted).count();
            found.decimal_comma = count(DecimalMark::Point) == 0
                && count(DecimalMark::Comma) > count(DecimalMark::LikelyPoint);
        }
        found
    }
}

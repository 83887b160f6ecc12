//! A file as rows of text cells, whatever its format.

mod chunks;
#[cfg(feature = "arrow")]
mod frame;
mod panics;
#[cfg_attr(not(feature = "parquet"), path = "without_parquet.rs")]
pub(crate) mod parquet;
mod records;
mod rows;
mod text;
#[cfg_attr(not(feature = "workbooks"), path = "without_workbooks.rs")]
mod workbook;

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use index_core::{NaiveDate, Text, Warning, text};

pub(crate) use self::parquet::{Parquet, RowOf, Values};
#[cfg(feature = "arrow")]
pub use frame::Frame;
pub use panics::panic_is_caught;
pub(crate) use records::Records;
pub(crate) use rows::Rows;
pub(crate) use text::{Delimited, Dialect};

use crate::{Error, limits};

/// The rows in which the header is looked for.
const HEAD_ROWS: usize = 50;

/// Where a table's bytes are.
#[derive(Clone, Debug)]
pub(crate) enum Source {
    File(PathBuf),
    Memory {
        name: String,
        bytes: Arc<[u8]>,
    },
    #[cfg(feature = "arrow")]
    Frame(Frame),
}

impl Source {
    pub(crate) fn name(&self) -> String {
        match self {
            Self::File(path) => path.display().to_string(),
            Self::Memory { name, .. } => name.clone(),
            #[cfg(feature = "arrow")]
            Self::Frame(frame) => frame.name.clone(),
        }
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        if let Self::File(path) = self { Some(path) } else { None }
    }

    pub(crate) fn size(&self) -> u64 {
        match self {
            Self::File(path) => path.metadata().map_or(0, |metadata| metadata.len()),
            Self::Memory { bytes, .. } => bytes.len() as u64,
            #[cfg(feature = "arrow")]
            Self::Frame(_) => 0,
        }
    }

    pub(crate) fn read(&self) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.open()?.read_to_end(&mut bytes).map(|_| bytes)
    }

    pub(crate) fn open(&self) -> io::Result<Box<dyn Read + Send>> {
        Ok(match self {
            Self::File(path) => Box::new(File::open(path)?),
            Self::Memory { bytes, .. } => Box::new(io::Cursor::new(bytes.clone())),
            #[cfg(feature = "arrow")]
            Self::Frame(_) => Box::new(io::empty()),
        })
    }
}

/// Adds what is read through it to a count that another thread can watch.
pub(crate) struct Counted<R>(pub(crate) R, pub(crate) Arc<AtomicU64>);

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        self.1.fetch_add(count as u64, Ordering::Relaxed);
        Ok(count)
    }
}

/// One row of cells, and the line that it starts on.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Record {
    pub(crate) line: u64,
    pub(crate) cells: Vec<String>,
}

impl Record {
    /// Words about its line, or none for a dataframe's column names, which are on no line.
    pub(crate) fn if_in_a_file(&self, words: impl Fn(u64) -> Text) -> Text {
        if self.line == 0 { Text::default() } else { words(self.line) }
    }

    fn of(line: u64, cells: &impl Cells) -> Self {
        Self { line, cells: (0..cells.count()).map(|at| cells.text(at).into_owned()).collect() }
    }
}

impl Cells for Record {
    fn count(&self) -> usize {
        self.cells.len()
    }

    fn text(&self, at: usize) -> Cow<'_, str> {
        self.cells.get(at).map_or("", String::as_str).into()
    }
}

/// The cells of one row, each decoded only if it is asked for.
pub(crate) trait Cells {
    fn count(&self) -> usize;

    /// The cell's text, or nothing if the row is shorter.
    fn text(&self, at: usize) -> Cow<'_, str>;

    /// Whether a cell beyond the header means that a value was split in two.
    fn can_spill(&self) -> bool {
        true
    }

    /// What is wrong with the row's shape, if anything.
    fn flaw(&self, _columns: usize) -> Option<crate::complaint::Complaint> {
        None
    }
}

/// One grid of cells: a text file, or one sheet of a workbook.
pub(crate) struct Sheet {
    /// What messages call it.
    pub(crate) name: Text,
    title: Option<String>,
    /// Its first rows, among which is the header.
    pub(crate) head: Vec<Record>,
    pub(crate) body: Body,
}

impl Sheet {
    /// A warning, if it has a Parquet time that could be either of two days in Tokyo.
    pub(crate) fn doubt(&self) -> Option<Warning> {
        match &self.body {
            Body::Columns(columns) => columns.doubt(),
            _ => None,
        }
    }

    /// All its rows, for a small file with several tables in it. Typed columns give only their header.
    pub(crate) fn records(&self) -> Result<Vec<Record>, Error> {
        match &self.body {
            Body::Text(text) => text.records(),
            Body::Rows(rows) => Ok(rows.records().collect()),
            Body::Columns(_) => Ok(self.head.clone()),
        }
    }

    /// Some of its rows as a sheet, with the same lines.
    pub(crate) fn part<'a>(&self, records: impl Iterator<Item = &'a Record>) -> Self {
        let mut rows = Rows::default();
        for record in records {
            for (column, text) in (0..).zip(&record.cells) {
                rows.push(record.line as u32, column, text);
            }
        }
        Self { name: self.name.clone(), title: None, head: rows.head(), body: Body::Rows(rows) }
    }

    /// Its own name, if it is one of a workbook's several.
    pub(crate) fn title(&self) -> Option<&str> {
        self.title.as_deref()
    }
}

pub(crate) enum Body {
    Text(Delimited),
    Columns(Box<dyn Columns>),
    Rows(Rows),
}

/// A table of typed columns, which is decoded a slice at a time.
pub(crate) trait Columns: Send + Sync {
    /// The number that messages give its first row.
    fn first_line(&self) -> u64;

    /// The whole table, in order.
    fn slices(&self) -> Vec<Slice>;

    /// Decodes the wanted cells of a slice into `columns`, which has a place for every cell. It may
    /// take a few rows at a time, and shows each such piece to `visit`.
    fn decode(
        &self,
        slice: &Slice,
        wanted: &[usize],
        columns: &mut Vec<Values>,
        visit: Visit,
    ) -> Result<(), Error>;

    /// The slice's share of its file's bytes.
    fn size_of(&self, _: &Slice) -> u64 {
        0
    }

    /// A date that no row of the slice is after, if that is known without decoding it.
    fn last_date(&self, _: &Slice, _cell: usize) -> Option<NaiveDate> {
        None
    }

    /// A warning, if it has a time that could be either of two days in Tokyo.
    fn doubt(&self) -> Option<Warning> {
        None
    }
}

/// Some rows of one row group, or of one batch of a dataframe.
pub(crate) struct Slice {
    group: usize,
    pub(crate) rows: Range<usize>,
}

/// Gets decoded columns, and which of their slice's rows they hold.
pub(crate) type Visit<'a> = &'a mut dyn FnMut(&[Values], Range<usize>);

impl Slice {
    /// The most rows that one core decodes at a time.
    const ROWS: usize = if cfg!(test) { 40 } else { 1 << 17 };

    /// Groups of these lengths, each cut into equal slices.
    fn of_groups(lengths: impl Iterator<Item = usize>) -> Vec<Self> {
        let mut slices = Vec::new();
        for (group, rows) in lengths.enumerate() {
            let length = rows.div_ceil(rows.div_ceil(Self::ROWS).max(1)).max(1);
            for first in (0..rows).step_by(length) {
                slices.push(Self { group, rows: first..rows.min(first + length) });
            }
        }
        slices
    }
}

/// The sheets of a file. Its content says what it is, not its name.
pub(crate) fn open(source: &Source) -> Result<Vec<Sheet>, Error> {
    let name = Text::of(source.name());
    #[cfg(feature = "arrow")]
    if let Source::Frame(frame) = source {
        let body = Body::Columns(Box::new(frame.clone()));
        return Ok(vec![Sheet { name, title: None, head: vec![frame.header()], body }]);
    }
    if source.size() > limits::FILE {
        let problem = text!(
            "is past the limit on a file's size, {limit}",
            "ファイルサイズの上限（{limit}）を超えています",
            limit = limits::in_mib(limits::FILE)
        );
        return Err(Error::file(
            name,
            problem,
            Text::fixed(
                "Split it into a folder of files.",
                "複数のファイルに分けて、1つのフォルダに入れてください。",
            ),
        ));
    }
    let mut magic = Vec::new();
    let peeked = source.open().and_then(|file| file.take(4).read_to_end(&mut magic));
    peeked.map_err(|cause| Error::unreadable(&name, cause))?;
    match &magic[..] {
        b"PK\x03\x04" => workbook::open_xlsx(source),
        b"\xd0\xcf\x11\xe0" => workbook::open_xls(source),
        b"PAR1" => {
            let (parquet, header) = Parquet::open(source)?;
            Ok(vec![Sheet {
                name,
                title: None,
                head: vec![header],
                body: Body::Columns(Box::new(parquet)),
            }])
        }
        _ => {
            let (text, head) = Delimited::open(source)?;
            Ok(vec![Sheet { name, title: None, head, body: Body::Text(text) }])
        }
    }
}

fn too_large_unpacked(source: &Source, limit: u64) -> Error {
    let problem = text!(
        "is past the limit on its unpacked size, {limit}",
        "展開後のサイズの上限（{limit}）を超えています",
        limit = limits::in_mib(limit)
    );
    Error::file(
        source.name(),
        problem,
        Text::fixed(
            "If it really is a table, save it as plain CSV.",
            "テーブルであれば、圧縮しない CSV で保存してください。",
        ),
    )
}

/// The refusal of a file in a format that this build has left out.
#[cfg(not(all(feature = "parquet", feature = "workbooks")))]
fn needs_feature(source: &Source, format: Text, feature: &str) -> Error {
    let problem = text!(
        "is {format}, which this build cannot read",
        "{format}ですが、このビルドでは読み込めません"
    );
    let remedy = text!(
        "Save it as CSV, or turn on the `{feature}` feature of `market-data`.",
        "CSV で保存するか、`market-data` の機能 `{feature}` を有効にしてください。"
    );
    Error::file(source.name(), problem, remedy)
}

#[cfg(all(test, feature = "parquet", feature = "workbooks"))]
mod tests;

//! A file as rows of text cells, whatever its format.

mod chunks;
mod text;

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

pub(crate) use text::{Dialect, Records, Text};

use crate::{Error, limits};

/// Where a table's bytes are.
#[derive(Clone, Debug)]
pub(crate) enum Source {
    File(PathBuf),
    Memory { name: String, bytes: Arc<[u8]> },
}

impl Source {
    pub(crate) fn name(&self) -> String {
        match self {
            Self::File(path) => path.display().to_string(),
            Self::Memory { name, .. } => name.clone(),
        }
    }

    pub(crate) fn size(&self) -> u64 {
        match self {
            Self::File(path) => path.metadata().map_or(0, |metadata| metadata.len()),
            Self::Memory { bytes, .. } => bytes.len() as u64,
        }
    }

    pub(crate) fn open(&self) -> io::Result<Box<dyn Read + Send>> {
        Ok(match self {
            Self::File(path) => Box::new(File::open(path)?),
            Self::Memory { bytes, .. } => Box::new(io::Cursor::new(bytes.clone())),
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

/// The cells of one row, each decoded only if it is asked for.
pub(crate) trait Cells {
    fn count(&self) -> usize;

    /// The cell's text, or nothing if the row is shorter.
    fn text(&self, at: usize) -> Cow<'_, str>;

    /// What is wrong with the row's shape, if anything.
    fn flaw(&self, _columns: usize) -> Option<crate::error::Complaint> {
        None
    }
}

impl Cells for Vec<String> {
    fn count(&self) -> usize {
        self.len()
    }

    fn text(&self, at: usize) -> Cow<'_, str> {
        self.get(at).map_or("", String::as_str).into()
    }
}

/// One grid of cells: a text file, or one sheet of a workbook.
pub(crate) struct Sheet {
    /// What messages call it.
    pub(crate) name: String,
    /// Its first rows, among which is the header.
    pub(crate) head: Vec<Record>,
    pub(crate) body: Body,
}

pub(crate) enum Body {
    Text(Text),
}

/// The sheets of a file. Its content says what it is, not its name.
pub(crate) fn open(source: &Source) -> Result<Vec<Sheet>, Error> {
    let name = source.name();
    if source.size() > limits::FILE {
        let problem =
            format!("is past the limit on a file's size, {}", limits::in_mib(limits::FILE));
        return Err(Error::file(name, problem, "Split it into a folder of files."));
    }
    let (text, head) = Text::open(source)?;
    Ok(vec![Sheet { name, head, body: Body::Text(text) }])
}

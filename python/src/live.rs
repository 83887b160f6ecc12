//! An index through a day, with ticks from a Python iterator and levels to a Python function.

use std::io::{self, BufReader, Cursor, Read};

use jpindex::{LiveEvent, Text};
use pyo3::prelude::*;
use pyo3::types::PyIterator;

use crate::error::Outcome;
use crate::{language, work};

#[pyclass(module = "jpindex._native")]
pub(crate) struct Live {
    /// It is used up by following a day.
    opened: Option<jpindex::Live>,
}

impl Live {
    pub(crate) fn new(opened: jpindex::Live) -> Self {
        Self { opened: Some(opened) }
    }
}

#[pymethods]
impl Live {
    fn json(&self) -> Outcome<String> {
        let fields = self.opened.as_ref().map(|live| (&live.caveats, live.is_indicative));
        language::json(&fields)
    }

    /// Python's own exception, from the ticks or from a listener, is raised as it is.
    fn follow(
        &mut self,
        ticks: Bound<PyIterator>,
        on_level: Bound<PyAny>,
        on_skipped: Bound<PyAny>,
    ) -> Outcome<()> {
        let Some(opened) = self.opened.take() else { return Ok(()) };
        let mut chunks = Chunks { source: ticks, chunk: Cursor::default(), raised: None };
        let mut raised = None;
        let listener = |event: LiveEvent| {
            let heard = match event {
                LiveEvent::Level(time, level) => {
                    on_level.call1((time.to_string(), level.map(|level| level.to_string())))
                }
                LiveEvent::Skipped { line, reason, .. } => {
                    on_skipped.call1((line, Text::of(reason).in_language(language::chosen())))
                }
                _ => return Ok(()),
            };
            heard.map(drop).map_err(|error| {
                raised = Some(error);
                io::ErrorKind::Other.into()
            })
        };
        let outcome = work::guarded(|| Ok(opened.follow(BufReader::new(&mut chunks), listener)?));
        match raised.or(chunks.raised) {
            Some(error) => Err(error.into()),
            None => outcome,
        }
    }
}

/// An iterator of `bytes` as a stream.
struct Chunks<'py> {
    source: Bound<'py, PyIterator>,
    chunk: Cursor<Vec<u8>>,
    raised: Option<PyErr>,
}

impl Read for Chunks<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.chunk.read(buffer)?;
            if count > 0 {
                return Ok(count);
            }
            let Some(next) = self.source.next() else { return Ok(0) };
            match next.and_then(|chunk| chunk.extract()) {
                Ok(bytes) => self.chunk = Cursor::new(bytes),
                Err(error) => {
                    self.raised = Some(error);
                    return Err(io::ErrorKind::Other.into());
                }
            }
        }
    }
}

//! Imports the made-up downloads under `tests/formats`, and reads back the tables that they give.

use std::fs;
use std::io::Read;
use std::path::Path;

use itertools::Itertools;

use crate::project::{Outcome, Project};

/// The bytes of a file under `tests/formats`.
pub(crate) fn download(path: &str) -> Vec<u8> {
    fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats").join(path)).expect(path)
}

/// A file under `tests/formats` that is in UTF-8.
pub(crate) fn download_text(path: &str) -> String {
    String::from_utf8(download(path)).unwrap()
}

impl Project {
    /// Imports a file under `tests/formats`, by its own name.
    pub(crate) fn import_download(&self, path: &str, flags: &str) -> Outcome {
        self.import_as(path.rsplit('/').next().unwrap(), download(path), flags)
    }

    pub(crate) fn import_as(&self, name: &str, bytes: impl AsRef<[u8]>, flags: &str) -> Outcome {
        self.write(name, bytes).run(&format!("import {name} --data market {flags}"))
    }

    /// Some columns of a table in `market`: a text for each row, in order of that text.
    #[track_caller]
    pub(crate) fn cells(&self, table: &str, columns: &str) -> Vec<String> {
        let mut rows = Vec::new();
        for (path, bytes) in self.files("market") {
            if path.split(['.', '/']).next() != Some(table) {
                continue;
            }
            let bytes: Box<dyn Read> = match path.ends_with(".gz") {
                true => Box::new(flate2::read::MultiGzDecoder::new(&bytes[..])),
                false => Box::new(&bytes[..]),
            };
            let mut reader = csv::Reader::from_reader(bytes);
            let header = reader.headers().unwrap().clone();
            let place = |name| header.iter().position(|it| it == name);
            let places = columns.split(' ').map(place).collect_vec();
            for record in reader.records().map(Result::unwrap) {
                let text = places.iter().map(|at| at.map_or("", |at| &record[at])).join(" ");
                rows.push(text.trim_end().to_owned());
            }
        }
        rows.sort();
        rows
    }

    /// A stock's closes, oldest first.
    pub(crate) fn closes(&self, code: &str) -> String {
        let rows = self.cells("prices", "code date close");
        rows.iter().filter_map(|row| row.strip_prefix(code)?.split(' ').nth(2)).join(" ")
    }

    /// The codes that an index ever has.
    pub(crate) fn members(&self, index: &str) -> String {
        let rows = self.cells("memberships", "index code");
        rows.iter().filter_map(|row| row.strip_prefix(index)?.strip_prefix(' ')).join(" ")
    }
}

impl Outcome {
    /// Checks that stdout or stderr has this text.
    #[track_caller]
    pub(crate) fn mentions(self, text: &str) -> Self {
        if self.stdout.contains(text) { self } else { self.complains(text) }
    }

    #[track_caller]
    pub(crate) fn omits(self, text: &str) -> Self {
        assert!(!self.stdout.contains(text) && !self.stderr.contains(text), "{text:?} in {self:?}");
        self
    }
}

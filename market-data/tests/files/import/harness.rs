//! Imports into a project's `market`, and reads back what the import said and wrote.

use std::io::Read;

use index_core::Warning;
use itertools::Itertools;
use market_data::{Error, Import, ImportSummary};

use super::download;
use crate::japanese::{assert_japanese, assert_japanese_summary};
use crate::project::Project;

/// An import that has its options, and waits for its files.
pub(super) struct Importer<'a> {
    project: &'a Project,
    import: Import,
}

impl Importer<'_> {
    /// Imports paths that are absolute, or in the project.
    fn import(&self, paths: &[&str]) -> Outcome {
        let result = self.import.files(paths.iter().map(|path| self.project.path(path)));
        let findings = match (&result, self.project.load()) {
            (Ok(_), Ok(market)) => market_data::findings(&market),
            _ => Vec::new(),
        };
        match &result {
            Ok(summary) => assert_japanese_summary(summary),
            Err(error) => assert_japanese(error),
        }
        for finding in &findings {
            assert_japanese(finding.detail_text());
        }
        Outcome { result, findings }
    }

    /// Writes a file, and imports it.
    pub(super) fn import_as(&self, name: &str, bytes: impl AsRef<[u8]>) -> Outcome {
        self.project.write(name, bytes);
        self.import(&[name])
    }

    /// Imports a file under `tests/formats`, by its own name.
    pub(super) fn import_download(&self, path: &str) -> Outcome {
        self.import_as(path.rsplit('/').next().unwrap(), download(path))
    }
}

impl Project {
    pub(super) fn with(&self, options: impl FnOnce(Import) -> Import) -> Importer<'_> {
        Importer { project: self, import: options(Import::new(self.path("market"))) }
    }

    pub(super) fn import(&self, paths: &[&str]) -> Outcome {
        self.with(|it| it).import(paths)
    }

    pub(super) fn import_as(&self, name: &str, bytes: impl AsRef<[u8]>) -> Outcome {
        self.with(|it| it).import_as(name, bytes)
    }

    pub(super) fn import_download(&self, path: &str) -> Outcome {
        self.with(|it| it).import_download(path)
    }

    /// Some columns of a table in `market`: a text for each row, in order of that text.
    #[track_caller]
    pub(super) fn cells(&self, table: &str, columns: &str) -> Vec<String> {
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
    pub(super) fn closes(&self, code: &str) -> String {
        let rows = self.cells("prices", "code date close");
        rows.iter().filter_map(|row| row.strip_prefix(code)?.split(' ').nth(2)).join(" ")
    }

    /// The codes that an index ever has.
    pub(super) fn members(&self, index: &str) -> String {
        let rows = self.cells("memberships", "index code");
        rows.iter().filter_map(|row| row.strip_prefix(index)?.strip_prefix(' ')).join(" ")
    }
}

/// How an import ended. Each check prints all of it if it fails.
#[derive(Debug)]
pub(super) struct Outcome {
    result: Result<ImportSummary, Error>,
    /// What looks wrong in the market afterwards, if that can be loaded.
    findings: Vec<Warning>,
}

impl Outcome {
    #[track_caller]
    pub(super) fn summary(&self) -> &ImportSummary {
        self.result.as_ref().unwrap_or_else(|error| panic!("the import was refused:\n{error}"))
    }

    #[track_caller]
    pub(super) fn succeeds(self) -> Self {
        self.summary();
        self
    }

    #[track_caller]
    pub(super) fn fails(self) -> Self {
        assert!(self.result.is_err(), "expected a refusal: {self:#?}");
        self
    }

    /// Checks that there is no warning, and no finding in the market.
    #[track_caller]
    pub(super) fn is_clean(&self) {
        assert!(self.summary().warnings.is_empty() && self.findings.is_empty(), "{self:#?}");
    }

    /// Checks that the refusal or a warning has this text.
    #[track_caller]
    pub(super) fn complains(self, text: &str) -> Self {
        assert!(self.complaints().contains(text), "expected {text:?} in {self:#?}");
        self
    }

    /// Checks that a complaint, an assumption or a layout's name has this text.
    #[track_caller]
    pub(super) fn mentions(self, text: &str) -> Self {
        if self.notes().contains(text) { self } else { self.complains(text) }
    }

    /// Checks that none of those has this text, and no finding either.
    #[track_caller]
    pub(super) fn omits(self, text: &str) -> Self {
        let all = [self.complaints(), self.notes(), format!("{:?}", self.findings)];
        assert!(all.iter().all(|it| !it.contains(text)), "{text:?} in {self:#?}");
        self
    }

    fn complaints(&self) -> String {
        match &self.result {
            Ok(summary) => {
                summary.warnings.keys().chain(summary.warnings.values().flatten()).join("\n")
            }
            Err(error) => error.to_string(),
        }
    }

    fn notes(&self) -> String {
        let Ok(summary) = &self.result else { return String::new() };
        summary.assumed.iter().map(String::as_str).chain(summary.layouts.keys().copied()).join("\n")
    }
}

//! A result that has tables and a page.

use std::path::PathBuf;

use jpindex::{Backtest, ComingReview, Flows, Format, Language, Orders, Output, Sweep, Table};
use pyo3::exceptions::PyKeyError;
use pyo3::prelude::*;

use crate::arguments::one_of;
use crate::error::Outcome;
use crate::frames::ArrowTable;
use crate::{language, work};

const FORMATS: [Format; 4] = [Format::Csv, Format::Xlsx, Format::Parquet, Format::Json];

#[allow(clippy::large_enum_variant, reason = "Python keeps each on its heap")]
pub(crate) enum Kind {
    Backtest(Backtest),
    Review(ComingReview),
    Flows(Flows),
    Orders(Orders),
    Sweep(Sweep),
}

#[pyclass(frozen, module = "jpindex._native")]
pub(crate) struct Answer(pub(crate) Kind);

impl Answer {
    fn tables(&self) -> Vec<Table<'_>> {
        match &self.0 {
            Kind::Backtest(backtest) => backtest.tables(),
            Kind::Review(review) => review.tables(),
            Kind::Flows(flows) => flows.tables(),
            Kind::Orders(orders) => orders.tables(),
            Kind::Sweep(sweep) => sweep.tables(),
        }
    }

    fn page(&self, language: Language) -> jpindex::Result<String> {
        match &self.0 {
            Kind::Backtest(backtest) => backtest.report(language),
            Kind::Review(review) => review.report(language),
            Kind::Flows(flows) => flows.report(language),
            Kind::Orders(orders) => orders.report(language),
            Kind::Sweep(sweep) => sweep.report(language),
        }
    }
}

#[pymethods]
impl Answer {
    fn json(&self, py: Python) -> Outcome<String> {
        work::whole(py, || match &self.0 {
            Kind::Backtest(backtest) => language::json(backtest),
            Kind::Review(review) => language::json(review),
            Kind::Flows(flows) => language::json(flows),
            Kind::Orders(orders) => language::json(orders),
            Kind::Sweep(sweep) => language::json(sweep),
        })
    }

    /// A backtest with only one of its indices.
    fn only(&self, index: &str) -> PyResult<Self> {
        let Kind::Backtest(whole) = &self.0 else {
            return Err(PyKeyError::new_err(index.to_owned()));
        };
        let is_other = |id: &str| id != index && whole.indices.iter().any(|it| it.index.id() == id);
        let mut one = whole.clone();
        one.indices.retain(|it| it.index.id() == index);
        one.caveats =
            whole.caveats.iter().filter(|it| !it.index.is_some_and(is_other)).cloned().collect();
        Ok(Self(Kind::Backtest(one)))
    }

    fn table_paths(&self, py: Python) -> Outcome<Vec<String>> {
        work::whole(py, || Ok(self.tables().iter().map(|table| table.path().to_owned()).collect()))
    }

    fn table(&self, py: Python, path: &str) -> Outcome<ArrowTable> {
        work::whole(py, || {
            let table = self.tables().into_iter().find(|table| table.path() == path);
            let table = table.ok_or_else(|| PyKeyError::new_err(path.to_owned()))?;
            ArrowTable::of(&table, language::chosen())
        })
    }

    fn report(&self, py: Python, lang: Option<&str>) -> Outcome<String> {
        let language = language::named(lang)?;
        work::whole(py, || Ok(self.page(language)?))
    }

    fn write(
        &self,
        py: Python,
        folder: PathBuf,
        format: &str,
        report: bool,
        lang: Option<&str>,
    ) -> Outcome<()> {
        let mut output = Output::new(folder);
        output.format = one_of("format", format, &FORMATS, Format::extension)?;
        output.report = report;
        output.language = language::named(lang)?;
        output.table_language = output.language;
        work::whole(py, || {
            match &self.0 {
                Kind::Backtest(backtest) => backtest.write(&output).map(drop)?,
                Kind::Review(review) => review.write(&output).map(drop)?,
                Kind::Flows(flows) => flows.write(&output).map(drop)?,
                Kind::Orders(orders) => orders.write(&output).map(drop)?,
                Kind::Sweep(sweep) => sweep.write(&output).map(drop)?,
            }
            Ok(())
        })
    }
}

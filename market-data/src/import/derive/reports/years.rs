//! Which of the fiscal years that a company has named really ended as named.

use std::collections::BTreeSet;

use index_core::{Calendar, NaiveDate};

use crate::import::derive::outlook::FiscalYear;

/// Results are the last word on a year. Until they come, the latest report is.
#[derive(Default)]
pub(super) struct Years {
    ended: Vec<FiscalYear>,
    expected: Vec<FiscalYear>,
    /// Each year that gave way, with the start of the one that took its place.
    replaced: Vec<(FiscalYear, NaiveDate)>,
}

impl Years {
    pub(super) fn expect(&mut self, year: FiscalYear) {
        if self.ended.iter().any(|ended| ended.start == year.start) {
            self.replaced.push((year, year.start));
        } else {
            self.make_way(year);
            self.expected.push(year);
        }
    }

    pub(super) fn end(&mut self, year: FiscalYear) {
        self.make_way(year);
        self.ended.push(year);
    }

    fn make_way(&mut self, year: FiscalYear) {
        for old in
            self.expected.extract_if(.., |old| old.start <= year.end && year.start <= old.end)
        {
            self.replaced.push((old, year.start));
        }
    }

    /// The ex-dates that only a replaced year had.
    pub(super) fn lapsed(&self, calendar: &Calendar) -> BTreeSet<NaiveDate> {
        let mut lapsed = BTreeSet::new();
        for (year, since) in &self.replaced {
            lapsed.extend(year.ex_dates(calendar).into_iter().flatten().filter(|day| day >= since));
        }
        for year in self.ended.iter().chain(&self.expected) {
            for day in year.ex_dates(calendar).into_iter().flatten() {
                lapsed.remove(&day);
            }
        }
        lapsed
    }
}

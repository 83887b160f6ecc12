//! One workbook for a whole result: a summary with charts, a sheet for each table, and the caveats.
//!
//! Each result's module fills a [`Book`] with figures in both languages, and `summary` draws it.

mod backtest;
mod chart;
mod content;
mod flows;
mod front;
#[cfg(feature = "portfolio")]
mod orders;
mod review;
mod sheets;
mod summary;

use std::collections::BTreeSet;
use std::fs::File;

pub(crate) use backtest::of_backtest;
pub(crate) use flows::of_flows;
use index_core::{Language, NaiveDate, Text};
use itertools::{Itertools, chain};
#[cfg(feature = "portfolio")]
pub(crate) use orders::of_orders;
pub(crate) use review::of_review;
use rust_xlsxwriter::{DocProperties, XlsxError};

use self::content::{Chart, Line};
use super::xlsx::{self, Layout};
use super::{Column, Table, tables};
use crate::{Caveats, Dataset, Index};

const SUMMARY: Text = Text::fixed("Summary", "概要");
const CHART_DATA: Text = Text::fixed("Chart data", "グラフ用データ");

/// What a workbook says about a result, besides its tables.
pub(crate) struct Book<'a> {
    /// Its path in the result folder.
    pub(super) path: String,
    title: Text,
    as_of: NaiveDate,
    data: &'a Dataset,
    indices: Vec<&'a Index>,
    caveats: &'a Caveats,
    /// The headline figures and their charts.
    body: Vec<Line>,
}

impl Book<'_> {
    pub(super) fn write(
        &self,
        tables: &[Table],
        language: Language,
        file: &File,
    ) -> Result<(), XlsxError> {
        let properties = DocProperties::new().set_title(self.title.in_language(language));
        let mut workbook = xlsx::new_workbook(properties)?;
        let notice = format!("&R{}", self.page_notice().in_language(language));
        // The summary is first, but it lists the other sheets, so it is filled in after them.
        workbook.add_worksheet().set_name(SUMMARY.in_language(language))?.set_header(&notice);

        let mut listed = Vec::new();
        let mut taken = BTreeSet::new();
        let mut add = |table: &Table| -> Result<(), XlsxError> {
            let layout = Layout::of(table, language);
            for sheet in sheets::of(table, self.indices.len() > 1, &mut taken) {
                layout
                    .add_sheet(&mut workbook, &sheet.name, sheet.rows.clone())?
                    .set_header(&notice);
                listed.push(sheet);
            }
            Ok(())
        };
        tables.iter().try_for_each(&mut add)?;
        add(&self.caveats_table())?;

        let head = self.head();
        let foot = self.foot(&listed);
        let lines = chain!(&head, &self.body, &foot).collect_vec();
        summary::write(workbook.worksheet_from_index(0)?, &lines, language)?;
        let charts: Vec<&Chart> = self.body.iter().filter_map(Line::chart).collect();
        if !charts.is_empty() {
            let sheet = workbook.add_worksheet().set_name(CHART_DATA.in_language(language))?;
            chart::write_data(sheet.set_header(&notice), &charts, language)?;
        }
        workbook.save_to_writer(file)
    }

    /// Every case, of which the summary lists the first few.
    fn caveats_table(&self) -> Table<'_> {
        let cases = self.caveats.iter().collect_vec();
        let companies = cases.iter().map(|case| case.company.clone()).collect_vec();
        tables::caveats("caveats".to_owned(), self.caveats)
            .with_column(Column::text("company"), move |at| companies[at].clone().into())
            .with_column(Column::text("index"), move |at| cases[at].index.into())
    }
}

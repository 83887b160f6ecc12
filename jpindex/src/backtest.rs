//! Indices over a span of days.

use std::path::PathBuf;

use index_core::{Decimal, Run, Span, Text, Variant, round, text};
use itertools::Itertools;
use rayon::prelude::*;
use serde::ser::{Serialize, SerializeStruct, Serializer};

use crate::error::fail;
use crate::index::refuse_repeats;
use crate::output::record::IndexRecord;
use crate::output::{Draft, record, tables, workbook};
use crate::performance::{Record, check_cost};
use crate::report::Page;
use crate::{
    Caveats, Cell, Column, Dataset, Error, ErrorKind, Every, Index, Language, Output, Performance,
    Relative, Result, Table, holdings, needs,
};

/// The report's path in the result folder.
pub(crate) const REPORT: &str = "report.html";
/// The workbook's.
pub(crate) const WORKBOOK: &str = "backtest-workbook.xlsx";
/// The tables that only some options give.
const ATTRIBUTION: &str = "attribution";
const HOLDINGS_HISTORY: &str = "holdings_history";

/// The result of [`Dataset::backtest`].
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Backtest {
    /// Each index that ran, in the order given.
    pub indices: Vec<IndexRun>,
    /// The caveats of every index, and of those that were left out.
    pub caveats: Caveats,
    #[serde(skip)]
    data: Dataset,
    #[serde(skip)]
    span: Span,
}

/// One index's part of a [`Backtest`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct IndexRun {
    /// The index.
    pub index: Index,
    /// Its levels, reviews, adjustments, dividends and holdings.
    pub run: Run,
    /// What they rest on.
    pub caveats: Caveats,
    /// How it did against a benchmark, if the backtest [has one](Backtest::against).
    pub relative: Option<Relative>,
    pub(crate) record: Record,
    /// What trading costs, in basis points.
    pub(crate) cost: Option<Decimal>,
    holdings_every: Option<Every>,
}

impl Dataset {
    /// Calculates indices side by side. An end that `span` leaves open is the furthest that works.
    ///
    /// ```
    /// use jpindex::index_core::{Span, Variant, date};
    /// use jpindex::{Dataset, Index};
    ///
    /// let span = Span::default().from(date(2025, 1, 6)).to(date(2025, 12, 30));
    /// let backtest = Dataset::sample().backtest(&[Index::named("topix")?], span)?;
    /// let topix = &backtest.indices[0];
    /// let total = topix.performance(Variant::Total).unwrap();
    /// let price = topix.performance(Variant::Price).unwrap();
    /// assert!(total.total_return > price.total_return);
    /// assert_eq!(backtest.tables()[0].path(), "topix/levels");
    /// # Ok::<(), jpindex::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If any index cannot run, or a [strict](Self::strict) dataset has a fault that touches one.
    pub fn backtest(&self, indices: &[Index], span: Span) -> Result<Backtest> {
        self.run_all(indices, span, false)
    }

    /// As [`backtest`](Self::backtest), but an index that lacks data is left out, with a caveat.
    ///
    /// # Errors
    ///
    /// If none can run, or one fails for another reason.
    pub fn backtest_available(&self, indices: &[Index], span: Span) -> Result<Backtest> {
        self.run_all(indices, span, true)
    }

    fn run_all(&self, indices: &[Index], span: Span, may_leave_out: bool) -> Result<Backtest> {
        if indices.is_empty() {
            fail!(
                Usage,
                "a backtest needs an index.\n  Give at least one.",
                "バックテストには指数が必要です。\n  1つ以上指定してください。"
            );
        }
        refuse_repeats(indices)?;
        indices.iter().try_for_each(|index| self.admit(index))?;
        let calculate =
            indices.par_iter().map(|index| index.calculator.backtest(&self.market, span));
        let (outcomes, _): (Vec<_>, _) = rayon::join(|| calculate.collect(), || self.findings());

        let mut runs = Vec::new();
        let mut failures = Vec::new();
        for (index, outcome) in indices.iter().zip(outcomes) {
            match outcome {
                Ok(run) => runs.push((index, run)),
                Err(error) => failures.push((index, error)),
            }
        }
        let only_lack_data = failures.iter().all(|(_, error)| error.lacks().is_some());
        let can_go_on = may_leave_out && only_lack_data && !runs.is_empty();
        if !failures.is_empty() && !can_go_on {
            return Err(Error::new(ErrorKind::CannotRun, self.describe_failures(failures)));
        }
        let complete = |(index, run): (&Index, Run)| {
            let (caveats, record) =
                rayon::join(|| self.caveats_of_run(index, &run), || Record::of(&run));
            IndexRun {
                index: index.clone(),
                run,
                caveats,
                relative: None,
                record,
                cost: None,
                holdings_every: None,
            }
        };
        let runs: Vec<_> = runs.into_par_iter().map(complete).collect();
        let left_out =
            failures.into_iter().map(|(index, error)| self.left_out(index, error)).collect_vec();
        let caveats = Caveats::join(runs.iter().map(|it| &it.caveats).chain(&left_out));
        Ok(Backtest { indices: runs, caveats: self.vetted(&caveats)?, data: self.clone(), span })
    }

    /// Indices that fail alike share a message.
    fn describe_failures(&self, failures: Vec<(&Index, index_core::Error)>) -> Text {
        let mut explained = Vec::new();
        for (index, error) in failures {
            explained.push((index.id(), needs::with_stand_ins(error, &self.market, index)));
        }
        let mut messages = Vec::new();
        for alike in explained.chunk_by(|a, b| a.1 == b.1) {
            let ids = Text::list(alike.iter().map(|(id, _)| id));
            let (_, error) = &alike[0];
            messages.push(text!(
                "{ids} cannot run: {problem}.\n  {remedy}",
                "{ids} は計算できません: {problem}。\n  {remedy}",
                problem = error.problem_text(),
                remedy = error.remedy_text()
            ));
        }
        Text::join(messages, "\n")
    }
}

impl Backtest {
    /// Adds each index's total return after paying `cost` basis points on all that it buys and sells.
    ///
    /// # Errors
    ///
    /// If the cost is not from 0 to 1000.
    pub fn with_cost(mut self, cost: Decimal) -> Result<Self> {
        check_cost(cost)?;
        for index in &mut self.indices {
            index.cost = Some(cost);
        }
        Ok(self)
    }

    /// Sets each other index against a benchmark, and adds its table `attribution`.
    ///
    /// ```
    /// use jpindex::index_core::{Span, date};
    /// use jpindex::{Dataset, Index};
    ///
    /// let span = Span::default().from(date(2025, 1, 6));
    /// let backtest = Dataset::sample().backtest(&[Index::named("topix-hd40")?], span)?;
    /// let backtest = backtest.against(&Index::named("topix")?)?;
    /// let relative = backtest.indices[0].relative.as_ref().unwrap();
    /// let effects: f64 = relative.attribution.iter().map(|row| row.effect).sum();
    /// assert!((effects - relative.excess_return).abs() < 1e-9);
    /// # Ok::<(), jpindex::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the benchmark cannot run, is the only index, or has no two days in common with one.
    pub fn against(mut self, benchmark: &Index) -> Result<Self> {
        let is_other = |it: &Index| it.id() != benchmark.id() || it.values != benchmark.values;
        if !self.indices.iter().any(|it| is_other(&it.index)) {
            fail!(
                Usage,
                "{id} is its own benchmark.\n  Give another, or change a rule.",
                "{id} 自身がベンチマークになっています。\n  別のベンチマークを指定するか、ルールを変更してください。",
                id = benchmark.id()
            );
        }
        let (reference, caveats) = self.data.run(benchmark, self.span)?;
        let record = Record::of(&reference);
        let market = self.data.market();
        self.indices.par_iter_mut().filter(|it| is_other(&it.index)).try_for_each(|it| {
            Relative::of(market, it, &reference, &record)
                .map(|relative| it.relative = Some(relative))
        })?;
        self.caveats = self.data.vetted(&Caveats::join([&self.caveats, &caveats]))?;
        Ok(self)
    }

    /// Adds each index's table `holdings_history`.
    #[must_use]
    pub fn with_holdings_every(mut self, every: Every) -> Self {
        for index in &mut self.indices {
            index.holdings_every = Some(every);
        }
        self
    }

    /// Each index's `levels`, `reviews`, `refills`, `adjustments`, `dividends` and `holdings`, and
    /// then any that were added.
    pub fn tables(&self) -> Vec<Table<'_>> {
        self.indices.iter().flat_map(|index| index.tables(&self.data)).collect()
    }

    /// The report: one HTML page that needs no network.
    ///
    /// # Errors
    ///
    /// If the page cannot be put together.
    pub fn report(&self, language: Language) -> Result<String> {
        Page::of_runs(&self.data, &self.indices, &self.caveats).render(language)
    }

    /// Writes the tables, any workbook, the report and `run.json` to a result folder: all, or none.
    /// Returns their paths.
    ///
    /// # Errors
    ///
    /// If a file cannot be written.
    pub fn write(&self, output: &Output) -> Result<Vec<PathBuf>> {
        let draft = Draft::new(&output.folder)?;
        let report = || output.draft_page(&draft, REPORT, |language| self.report(language));
        let book = || {
            if !output.has_workbook() {
                return Ok(());
            }
            output.draft_workbook(&draft, &workbook::of_backtest(&self.data, self), &self.tables())
        };
        let tables = self.indices.par_iter().map(|it| it.write_tables(&self.data, &draft, output));
        let files =
            || rayon::join(|| rayon::join(book, report), || tables.collect::<Result<Vec<_>>>());
        let (((book, report), records), _) = rayon::join(files, || self.data.inputs());
        let records = records?;
        book?;
        report?;
        for (index, record) in self.indices.iter().zip(&records) {
            let own = record::of(&self.data, std::slice::from_ref(record), &index.caveats)?;
            draft.write_text(&format!("{}/run.json", index.index.id()), &own)?;
        }
        draft.write_text("run.json", &record::of(&self.data, &records, &self.caveats)?)?;
        let paths = draft.paths();
        draft.publish()?;
        Ok(paths)
    }
}

impl IndexRun {
    /// One variant's return and risk. `None` if the index has no such variant.
    pub fn performance(&self, variant: Variant) -> Option<Performance> {
        self.record.performance(variant)
    }

    /// The total return's figures after the [cost of trading](Backtest::with_cost), if there is one.
    pub fn performance_after_cost(&self) -> Option<Performance> {
        self.record.after_cost(self.cost?).performance(Variant::Total)
    }

    /// Each day's level of that return.
    pub(crate) fn levels_after_cost(&self) -> Option<Vec<Decimal>> {
        let levels = self.record.after_cost(self.cost?).levels(Variant::Total)?;
        levels.into_iter().map(|level| Some(round(Decimal::from_f64_retain(level)?, 2))).collect()
    }

    /// One-way turnover: a year's, or the whole span's if that is shorter.
    pub fn turnover(&self) -> f64 {
        self.record.turnover()
    }

    /// The dividends received, over the same time.
    pub fn dividend_yield(&self) -> f64 {
        self.record.dividend_yield()
    }

    fn tables<'a>(&'a self, data: &'a Dataset) -> Vec<Table<'a>> {
        let market = data.market();
        let path = |name| format!("{}/{name}", self.index.id());
        let [mut levels, others @ ..] = tables::of_run(market, &self.run);
        if let Some(after_cost) = self.levels_after_cost() {
            let column = Column::hundredths("total_after_cost");
            levels = levels.with_column(column, move |day| Cell::Number(after_cost[day]));
        }
        let mut all = vec![levels];
        all.extend(others);
        if let Some(relative) = &self.relative {
            all.push(relative.table(path(ATTRIBUTION), market));
        }
        if let Some(every) = self.holdings_every {
            all.push(holdings::history(path(HOLDINGS_HISTORY), market, &self.run, every));
        }
        all.into_iter().map(|table| tables::marked(table, &self.index, &self.caveats)).collect()
    }

    /// Returns its part of `run.json`.
    fn write_tables(
        &self,
        data: &Dataset,
        draft: &Draft,
        output: &Output,
    ) -> Result<IndexRecord<'_>> {
        let optional =
            [ATTRIBUTION, HOLDINGS_HISTORY].map(|it| format!("{}/{it}", self.index.id()));
        let files = output.draft_tables(draft, &self.tables(data), &optional)?;
        Ok(IndexRecord::new(self, files))
    }
}

/// Its figures. Its rows are in [`Backtest::tables`].
impl Serialize for IndexRun {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let performance = Variant::ALL.into_iter().filter_map(|variant| self.performance(variant));
        let mut fields = to.serialize_struct("IndexRun", 7)?;
        fields.serialize_field("index", self.index.id())?;
        fields.serialize_field("changed_rules", &self.index.changed)?;
        fields.serialize_field("caveats", &self.caveats)?;
        fields.serialize_field("performance", &performance.collect_vec())?;
        fields.serialize_field("turnover", &self.turnover())?;
        fields.serialize_field("dividend_yield", &self.dividend_yield())?;
        if let Some(figures) = self.performance_after_cost() {
            fields.serialize_field("performance_after_cost", &figures)?;
        }
        if let Some(relative) = &self.relative {
            fields.serialize_field("relative", relative)?;
        }
        fields.end()
    }
}

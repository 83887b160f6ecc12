//! An index under each combination of some rules' values.

mod plan;
mod split;

use std::path::PathBuf;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, PoisonError};

use index_core::{Decimal, NaiveDate, Span, Text, Variant};
use itertools::{Itertools, chain};
use rayon::prelude::*;
use serde::Serialize;
use serde_json::{Map, Value};

use self::plan::{Choice, Combination};
pub use self::plan::{SweepPlan, Variation};
pub use self::split::{SweepSplit, TrialPart};
use crate::caveats::{WarningFields, sources};
use crate::error::fail;
use crate::output::{Files, tables};
use crate::performance::{Record, check_cost};
use crate::report::Page;
use crate::{
    Basis, Caveats, Cell, Column, Dataset, Index, Language, Output, Performance, Result, Table,
};

/// The result of [`Dataset::sweep`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Sweep {
    /// What it rests on.
    #[serde(flatten)]
    pub basis: Basis,
    /// The first day on which every combination runs.
    pub from: NaiveDate,
    /// The last such day.
    pub to: NaiveDate,
    /// The rules that were varied.
    #[serde(skip)]
    pub rules: Vec<String>,
    /// Whether return, yield and turnover are a year's. If not, they are the whole span's.
    #[serde(skip)]
    pub is_annual: bool,
    /// Where the span was split, if it was.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub split: Option<SweepSplit>,
    /// The index under its rulebook, or an index file as it is written.
    pub rulebook: Trial,
    /// Each combination, with the last rule varying fastest.
    pub combinations: Vec<Trial>,
    warnings: Vec<WarningFields>,
    #[serde(skip)]
    index: Index,
    #[serde(skip)]
    data: Dataset,
}

/// One row of a [`Sweep`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Trial {
    /// Each varied rule's value. The rulebook's row has none.
    pub rules: Map<String, Value>,
    /// How it did. All are `None` if it could not run.
    #[serde(flatten)]
    pub figures: TrialFigures,
    /// How it did up to the split, if there is one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub before: Option<TrialPart>,
    /// How it did from the split.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub after: Option<TrialPart>,
    /// Why it could not run, if so.
    pub error: Option<Text>,
    /// The values as they were typed.
    #[serde(skip)]
    pub(crate) typed: Vec<String>,
}

/// How the total return did. Each figure is a fraction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TrialFigures {
    /// The return.
    #[serde(rename = "return")]
    pub total_return: Option<f64>,
    /// The annual standard deviation of daily returns.
    pub volatility: Option<f64>,
    /// The largest fall from a peak.
    pub drawdown: Option<f64>,
    /// The dividends received.
    #[serde(rename = "yield")]
    pub dividend_yield: Option<f64>,
    /// One-way turnover.
    pub turnover: Option<f64>,
    /// The tracking error against the rulebook's version.
    pub tracking_error: Option<f64>,
    /// The return after the [cost of trading](SweepPlan::cost), if the plan has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub return_after_cost: Option<f64>,
}

impl TrialFigures {
    pub(crate) const NAMES: [&str; 6] =
        ["return", "volatility", "drawdown", "yield", "turnover", "tracking_error"];

    fn of(record: &Record, benchmark: &Record, cost: Option<Decimal>) -> Self {
        let headline = |it: Performance| it.annual_return.unwrap_or(it.total_return);
        let after_cost = cost.and_then(|cost| record.after_cost(cost).performance(Variant::Total));
        let total = record.performance(Variant::Total);
        Self {
            total_return: total.map(headline),
            return_after_cost: after_cost.map(headline),
            volatility: total.and_then(|it| it.volatility),
            drawdown: total.map(|it| it.drawdown),
            dividend_yield: Some(record.dividend_yield()),
            turnover: Some(record.turnover()),
            tracking_error: record.tracking_error(benchmark),
        }
    }

    fn cells(self) -> [Cell<'static>; 6] {
        self.in_order().map(|it| Cell::rounded(it.and_then(Decimal::from_f64_retain), 8))
    }

    /// In the order of [`NAMES`](Self::NAMES).
    pub(crate) fn in_order(self) -> [Option<f64>; 6] {
        [
            self.total_return,
            self.volatility,
            self.drawdown,
            self.dividend_yield,
            self.turnover,
            self.tracking_error,
        ]
    }
}

impl Dataset {
    /// Runs each combination of a plan, and compares them over the days that all have.
    ///
    /// ```
    /// use jpindex::index_core::{Span, date};
    /// use jpindex::{Dataset, Index, SweepPlan};
    ///
    /// let plan = SweepPlan::new(&Index::named("topix-hd40")?, &["count=30,40".parse()?])?;
    /// let sweep = Dataset::sample().sweep(&plan, Span::default().from(date(2025, 1, 6)))?;
    ///
    /// // The rulebook has 40.
    /// assert_eq!(sweep.combinations[1].figures, sweep.rulebook.figures);
    /// assert!(sweep.combinations[0].figures.tracking_error > Some(0.0));
    /// # Ok::<(), jpindex::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the rulebook's version cannot run, the combinations have no two days in common, or the
    /// plan's split is not between those days.
    pub fn sweep(&self, plan: &SweepPlan, span: Span) -> Result<Sweep> {
        plan.cost.map_or(Ok(()), check_cost)?;
        plan.indices().iter().try_for_each(|index| self.admit(index))?;
        let (reference, caveats) = self.run(&plan.rulebook, span)?;
        let (records, mut caveats) = self.run_combinations(plan, span, caveats);

        if plan.is_stopped.load(Relaxed) {
            fail!(CannotRun, "the sweep was stopped.", "比較を中止しました。");
        }

        let benchmark = Record::of(&reference);
        let (mut from, mut to) = benchmark.span();
        for (first, last) in records.iter().flatten().map(Record::span) {
            from = from.max(first);
            to = to.min(last);
        }
        if from >= to {
            fail!(
                CannotRun,
                "the combinations have no two days in common.\n  Give a longer span, or fewer values.",
                "すべての組み合わせに共通する日が2日以上ありません。\n  期間を延ばすか、値を減らしてください。"
            );
        }
        let benchmark = benchmark.within(from, to);
        let split_day = plan
            .split
            .map(|date| split::day(self.market.calendar(), date, from, to))
            .transpose()?;
        let trial = |choices: &[Choice], record: Result<Record, Text>| {
            let values = choices.iter().map(|choice| choice.setting.value.clone());
            let within = |from, to| {
                let record = record.as_ref().ok()?;
                Some(TrialFigures::of(
                    &record.within(from, to),
                    &benchmark.within(from, to),
                    plan.cost,
                ))
            };
            Trial {
                rules: plan.rules.iter().cloned().zip(values).collect(),
                figures: within(from, to).unwrap_or_default(),
                before: split_day.map(|day| TrialPart::unranked(within(from, day))),
                after: split_day.map(|day| TrialPart::unranked(within(day, to))),
                error: record.err(),
                typed: choices.iter().map(|choice| choice.typed.clone()).collect(),
            }
        };
        let combinations = plan.combinations.iter().zip(records);
        let mut combinations =
            combinations.map(|(it, record)| trial(&it.choices, record)).collect_vec();
        let split = split_day.map(|day| SweepSplit::ranking(&mut combinations, day, &benchmark));

        let ran =
            combinations.iter().filter(|it| it.error.is_none()).map(|it| it.figures).collect_vec();
        if ran.len() > 1 && ran.iter().all_equal() {
            let idle = Caveats::new(
                &self.market,
                Some(plan.base.id()),
                [sources::NO_EFFECT.on(from)],
                &self.accepted,
            );
            caveats = Caveats::join([&caveats, &idle]);
        }
        let basis = Basis::new(self, &plan.base, self.vetted(&caveats)?);
        Ok(Sweep {
            warnings: basis.caveats.warnings(),
            basis,
            from,
            to,
            rules: plan.rules.clone(),
            is_annual: benchmark.years() >= 1.0,
            split,
            rulebook: trial(&[], Ok(benchmark.clone())),
            combinations,
            index: plan.base.clone(),
            data: self.clone(),
        })
    }

    /// Each combination's record or why it has none, and `caveats` with all of theirs.
    fn run_combinations(
        &self,
        plan: &SweepPlan,
        span: Span,
        caveats: Caveats,
    ) -> (Vec<Result<Record, Text>>, Caveats) {
        plan.done.store(0, Relaxed);
        // The runs share most of their caveats, so each is merged as soon as it is known.
        let caveats = Mutex::new(caveats);
        let record = |combination: &Combination| {
            plan.done.fetch_add(1, Relaxed);
            let index = combination.index.as_ref().map_err(Text::clone)?;
            let run = index.calculator.backtest(&self.market, span).map_err(Text::of)?;
            let own = self.caveats_of_run(index, &run);
            let record = Record::of(&run);
            let mut all = caveats.lock().unwrap_or_else(PoisonError::into_inner);
            *all = Caveats::join([&*all, &own]);
            Ok(record)
        };
        let records = plan
            .combinations
            .par_iter()
            .filter(|_| !plan.is_stopped.load(Relaxed))
            .map(record)
            .collect();
        (records, caveats.into_inner().unwrap_or_else(PoisonError::into_inner))
    }
}

impl Sweep {
    /// The rulebook's row, and then each combination's.
    pub(crate) fn trials(&self) -> impl Iterator<Item = &Trial> {
        chain!([&self.rulebook], &self.combinations)
    }

    pub(crate) fn has_cost(&self) -> bool {
        self.rulebook.figures.return_after_cost.is_some()
    }

    /// `sweep`, with a row for the rulebook, and one for each combination.
    pub fn tables(&self) -> Vec<Table<'_>> {
        vec![self.table()]
    }

    fn table(&self) -> Table<'_> {
        let columns = chain!(
            [Column::text("rules")],
            TrialFigures::NAMES.map(Column::number),
            [Column::text("error")],
            self.split.iter().flat_map(|_| split::columns()),
        );
        let row = |trial: &&Trial| {
            let rules = self
                .rules
                .iter()
                .zip(&trial.typed)
                .map(|(rule, typed)| format!("{rule}={typed}"))
                .join(" ");
            let rules = if rules.is_empty() { "rulebook".to_owned() } else { rules };
            let parts =
                trial.before.iter().chain(&trial.after).flat_map(TrialPart::cells).collect_vec();
            chain!(
                [rules.into()],
                trial.figures.cells(),
                [trial.error.as_ref().map(Text::to_string).into()],
                parts
            )
        };
        let path = format!("{}/sweep", self.basis.index);
        let mut table = Table::new(path, columns, self.trials().collect_vec(), row);
        if self.has_cost() {
            let returns = self.trials().map(|it| it.figures.return_after_cost).collect_vec();
            let cell =
                move |at: usize| Cell::rounded(returns[at].and_then(Decimal::from_f64_retain), 8);
            table = table.with_column(Column::number("return_after_cost"), cell);
        }
        tables::marked(table, &self.index, &self.basis.caveats)
    }

    /// The sweep as one HTML page.
    ///
    /// # Errors
    ///
    /// If the page cannot be put together.
    pub fn report(&self, language: Language) -> Result<String> {
        Page::of_sweep(&self.data, &self.index, self).render(language)
    }

    /// Writes the table and the page to a result folder, and returns their paths.
    ///
    /// # Errors
    ///
    /// If a file cannot be written.
    pub fn write(&self, output: &Output) -> Result<Vec<PathBuf>> {
        let page = format!("{}/sweep.html", self.basis.index);
        output.write_answer(Files::new(self.tables(), page), |language| self.report(language))
    }
}

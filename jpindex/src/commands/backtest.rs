use std::path::PathBuf;

use anyhow::{Result, bail};
use chrono::NaiveDate;
use index_core::{Market, Run, Span};
use itertools::Itertools;
use rayon::prelude::*;
use serde_json::Value;

use crate::catalog::{Entry, IndexName};
use crate::input::{Data, Input};
use crate::output::{Draft, Format, record, tables};
use crate::performance::Record;
use crate::report::{self, Page};
use crate::settings::Index;
use crate::usage::{self, Usage};
use crate::{needs, progress, strict, summary, terminal};

/// Calculate indices over a span of days, and write their levels, reviews and adjustments
#[derive(Debug, clap::Args)]
pub(crate) struct Backtest {
    /// The indices [default: each one that the data allow]
    #[arg(value_name = "INDEX", value_parser = IndexName)]
    indices: Vec<Entry>,

    #[command(flatten)]
    input: Input,

    /// The day of the first level [default: the earliest that works]
    #[arg(long, value_name = "DATE", value_parser = usage::date)]
    from: Option<NaiveDate>,

    /// The day of the last level [default: the latest that works]
    #[arg(long, value_name = "DATE", value_parser = usage::date)]
    to: Option<NaiveDate>,

    /// The result folder
    #[arg(long, value_name = "DIR", default_value = "out")]
    out: PathBuf,

    /// The format of the result tables
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    /// Fail, and write nothing, if the data that an index uses have a gap or look wrong
    #[arg(long)]
    strict: bool,

    #[command(flatten)]
    report: report::Options,
}

const REPORT: &str = "report.html";

type Runs<'a> = Vec<(&'a Index, Run)>;

/// The results, with all but `run.json` written to the draft.
struct Drafted<'a> {
    runs: Runs<'a>,
    histories: Vec<Record>,
    draft: Draft,
    /// Each index's part of `run.json`.
    records: Vec<Value>,
}

impl Backtest {
    pub(crate) fn run(self) -> Result<()> {
        if let Some((from, to)) = self.from.zip(self.to).filter(|(from, to)| from > to) {
            bail!(Usage(format!("--from {from} is after --to {to}. Swap them.")));
        }
        let indices = self.input.indices(&self.indices)?;
        let data = self.input.market(&indices)?;
        // Hashing the input is work for a core that the indices leave idle.
        let (drafted, inputs) = rayon::join(|| self.draft(&data, &indices), || data.inputs());
        let (Drafted { runs, histories, draft, records }, inputs) = (drafted?, inputs?);
        for ((_, run), record) in runs.iter().zip(&records) {
            let own = record::of(std::slice::from_ref(record), inputs.as_deref());
            draft.write_json(format!("{}/run.json", run.profile.id), &own)?;
        }
        draft.write_json("run.json".to_owned(), &record::of(&records, inputs.as_deref()))?;
        draft.publish()?;

        for ((index, run), history) in runs.iter().zip(&histories) {
            summary::print(&data.market, index, run, history);
        }
        terminal::warnings(
            runs.iter().flat_map(|(_, run)| run.warnings.iter().map(|w| (run.profile.id, w))),
        );
        terminal::print(&format!("The results are unofficial. They are in {}", self.out.display()));
        if self.report.is_wanted() {
            terminal::print(&format!("The report is {}", self.out.join(REPORT).display()));
        }
        // The process is about to end, which frees all this far sooner than dropping it would.
        std::mem::forget((runs, data));
        Ok(())
    }

    fn draft<'a>(&self, data: &Data, indices: &'a [Index]) -> Result<Drafted<'a>> {
        let runs = self.calculate(data, indices)?;
        if self.strict {
            strict::refuse_doubts(runs.iter().map(|(_, run)| run))?;
        }
        let draft = Draft::new(&self.out)?;
        let records =
            runs.par_iter().map(|(index, run)| self.write_tables(&draft, &data.market, index, run));
        let report = || {
            let histories: Vec<_> = runs.par_iter().map(|(_, run)| Record::of(run)).collect();
            let page = || Page::of_runs(data, &runs, &histories);
            self.report.write(&draft, REPORT, page).map(|()| histories)
        };
        let (histories, records) =
            progress::during("Writing", || rayon::join(report, || records.collect::<Result<_>>()));
        Ok(Drafted { histories: histories?, records: records?, runs, draft })
    }

    fn write_tables(
        &self,
        draft: &Draft,
        market: &Market,
        index: &Index,
        run: &Run,
    ) -> Result<Value> {
        let tables = tables::of_run(market, run).into_par_iter();
        let files = tables.map(|table| {
            draft.write_table(&tables::marked(table, index, &run.warnings), self.format)
        });
        Ok(record::index(index, run, &files.collect::<Result<Vec<_>>>()?))
    }

    /// Runs the indices side by side. One that was not asked for by name may lack data.
    fn calculate<'a>(&self, data: &Data, indices: &'a [Index]) -> Result<Runs<'a>> {
        let market = &data.market;
        let span = Span::default().from(self.from).to(self.to);
        let outcomes =
            indices.par_iter().map(|index| (index, index.calculator.backtest(market, span)));
        let (outcomes, findings): (Vec<_>, _) = progress::during("Calculating", || {
            rayon::join(|| outcomes.collect(), || market_data::findings(market))
        });
        let (runs, failures): (Vec<_>, Vec<_>) = outcomes
            .into_iter()
            .map(|(index, run)| {
                run.map(|run| (index, data.with_warnings(index, run, &findings))).map_err(|error| {
                    (index.profile.id, needs::with_stand_ins(error, market, index))
                })
            })
            .partition_result();
        let optional = self.indices.is_empty()
            && !runs.is_empty()
            && failures.iter().all(|(_, error)| error.lacks().is_some());
        let messages = failures.iter().chunk_by(|(_, error)| error);
        let messages = messages.into_iter().map(|(error, alike)| {
            format!(
                "{} cannot run: {}.\n  {}",
                alike.map(|(id, _)| id).join(", "),
                error.problem(),
                error.remedy()
            )
        });
        let messages = messages.collect_vec();
        if !optional && !messages.is_empty() {
            bail!(messages.join("\n"));
        }
        messages.iter().for_each(|message| terminal::note(message));
        Ok(runs)
    }
}

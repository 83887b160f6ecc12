use std::path::PathBuf;

use anyhow::{Result, bail};
use chrono::NaiveDate;
use index_core::{Error, Market, Run, Span};
use itertools::Itertools;
use rayon::prelude::*;
use serde_json::Value;

use crate::catalog::{Entry, IndexName};
use crate::caveats::Caveats;
use crate::input::{Data, Input};
use crate::output::{Draft, Format, record, tables};
use crate::performance::Record;
use crate::report::{self, Page};
use crate::settings::Index;
use crate::usage::{self, Usage};
use crate::{needs, progress, summary, terminal};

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

    #[command(flatten)]
    report: report::Options,
}

const REPORT: &str = "report.html";

/// One index's result.
struct Outcome<'a> {
    index: &'a Index,
    run: Run,
    caveats: Caveats,
}

/// The results, with all but `run.json` written to the draft.
struct Drafted<'a> {
    outcomes: Vec<Outcome<'a>>,
    /// Those of every index, and of the indices that were left out.
    caveats: Caveats,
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
        let Drafted { outcomes, caveats, histories, draft, records } = drafted?;
        let inputs = inputs?;
        for (outcome, record) in outcomes.iter().zip(&records) {
            let own = record::of(std::slice::from_ref(record), &outcome.caveats, inputs.as_deref());
            draft.write_json(format!("{}/run.json", outcome.run.profile.id), &own)?;
        }
        draft.write_json(
            "run.json".to_owned(),
            &record::of(&records, &caveats, inputs.as_deref()),
        )?;
        draft.publish()?;

        caveats.print();
        for (Outcome { index, run, caveats }, history) in outcomes.iter().zip(&histories) {
            summary::print(&data.market, index, run, caveats, history);
        }
        terminal::print(&format!("The results are unofficial. They are in {}", self.out.display()));
        if self.report.is_wanted() {
            terminal::print(&format!("The report is {}", self.out.join(REPORT).display()));
        }
        // The process is about to end, which frees all this far sooner than dropping it would.
        std::mem::forget((outcomes, data));
        Ok(())
    }

    fn draft<'a>(&self, data: &Data, indices: &'a [Index]) -> Result<Drafted<'a>> {
        let (outcomes, caveats) = self.calculate(data, indices)?;
        let caveats = self.input.vetted(data, &caveats)?;
        let draft = Draft::new(&self.out)?;
        let records = outcomes.par_iter().map(|it| self.write_tables(&draft, &data.market, it));
        let report = || {
            let histories: Vec<_> = outcomes.par_iter().map(|it| Record::of(&it.run)).collect();
            let runs = outcomes.iter().map(|it| (it.index, &it.run)).collect_vec();
            let page = || Page::of_runs(data, &runs, &histories, &caveats);
            self.report.write(&draft, REPORT, page).map(|()| histories)
        };
        let (histories, records) =
            progress::during("Writing", || rayon::join(report, || records.collect::<Result<_>>()));
        Ok(Drafted { histories: histories?, records: records?, outcomes, caveats, draft })
    }

    fn write_tables(&self, draft: &Draft, market: &Market, outcome: &Outcome) -> Result<Value> {
        let Outcome { index, run, caveats } = outcome;
        let tables = tables::of_run(market, run).into_par_iter();
        let files = tables
            .map(|table| draft.write_table(&tables::marked(table, index, caveats), self.format));
        Ok(record::index(index, run, caveats, &files.collect::<Result<Vec<_>>>()?))
    }

    /// Runs the indices side by side. One that was not asked for by name may lack data.
    fn calculate<'a>(
        &self,
        data: &Data,
        indices: &'a [Index],
    ) -> Result<(Vec<Outcome<'a>>, Caveats)> {
        let market = &data.market;
        let span = Span::default().from(self.from).to(self.to);
        let runs = indices.par_iter().map(|index| index.calculator.backtest(market, span));
        let (runs, findings): (Vec<_>, _) = progress::during("Calculating", || {
            rayon::join(|| runs.collect(), || market_data::findings(market))
        });
        let mut outcomes = Vec::new();
        let mut failures = Vec::new();
        for (index, run) in indices.iter().zip(runs) {
            match run {
                Ok(run) => {
                    let caveats = data.caveats_of_run(index, &run, &findings);
                    outcomes.push(Outcome { index, run, caveats });
                }
                Err(error) => failures.push((index, error)),
            }
        }
        let may_leave_out = self.indices.is_empty()
            && !outcomes.is_empty()
            && failures.iter().all(|(_, error)| error.lacks().is_some());
        if !may_leave_out && !failures.is_empty() {
            bail!(describe_failures(market, failures));
        }
        let left_out = failures.into_iter().map(|(index, error)| data.left_out(index, error));
        let left_out = left_out.collect_vec();
        let caveats = Caveats::join(outcomes.iter().map(|it| &it.caveats).chain(&left_out));
        Ok((outcomes, caveats))
    }
}

/// Indices that fail alike share a message.
fn describe_failures(market: &Market, failures: Vec<(&Index, Error)>) -> String {
    let mut explained = Vec::new();
    for (index, error) in failures {
        explained.push((index.profile.id, needs::with_stand_ins(error, market, index)));
    }
    let message = |alike: &[(&str, Error)]| {
        let ids = alike.iter().map(|(id, _)| id).join(", ");
        let error = &alike[0].1;
        format!("{ids} cannot run: {}.\n  {}", error.problem(), error.remedy())
    };
    explained.chunk_by(|a, b| a.1 == b.1).map(message).join("\n")
}

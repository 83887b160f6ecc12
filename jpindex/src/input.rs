//! The arguments that every calculating command shares: which market, and which rules.

use std::path::PathBuf;

use anyhow::{Result, anyhow};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use index_core::{Error, Market, Outlook, Run, Span, Warning};
use itertools::Itertools;
use market_data::{Loader, StandIn, Substitution};
use serde_json::Value;

use crate::catalog::{Entry, INDICES};
use crate::output::record;
use crate::settings::{Changes, Index};
use crate::{needs, progress, terminal};

#[derive(Debug, clap::Args)]
pub(crate) struct Input {
    /// The market folder [default: a made-up sample]
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,

    #[command(flatten)]
    changes: Changes,

    /// Fill a gap in the data with an estimate
    #[arg(long = "stand-in", value_name = "NAME", value_parser = stand_in(), value_delimiter = ',')]
    stand_ins: Vec<StandIn>,
}

impl Input {
    /// The chosen indices, or all of them, under their rules.
    pub(crate) fn indices(&self, chosen: &[Entry]) -> Result<Vec<Index>> {
        self.changes.indices(if chosen.is_empty() { INDICES } else { chosen })
    }

    pub(crate) fn index(&self, chosen: Entry) -> Result<Index> {
        self.changes.index(chosen)
    }

    pub(crate) fn changes(&self) -> &Changes {
        &self.changes
    }

    /// The market, with as much of it as `indices` read, and with the stand-ins that were asked for.
    pub(crate) fn market(&self, indices: &[Index]) -> Result<Data> {
        let since = indices.iter().filter_map(|index| index.profile.traded_values_since).min();
        let loader = self.data.as_ref().map(Loader::new).transpose()?;
        let loader = loader.map(|loader| loader.traded_values_since(since));
        let market = loader.as_ref().map_or_else(sample, read)?;
        let (market, stand_ins) = market_data::with_stand_ins(market, &self.stand_ins)?;
        for asked in self.stand_ins.iter().unique() {
            if stand_ins.iter().all(|used| used.stand_in != *asked) {
                terminal::note(&format!(
                    "--stand-in {asked} changed nothing.\n  It fills gaps from {}.",
                    asked.source()
                ));
            }
        }
        Ok(Data {
            market,
            stand_ins,
            asked: self.stand_ins.clone(),
            source: self.data.clone().zip(loader),
        })
    }
}

fn sample() -> Result<Market> {
    terminal::note(
        "This is a made-up sample market, not real data. Give --data DIR to use your own.",
    );
    Ok(market_data::sample())
}

fn read(loader: &Loader) -> Result<Market> {
    let (size, done) = (loader.size(), || loader.progress());
    Ok(progress::measured("Reading the market", size, done, || loader.load())?)
}

fn stand_in() -> impl TypedValueParser<Value = StandIn> {
    let names = StandIn::ALL.iter().map(|it| PossibleValue::new(it.name()).help(it.purpose()));
    PossibleValuesParser::new(names).try_map(|name| StandIn::named(&name).ok_or("no such stand-in"))
}

/// A market, and how it came about.
pub(crate) struct Data {
    pub(crate) market: Market,
    /// What the stand-ins filled in.
    pub(crate) stand_ins: Vec<Substitution>,
    /// The stand-ins that were asked for, whether or not they filled anything in.
    pub(crate) asked: Vec<StandIn>,
    /// The market folder and its files. The sample has none.
    source: Option<(PathBuf, Loader)>,
}

impl Data {
    pub(crate) fn is_sample(&self) -> bool {
        self.source.is_none()
    }

    /// The input files with their hashes, as `run.json` lists them.
    pub(crate) fn inputs(&self) -> Result<Option<Vec<Value>>> {
        self.source
            .as_ref()
            .map(|(folder, loader)| record::inputs(folder, loader.files()))
            .transpose()
    }

    /// One index's run, with all its warnings.
    pub(crate) fn run(&self, index: &Index, span: Span) -> Result<Run> {
        let calculate = || index.calculator.backtest(&self.market, span);
        let (run, findings) = progress::during("Calculating", || {
            rayon::join(calculate, || market_data::findings(&self.market))
        });
        Ok(self.with_warnings(index, run.map_err(|error| self.failure(index, error))?, &findings))
    }

    /// Why an index cannot run, with the stand-ins that would serve.
    pub(crate) fn failure(&self, index: &Index, error: Error) -> anyhow::Error {
        let error = needs::with_stand_ins(error, &self.market, index);
        anyhow!("{} cannot run: {}.\n  {}", index.profile.id, error.problem(), error.remedy())
    }

    /// The run, with a warning for each finding and stand-in that touches it.
    pub(crate) fn with_warnings(&self, index: &Index, mut run: Run, findings: &[Warning]) -> Run {
        let lists = needs::lists(index);
        let found = market_data::findings_touching(&self.market, findings, &run, &lists);
        run.warnings =
            self.with_stand_ins(index, [std::mem::take(&mut run.warnings), found].concat());
        run
    }

    /// A coming review's warnings, with one for each finding and stand-in that touches it.
    pub(crate) fn review_warnings(&self, index: &Index, outlook: &Outlook) -> Vec<Warning> {
        let (lists, findings) = (needs::lists(index), market_data::findings(&self.market));
        let found = market_data::findings_swaying(&self.market, &findings, outlook, &lists);
        self.with_stand_ins(index, [outlook.warnings.clone(), found].concat())
    }

    fn with_stand_ins(&self, index: &Index, warnings: Vec<Warning>) -> Vec<Warning> {
        let used = self.stand_ins.iter().filter(|used| needs::rests_on(index, used));
        used.map(|used| used.warning.clone()).chain(warnings).sorted().dedup().collect()
    }
}

//! The arguments that every calculating command shares: which market, and which rules.

use std::path::PathBuf;

use anyhow::{Result, anyhow};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use index_core::{Market, Run, Warning};
use itertools::Itertools;
use market_data::{Loader, StandIn, Substitution};
use serde_json::Value;

use crate::catalog::{Entry, INDICES};
use crate::needs::Need;
use crate::output::record;
use crate::settings::{self, Index, Setting};
use crate::{progress, terminal};

#[derive(Debug, clap::Args)]
pub(crate) struct Input {
    /// The market folder [default: a made-up sample]
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,

    /// Change a rule, as in cap=0.04 or topix-hd40.buffer=60
    #[arg(long = "set", value_name = "RULE=VALUE")]
    settings: Vec<Setting>,

    /// Fill a gap in the data with an estimate
    #[arg(long = "stand-in", value_name = "NAME", value_parser = stand_in(), value_delimiter = ',')]
    stand_ins: Vec<StandIn>,
}

impl Input {
    /// The chosen indices, or all of them, under their rules.
    pub(crate) fn indices(&self, chosen: &[Entry]) -> Result<Vec<Index>> {
        Ok(settings::build(if chosen.is_empty() { INDICES } else { chosen }, &self.settings)?)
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
        Ok(Data { market, stand_ins, source: self.data.clone().zip(loader) })
    }
}

fn sample() -> Result<Market> {
    terminal::note(
        "This is a made-up sample market, not real data. Give --data DIR to use your own.",
    );
    Market::new(market_data::sample_facts())
        .map_err(|faults| anyhow!("the sample is faulty: {faults:?}"))
}

fn read(loader: &Loader) -> Result<Market> {
    let (size, done) = (loader.size(), || loader.progress());
    Ok(progress::measured("Reading the market", size, done, || loader.load())?)
}

fn stand_in() -> impl TypedValueParser<Value = StandIn> {
    let names = StandIn::ALL.map(|it| PossibleValue::new(it.name()).help(it.purpose()));
    PossibleValuesParser::new(names).try_map(|name| StandIn::named(&name).ok_or("no such stand-in"))
}

/// A market, and how it came about.
pub(crate) struct Data {
    pub(crate) market: Market,
    /// What the stand-ins filled in.
    pub(crate) stand_ins: Vec<Substitution>,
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

    /// The run, with a warning for each finding and stand-in that touches it.
    pub(crate) fn with_warnings(&self, index: &Index, mut run: Run, findings: &[Warning]) -> Run {
        let needs = Need::of(index);
        let lists = needs.iter().filter_map(Need::list).collect_vec();
        let found = market_data::findings_touching(&self.market, findings, &run, &lists);
        let used =
            self.stand_ins.iter().filter(|used| needs.iter().any(|need| need.is_met_by(used)));
        run.warnings.extend(used.map(|used| used.warning.clone()).chain(found));
        run.warnings.sort();
        run.warnings.dedup();
        run
    }
}

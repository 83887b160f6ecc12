//! The arguments that every calculating command shares: which market, and which rules.

use std::path::PathBuf;

use anyhow::{Result, anyhow};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use index_core::{Error, Market, NaiveDate, Outlook, Run, Span, Warning};
use itertools::Itertools;
use market_data::{Acceptance, Loader, StandIn, Substitution};
use serde_json::Value;

use crate::catalog::{Entry, INDICES};
use crate::caveats::{Caveats, sources};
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
    /// Fail, and give no result, if the data that an index uses have a gap or look wrong
    #[arg(long)]
    strict: bool,
    /// Let a finding or a refusal pass that you have checked, as in price-jump:7203:2025-06-30
    #[arg(long, value_name = "NAME[:CODE][:DATE]", value_delimiter = ',')]
    accept: Vec<Acceptance>,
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
        let in_folder = loader.as_ref().map(Loader::acceptances).transpose()?.unwrap_or_default();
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
            accepted: [self.accept.clone(), in_folder].concat(),
            file_warnings: loader.as_ref().map(Loader::warnings).unwrap_or_default(),
            source: self.data.clone().zip(loader),
        })
    }

    /// A result's whole list, with a word on each `--accept` that had nothing to pass. Under
    /// `--strict`, a fault in the list is an error.
    pub(crate) fn vetted(&self, data: &Data, caveats: &Caveats) -> Result<Caveats> {
        let caveats = data.with_idle(caveats, &self.accept);
        self.refuse_if_strict(&caveats)?;
        Ok(caveats)
    }

    pub(crate) fn refuse_if_strict(&self, caveats: &Caveats) -> Result<()> {
        if self.strict { caveats.refuse_faults() } else { Ok(()) }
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
    /// What the user lets pass, by argument and in the market folder.
    pub(crate) accepted: Vec<Acceptance>,
    /// What the files' formats left open.
    pub(crate) file_warnings: Vec<Warning>,
    /// The market folder and its files. The sample has none.
    source: Option<(PathBuf, Loader)>,
}

impl Data {
    #[cfg(test)]
    pub(crate) fn of(market: Market) -> Self {
        Self {
            market,
            stand_ins: Vec::new(),
            asked: Vec::new(),
            accepted: Vec::new(),
            file_warnings: Vec::new(),
            source: None,
        }
    }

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

    /// One index's run, and what it rests on.
    pub(crate) fn run(&self, index: &Index, span: Span) -> Result<(Run, Caveats)> {
        let calculate = || index.calculator.backtest(&self.market, span);
        let (run, findings) = progress::during("Calculating", || {
            rayon::join(calculate, || market_data::findings(&self.market))
        });
        let run = run.map_err(|error| self.failure(index, error))?;
        let caveats = self.caveats_of_run(index, &run, &findings);
        Ok((run, caveats))
    }

    /// Why an index cannot run, with the stand-ins that would serve.
    pub(crate) fn failure(&self, index: &Index, error: Error) -> anyhow::Error {
        let error = needs::with_stand_ins(error, &self.market, index);
        anyhow!("{} cannot run: {}.\n  {}", index.profile.id, error.problem(), error.remedy())
    }

    /// The caveat of an index that was not asked for by name, and is left out for lack of data.
    pub(crate) fn left_out(&self, index: &Index, error: Error) -> Caveats {
        let error = needs::with_stand_ins(error, &self.market, index);
        let warning = sources::cannot_run(&self.market, index.profile.id, &error);
        Caveats::new(Some(index.profile.id), [warning], &self.accepted)
    }

    /// A run's sources and gaps, and each of the market's findings and stand-ins that touches it.
    pub(crate) fn caveats_of_run(&self, index: &Index, run: &Run, findings: &[Warning]) -> Caveats {
        let market = &self.market;
        let found = market_data::findings_touching(market, findings, run, &needs::lists(index));
        self.caveats(
            index,
            run.to(),
            [run.warnings.clone(), sources::of_run(market, run), found].concat(),
        )
    }

    /// The same for a coming review.
    pub(crate) fn caveats_of_outlook(&self, index: &Index, outlook: &Outlook) -> Caveats {
        let market = &self.market;
        let findings = market_data::findings(market);
        let found = market_data::findings_swaying(market, &findings, outlook, &needs::lists(index));
        let sources = sources::of_outlook(market, outlook);
        self.caveats(index, outlook.as_of, [outlook.warnings.clone(), sources, found].concat())
    }

    fn caveats(&self, index: &Index, last: NaiveDate, mut warnings: Vec<Warning>) -> Caveats {
        warnings.extend(self.file_warnings.iter().cloned());
        if !self.is_sample() {
            warnings.extend(sources::tables_read(&self.market, &index.profile, last));
        }
        let used = self.stand_ins.iter().filter(|used| needs::rests_on(index, used));
        let warnings = used.map(|used| used.warning.clone()).chain(warnings);
        Caveats::new(Some(index.profile.id), warnings, &self.accepted)
    }

    /// The list, with a caveat for each of `acceptances` that covers nothing in it.
    pub(crate) fn with_idle(&self, caveats: &Caveats, acceptances: &[Acceptance]) -> Caveats {
        let day = sources::last_priced(&self.market);
        let idle = acceptances
            .iter()
            .filter(|acceptance| !caveats.iter().any(|caveat| acceptance.covers(&caveat.warning)))
            .map(|acceptance| sources::IDLE_ACCEPTANCE.on(day).with(acceptance.to_string()));
        Caveats::join([caveats, &Caveats::new(None, idle, &[])])
    }
}

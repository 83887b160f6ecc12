//! The arguments that every calculating command shares: which market, and which rules.

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use itertools::Itertools;
use market_data::{Acceptance, StandIn};

use super::usage::IndexArgument;
use super::{progress, terminal};
use crate::rules::Setting;
use crate::{Dataset, Folder, Index, Result, RuleChanges, rule_changes};

#[derive(Clone, Debug, clap::Args)]
pub(crate) struct Changes {
    /// Read changed rules from a file like the one that `jpindex rules` prints
    #[arg(long = "rules", value_name = "FILE")]
    file: Option<PathBuf>,

    /// Change a rule, as in cap=0.04 or topix-hd40.buffer=60
    #[arg(long = "set", value_name = "RULE=VALUE", value_parser = rule_changes::setting)]
    settings: Vec<Setting>,
}

impl Changes {
    /// An argument outranks the file.
    pub(crate) fn read(&self) -> Result<RuleChanges> {
        let mut changes = RuleChanges::default();
        if let Some(file) = &self.file {
            changes = changes.file(file)?;
        }
        changes.settings.extend_from_slice(&self.settings);
        Ok(changes)
    }
}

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
    pub(crate) strict: bool,

    /// Let a finding or a refusal pass that you have checked, as in price-jump:7203:2025-06-30
    #[arg(long, value_name = "NAME[:CODE][:DATE]", value_delimiter = ',')]
    #[arg(value_parser = |text: &str| text.parse::<Acceptance>().map_err(|form| form.to_string()))]
    accept: Vec<Acceptance>,
}

impl Input {
    /// The chosen indices, or all of them, under their rules.
    pub(crate) fn indices(&self, chosen: &[IndexArgument]) -> Result<Vec<Index>> {
        let mut indices = chosen.iter().map(IndexArgument::read).collect::<Result<Vec<_>>>()?;
        if indices.is_empty() {
            indices = Index::all();
        }
        self.changes.read()?.apply_to_all(&indices)
    }

    pub(crate) fn index(&self, chosen: &IndexArgument) -> Result<Index> {
        self.changes.read()?.apply(&chosen.read()?)
    }

    /// As much of the market as `indices` read.
    pub(crate) fn data(&self, indices: &[Index]) -> Result<Dataset> {
        let mut indices = indices.to_vec();
        // This stand-in runs TOPIX, for its factors.
        if self.stand_ins.contains(&StandIn::FreeFloatFromWeights) {
            indices.push(Index::named("topix")?);
        }
        self.open(|folder| folder.only_for(&indices))
    }

    pub(crate) fn whole_data(&self) -> Result<Dataset> {
        self.open(|folder| folder)
    }

    fn open(&self, narrow: impl FnOnce(Folder) -> Folder) -> Result<Dataset> {
        let data = match &self.data {
            Some(path) => {
                let folder = narrow(Folder::new(path)?);
                progress::measured("Reading the market", || folder.progress(), || folder.load())?
            }
            None => {
                terminal::note(
                    "This is a made-up sample market, not real data. Give --data DIR to use your own.",
                );
                Dataset::sample()
            }
        };
        let data = data.with_stand_ins(&self.stand_ins)?;
        for asked in self.stand_ins.iter().unique() {
            if data.substitutions.iter().all(|used| used.stand_in != *asked) {
                terminal::note(&format!(
                    "--stand-in {asked} changed nothing.\n  It fills gaps from {}.",
                    asked.source()
                ));
            }
        }
        Ok(data.accepting(&self.accept).strict(self.strict))
    }
}

fn stand_in() -> impl TypedValueParser<Value = StandIn> {
    let names = StandIn::ALL.iter().map(|it| PossibleValue::new(it.name()).help(it.purpose()));
    PossibleValuesParser::new(names).try_map(|name| StandIn::named(&name).ok_or("no such stand-in"))
}

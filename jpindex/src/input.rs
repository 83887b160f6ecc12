//! The arguments that every calculating command shares: which market, and which rules.

use std::path::PathBuf;

use anyhow::{Result, anyhow};
use index_core::Market;
use market_data::Loader;

use crate::catalog::{Entry, INDICES};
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
}

impl Input {
    /// The chosen indices, or all of them, under their rules.
    pub(crate) fn indices(&self, chosen: &[Entry]) -> Result<Vec<Index>> {
        Ok(settings::build(if chosen.is_empty() { INDICES } else { chosen }, &self.settings)?)
    }

    /// The market, with as much of it as `indices` read.
    pub(crate) fn market(&self, indices: &[Index]) -> Result<Market> {
        let Some(folder) = &self.data else {
            terminal::note(
                "This is a made-up sample market, not real data. Give --data DIR to use your own.",
            );
            return Market::new(market_data::sample_facts())
                .map_err(|faults| anyhow!("the sample is faulty: {faults:?}"));
        };
        let since = indices.iter().filter_map(|index| index.profile.traded_values_since).min();
        let loader = Loader::new(folder)?.traded_values_since(since);
        Ok(progress::measured(
            "Reading the market",
            loader.size(),
            || loader.progress(),
            || loader.load(),
        )?)
    }
}

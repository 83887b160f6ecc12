//! Changes to the rules, and the indices that are built with them.

mod reader;
mod setting;

use std::path::PathBuf;

use anyhow::Result;
use index_core::{Profile, RuleNote};
use itertools::Itertools;
pub(crate) use reader::Reader;
use serde_json::{Map, Value};
pub(crate) use setting::Setting;

use crate::catalog::{Calculator, Entry};

#[derive(Clone, Debug, Default, clap::Args)]
pub(crate) struct Changes {
    /// Read changed rules from a file like the one that `jpindex rules` prints
    #[arg(long = "rules", value_name = "FILE")]
    file: Option<PathBuf>,

    /// Change a rule, as in cap=0.04 or topix-hd40.buffer=60
    #[arg(long = "set", value_name = "RULE=VALUE")]
    settings: Vec<Setting>,
}

impl Changes {
    pub(crate) fn indices(&self, entries: &[Entry]) -> Result<Vec<Index>> {
        reader::build(entries, &self.read()?.settings)
    }

    /// The same changes, with the file read. An argument outranks the file.
    pub(crate) fn read(&self) -> Result<Self> {
        let from_file = self.file.as_deref().map(Setting::read).transpose()?.unwrap_or_default();
        Ok(Self { file: None, settings: [from_file, self.settings.clone()].concat() })
    }

    pub(crate) fn index(&self, entry: Entry) -> Result<Index> {
        Ok(self.indices(&[entry])?.remove(0))
    }

    /// These changes, and then some more.
    pub(crate) fn with(&self, more: impl IntoIterator<Item = Setting>) -> Self {
        Self {
            file: self.file.clone(),
            settings: self.settings.iter().cloned().chain(more).collect(),
        }
    }
}

/// An index under its rules.
pub(crate) struct Index {
    pub(crate) calculator: Box<dyn Calculator>,
    pub(crate) profile: Profile,
    /// What each rule means.
    pub(crate) notes: &'static [RuleNote],
    /// Every rule, with its value.
    pub(crate) rules: Value,
    /// The rules that differ from the rulebook, with their values.
    pub(crate) changed: Map<String, Value>,
}

impl Index {
    /// The changed rules as `--set` would take them.
    pub(crate) fn changes(&self) -> String {
        self.changed
            .iter()
            .map(|(rule, value)| format!("{rule}={}", value.to_string().trim_matches('"')))
            .join(", ")
    }
}

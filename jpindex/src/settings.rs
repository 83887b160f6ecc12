//! Changes to the rules, and the indices that are built with them.

use std::collections::BTreeSet;
use std::str::FromStr;

use index_core::{Error, Profile, RuleSet};
use itertools::Itertools;
use serde_json::{Map, Value};

use crate::catalog::{self, Calculator, Entry};
use crate::usage::{Usage, suggestion};

/// One `--set [INDEX.]RULE=VALUE`.
#[derive(Clone, Debug)]
pub(crate) struct Setting {
    /// Without one, it applies to each chosen index that has such a rule.
    index: Option<&'static str>,
    rule: String,
    value: Value,
}

impl FromStr for Setting {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (name, value) =
            text.split_once('=').ok_or("write it as RULE=VALUE, such as cap=0.04")?;
        let (index, rule) = match name.trim().split_once('.') {
            Some((index, rule)) => (Some(catalog::find(index)?.id), rule),
            None => (None, name.trim()),
        };
        Ok(Self { index, rule: rule.replace('-', "_"), value: parse_value(value.trim()) })
    }
}

/// A TOML value, a percentage, or else a bare word.
fn parse_value(text: &str) -> Value {
    let fraction =
        text.strip_suffix('%').and_then(|number| format!("{number}e-2").parse::<f64>().ok());
    fraction
        .map(Value::from)
        .or_else(|| text.parse().ok().map(from_toml))
        .unwrap_or_else(|| text.into())
}

fn from_toml(value: toml::Value) -> Value {
    match value {
        toml::Value::String(text) => text.into(),
        toml::Value::Integer(number) => number.into(),
        toml::Value::Float(number) => number.into(),
        toml::Value::Boolean(flag) => flag.into(),
        toml::Value::Datetime(date) => date.to_string().into(),
        toml::Value::Array(items) => items.into_iter().map(from_toml).collect(),
        toml::Value::Table(table) => {
            table.into_iter().map(|(key, value)| (key, from_toml(value))).collect()
        }
    }
}

/// An index under its rules.
pub(crate) struct Index {
    pub(crate) calculator: Box<dyn Calculator>,
    pub(crate) profile: Profile,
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

/// Builds the chosen indices. Every setting must apply to one of them.
pub(crate) fn build(entries: &[Entry], settings: &[Setting]) -> Result<Vec<Index>, Usage> {
    let mut reader = Reader {
        id: "",
        settings,
        used: BTreeSet::new(),
        known: BTreeSet::new(),
        rules: Value::Null,
        changed: Map::new(),
    };
    let mut indices = Vec::new();
    for entry in entries.iter().unique_by(|entry| entry.id) {
        reader.id = entry.id;
        let calculator =
            (entry.build)(&mut reader).map_err(|error| Usage(format!("{}: {error}", entry.id)))?;
        indices.push(Index {
            profile: calculator.profile(),
            rules: reader.rules.take(),
            calculator,
            changed: std::mem::take(&mut reader.changed),
        });
    }
    let Some((_, idle)) = settings.iter().enumerate().find(|(at, _)| !reader.used.contains(at))
    else {
        return Ok(indices);
    };
    Err(Usage(match idle.index.filter(|id| entries.iter().all(|entry| entry.id != *id)) {
        Some(id) => format!(
            "`{id}.{}` is a rule of an index that is not being run. Name {id} too.",
            idle.rule
        ),
        None => format!(
            "there is no rule `{}` in {}. {}The rules are: {}.",
            idle.rule,
            idle.index
                .map_or_else(|| entries.iter().map(|entry| entry.id).join(", "), str::to_owned),
            suggestion(&idle.rule, reader.known.iter().copied()),
            reader.known.iter().join(", "),
        ),
    }))
}

/// Gives an index its rules, with the settings applied.
pub(crate) struct Reader<'a> {
    id: &'static str,
    settings: &'a [Setting],
    used: BTreeSet<usize>,
    known: BTreeSet<&'static str>,
    rules: Value,
    changed: Map<String, Value>,
}

impl Reader<'_> {
    /// The index's own rules.
    pub(crate) fn own<R: RuleSet>(&mut self) -> Result<R, Error> {
        self.known.extend(R::NOTES.iter().map(|note| note.name));
        let rules = self.of(self.id)?;
        self.rules = serde_json::to_value(&rules).unwrap_or_default();
        Ok(rules)
    }

    /// The rules of an index that it builds on. Only a setting that names that index changes them.
    pub(crate) fn of<R: RuleSet>(&mut self, id: &str) -> Result<R, Error> {
        let as_json = |rules: &R| serde_json::to_value(rules).unwrap_or_default();
        let mut rules = R::default();
        for (at, Setting { index, rule, value }) in self.settings.iter().enumerate() {
            let mut json = as_json(&rules);
            let Some(slot) = json.get_mut(rule).filter(|_| index.unwrap_or(self.id) == id) else {
                continue;
            };
            let before = std::mem::replace(slot, value.clone());
            rules = serde_json::from_value(json).map_err(|cause| {
                Error::new(
                    format!("the rule `{rule}` cannot be {value}: {cause}"),
                    format!("Give a value like {before}."),
                )
            })?;
            self.used.insert(at);
        }
        let (rulebook, now) = (as_json(&R::default()), as_json(&rules));
        for name in R::NOTES.iter().map(|note| note.name).filter(|name| rulebook[name] != now[name])
        {
            let key = if id == self.id { name.to_owned() } else { format!("{id}.{name}") };
            self.changed.insert(key, now[name].clone());
        }
        Ok(rules)
    }
}

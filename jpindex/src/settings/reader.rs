//! Applies settings to an index's rules, and says which setting is at fault if that fails.

use std::collections::BTreeSet;

use anyhow::{Result, anyhow};
use index_core::{Error, RuleNote, RuleSet};
use itertools::Itertools;
use serde_json::{Map, Value};

use super::{Index, Setting};
use crate::catalog::Entry;
use crate::usage::{Usage, suggestion};

/// Builds the indices. Each setting must apply to one, except that a file may cover others too.
pub(super) fn build(entries: &[Entry], settings: &[Setting]) -> Result<Vec<Index>> {
    let (mut indices, mut used) = (Vec::new(), BTreeSet::new());
    for entry in entries.iter().unique_by(|entry| entry.id) {
        let mut reader = Reader {
            id: entry.id,
            settings,
            used: &mut used,
            notes: &[],
            rules: Value::Null,
            changed: Map::new(),
        };
        let calculator = (entry.build)(&mut reader).map_err(|error| {
            let named =
                |setting: &&Setting| error.to_string().contains(&format!("`{}`", setting.rule));
            let applied =
                || settings.iter().filter(|setting| setting.index.is_none_or(|id| id == entry.id));
            blame(
                applied().rfind(named).or(applied().next_back()),
                format!("{}: {error}", entry.id),
            )
        })?;
        let Reader { notes, rules, changed, .. } = reader;
        indices.push(Index { profile: calculator.profile(), calculator, notes, rules, changed });
    }
    for (_, idle) in settings.iter().enumerate().filter(|(at, _)| !used.contains(at)) {
        let meant = indices
            .iter()
            .filter(|index| idle.index.is_none_or(|id| id == index.profile.id))
            .collect_vec();
        let (rule, known) = (
            &idle.rule,
            meant.iter().flat_map(|index| index.notes).map(|note| note.name).sorted().dedup(),
        );
        let message = match idle.index.filter(|_| meant.is_empty()) {
            Some(_) if idle.origin.is_some() => continue,
            Some(id) => {
                format!("`{id}.{rule}` is a rule of an index that is not being run. Name {id} too.")
            }
            None => format!(
                "there is no rule `{rule}` in {}. {}The rules are: {}.",
                meant.iter().map(|index| index.profile.id).join(", "),
                suggestion(rule, known.clone()),
                known.format(", "),
            ),
        };
        return Err(blame(Some(idle), message));
    }
    Ok(indices)
}

/// A mistake in a file names its line. One in an argument is a matter of usage.
fn blame(setting: Option<&Setting>, message: String) -> anyhow::Error {
    match setting.and_then(|setting| setting.origin.as_ref()) {
        Some(origin) => anyhow!("{origin}: {message}"),
        None => Usage(message).into(),
    }
}

/// Gives an index its rules, with the settings applied.
pub(crate) struct Reader<'a> {
    id: &'static str,
    settings: &'a [Setting],
    used: &'a mut BTreeSet<usize>,
    notes: &'static [RuleNote],
    rules: Value,
    changed: Map<String, Value>,
}

impl Reader<'_> {
    /// The index's own rules.
    pub(crate) fn own<R: RuleSet>(&mut self) -> Result<R, Error> {
        self.notes = R::NOTES;
        let rules = self.of(self.id)?;
        self.rules = serde_json::to_value(&rules).unwrap_or_default();
        Ok(rules)
    }

    /// The rules of an index that it builds on. Only a setting that names that index changes them.
    pub(crate) fn of<R: RuleSet>(&mut self, id: &str) -> Result<R, Error> {
        let as_json = |rules: &R| serde_json::to_value(rules).unwrap_or_default();
        let mut rules = R::default();
        for (at, Setting { index, rule, value, .. }) in self.settings.iter().enumerate() {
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

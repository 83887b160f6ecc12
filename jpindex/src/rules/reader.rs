//! Gives an index its rules, with the settings applied.

use std::collections::BTreeSet;

use index_core::{Error, RuleSet, Text, text};
use index_file::IndexFile;
use serde_json::{Map, Value};

use super::Setting;

/// What one rule means.
#[derive(Clone)]
pub(crate) struct Note {
    pub(crate) name: &'static str,
    pub(crate) meaning: Text,
}

pub(crate) struct Reader<'a> {
    id: &'static str,
    settings: &'a [Setting],
    /// The places of the settings that have applied.
    pub(crate) used: BTreeSet<usize>,
    pub(crate) notes: Vec<Note>,
    pub(crate) values: Value,
    pub(crate) defaults: Value,
    pub(crate) changed: Map<String, Value>,
}

fn as_json(rules: &impl RuleSet) -> Value {
    serde_json::to_value(rules).unwrap_or_default()
}

impl<'a> Reader<'a> {
    pub(crate) fn new(id: &'static str, settings: &'a [Setting]) -> Self {
        Self {
            id,
            settings,
            used: BTreeSet::new(),
            notes: Vec::new(),
            values: Value::Null,
            defaults: Value::Null,
            changed: Map::new(),
        }
    }

    /// The index's own rules.
    pub(crate) fn own<R: RuleSet>(&mut self) -> Result<R, Error> {
        let rules = self.of(self.id)?;
        for note in R::NOTES {
            let meaning = note.meaning_text();
            self.notes.push(Note { name: note.name, meaning });
        }
        self.values = as_json(&rules);
        self.defaults = as_json(&R::default());
        Ok(rules)
    }

    /// An index file, with its keys as its rules.
    pub(crate) fn of_file(&mut self, written: &IndexFile) -> Result<IndexFile, Error> {
        let mut changes = Vec::new();
        for (at, setting) in self.settings.iter().enumerate() {
            let is_key = index_file::is_key(&setting.rule) || setting.rule == "base_value";
            if is_key && setting.is_for(self.id) {
                changes.push((setting.rule.as_str(), &setting.value));
                self.used.insert(at);
            }
        }
        let file = written
            .with(changes)
            .map_err(|cause| Error::stated(cause.problem, cause.remedy).of_rules(&[&cause.key]))?;
        self.defaults = written.keys().into_iter().map(|key| (key.name, key.value)).collect();
        self.values = Map::new().into();
        for key in file.keys() {
            if self.defaults[key.name] != key.value {
                self.changed.insert(key.name.to_owned(), key.value.clone());
            }
            self.notes.push(Note { name: key.name, meaning: key.meaning });
            self.values[key.name] = key.value;
        }
        // The keys of a screen that is turned off are gone.
        for key in written.keys().into_iter().filter(|key| !key.value.is_null()) {
            if self.values.get(key.name).is_none() {
                self.changed.insert(key.name.to_owned(), Value::Null);
            }
        }
        Ok(file)
    }

    /// The rules of an index that it builds on. Only a setting that names that index changes them.
    pub(crate) fn of<R: RuleSet>(&mut self, id: &str) -> Result<R, Error> {
        let mut rules = R::default();
        for (at, Setting { index, rule, value, .. }) in self.settings.iter().enumerate() {
            let mut json = as_json(&rules);
            let Some(slot) =
                json.get_mut(rule).filter(|_| index.as_deref().unwrap_or(self.id) == id)
            else {
                continue;
            };
            let before = std::mem::replace(slot, value.clone());
            rules = serde_json::from_value(json).map_err(|cause| {
                Error::stated(
                    text!(
                        "the rule `{rule}` cannot be {value}: {cause}",
                        "ルール `{rule}` に {value} は指定できません"
                    ),
                    text!("Give a value like {before}.", "{before} のような値を指定してください。"),
                )
                .of_rules(&[rule])
            })?;
            self.used.insert(at);
        }
        let rulebook = as_json(&R::default());
        let now = as_json(&rules);
        for name in R::NOTES.iter().map(|note| note.name) {
            if rulebook[name] != now[name] {
                let key = if id == self.id { name.to_owned() } else { format!("{id}.{name}") };
                self.changed.insert(key, now[name].clone());
            }
        }
        Ok(rules)
    }
}

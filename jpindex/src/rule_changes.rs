//! Applies changed rules to indices, and says which change is at fault if that fails.

use std::collections::BTreeSet;
use std::path::Path;

use index_core::{Text, text};
use itertools::Itertools;
use serde_json::Value;

use crate::error::{error, fail};
use crate::rules::Setting;
use crate::wording::suggestion;
use crate::{Error, Index, Result};

/// Changes to the rulebooks. A later one outranks an earlier one.
///
/// ```
/// use jpindex::{Index, RuleChanges};
///
/// let changes = RuleChanges::default().set("cap=4%")?;
/// let index = changes.apply(&Index::named("topix-hd40")?)?;
/// let rules = index.rules().rules;
/// assert!(rules.iter().any(|rule| rule.name == "cap" && rule.value == 0.04));
/// # Ok::<(), jpindex::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct RuleChanges {
    pub(crate) settings: Vec<Setting>,
}

/// The id of the built-in index that a setting names.
fn index_id(name: &str) -> Result<&'static str> {
    Ok(Index::named(name)?.id())
}

/// Reads `[INDEX.]RULE=VALUE`.
pub(crate) fn setting(text: &str) -> Result<Setting> {
    Setting::parse(text, index_id)
}

pub(crate) fn setting_to(rule: &str, value: &Value) -> Result<Setting> {
    match value {
        Value::Null => setting(&format!("{rule}=none")),
        Value::String(text) => setting(&format!("{rule}={text}")),
        _ => Ok(Setting { value: value.clone(), ..setting(&format!("{rule}=0"))? }),
    }
}

impl RuleChanges {
    /// Adds one change. A string is read as in [`set`](Self::set), so `"4%"` is 0.04.
    ///
    /// # Errors
    ///
    /// If the rule names an unknown index.
    pub fn set_to(mut self, rule: &str, value: &Value) -> Result<Self> {
        self.settings.push(setting_to(rule, value)?);
        Ok(self)
    }

    /// Adds one change, as `RULE=VALUE` or as `INDEX.RULE=VALUE`. An index file's rules are its
    /// keys, such as `rank.count`.
    ///
    /// # Errors
    ///
    /// If it has another form, or names an index that does not exist.
    pub fn set(mut self, change: &str) -> Result<Self> {
        self.settings.push(setting(change)?);
        Ok(self)
    }

    /// Adds the changes in a TOML file like the one that `jpindex rules` prints.
    ///
    /// # Errors
    ///
    /// If the file cannot be read as that.
    pub fn file(mut self, path: impl AsRef<Path>) -> Result<Self> {
        self.settings.extend(Setting::read(path.as_ref(), index_id)?);
        Ok(self)
    }

    /// The index under its rulebook with these changes, and no earlier ones.
    ///
    /// # Errors
    ///
    /// If it has no such rule, or the rule cannot have that value.
    pub fn apply(&self, index: &Index) -> Result<Index> {
        Ok(self.apply_to_all(std::slice::from_ref(index))?.remove(0))
    }

    /// The same for several indices. Each change applies to those that have its rule.
    ///
    /// # Errors
    ///
    /// If a value is impossible, or a change applies to none. A file may cover other indices too.
    pub fn apply_to_all(&self, indices: &[Index]) -> Result<Vec<Index>> {
        check_ids(indices)?;
        let mut changed = Vec::new();
        let mut used = BTreeSet::new();
        for index in indices.iter().unique_by(|index| index.id()) {
            let rebuilt = index.rebuilt(&self.settings);
            let (index, places) = rebuilt.map_err(|cause| self.refusal(index.id(), &cause))?;
            changed.push(index);
            used.extend(places);
        }
        for (at, setting) in self.settings.iter().enumerate() {
            if !used.contains(&at)
                && let Some(message) = why_idle(setting, &changed)
            {
                return Err(blame(Some(setting), &message));
            }
        }
        Ok(changed)
    }

    /// Blames the last change of the rule that the cause names, or else the last of all.
    fn refusal(&self, id: &str, cause: &index_core::Error) -> Error {
        let message = text!("{id}: {cause}", "{id}: {cause}");
        let applied = self.settings.iter().filter(|it| it.is_for(id));
        let named = applied.clone().rfind(|it| cause.is_of_rule(&it.rule));
        blame(named.or(applied.clone().next_back()), &message)
    }
}

/// Refuses two different indices of one id, whose results would go to the same folder.
fn check_ids(indices: &[Index]) -> Result<()> {
    for [a, b] in indices.iter().array_combinations() {
        if a.id() == b.id() && a.defaults != b.defaults {
            fail!(
                Usage,
                "two different indices have the id `{id}`.\n  Give each file its own `id`.",
                "id が `{id}` の異なる指数が2つあります。\n  ファイルごとに別の `id` を付けてください。",
                id = a.id()
            );
        }
    }
    Ok(())
}

/// Why a setting applied to none of the indices, if that is a mistake.
fn why_idle(setting: &Setting, indices: &[Index]) -> Option<Text> {
    let rule = &setting.rule;
    let meant = indices.iter().filter(|it| setting.is_for(it.id())).collect_vec();
    if let Some(id) = &setting.index
        && meant.is_empty()
    {
        let message = text!(
            "`{id}.{rule}` is a rule of an index that is not being run. Name {id} too.",
            "`{id}.{rule}` は、今回実行しない指数のルールです。{id} も指定してください。"
        );
        return Some(message).filter(|_| setting.origin.is_none());
    }
    let known = meant.iter().flat_map(|index| &index.notes).map(|note| note.name).sorted().dedup();
    Some(text!(
        "there is no rule `{rule}` in {ids}. {nearest}The rules are: {rules}.",
        "{ids} にルール `{rule}` はありません。{nearest}ルール: {rules}。",
        ids = Text::list(meant.iter().map(|index| index.id())),
        nearest = suggestion(rule, known.clone()),
        rules = Text::list(known)
    ))
}

/// A mistake in a file names its line. One in an argument is a matter of usage.
fn blame(setting: Option<&Setting>, message: &Text) -> Error {
    match setting.and_then(|setting| setting.origin.as_ref()) {
        Some(origin) => error!(Input, "{origin}: {message}", "{origin}: {message}"),
        None => error!(Usage, "{message}", "{message}"),
    }
}

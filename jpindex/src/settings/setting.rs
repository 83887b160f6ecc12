//! One change to one rule, from an argument or from a file.

use std::path::Path;
use std::str::FromStr;

use anyhow::{Context, Result, anyhow, bail};
use serde_json::Value;
use toml::Spanned;
use toml::de::{DeString, DeTable};

use crate::catalog;

/// Far more than every rule of every index takes.
const MAX_FILE_SIZE: u64 = 1 << 20;

/// One `--set [INDEX.]RULE=VALUE`.
#[derive(Clone, Debug)]
pub(crate) struct Setting {
    /// Without one, it applies to each chosen index that has such a rule.
    pub(super) index: Option<&'static str>,
    pub(super) rule: String,
    pub(super) value: Value,
    /// The file and line that it is from, unless it is an argument.
    pub(super) origin: Option<String>,
}

impl Setting {
    pub(crate) fn value(&self) -> &Value {
        &self.value
    }

    /// The settings of a TOML file. Those under `[INDEX]` are that index's alone.
    pub(super) fn read(path: &Path) -> Result<Vec<Self>> {
        let name = path.display();
        if path.metadata().is_ok_and(|file| file.len() > MAX_FILE_SIZE) {
            bail!(
                "{name} is too large to be a file of rules.\n  `jpindex rules INDEX` prints one."
            );
        }
        let bytes = std::fs::read(path).with_context(|| format!("{name} cannot be read"))?;
        // PowerShell's `>` writes UTF-16.
        let text = encoding_rs::UTF_8.decode(&bytes).0;
        let not_toml = |cause| {
            anyhow!(
                "{name} is not TOML. `jpindex rules INDEX` prints a file to start from.\n{cause}"
            )
        };
        let (keys, values) = (
            DeTable::parse(&text).map_err(not_toml)?,
            text.parse::<toml::Table>().map_err(not_toml)?,
        );
        let origin = |key: &Spanned<DeString>| {
            format!("{name}, line {}", text[..key.span().start].matches('\n').count() + 1)
        };
        let setting = |index, key: &Spanned<DeString>, values: &toml::Value| Self {
            index,
            rule: key.get_ref().to_string(),
            value: from_toml(values[key.get_ref().as_ref()].clone()),
            origin: Some(origin(key)),
        };
        let (values, mut settings) = (toml::Value::Table(values), Vec::new());
        for (key, value) in keys.get_ref() {
            let own = &values[key.get_ref().as_ref()];
            let is_section = text[..key.span().start].trim_end_matches(' ').ends_with('[');
            match (value.get_ref().as_table(), catalog::find(key.get_ref())) {
                (Some(rules), Ok(entry)) => {
                    settings.extend(rules.keys().map(|rule| setting(Some(entry.id), rule, own)))
                }
                (Some(_), Err(problem)) if is_section && key.get_ref().contains('-') => {
                    bail!("{}: {problem}", origin(key))
                }
                _ => settings.push(setting(None, key, &values)),
            }
        }
        Ok(settings)
    }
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
        Ok(Self {
            index,
            rule: rule.replace('-', "_"),
            value: parse_value(value.trim()),
            origin: None,
        })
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

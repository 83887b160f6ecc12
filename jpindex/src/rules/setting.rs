//! One change to one rule, from an argument or from a file.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use index_core::{Text, text};
use serde_json::Value;
use toml::Spanned;
use toml::de::{DeString, DeTable};

use crate::Result;
use crate::error::{error, fail};

/// Far more than every rule of every index takes.
const MAX_FILE_SIZE: u64 = 1 << 20;

/// Finds the id of an index by its name.
type IndexId = fn(&str) -> Result<&'static str>;

/// One `--set [INDEX.]RULE=VALUE`.
#[derive(Clone, Debug)]
pub(crate) struct Setting {
    /// Without one, it applies to each chosen index that has such a rule.
    pub(crate) index: Option<String>,
    pub(crate) rule: String,
    pub(crate) value: Value,
    /// The file and line that it is from, unless it is an argument.
    pub(crate) origin: Option<Text>,
}

/// The text of a small TOML file. `hint` says where to get such a file.
pub(crate) fn read_text(path: &Path, hint: Text) -> Result<String> {
    let name = path.display();
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_FILE_SIZE + 1).read_to_end(&mut bytes))
        .map_err(|cause| {
            error!(
                Input,
                "{name} cannot be read: {cause}.\n  {hint}",
                "{name} を読み込めません: {cause}。\n  {hint}",
                cause = Text::from(&cause)
            )
        })?;
    if bytes.len() as u64 > MAX_FILE_SIZE {
        fail!(
            Input,
            "{name} is too large to be a file of rules.\n  {hint}",
            "{name} はルールのファイルとしては大きすぎます。\n  {hint}"
        );
    }
    // PowerShell's `>` writes UTF-16 with a mark, and Japanese Notepad may write cp932.
    for encoding in [encoding_rs::UTF_8, encoding_rs::SHIFT_JIS] {
        if let (text, _, false) = encoding.decode(&bytes) {
            return Ok(text.into_owned());
        }
    }
    fail!(
        Input,
        "{name} is not text in UTF-8, UTF-16 or cp932.\n  Save it as UTF-8.",
        "{name} は UTF-8、UTF-16、cp932 のいずれのテキストでもありません。\n  UTF-8 で保存してください。"
    )
}

impl Setting {
    /// Whether it names that index, or none.
    pub(crate) fn is_for(&self, id: &str) -> bool {
        self.index.as_ref().is_none_or(|index| index == id)
    }

    /// The settings of a TOML file. Those under `[INDEX]` are that index's alone.
    pub(crate) fn read(path: &Path, index_id: IndexId) -> Result<Vec<Self>> {
        let name = path.display();
        let text = read_text(
            path,
            text!(
                "`jpindex rules INDEX` prints one.",
                "ひな形は `jpindex rules INDEX` で表示できます。"
            ),
        )?;
        let line =
            |offset: usize| text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1;
        let not_toml = |cause: toml::de::Error| {
            error!(
                Input,
                "{name} is not TOML. `jpindex rules INDEX` prints a file to start from.\n{cause}",
                "{name}、{line}行目: TOML として読めません（`{message}`）。\n  ひな形は `jpindex rules INDEX` で表示できます。",
                line = line(cause.span().unwrap_or_default().start),
                message = cause.message().replace('`', "'"),
            )
        };
        let keys = DeTable::parse(&text).map_err(not_toml)?;
        let values = text.parse::<toml::Table>().map_err(not_toml)?;
        let origin = |key: &Spanned<DeString>| {
            text!("{name}, line {line}", "{name}、{line}行目", line = line(key.span().start))
        };
        let setting = |index, key: &Spanned<DeString>, values: &toml::Value| Self {
            index,
            rule: key.get_ref().to_string(),
            value: from_toml(values[key.get_ref().as_ref()].clone()),
            origin: Some(origin(key)),
        };
        let values = toml::Value::Table(values);
        let mut settings = Vec::new();
        for (key, value) in keys.get_ref() {
            let own = &values[key.get_ref().as_ref()];
            let is_section = text[..key.span().start].trim_end_matches(' ').ends_with('[');
            match (value.get_ref().as_table(), index_id(key.get_ref())) {
                (Some(rules), Ok(id)) => settings
                    .extend(rules.keys().map(|rule| setting(Some(id.to_owned()), rule, own))),
                // The id of an index file, whose keys are written whole and in quotes.
                (Some(rules), Err(_))
                    if rules.keys().any(|rule| index_file::is_key(rule.get_ref())) =>
                {
                    let id = key.get_ref().to_string();
                    settings.extend(rules.keys().map(|rule| setting(Some(id.clone()), rule, own)))
                }
                (Some(_), Err(problem)) if is_section && key.get_ref().contains('-') => {
                    fail!(Input, "{origin}: {problem}", "{origin}: {problem}", origin = origin(key))
                }
                _ => settings.push(setting(None, key, &values)),
            }
        }
        Ok(settings)
    }

    pub(crate) fn parse(text: &str, index_id: IndexId) -> Result<Self> {
        let (name, value) = text.split_once('=').ok_or_else(|| {
            error!(
                Usage,
                "write it as RULE=VALUE, such as cap=0.04",
                "cap=0.04 のように、RULE=VALUE の形で指定してください"
            )
        })?;
        let name = name.trim();
        let (index, rule) = match name.split_once('.') {
            Some((id, key)) if index_file::is_key(key) && !index_file::is_key(name) => {
                (Some(id), key)
            }
            Some(_) if index_file::is_key(name) => (None, name),
            Some((id, "base_value")) => (Some(index_id(id).unwrap_or(id)), "base_value"),
            Some((index, rule)) => (Some(index_id(index)?), rule),
            None => (None, name),
        };
        // The name of a user's score may have a hyphen.
        let rule = if rule.contains("scores.") { rule.to_owned() } else { rule.replace('-', "_") };
        Ok(Self {
            index: index.map(str::to_owned),
            rule,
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

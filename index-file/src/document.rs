//! The text of a file as a flat list of keys, each with its value and its place.
//!
//! `count` under `[rank]` becomes `rank.count`, and `min` in the second `[[screen]]` becomes
//! `screen.2.min`. Those are also the names by which a key is changed.

use index_core::text;
use itertools::Itertools;
use serde_json::Value;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::{FileError, Position, syntax};

pub(crate) const SCREEN: &str = "screen";

#[derive(Clone, Debug, Default)]
pub(crate) struct Document {
    /// In the order of the file. Changes come last.
    entries: Vec<Entry>,
    /// Where each `[[screen]]` starts.
    pub(crate) screens: Vec<Position>,
    /// The numbers of those that a change has turned off.
    pub(crate) screens_off: Vec<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub(crate) key: String,
    pub(crate) value: Value,
    /// A change has neither place.
    pub(crate) key_at: Option<Position>,
    pub(crate) value_at: Option<Position>,
}

impl Document {
    pub(crate) fn parse(text: &str) -> Result<Self, FileError> {
        let root = DeTable::parse(text).map_err(|error| syntax::mistake(text, &error))?;
        let mut document = Self::default();
        document.add_table(text, "", root.get_ref())?;
        document.entries.sort_by_key(|entry| entry.key_at);
        Ok(document)
    }

    fn add_table(&mut self, text: &str, prefix: &str, table: &DeTable) -> Result<(), FileError> {
        for (name, value) in table {
            let key = format!("{prefix}{}", name.get_ref());
            let key_at = Some(Position::of(text, name.span().start));
            if key == SCREEN {
                self.add_screens(text, value)?;
            } else if let DeValue::Table(inner) = value.get_ref() {
                self.add_table(text, &format!("{key}."), inner)?;
            } else if self.entry(&key).is_some() {
                return Err(FileError::new(
                    key_at,
                    &key,
                    text!("`{key}` is given twice", "`{key}` が重複しています"),
                    text!("Keep one.", "1つだけ残してください。"),
                ));
            } else {
                let value_at = Some(Position::of(text, value.span().start));
                self.entries.push(Entry { key, value: plain(value.get_ref()), key_at, value_at });
            }
        }
        Ok(())
    }

    fn add_screens(&mut self, text: &str, screens: &Spanned<DeValue>) -> Result<(), FileError> {
        let not_a_list = || {
            let position = Position::of(text, screens.span().start);
            let remedy = text!(
                "Start each screen with [[screen]], in double brackets.",
                "スクリーニング条件は、それぞれ二重の角括弧の `[[screen]]` で始めてください。"
            );
            FileError::new(
                Some(position),
                SCREEN,
                text!(
                    "`screen` is not a list of screens",
                    "`screen` がスクリーニング条件のリストになっていません"
                ),
                remedy,
            )
        };
        for screen in screens.get_ref().as_array().ok_or_else(not_a_list)? {
            self.screens.push(Position::of(text, screen.span().start));
            let table = screen.get_ref().as_table().ok_or_else(not_a_list)?;
            self.add_table(text, &format!("{SCREEN}.{}.", self.screens.len()), table)?;
        }
        Ok(())
    }

    pub(crate) fn entries(&self) -> &[Entry] {
        &self.entries
    }

    pub(crate) fn entry(&self, key: &str) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.key == key)
    }

    /// Gives a key another value. It replaces the keys below it, as `rank.by` does `rank.by.roe`.
    pub(crate) fn change(&mut self, key: &str, value: &Value) -> Result<(), FileError> {
        if let Some(number) = key.strip_prefix("screen.").and_then(|name| self.screen_named(name)) {
            return self.switch_screen(key, number, value);
        }
        let key = self.with_screen_numbered(key)?;
        let below = format!("{key}.");
        self.entries.retain(|entry| entry.key != key && !entry.key.starts_with(&below));
        match value {
            Value::Object(table) => {
                for (name, value) in table {
                    self.change(&format!("{below}{name}"), value)?;
                }
            }
            // This is how a cap or a limit is taken away.
            Value::String(word) if word == "none" => {
                crate::keys::check_known(&key, None)?;
            }
            _ => {
                self.entries.push(Entry { key, value: value.clone(), key_at: None, value_at: None })
            }
        }
        Ok(())
    }

    fn switch_screen(&mut self, key: &str, number: usize, value: &Value) -> Result<(), FileError> {
        self.screens_off.retain(|&off| off != number);
        match value.as_str() {
            Some("on") => {}
            Some("off" | "none") => self.screens_off.push(number),
            _ => {
                return Err(FileError::new(
                    None,
                    key,
                    text!("`{key}` cannot be {value}", "`{key}` に `{value}` は指定できません"),
                    text!("Give on or off.", "`on` か `off` を指定してください。"),
                ));
            }
        }
        Ok(())
    }

    /// A screen may be named by its number, or by its measure if no other screen has that.
    fn screen_named(&self, name: &str) -> Option<usize> {
        let is_named = |number: &usize| {
            let measure = self.entry(&format!("{SCREEN}.{number}.measure"));
            number.to_string() == name || measure.is_some_and(|entry| entry.value == name)
        };
        (1..=self.screens.len()).filter(is_named).exactly_one().ok()
    }

    fn with_screen_numbered(&self, key: &str) -> Result<String, FileError> {
        let Some(rest) = key.strip_prefix("screen.") else { return Ok(key.to_owned()) };
        if let Some((name, field)) = rest.rsplit_once('.')
            && let Some(number) = self.screen_named(name)
        {
            return Ok(format!("{SCREEN}.{number}.{field}"));
        }
        let count = self.screens.len();
        let remedy = match count {
            0 => text!(
                "Add a [[screen]] to the file first.",
                "先に、ファイルに `[[screen]]` を追加してください。"
            ),
            _ => text!(
                "Name it by its number, from 1 to {count}, as in screen.1.min.",
                "`screen.1.min` のように、1から{count}までの番号で指定してください。"
            ),
        };
        Err(FileError::new(
            None,
            key,
            text!(
                "`{key}` names no one screen of the file",
                "`{key}` では、ファイルのスクリーニング条件を1つに特定できません"
            ),
            remedy,
        ))
    }
}

/// A value without its places. One that JSON cannot hold becomes its text, which no key takes.
fn plain(value: &DeValue) -> Value {
    match value {
        DeValue::String(text) => text.as_ref().into(),
        DeValue::Integer(number) => match i64::from_str_radix(number.as_str(), number.radix()) {
            Ok(number) => number.into(),
            Err(_) => number.to_string().into(),
        },
        DeValue::Float(number) => match number.as_str().parse::<f64>() {
            Ok(parsed) if parsed.is_finite() => parsed.into(),
            _ => number.as_str().into(),
        },
        DeValue::Boolean(flag) => (*flag).into(),
        DeValue::Datetime(date) => date.to_string().into(),
        DeValue::Array(items) => items.iter().map(|item| plain(item.get_ref())).collect(),
        DeValue::Table(table) => table
            .iter()
            .map(|(key, item)| (key.get_ref().to_string(), plain(item.get_ref())))
            .collect(),
    }
}

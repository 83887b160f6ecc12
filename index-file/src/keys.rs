//! The keys that a file may have, and what each means.

use index_core::Decimal;
use itertools::Itertools;
use serde_json::Value;

use crate::definition::{Definition, Order, RankBy, Test};
use crate::document::SCREEN;
use crate::names::{kept, nearest};
use crate::{FileError, Position};

pub(crate) const RANK_PARTS: &str = "rank.by.";

/// Each key and its meaning. A screen's keys are here without its number.
const KEYS: [(&str, &str); 21] = [
    ("id", "Its name in tables, and its result folder."),
    ("name", "Its name for display."),
    ("name_ja", "Its Japanese name."),
    ("base_value", "The first level."),
    ("schedule.base_months", "The months whose last business day is a base date."),
    (
        "schedule.months_to_effect",
        "The months from then to the month-end on which a review takes effect.",
    ),
    ("universe.list", "The `memberships` list that the members come from."),
    ("universe.sectors", "The only sectors that may be selected."),
    ("universe.exclude_sectors", "The sectors that may not be selected."),
    ("screen.measure", "The measure that the screen tests."),
    ("screen.min", "The lowest value that passes."),
    ("screen.max", "The highest value that passes."),
    ("screen.drop_lowest", "The share of the stocks that is cut from the bottom."),
    ("screen.drop_highest", "The share of the stocks that is cut from the top."),
    ("rank.by", "The measure to rank by, or several with their weights."),
    ("rank.order", "Which end ranks first: `highest` or `lowest`."),
    ("rank.count", "How many stocks a review selects, or `all`."),
    ("rank.buffer", "The worst rank at which an incumbent stays."),
    ("weights.by", "What the weights are in proportion to: `equal`, or a measure."),
    ("weights.cap", "The largest weight of one stock on a base date."),
    ("weights.sector_cap", "The largest weight of one sector on a base date."),
];

/// One key of an index file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Key {
    /// Its whole name, such as `rank.count` or `screen.1.max`.
    pub name: &'static str,
    /// Its value, or null if it has none.
    pub value: Value,
    /// What it decides.
    pub meaning: &'static str,
}

/// Whether a name lies in one of a file's sections, as `rank.count` does.
pub fn is_key(name: &str) -> bool {
    let Some((section, _)) = name.split_once('.') else { return false };
    KEYS.iter().any(|(key, _)| key.split_once('.').is_some_and(|(own, _)| own == section))
}

/// The name under which [`KEYS`] lists a key.
fn listed_as(key: &str) -> String {
    if key.starts_with(RANK_PARTS) {
        return "rank.by".to_owned();
    }
    match key.splitn(3, '.').collect_tuple() {
        Some((SCREEN, number, field)) if number.parse::<usize>().is_ok() => {
            format!("{SCREEN}.{field}")
        }
        _ => key.to_owned(),
    }
}

fn meaning(key: &str) -> Option<&'static str> {
    let listed = listed_as(key);
    KEYS.iter().find(|(name, _)| *name == listed).map(|(_, meaning)| *meaning)
}

/// Refuses a key that no file has, and says which was probably meant.
pub(crate) fn check_known(key: &str, position: Option<Position>) -> Result<(), FileError> {
    if meaning(key).is_some() {
        return Ok(());
    }
    let typed = listed_as(key);
    if key.starts_with("screens") {
        return Err(FileError::new(
            position,
            key,
            "there is no key `screens`",
            "Did you mean [[screen]]?",
        ));
    }
    let (section, field) = split(&typed);
    let names = || KEYS.iter().map(|(name, _)| *name);
    let siblings = names().filter(|name| split(name).0 == section).collect_vec();
    let misspelt = nearest(field, siblings.iter().map(|name| split(name).1))
        .and_then(|field| siblings.iter().copied().find(|name| split(name).1 == field));
    let misplaced = names().filter(|name| split(name).1 == field).collect_vec();
    let meant = match (&misplaced[..], misspelt) {
        ([only], _) => Some(*only),
        (_, Some(name)) => Some(name),
        _ => nearest(&typed, if misplaced.is_empty() { names().collect() } else { misplaced }),
    };
    let mut remedy = meant.map(|name| format!("Did you mean `{name}`? ")).unwrap_or_default();
    if section.is_empty() || siblings.is_empty() {
        remedy += "A file has id, name, name_ja and base_value, then [schedule], [universe], any [[screen]], [rank] and [weights].";
    } else {
        let fields = siblings.iter().map(|name| split(name).1).join(", ");
        remedy += &format!("The keys of `{section}` are: {fields}.");
    }
    Err(FileError::new(position, key, format!("there is no key `{typed}`"), remedy))
}

/// A key's section, and its name within that.
fn split(key: &str) -> (&str, &str) {
    key.rsplit_once('.').unwrap_or(("", key))
}

/// The keys that decide a definition's levels. Two files with the same keys are the same index.
pub(crate) fn of(definition: &Definition) -> Vec<Key> {
    let mut keys = Vec::new();
    let mut add = |name: &str, value: Value| {
        keys.push(Key { name: kept(name), value, meaning: meaning(name).unwrap_or_default() });
    };
    let words = |words: &[String]| if words.is_empty() { Value::Null } else { words.into() };
    add("base_value", number(definition.base_value));
    add("schedule.base_months", definition.base_months.clone().into());
    add("schedule.months_to_effect", definition.months_to_effect.into());
    add("universe.list", definition.list.clone().into());
    add("universe.sectors", words(&definition.sectors));
    add("universe.exclude_sectors", words(&definition.exclude_sectors));
    for screen in &definition.screens {
        let at = screen.number;
        add(&format!("{SCREEN}.{at}.measure"), screen.measure.name().into());
        let limits = match screen.test {
            Test::Within { min, max } => [("min", min), ("max", max)],
            Test::Drop { lowest, highest } => [("drop_lowest", lowest), ("drop_highest", highest)],
        };
        for (field, limit) in limits {
            add(&format!("{SCREEN}.{at}.{field}"), limit.map(number).into());
        }
    }
    match &definition.rank_by {
        RankBy::One(measure) => add("rank.by", measure.name().into()),
        RankBy::Several(parts) => {
            add("rank.by", parts.iter().map(|it| (it.measure.name(), number(it.weight))).collect());
        }
    }
    add("rank.order", if definition.order == Order::Highest { "highest" } else { "lowest" }.into());
    add("rank.count", definition.count.map_or("all".into(), Value::from));
    add("rank.buffer", definition.buffer.into());
    add("weights.by", definition.weigh_by.map_or("equal", |measure| measure.name()).into());
    add("weights.cap", definition.caps.stock.map(number).into());
    add("weights.sector_cap", definition.caps.sector.map(number).into());
    keys
}

fn number(number: Decimal) -> Value {
    number.normalize().to_string().parse().unwrap_or_default()
}

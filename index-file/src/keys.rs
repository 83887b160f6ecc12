//! The keys that a file may have, and what each means.

use index_core::{Decimal, Text, text};
use itertools::Itertools;
use serde_json::Value;

use crate::definition::{Definition, Order, RankBy, Test};
use crate::document::SCREEN;
use crate::names::{did_you_mean, kept, nearest};
use crate::{FileError, Position};

pub(crate) const RANK_PARTS: &str = "rank.by.";

/// Each key, and its meaning in both languages. A screen's keys are here without its number.
const KEYS: [(&str, &str, &str); 21] = [
    (
        "id",
        "Its name in tables, and its result folder.",
        "テーブルで使う名前。結果フォルダの名前にもなります。",
    ),
    ("name", "Its name for display.", "表示名。"),
    ("name_ja", "Its Japanese name.", "日本語の表示名。"),
    ("base_value", "The first level.", "最初の指数値。"),
    (
        "schedule.base_months",
        "The months whose last business day is a base date.",
        "最終営業日を基準日とする月。",
    ),
    (
        "schedule.months_to_effect",
        "The months from then to the month-end on which a review takes effect.",
        "基準日の月から、月末に定期入替を実施する月までの月数。",
    ),
    (
        "universe.list",
        "The `memberships` list that the members come from.",
        "母集団とする `memberships` のリスト。",
    ),
    ("universe.sectors", "The only sectors that may be selected.", "選定の対象とする業種。"),
    (
        "universe.exclude_sectors",
        "The sectors that may not be selected.",
        "選定の対象から除く業種。",
    ),
    ("screen.measure", "The measure that the screen tests.", "スクリーニングに使う指標。"),
    ("screen.min", "The lowest value that passes.", "通過できる値の下限。"),
    ("screen.max", "The highest value that passes.", "通過できる値の上限。"),
    (
        "screen.drop_lowest",
        "The share of the stocks that is cut from the bottom.",
        "下位から除く銘柄の割合。",
    ),
    (
        "screen.drop_highest",
        "The share of the stocks that is cut from the top.",
        "上位から除く銘柄の割合。",
    ),
    (
        "rank.by",
        "The measure to rank by, or several with their weights.",
        "順位付けに使う指標。複数の場合は、それぞれの重みも指定します。",
    ),
    (
        "rank.order",
        "Which end ranks first: `highest` or `lowest`.",
        "順位の付け方。高い順なら `highest`、低い順なら `lowest`。",
    ),
    (
        "rank.count",
        "How many stocks a review selects, or `all`.",
        "定期入替で選定する銘柄数。すべてなら `all`。",
    ),
    (
        "rank.buffer",
        "The worst rank at which an incumbent stays.",
        "現構成銘柄が継続となる最も低い順位。",
    ),
    (
        "weights.by",
        "What the weights are in proportion to: `equal`, or a measure.",
        "ウエイトを比例させる指標。等ウエイトなら `equal`。",
    ),
    (
        "weights.cap",
        "The largest weight of one stock on a base date.",
        "基準日における1銘柄のウエイト上限。",
    ),
    (
        "weights.sector_cap",
        "The largest weight of one sector on a base date.",
        "基準日における1業種のウエイト上限。",
    ),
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
    pub meaning: Text,
}

/// Whether a name lies in one of a file's sections, as `rank.count` does.
#[doc(hidden)]
pub fn is_key(name: &str) -> bool {
    let Some((section, _)) = name.split_once('.') else { return false };
    KEYS.iter().any(|(key, ..)| key.split_once('.').is_some_and(|(own, _)| own == section))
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

fn meaning(key: &str) -> Option<Text> {
    let listed = listed_as(key);
    KEYS.iter()
        .find(|(name, ..)| *name == listed)
        .map(|(_, english, japanese)| Text::fixed(english, japanese))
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
            text!("there is no key `screens`", "`screens` というキーはありません"),
            text!("Did you mean [[screen]]?", "`[[screen]]` の誤りではありませんか。"),
        ));
    }
    let (section, field) = split(&typed);
    let names = || KEYS.iter().map(|(name, ..)| *name);
    let siblings = names().filter(|name| split(name).0 == section).collect_vec();
    let misspelt = nearest(field, siblings.iter().map(|name| split(name).1))
        .and_then(|field| siblings.iter().copied().find(|name| split(name).1 == field));
    let misplaced = names().filter(|name| split(name).1 == field).collect_vec();
    let meant = match (&misplaced[..], misspelt) {
        ([only], _) => Some(*only),
        (_, Some(name)) => Some(name),
        _ => nearest(&typed, if misplaced.is_empty() { names().collect() } else { misplaced }),
    };
    let meant = meant.map(did_you_mean).unwrap_or_default();
    let remedy = if section.is_empty() || siblings.is_empty() {
        text!(
            "{meant}A file has id, name, name_ja and base_value, then [schedule], [universe], any [[screen]], [rank] and [weights].",
            "{meant}ファイルには `id`、`name`、`name_ja`、`base_value` に続けて、`[schedule]`、`[universe]`、必要な数の `[[screen]]`、`[rank]`、`[weights]` を書いてください。"
        )
    } else {
        let fields = siblings.iter().map(|name| split(name).1);
        let fields = Text::list(fields.map(|field| text!("{field}", "`{field}`")));
        text!(
            "{meant}The keys of `{section}` are: {fields}.",
            "{meant}`{section}` で使えるキーは {fields} です。"
        )
    };
    Err(FileError::new(
        position,
        key,
        text!("there is no key `{typed}`", "`{typed}` というキーはありません"),
        remedy,
    ))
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

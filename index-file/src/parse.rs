//! Checks each key's value, and puts them together as a definition.

use index_core::steps::Caps;
use index_core::{Decimal, Text, show, text};
use itertools::{Itertools, chain};
use rust_decimal::dec;
use serde_json::Value;

use crate::FileError;
use crate::definition::{Definition, Order, Part, RankBy, Screen, Test};
use crate::document::{Document, Entry, SCREEN};
use crate::keys::{RANK_PARTS, check_known};
use crate::measure::Measure;
use crate::names::{kept, suggestion};
use crate::values::{
    self, Parsed, is_plain, items, number, optional, phrase, refusal, required, share, whole, words,
};

const MAX_ID: usize = 64;
const MAX_STOCKS: usize = 5000;

pub(crate) fn definition(document: &Document) -> Parsed<Definition> {
    for entry in document.entries() {
        check_known(&entry.key, entry.key_at)?;
    }
    let id = id(required(
        document,
        "id",
        text!(
            "Add id = \"my-index\" at the top.",
            "ファイルの先頭に `id = \"my-index\"` を追加してください。"
        ),
    )?)?;
    let name = optional(document, "name", phrase)?.unwrap_or(id);
    let name_ja = optional(document, "name_ja", phrase)?.unwrap_or(name);
    let base_value =
        optional(document, "base_value", |it| number(it, dec!(0.01)..=dec!(1_000_000)))?;

    let remedy = text!(
        "Add base_months = [5] under [schedule].",
        "`[schedule]` の下に `base_months = [5]` を追加してください。"
    );
    let base_months = months(required(document, "schedule.base_months", remedy)?)?;
    let months_to_effect = optional(document, "schedule.months_to_effect", |it| whole(it, 1..=11))?;

    let remedy = text!(
        "Add list = \"topix500\" under [universe].",
        "`[universe]` の下に `list = \"topix500\"` を追加してください。"
    );
    let list = phrase(required(document, "universe.list", remedy)?)?;
    let sectors = optional(document, "universe.sectors", words)?;
    if let Some(entry) = document.entry("universe.sectors").filter(|_| sectors == Some(Vec::new()))
    {
        return Err(refusal(
            entry,
            text!(
                "Name at least one sector, or leave the key out for all.",
                "業種を1つ以上指定してください。全業種を対象にする場合は、このキーを省いてください。"
            ),
        ));
    }
    let exclude_sectors = optional(document, "universe.exclude_sectors", words)?;

    let numbers =
        (1..=document.screens.len()).filter(|number| !document.screens_off.contains(number));
    let screens = numbers.map(|number| screen(document, number));
    let screens = screens.collect::<Parsed<Vec<_>>>()?;

    let rank_by = rank_by(document)?;
    let order = optional(document, "rank.order", order)?;
    let count = count(required(
        document,
        "rank.count",
        text!("Add count = 30 under [rank].", "`[rank]` の下に `count = 30` を追加してください。"),
    )?)?;
    let buffer = optional(document, "rank.buffer", |it| whole(it, 0..=MAX_STOCKS))?;

    let weigh_by = weigh_by(required(
        document,
        "weights.by",
        text!(
            "Add by = \"equal\" under [weights].",
            "`[weights]` の下に `by = \"equal\"` を追加してください。"
        ),
    )?)?;
    let caps = caps(document, count)?;

    let screened = screens.iter().map(|screen| screen.measure);
    let measures = chain!(screened, rank_by.measures(), weigh_by).unique().collect();
    Ok(Definition {
        id: kept(id),
        name: Text::new(name, name_ja),
        base_value: base_value.unwrap_or(dec!(1000)),
        base_months,
        months_to_effect: months_to_effect.unwrap_or(1) as u32,
        list: list.to_lowercase(),
        sectors: sectors.unwrap_or_default(),
        exclude_sectors: exclude_sectors.unwrap_or_default(),
        screens,
        rank_by,
        order: order.unwrap_or(Order::Highest),
        count,
        buffer: buffer.or(count),
        weigh_by,
        caps,
        measures,
    })
}

// The keys with rules of their own.

fn id(entry: &Entry) -> Parsed<&str> {
    let id = phrase(entry)?;
    let is_allowed = |letter: char| matches!(letter, 'a'..='z' | '0'..='9' | '-');
    if !id.chars().all(is_allowed) || id.starts_with('-') || id.len() > MAX_ID {
        let remedy = text!(
            "Use up to {MAX_ID} lower-case letters, digits and hyphens, as in \"my-index\".",
            "`\"my-index\"` のように、英小文字、数字、ハイフンを使って{MAX_ID}文字以内で指定してください。"
        );
        return Err(refusal(entry, remedy));
    }
    let is_port = id.len() == 4 && ["com", "lpt"].contains(&id.trim_end_matches(char::is_numeric));
    if is_port || ["con", "prn", "aux", "nul"].contains(&id) {
        return Err(refusal(
            entry,
            text!(
                "Windows allows no folder of that name, so choose another.",
                "Windows ではその名前のフォルダを作れないため、別の名前にしてください。"
            ),
        ));
    }
    Ok(id)
}

fn months(entry: &Entry) -> Parsed<Vec<u32>> {
    let month = |item: &Value| item.as_u64().filter(|it| (1..=12).contains(it)).map(|it| it as u32);
    let months: Option<Vec<_>> = items(&entry.value).iter().map(month).collect();
    match months.filter(|months| !months.is_empty() && months.iter().all_unique()) {
        Some(months) => Ok(months.into_iter().sorted().collect()),
        None => Err(refusal(
            entry,
            text!(
                "Give one or more different months from 1 to 12, as in [5, 11].",
                "`[5, 11]` のように、1から12までの月を重複なく1つ以上指定してください。"
            ),
        )),
    }
}

fn screen(document: &Document, number: usize) -> Parsed<Screen> {
    let key = |field: &str| format!("{SCREEN}.{number}.{field}");
    let fault = |problem: Text, remedy: Text| {
        let position = document.screens.get(number - 1).copied();
        FileError::new(
            position,
            &key("measure"),
            text!("screen {number} {problem}", "{number}番目のスクリーニング条件{problem}"),
            remedy,
        )
    };
    let Some(named) = document.entry(&key("measure")) else {
        return Err(fault(
            text!("has no `measure`", "に `measure` がありません"),
            text!(
                "Add one, as in measure = \"roe\".",
                "`measure = \"roe\"` のように追加してください。"
            ),
        ));
    };
    let measure = measure(named, phrase(named)?)?;
    let limit = |entry: &Entry| {
        let is_percentage = entry.value.as_str().is_some_and(|text| text.ends_with(['%', '％']));
        if is_percentage && !measure.is_rate() && measure.score().is_none() {
            return Err(refusal(
                entry,
                text!(
                    "`{name}` is no percentage, so give a plain number.",
                    "`{name}` はパーセントで表す指標ではないため、% を付けずに指定してください。",
                    name = measure.name()
                ),
            ));
        }
        values::number(entry, dec!(-1e18)..=dec!(1e18))
    };
    let min = optional(document, &key("min"), limit)?;
    let max = optional(document, &key("max"), limit)?;
    let lowest = optional(document, &key("drop_lowest"), share)?;
    let highest = optional(document, &key("drop_highest"), share)?;

    let test = match (min.or(max), lowest.or(highest)) {
        (Some(_), None) => Test::Within { min, max },
        (None, Some(_)) => Test::Drop { lowest, highest },
        (None, None) => {
            return Err(fault(
                text!("tests nothing", "に判定の基準がありません"),
                text!(
                    "Give it min, max, drop_lowest or drop_highest.",
                    "`min`、`max`、`drop_lowest`、`drop_highest` のいずれかを指定してください。"
                ),
            ));
        }
        (Some(_), Some(_)) => {
            let remedy = text!(
                "Make it two screens, in the order that they should run.",
                "2つの条件に分けて、適用する順に並べてください。"
            );
            return Err(fault(
                text!("has both a limit and a drop", "に、上下限と除外する割合の両方があります"),
                remedy,
            ));
        }
    };
    if min.zip(max).is_some_and(|(min, max)| min > max) {
        return Err(fault(
            text!(
                "has its `min` above its `max`, so no stock can pass",
                "は `min` が `max` より大きく、どの銘柄も通過できません"
            ),
            text!("Swap them.", "2つの値を入れ替えてください。"),
        ));
    }
    if lowest.unwrap_or_default() + highest.unwrap_or_default() >= Decimal::ONE {
        return Err(fault(
            text!("drops every stock", "で、すべての銘柄が除外されます"),
            text!("Drop less than 100% in all.", "除外する割合を、合計で100%未満にしてください。"),
        ));
    }
    Ok(Screen { number, section: kept(&format!("{SCREEN} {number}")), measure, test })
}

fn rank_by(document: &Document) -> Parsed<RankBy> {
    let mut parts = Vec::new();
    for entry in document.entries() {
        if let Some(name) = entry.key.strip_prefix(RANK_PARTS) {
            let at_its_name = Entry { value_at: entry.key_at, ..entry.clone() };
            let measure = measure(&at_its_name, name)?;
            parts.push(Part { measure, weight: number(entry, dec!(-1000)..=dec!(1000))? });
            if document.entry("rank.by").is_some() {
                let remedy = text!(
                    "The file ranks by one measure. Change `rank.by` as a whole.",
                    "このファイルは1つの指標で順位を付けています。`rank.by` 全体を変更してください。"
                );
                return Err(refusal(entry, remedy));
            }
        }
    }
    if parts.is_empty() {
        let entry = required(
            document,
            "rank.by",
            text!(
                "Add by = \"trailing_yield\" under [rank].",
                "`[rank]` の下に `by = \"trailing_yield\"` を追加してください。"
            ),
        )?;
        let remedy = text!(
            "Give one measure, or several with their weights, as in {{ roe = 1, pbr = -1 }}.",
            "指標を1つ指定するか、`{{ roe = 1, pbr = -1 }}` のように複数の指標と重みを指定してください。"
        );
        let name = entry.value.as_str().ok_or_else(|| refusal(entry, remedy))?;
        return Ok(RankBy::One(measure(entry, name)?));
    }
    if parts.iter().all(|part| part.weight.is_zero()) {
        let first = document.entries().iter().find(|entry| entry.key.starts_with(RANK_PARTS));
        let position = first.and_then(|entry| entry.value_at);
        let problem = text!("every weight of `rank.by` is 0", "`rank.by` の重みがすべて0です");
        return Err(FileError::new(
            position,
            "rank.by",
            problem,
            text!("Give one of them another weight.", "いずれかの重みを0以外にしてください。"),
        ));
    }
    parts.sort_by_key(|part| part.measure.name());
    Ok(RankBy::Several(parts))
}

fn order(entry: &Entry) -> Parsed<Order> {
    match entry.value.as_str() {
        Some("highest") => Ok(Order::Highest),
        Some("lowest") => Ok(Order::Lowest),
        typed => {
            let meant = suggestion(typed.unwrap_or_default(), ["highest", "lowest"]);
            Err(refusal(
                entry,
                text!(
                    "{meant}Give \"highest\" or \"lowest\".",
                    "{meant}`\"highest\"` か `\"lowest\"` を指定してください。"
                ),
            ))
        }
    }
}

fn count(entry: &Entry) -> Parsed<Option<usize>> {
    if entry.value == "all" { Ok(None) } else { whole(entry, 1..=MAX_STOCKS).map(Some) }
}

fn weigh_by(entry: &Entry) -> Parsed<Option<Measure>> {
    match phrase(entry)? {
        "equal" => Ok(None),
        name => match suggestion(name, ["equal"]) {
            meant if meant.is_empty() || Measure::named(name).is_some() => {
                measure(entry, name).map(Some)
            }
            meant => Err(refusal(
                entry,
                text!(
                    "{meant}Give \"equal\" or a measure.",
                    "{meant}`\"equal\"` か指標の名前を指定してください。"
                ),
            )),
        },
    }
}

fn caps(document: &Document, count: Option<usize>) -> Parsed<Caps> {
    let cap = |entry: &Entry| match share(entry)? {
        cap if cap < dec!(0.0001) => Err(refusal(
            entry,
            text!(
                "Give at least 0.01%, or leave the key out.",
                "0.01%以上を指定するか、このキーを省いてください。"
            ),
        )),
        cap => Ok(cap),
    };
    let mut caps = Caps::default();
    for (key, slot) in [("weights.cap", &mut caps.stock), ("weights.sector_cap", &mut caps.sector)]
    {
        let Some(entry) = document.entry(key) else { continue };
        let cap = cap(entry)?;
        if let Some(count) = count.filter(|&count| cap * Decimal::from(count) < Decimal::ONE) {
            let each = show::percent(cap);
            let most = show::percent(cap * Decimal::from(count));
            let problem = text!(
                "`{key}` cannot be met: {count} stocks at {each} each make only {most}",
                "`{key}` を満たせません（{count}銘柄が各{each}では、合計{most}にしかなりません）"
            );
            return Err(FileError::new(
                entry.value_at,
                key,
                problem,
                text!(
                    "Raise it, or `rank.count`.",
                    "上限を引き上げるか、`rank.count` を増やしてください。"
                ),
            ));
        }
        *slot = Some(cap);
    }
    Ok(caps)
}

fn measure(entry: &Entry, name: &str) -> Parsed<Measure> {
    Measure::named(name).filter(|_| is_plain(name)).ok_or_else(|| {
        let problem = text!(
            "there is no measure `{typed}`",
            "`{typed}` という指標はありません",
            typed = name.escape_debug(),
        );
        let meant = Measure::suggestion(name);
        let remedy = text!(
            "{meant}`jpindex measures` lists them. A figure of your own is scores.NAME.",
            "{meant}指標の一覧は `jpindex measures` で確認してください。独自の数値は `scores.NAME` と書きます。",
        );
        FileError::new(entry.value_at, &entry.key, problem, remedy)
    })
}

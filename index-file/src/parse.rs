//! Checks each key's value, and puts them together as a definition.

use std::ops::RangeInclusive;

use index_core::steps::Caps;
use index_core::{Decimal, Text, parse_yen, show};
use itertools::{Itertools, chain};
use rust_decimal::dec;
use serde_json::Value;

use crate::FileError;
use crate::definition::{Definition, Order, Part, RankBy, Screen, Test};
use crate::document::{Document, Entry, SCREEN};
use crate::keys::{RANK_PARTS, check_known};
use crate::measure::Measure;
use crate::names::{kept, suggestion};

const MAX_ID: usize = 64;
const MAX_TEXT: usize = 200;
const MAX_STOCKS: usize = 5000;

type Parsed<T> = Result<T, FileError>;

pub(crate) fn definition(document: &Document) -> Parsed<Definition> {
    for entry in document.entries() {
        check_known(&entry.key, entry.key_at)?;
    }
    let id = id(required(document, "id", "Add id = \"my-index\" at the top.")?)?;
    let name = optional(document, "name", text)?.unwrap_or(id);
    let name_ja = optional(document, "name_ja", text)?.unwrap_or(name);
    let base_value =
        optional(document, "base_value", |it| number(it, dec!(0.01)..=dec!(1_000_000)))?;

    let remedy = "Add base_months = [5] under [schedule].";
    let base_months = months(required(document, "schedule.base_months", remedy)?)?;
    let months_to_effect = optional(document, "schedule.months_to_effect", |it| whole(it, 1..=11))?;

    let remedy = "Add list = \"topix500\" under [universe].";
    let list = text(required(document, "universe.list", remedy)?)?;
    let sectors = optional(document, "universe.sectors", words)?;
    if let Some(entry) = document.entry("universe.sectors").filter(|_| sectors == Some(Vec::new()))
    {
        return Err(refusal(entry, "Name at least one sector, or leave the key out for all."));
    }
    let exclude_sectors = optional(document, "universe.exclude_sectors", words)?;

    let numbers =
        (1..=document.screens.len()).filter(|number| !document.screens_off.contains(number));
    let screens = numbers.map(|number| screen(document, number));
    let screens = screens.collect::<Parsed<Vec<_>>>()?;

    let rank_by = rank_by(document)?;
    let order = optional(document, "rank.order", order)?;
    let count = count(required(document, "rank.count", "Add count = 30 under [rank].")?)?;
    let buffer = optional(document, "rank.buffer", |it| whole(it, 0..=MAX_STOCKS))?;

    let weigh_by =
        weigh_by(required(document, "weights.by", "Add by = \"equal\" under [weights].")?)?;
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
    let id = text(entry)?;
    let is_allowed = |letter: char| matches!(letter, 'a'..='z' | '0'..='9' | '-');
    if !id.chars().all(is_allowed) || id.starts_with('-') || id.len() > MAX_ID {
        let remedy = format!(
            "Use up to {MAX_ID} lower-case letters, digits and hyphens, as in \"my-index\"."
        );
        return Err(refusal(entry, remedy));
    }
    let is_port = id.len() == 4 && ["com", "lpt"].contains(&id.trim_end_matches(char::is_numeric));
    if is_port || ["con", "prn", "aux", "nul"].contains(&id) {
        return Err(refusal(entry, "Windows allows no folder of that name, so choose another."));
    }
    Ok(id)
}

fn months(entry: &Entry) -> Parsed<Vec<u32>> {
    let month = |item: &Value| item.as_u64().filter(|it| (1..=12).contains(it)).map(|it| it as u32);
    let months: Option<Vec<_>> = items(&entry.value).iter().map(month).collect();
    match months.filter(|months| !months.is_empty() && months.iter().all_unique()) {
        Some(months) => Ok(months.into_iter().sorted().collect()),
        None => {
            Err(refusal(entry, "Give one or more different months from 1 to 12, as in [5, 11]."))
        }
    }
}

fn screen(document: &Document, number: usize) -> Parsed<Screen> {
    let key = |field: &str| format!("{SCREEN}.{number}.{field}");
    let fault = |problem: &str, remedy: &str| {
        let position = document.screens.get(number - 1).copied();
        FileError::new(position, &key("measure"), format!("screen {number} {problem}"), remedy)
    };
    let Some(named) = document.entry(&key("measure")) else {
        return Err(fault("has no `measure`", "Add one, as in measure = \"roe\"."));
    };
    let measure = measure(named, text(named)?)?;
    let limit = |entry: &Entry| {
        let is_percentage = entry.value.as_str().is_some_and(|text| text.ends_with(['%', '％']));
        if is_percentage && !measure.is_rate() && measure.score().is_none() {
            return Err(refusal(
                entry,
                format!("`{}` is no percentage, so give a plain number.", measure.name()),
            ));
        }
        self::number(entry, dec!(-1e18)..=dec!(1e18))
    };
    let min = optional(document, &key("min"), limit)?;
    let max = optional(document, &key("max"), limit)?;
    let lowest = optional(document, &key("drop_lowest"), share)?;
    let highest = optional(document, &key("drop_highest"), share)?;

    let test = match (min.or(max), lowest.or(highest)) {
        (Some(_), None) => Test::Within { min, max },
        (None, Some(_)) => Test::Drop { lowest, highest },
        (None, None) => {
            return Err(fault("tests nothing", "Give it min, max, drop_lowest or drop_highest."));
        }
        (Some(_), Some(_)) => {
            let remedy = "Make it two screens, in the order that they should run.";
            return Err(fault("has both a limit and a drop", remedy));
        }
    };
    if min.zip(max).is_some_and(|(min, max)| min > max) {
        return Err(fault("has its `min` above its `max`, so no stock can pass", "Swap them."));
    }
    if lowest.unwrap_or_default() + highest.unwrap_or_default() >= Decimal::ONE {
        return Err(fault("drops every stock", "Drop less than 100% in all."));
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
                let remedy = "The file ranks by one measure. Change `rank.by` as a whole.";
                return Err(refusal(entry, remedy));
            }
        }
    }
    if parts.is_empty() {
        let entry = required(document, "rank.by", "Add by = \"trailing_yield\" under [rank].")?;
        let remedy =
            "Give one measure, or several with their weights, as in { roe = 1, pbr = -1 }.";
        let name = entry.value.as_str().ok_or_else(|| refusal(entry, remedy))?;
        return Ok(RankBy::One(measure(entry, name)?));
    }
    if parts.iter().all(|part| part.weight.is_zero()) {
        let first = document.entries().iter().find(|entry| entry.key.starts_with(RANK_PARTS));
        let position = first.and_then(|entry| entry.value_at);
        let problem = "every weight of `rank.by` is 0";
        return Err(FileError::new(
            position,
            "rank.by",
            problem,
            "Give one of them another weight.",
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
            Err(refusal(entry, format!("{meant}Give \"highest\" or \"lowest\".")))
        }
    }
}

fn count(entry: &Entry) -> Parsed<Option<usize>> {
    if entry.value == "all" { Ok(None) } else { whole(entry, 1..=MAX_STOCKS).map(Some) }
}

fn weigh_by(entry: &Entry) -> Parsed<Option<Measure>> {
    match text(entry)? {
        "equal" => Ok(None),
        name => match suggestion(name, ["equal"]) {
            meant if meant.is_empty() || Measure::named(name).is_some() => {
                measure(entry, name).map(Some)
            }
            meant => Err(refusal(entry, format!("{meant}Give \"equal\" or a measure."))),
        },
    }
}

fn caps(document: &Document, count: Option<usize>) -> Parsed<Caps> {
    let cap = |entry: &Entry| match share(entry)? {
        cap if cap < dec!(0.0001) => {
            Err(refusal(entry, "Give at least 0.01%, or leave the key out."))
        }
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
            let problem =
                format!("`{key}` cannot be met: {count} stocks at {each} each make only {most}");
            return Err(FileError::new(entry.value_at, key, problem, "Raise it, or `rank.count`."));
        }
        *slot = Some(cap);
    }
    Ok(caps)
}

fn measure(entry: &Entry, name: &str) -> Parsed<Measure> {
    Measure::named(name).filter(|_| is_plain(name)).ok_or_else(|| {
        let problem = format!("there is no measure `{}`", name.escape_debug());
        let remedy = format!(
            "{}`jpindex measures` lists them. A figure of your own is scores.NAME.",
            Measure::suggestion(name)
        );
        FileError::new(entry.value_at, &entry.key, problem, remedy)
    })
}

// The kinds of value.

fn required<'a>(document: &'a Document, key: &str, remedy: &str) -> Parsed<&'a Entry> {
    document
        .entry(key)
        .ok_or_else(|| FileError::new(None, key, format!("`{key}` is missing"), remedy))
}

fn optional<'a, T>(
    document: &'a Document,
    key: &str,
    read: impl Fn(&'a Entry) -> Parsed<T>,
) -> Parsed<Option<T>> {
    document.entry(key).map(read).transpose()
}

fn refusal(entry: &Entry, remedy: impl Into<String>) -> FileError {
    let value: String = entry.value.to_string().chars().take(MAX_ID).collect();
    FileError::new(entry.value_at, &entry.key, format!("`{}` cannot be {value}", entry.key), remedy)
}

/// Whether it is fit to print on one line.
fn is_plain(text: &str) -> bool {
    !text.trim().is_empty() && text.chars().count() <= MAX_TEXT && !text.contains(char::is_control)
}

fn text(entry: &Entry) -> Parsed<&str> {
    let text = entry.value.as_str().filter(|text| is_plain(text));
    text.map(str::trim).ok_or_else(|| refusal(entry, "Give a short text in quotes, on one line."))
}

/// A list, or one value that stands for a list of one.
fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice)
}

fn words(entry: &Entry) -> Parsed<Vec<String>> {
    let word = |item: &Value| {
        Some(item.as_str().filter(|it| is_plain(it) && !it.contains(','))?.trim().to_owned())
    };
    let words: Option<Vec<_>> = items(&entry.value).iter().map(word).collect();
    let remedy = "Give a list of names in quotes, as in [\"銀行業\", \"保険業\"].";
    Ok(words.ok_or_else(|| refusal(entry, remedy))?.into_iter().sorted().dedup().collect())
}

fn whole(entry: &Entry, range: RangeInclusive<usize>) -> Parsed<usize> {
    let number = entry.value.as_u64().and_then(|number| usize::try_from(number).ok());
    number.filter(|number| range.contains(number)).ok_or_else(|| {
        refusal(
            entry,
            format!(
                "Give a whole number from {} to {}, without quotes.",
                range.start(),
                range.end()
            ),
        )
    })
}

/// A number, or in quotes a percentage or an amount such as "500億".
fn decimal(value: &Value) -> Option<Decimal> {
    match value {
        Value::Number(number) => parse_yen(&number.to_string()),
        Value::String(text) => match text.trim().strip_suffix(['%', '％']) {
            Some(percent) => Some(parse_yen(percent)? / Decimal::ONE_HUNDRED),
            None => parse_yen(text),
        },
        _ => None,
    }
}

fn number(entry: &Entry, range: RangeInclusive<Decimal>) -> Parsed<Decimal> {
    let Some(number) = decimal(&entry.value) else {
        return Err(refusal(entry, "Give a number, as in 0.03, \"3%\" or \"500億\"."));
    };
    if !range.contains(&number) {
        return Err(refusal(
            entry,
            format!("Give a number from {} to {}.", range.start(), range.end()),
        ));
    }
    Ok(number)
}

fn share(entry: &Entry) -> Parsed<Decimal> {
    let share = decimal(&entry.value).filter(|it| (Decimal::ZERO..=Decimal::ONE).contains(it));
    share.ok_or_else(|| refusal(entry, "Give a share from 0 to 1, as in 0.05 or \"5%\"."))
}

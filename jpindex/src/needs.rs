//! What each index reads, what of that a market lacks, and how a user can come by it.

use std::collections::BTreeSet;

use index_core::facts::Table;
use index_core::{
    Error, Market, NaiveDate, Need, Outlook, Profile, Start, Stock, Text, View, text,
};
use itertools::Itertools;
use market_data::{StandIn, Substitution};
use serde::Serialize;

use crate::serialise::plain;
use crate::wording::suggestion;
use crate::{Dataset, Index};

/// A figure is lacking if more than one in this many of the universe's stocks are without it.
const TOLERATED: usize = 10;
/// The lists or scores that an error names.
const NAMED: usize = 20;

/// What the index reads, with its universe first. Any index's total return reads dividends.
fn needs(index: &Index) -> impl Iterator<Item = &Need> {
    index.profile.needs.iter().chain([&Need::Dividends]).unique()
}

/// The `memberships` lists that the index draws from.
pub(crate) fn lists(index: &Index) -> Vec<&str> {
    needs(index).filter_map(list).collect()
}

/// The listed-cap index weighs by no float, but its periodic review is TOPIX's, which tests them.
pub(crate) fn reads_floats(profile: &Profile) -> bool {
    profile.needs.contains(&Need::Float) || profile.start == Start::List("topix")
}

/// Whether a stand-in supplied some of what the index reads.
pub(crate) fn rests_on(index: &Index, used: &Substitution) -> bool {
    if used.stand_in == StandIn::FreeFloatFromWeights {
        return reads_floats(&index.profile);
    }
    needs(index)
        .any(|need| stand_ins(need).contains(&used.stand_in) && list(need) == used.list.as_deref())
}

fn list(need: &Need) -> Option<&str> {
    if let Need::List(list) = need { Some(list) } else { None }
}

pub(crate) fn name(need: &Need) -> Text {
    let name = match need {
        Need::List(list) => return text!("the `{list}` list", "リスト `{list}`"),
        Need::Score(name) => return text!("the score `{name}`", "スコア `{name}`"),
        Need::Sectors => "sector",
        Need::Float => "free_float",
        Need::ListedShares => "listed_shares",
        Need::TotalDividends => "total_dividends",
        Need::TradedValues => "traded_value",
        other => other.table().name(),
    };
    Text::of(format!("`{name}`"))
}

/// Where a user can get it.
fn source(need: &Need) -> Text {
    match need {
        Need::List(list) => match list.as_str() {
            "nikkei225" => text!(
                "Nikkei's Nikkei 225 weight or factor file. Each shows one day.",
                "日本経済新聞社の、日経平均のウエイトまたは株価換算係数のファイル（1ファイルが1日分）。"
            ),
            "topix" | "topix100" | "topix500" => {
                text!(
                    "J-Quants /equities/master, or JPX's topixweight_j.csv or data_j.xls.",
                    "J-Quants の /equities/master、または JPX の topixweight_j.csv か data_j.xls。"
                )
            }
            _ => text!("Your own list.", "ご自身で作成したリスト。"),
        },
        Need::Float => text!(
            "JPX's index data. Its TOPIX weights, topixweight_j.csv, imply it.",
            "JPX の指数データ。TOPIX のウエイト（topixweight_j.csv）からも逆算できます。"
        ),
        Need::ListedShares | Need::Forecasts | Need::Results => {
            text!("J-Quants /fins/summary, or KABU+.", "J-Quants の /fins/summary、または KABU+。")
        }
        Need::Dividends => text!(
            "J-Quants /fins/summary or /fins/dividend, or yfinance.",
            "J-Quants の /fins/summary か /fins/dividend、または yfinance。"
        ),
        Need::TotalDividends => text!("J-Quants /fins/summary.", "J-Quants の /fins/summary。"),
        Need::TradedValues => text!(
            "J-Quants /equities/bars/daily, or KABU+.",
            "J-Quants の /equities/bars/daily、または KABU+。"
        ),
        Need::Sectors => text!(
            "J-Quants /equities/master, or JPX's data_j.xls.",
            "J-Quants の /equities/master、または JPX の data_j.xls。"
        ),
        Need::Score(_) => text!(
            "Your own figures, with the columns date, code, name and value.",
            "ご自身の数値（列は date、code、name、value）。"
        ),
        _ => text!("Your own data.", "ご自身のデータ。"),
    }
}

fn stand_ins(need: &Need) -> &'static [StandIn] {
    match need {
        Need::List(list) => match list.as_str() {
            "topix100" | "topix500" => &[StandIn::SizeRank, StandIn::FirstMembership],
            "topix" | "nikkei225" => &[StandIn::FirstMembership],
            _ => &[],
        },
        Need::Float => {
            &[StandIn::FreeFloatFromWeights, StandIn::FloatFromWeights, StandIn::FreeFloat1]
        }
        Need::Forecasts => &[StandIn::TrailingDividends],
        Need::TotalDividends => &[StandIn::TotalDividends],
        _ => &[],
    }
}

fn is_known(need: &Need, view: &View, stock: Stock) -> bool {
    match need {
        Need::List(list) => view.is_member(list, stock),
        Need::Float => view.float_shares(stock).is_some(),
        Need::ListedShares => view.listed_shares(stock).is_some(),
        Need::Forecasts => view.forecasts(stock).next().is_some(),
        Need::Results => view.results(stock).next().is_some(),
        Need::TotalDividends => view.results(stock).any(|year| year.total_dividends.is_some()),
        Need::Sectors => view.sector(stock).is_some(),
        Need::Score(name) => view.score(stock, name).is_some(),
        Need::TradedValues => {
            let year_ago = view.calendar().before(view.date(), 250);
            !view.mean_traded_value(stock, year_ago).is_zero()
        }
        // A stock with no row of `dividends` may pay none.
        _ => view.has(need.table()),
    }
}

/// Something that an index reads and a market lacks, in whole or in part.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Lack {
    /// What the index reads.
    #[serde(skip)]
    pub need: Need,
    /// The table that would hold it.
    #[serde(serialize_with = "plain")]
    pub table: Table,
    /// What is missing, such as "the `topix` list before 2025-05-30".
    pub what: Text,
    /// Where to get it.
    pub source: Text,
    /// The stand-ins that could estimate it.
    #[serde(serialize_with = "plain")]
    pub stand_ins: Vec<StandIn>,
    #[serde(skip)]
    pub(crate) extent: Extent,
}

/// How much of a need is missing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Extent {
    All,
    Before(NaiveDate),
    On(NaiveDate),
    Stocks { without: usize, of: usize },
}

impl Lack {
    fn new(need: &Need, extent: Extent) -> Self {
        let name = name(need);
        let what = match extent {
            Extent::All => name,
            Extent::Before(day) => text!("{name} before {day}", "{day} より前の{name}"),
            Extent::On(day) => text!("{name} on {day}", "{day} の{name}"),
            Extent::Stocks { without, of } => {
                text!("{name} for {without} of {of} stocks", "{name}（{of}銘柄中{without}銘柄）")
            }
        };
        // Only a list that is known later can be carried back.
        let serves =
            |it: &StandIn| *it != StandIn::FirstMembership || matches!(extent, Extent::Before(_));
        let stand_ins = stand_ins(need).iter().copied().filter(serves).collect();
        Self {
            need: need.clone(),
            table: need.table(),
            what,
            source: source(need),
            stand_ins,
            extent,
        }
    }
}

/// Everything that the index reads and the market lacks.
pub(crate) fn lacks(market: &Market, index: &Index) -> Vec<Lack> {
    let Some((first, last)) = market.facts().prices.span() else { return Vec::new() };
    let view = market.view(last);
    let members = needs(index).find_map(list).map(|list| view.members(list));
    let stocks = members.filter(|members| !members.is_empty()).unwrap_or_else(|| market.stocks());
    let mut lacks = Vec::new();
    for need in needs(index) {
        let extent = match list(need) {
            Some(list) => missing_days(market, list, first, last),
            None => missing_stocks(need, &view, &stocks),
        };
        lacks.extend(extent.map(|extent| Lack::new(need, extent)));
    }
    lacks
}

fn missing_days(market: &Market, list: &str, first: NaiveDate, last: NaiveDate) -> Option<Extent> {
    let rows = market.facts().memberships.iter().filter(|row| row.index == list);
    match rows.map(|row| row.from).min() {
        None => Some(Extent::All),
        Some(known) if known > first => Some(Extent::Before(known)),
        Some(_) => market.view(last).members(list).is_empty().then_some(Extent::On(last)),
    }
}

fn missing_stocks(need: &Need, view: &View, stocks: &[Stock]) -> Option<Extent> {
    let without = stocks.iter().filter(|&&stock| !is_known(need, view, stock)).count();
    if without * TOLERATED <= stocks.len() {
        None
    } else if without < stocks.len() {
        Some(Extent::Stocks { without, of: stocks.len() })
    } else {
        Some(Extent::All)
    }
}

/// The error, with any stand-ins that would supply what it lacks named in its remedy.
pub(crate) fn with_stand_ins(error: Error, market: &Market, index: &Index) -> Error {
    let Some(table) = error.lacks() else { return error };
    let mut lacks = lacks(market, index);
    lacks.retain(|lack| lack.need.table() == table);
    let mut remedy = vec![error.remedy_text().clone()];
    for lack in lacks.iter().filter(|lack| lack.extent == Extent::All) {
        remedy.extend(other_names(market, &lack.need));
    }
    for stand_in in lacks.into_iter().flat_map(|lack| lack.stand_ins).unique() {
        remedy.push(text!(
            "Or try --stand-in {stand_in}, which works from {source}.",
            "または --stand-in {stand_in} を試してください。{source}から推定します。",
            source = stand_in.source_text(),
        ));
    }
    Error::stated(error.problem_text().clone(), Text::join(remedy, "\n  ")).for_lack_of(table)
}

/// The lists or the scores that a market has, in case a user's own name for one is misspelt.
fn other_names(market: &Market, need: &Need) -> Option<Text> {
    let facts = market.facts();
    let (typed, known): (_, BTreeSet<_>) = match need {
        Need::List(list) if stand_ins(need).is_empty() => {
            (list, facts.memberships.iter().map(|row| row.index.as_str()).collect())
        }
        Need::Score(name) => (name, facts.scores.iter().map(|row| row.name.as_str()).collect()),
        _ => return None,
    };
    if known.is_empty() || known.contains(typed.as_str()) {
        return None;
    }
    let nearest = suggestion(typed, known.iter().copied());
    let table = need.table().name();
    let names = Text::list(known.iter().take(NAMED));
    Some(text!("{nearest}`{table}` has: {names}.", "{nearest}`{table}` にある名前: {names}。"))
}

/// A line that names the stand-in for free floats, if most of a review's stocks have none to test.
pub(crate) fn offer_of_free_floats(data: &Dataset, index: &Index, outlook: &Outlook) -> Text {
    let stand_in = StandIn::FreeFloatFromWeights;
    let view = outlook.view();
    let verdicts = &outlook.review.verdicts;
    let lacks = |stock| view.float_shares(stock).is_none() || view.float_is_final(stock);
    let lacking = verdicts.iter().filter(|verdict| lacks(verdict.stock)).count();
    if !reads_floats(&index.profile) || lacking * TOLERATED <= verdicts.len() {
        return Text::default();
    }
    match data.substitutions.iter().find(|used| used.stand_in == stand_in) {
        Some(used) => {
            text!(
                "\n  --stand-in {stand_in} could not fill the gap: {why}.",
                "\n  --stand-in {stand_in} では不足を補えませんでした: {why}。",
                why = used.warning.detail_text()
            )
        }
        None => text!(
            "\n  Try --stand-in {stand_in}, which works from {source}.",
            "\n  --stand-in {stand_in} を試してください。{source}から推定します。",
            source = stand_in.source_text()
        ),
    }
}

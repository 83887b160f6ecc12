//! What each index reads, what of that a market lacks, and how a user can come by it.

use index_core::facts::Table;
use index_core::{Error, Market, NaiveDate, Stock, View};
use itertools::Itertools;
use market_data::{StandIn, Substitution};

use crate::settings::Index;

/// A figure is lacking if more than one in this many of the universe's stocks are without it.
const TOLERATED: usize = 10;

/// One kind of data that an index reads, besides prices.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Need {
    List(String),
    Float,
    ListedShares,
    Dividends,
    Forecasts,
    Results,
    TotalDividends,
    TradedValues,
}

impl Need {
    /// What the index reads, with its universe first.
    pub(crate) fn of(index: &Index) -> Vec<Self> {
        use Need::*;
        let universe = |usual: String| {
            let changed = index.changed.get("universe").and_then(|value| value.as_str());
            List(changed.map_or(usual, str::to_owned))
        };
        let topix = List("topix".to_owned());
        match index.profile.id {
            "topix" => vec![topix, Float, Dividends],
            "topix-listed-cap" => vec![topix, ListedShares, Dividends],
            "topix-hd40" => vec![universe(topix_hd40::Rules::default().universe), Float, Dividends],
            "topix-hd-growth" => {
                let universe = universe(topix_hd_growth::Rules::default().universe);
                vec![universe, topix, Float, ListedShares, Results, TotalDividends, Dividends]
            }
            "nikkei-hd50" => {
                let universe = universe(nikkei_hd50::Rules::default().universe);
                vec![universe, Forecasts, Results, TradedValues, Dividends]
            }
            _ => Vec::new(),
        }
    }

    pub(crate) fn list(&self) -> Option<&str> {
        if let Self::List(list) = self { Some(list) } else { None }
    }

    pub(crate) fn table(&self) -> Table {
        match self {
            Self::List(_) => Table::Memberships,
            Self::Float | Self::ListedShares => Table::Shares,
            Self::Dividends => Table::Dividends,
            Self::Forecasts => Table::Forecasts,
            Self::Results | Self::TotalDividends => Table::Financials,
            Self::TradedValues => Table::Prices,
        }
    }

    pub(crate) fn name(&self) -> String {
        match self {
            Self::List(list) => return format!("the `{list}` list"),
            Self::Float => "`free_float`",
            Self::ListedShares => "`listed_shares`",
            Self::Dividends => "`dividends`",
            Self::Forecasts => "`forecasts`",
            Self::Results => "`financials`",
            Self::TotalDividends => "`total_dividends`",
            Self::TradedValues => "`traded_value`",
        }
        .to_owned()
    }

    /// Where a user can get it.
    pub(crate) fn source(&self) -> &'static str {
        match self {
            Self::List(list) => match list.as_str() {
                "nikkei225" => "Nikkei's Nikkei 225 weight or factor file. Each shows one day.",
                "topix" | "topix100" | "topix500" => {
                    "J-Quants /equities/master, or JPX's topixweight_j.csv or data_j.xls."
                }
                _ => "Your own list.",
            },
            Self::Float => "JPX's index data. Its TOPIX weights, topixweight_j.csv, imply it.",
            Self::ListedShares | Self::Forecasts | Self::Results => {
                "J-Quants /fins/summary, or KABU+."
            }
            Self::Dividends => "J-Quants /fins/summary or /fins/dividend, or yfinance.",
            Self::TotalDividends => "J-Quants /fins/summary.",
            Self::TradedValues => "J-Quants /equities/bars/daily, or KABU+.",
        }
    }

    fn stand_ins(&self) -> &'static [StandIn] {
        match self {
            Self::List(list) => match list.as_str() {
                "topix100" | "topix500" => &[StandIn::SizeRank, StandIn::FirstMembership],
                "topix" | "nikkei225" => &[StandIn::FirstMembership],
                _ => &[],
            },
            Self::Float => &[StandIn::FloatFromWeights, StandIn::FreeFloat1],
            Self::Forecasts => &[StandIn::TrailingDividends],
            Self::TotalDividends => &[StandIn::TotalDividends],
            Self::ListedShares | Self::Dividends | Self::Results | Self::TradedValues => &[],
        }
    }

    /// Whether a stand-in supplied some of it.
    pub(crate) fn is_met_by(&self, used: &Substitution) -> bool {
        self.stand_ins().contains(&used.stand_in) && self.list() == used.list.as_deref()
    }

    fn is_known(&self, view: &View, stock: Stock) -> bool {
        match self {
            Self::List(list) => view.is_member(list, stock),
            Self::Float => view.float_shares(stock).is_some(),
            Self::ListedShares => view.listed_shares(stock).is_some(),
            // A stock with no row may pay none.
            Self::Dividends => view.has(Table::Dividends),
            Self::Forecasts => view.forecasts(stock).next().is_some(),
            Self::Results => view.results(stock).next().is_some(),
            Self::TotalDividends => view.results(stock).any(|year| year.total_dividends.is_some()),
            Self::TradedValues => {
                let year_ago = view.calendar().before(view.date(), 250);
                !view.mean_traded_value(stock, year_ago).is_zero()
            }
        }
    }
}

/// A need that a market does not meet, or meets only in part.
#[derive(Clone, Debug)]
pub(crate) struct Lack {
    pub(crate) need: Need,
    /// Such as "before 2025-05-30". Empty if all of it is missing.
    pub(crate) extent: String,
    pub(crate) stand_ins: Vec<StandIn>,
}

/// Everything that the index reads and the market lacks.
pub(crate) fn lacks(market: &Market, index: &Index) -> Vec<Lack> {
    let Some((first, last)) = market.facts().prices.span() else { return Vec::new() };
    let (needs, view) = (Need::of(index), market.view(last));
    let members = needs.iter().find_map(Need::list).map(|list| view.members(list));
    let stocks = members.filter(|members| !members.is_empty()).unwrap_or_else(|| market.stocks());
    let lack = |need: Need| {
        let extent = match need.list() {
            Some(list) => missing_days(market, list, first, last)?,
            None => missing_stocks(&need, &view, &stocks)?,
        };
        // Only a list that is known later can be carried back.
        let serves = |it: &StandIn| *it != StandIn::FirstMembership || extent.starts_with("before");
        let stand_ins = need.stand_ins().iter().copied().filter(serves).collect();
        Some(Lack { need, extent, stand_ins })
    };
    needs.into_iter().unique().filter_map(lack).collect()
}

fn missing_days(market: &Market, list: &str, first: NaiveDate, last: NaiveDate) -> Option<String> {
    let rows = market.facts().memberships.iter().filter(|row| row.index == list);
    match rows.map(|row| row.from).min() {
        None => Some(String::new()),
        Some(known) if known > first => Some(format!("before {known}")),
        Some(_) => market.view(last).members(list).is_empty().then(|| format!("on {last}")),
    }
}

fn missing_stocks(need: &Need, view: &View, stocks: &[Stock]) -> Option<String> {
    let without = stocks.iter().filter(|&&stock| !need.is_known(view, stock)).count();
    let some = || format!("for {without} of {} stocks", stocks.len());
    (without * TOLERATED > stocks.len())
        .then(|| if without < stocks.len() { some() } else { String::new() })
}

/// The error, with any stand-ins that would supply what it lacks named in its remedy.
pub(crate) fn with_stand_ins(error: Error, market: &Market, index: &Index) -> Error {
    let Some(table) = error.lacks() else { return error };
    let lacks = lacks(market, index).into_iter().filter(|lack| lack.need.table() == table);
    let offers = lacks.flat_map(|lack| lack.stand_ins).unique().map(|stand_in| {
        format!("\n  Or try --stand-in {stand_in}, which works from {}.", stand_in.source())
    });
    let remedy: String = std::iter::once(error.remedy().to_owned()).chain(offers).collect();
    Error::lacking(table, error.problem(), remedy)
}

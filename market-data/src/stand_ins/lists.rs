//! Stand-ins for the universes, on the days before their first known members.

use std::cmp::Reverse;

use index_core::facts::{Facts, Membership};
use index_core::{Market, Month, NaiveDate, Stock};
use itertools::Itertools;

use super::Filled;

const UNIVERSES: [&str; 4] = ["topix", "topix100", "topix500", "nikkei225"];
const SIZE_CLASSES: [(&str, usize); 2] = [("topix100", 100), ("topix500", 500)];
/// JPX ranks at the end of August, and changes the size classes at the end of October.
const RANK_MONTH: u32 = 8;
const CHANGE_MONTH: u32 = 10;
/// A stock that has not traded for this many business days is not ranked.
const IDLE_DAYS: u32 = 20;

pub(super) fn add(rows: Vec<Membership>, market: Market) -> (Facts, Vec<Filled>) {
    let filled = rows
        .iter()
        .map(|row| Filled { list: Some(row.index.clone()), code: row.code, date: row.from })
        .collect();
    let mut facts = market.into_facts();
    facts.memberships.extend(rows);
    (facts, filled)
}

fn first_known(market: &Market, list: &str) -> Option<NaiveDate> {
    market.facts().memberships.iter().filter(|row| row.index == list).map(|row| row.from).min()
}

/// `None` if the spell has no days.
fn spell(list: &str, stock: Stock, from: NaiveDate, to: Option<NaiveDate>) -> Option<Membership> {
    let mut row = Membership::new(list.to_owned(), stock.code(), from);
    row.to = to;
    to.is_none_or(|to| from < to).then_some(row)
}

/// Each universe's first known members, each from the first open at which it has a price.
pub(super) fn carried_back(market: &Market) -> Vec<Membership> {
    let first_day = market.facts().prices.span().map(|(first, _)| first);
    let joins = |day| if Some(day) == first_day { day } else { market.calendar().after(day, 1) };
    let mut rows = Vec::new();
    for list in UNIVERSES {
        let Some(known) = first_known(market, list) else { continue };
        let view = market.view(known);
        for stock in view.members(list) {
            if let Some(first_priced) = view.first_priced(stock) {
                rows.extend(spell(list, stock, joins(first_priced), Some(known)));
            }
        }
    }
    rows
}

/// The largest 100 and 500 stocks, chosen as soon as they can be and then once a year.
pub(super) fn by_size(market: &Market) -> Vec<Membership> {
    let rankings = rankings(market);
    let mut rows = Vec::new();
    for (list, size) in SIZE_CLASSES {
        let known = first_known(market, list);
        for (at, Ranking { from, stocks }) in rankings.iter().enumerate() {
            let to = rankings.get(at + 1).map(|next| next.from).into_iter().chain(known).min();
            rows.extend(stocks.iter().take(size).filter_map(|&it| spell(list, it, *from, to)));
        }
    }
    rows
}

struct Ranking {
    /// The day that it takes effect.
    from: NaiveDate,
    /// From the largest down.
    stocks: Vec<Stock>,
}

/// A first ranking once half the stocks have a share count, and then one each year.
fn rankings(market: &Market) -> Vec<Ranking> {
    let calendar = market.calendar();
    let span = market.facts().prices.span();
    let Some((first, last)) = span else { return Vec::new() };
    // A ranking of the few stocks whose shares are known early would be no size class.
    let arrivals = market.facts().shares.iter().dedup_by(|a, b| a.code == b.code);
    let arrivals = arrivals.map(|row| row.date).sorted().collect_vec();
    let Some(&half_known) = arrivals.get(arrivals.len().saturating_sub(1) / 2) else {
        return Vec::new();
    };
    let start = calendar.roll_forward(half_known.max(first));
    let mut rankings = Vec::new();
    if start <= last {
        rankings.push(Ranking { from: start, stocks: ranking(market, start, start) });
    }
    for year in Month::of(start).year()..=Month::of(last).year() {
        let base = calendar.month_end(Month::new(year, RANK_MONTH));
        let from = calendar.month_end(Month::new(year, CHANGE_MONTH));
        if start < base && base <= last {
            rankings.push(Ranking { from, stocks: ranking(market, base, from) });
        }
    }
    rankings
}

/// TOPIX's members, or else all stocks, by float cap on `base`, less those delisted by `from`.
fn ranking(market: &Market, base: NaiveDate, from: NaiveDate) -> Vec<Stock> {
    let view = market.view(base);
    let lately = market.calendar().before(base, IDLE_DAYS);
    let members = view.members("topix");
    let pool = if members.is_empty() { market.stocks() } else { members };
    let size = |stock: Stock| {
        let (traded, _) = market.facts().prices.history(stock.code(), base).next_back()?;
        let is_listed = traded >= lately && !market.view(from).delisted_since(stock, traded);
        let cap = view.float_cap(stock).or_else(|| view.market_cap(stock))?;
        is_listed.then_some((Reverse(cap), stock))
    };
    pool.into_iter().filter_map(size).sorted().map(|(_, stock)| stock).collect()
}

//! Which stocks moved the price level, without valuing every stock on every day.
//!
//! Between two closes a stock's gain in yen is exactly its change in value less its adjustments.
//! A yen is worth a fixed number of points until the base changes, so the members are valued only
//! at each year's end and whenever the base has drifted by [`DRIFT`].

use chrono::Datelike;
use index_core::{Close, Market, Run, Stock, Variant};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::short;
use crate::attribution::unrounded;
use crate::performance::float;

/// The largest relative error in the points of one stock's gain on one day.
const DRIFT: f64 = 0.01;
/// The stocks that are named at either end.
const NAMED: usize = 10;

/// The stocks that moved the level most in one period, each by its code and its part of the return.
#[derive(Serialize)]
pub(super) struct Contributors {
    name: String,
    #[serde(rename = "return")]
    price_return: f64,
    best: Vec<(String, f64)>,
    worst: Vec<(String, f64)>,
}

#[derive(Default)]
struct Account {
    shares: f64,
    /// Its value when it was last valued, and the adjustments since.
    cost: f64,
    points_this_year: f64,
    points: f64,
}

/// The whole run, and then each calendar year from the latest.
pub(super) fn of(market: &Market, run: &Run) -> Vec<Contributors> {
    let level = |close: &Close| unrounded(run, close, Variant::Price).unwrap_or(f64::NAN);
    let points_a_yen = |close: &Close| level(close) / float(close.market_value);
    let mut accounts = FxHashMap::<Stock, Account>::default();
    for held in &run.first_holdings {
        let account = accounts.entry(held.stock).or_default();
        account.shares = held.shares.count().as_f64();
        account.cost = account.shares * held.price.as_f64();
    }
    let mut adjustments = run.adjustments.iter().peekable();
    let mut periods = Vec::new();
    let mut opening = level(&run.closes[0]);
    for year in run.closes[1..].chunk_by(|a, b| a.date.year() == b.date.year()) {
        let mut rest = year;
        while let Some(scale) = rest.first().map(points_a_yen) {
            let is_steady = |close: &&Close| (points_a_yen(close) / scale - 1.0).abs() < DRIFT;
            let steady = rest[1..].iter().take_while(is_steady).count();
            let view = market.view(rest[steady].date);
            for it in adjustments.peeking_take_while(|it| it.date <= view.date()) {
                let account = accounts.entry(it.stock).or_default();
                account.shares = float(it.shares_after.unwrap_or_default().count());
                account.cost += float(it.amount);
            }
            for (&stock, account) in &mut accounts {
                let price = (account.shares != 0.0).then(|| view.price(stock)).flatten();
                let value = account.shares * float(price.unwrap_or_default());
                let points = (value - std::mem::replace(&mut account.cost, value)) * scale;
                account.points_this_year += points;
                account.points += points;
            }
            rest = &rest[steady + 1..];
        }
        let closing = level(&year[year.len() - 1]);
        let points = accounts
            .iter_mut()
            .map(|(&stock, it)| (stock, std::mem::take(&mut it.points_this_year)));
        periods.push(extremes(&year[0].date.year().to_string(), points, opening, closing));
        opening = closing;
    }
    let points = accounts.iter().map(|(&stock, account)| (stock, account.points));
    periods.push(extremes("whole", points, level(&run.closes[0]), opening));
    periods.into_iter().rev().collect()
}

fn extremes(
    name: &str,
    points: impl Iterator<Item = (Stock, f64)>,
    opening: f64,
    closing: f64,
) -> Contributors {
    let parts = points.map(|(stock, points)| (stock, short(points / opening)));
    let parts = parts.collect_vec();
    let best_first = |a: &&(Stock, f64), b: &&(Stock, f64)| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0));
    let best = parts.iter().k_smallest_by(NAMED, best_first);
    let worst = parts.iter().k_largest_by(NAMED, best_first);
    let row = |(stock, part): &(Stock, f64)| (stock.to_string(), *part);
    Contributors {
        name: name.to_owned(),
        price_return: closing / opening - 1.0,
        best: best.filter(|it| it.1 > 0.0).map(row).collect(),
        worst: worst.filter(|it| it.1 < 0.0).map(row).collect(),
    }
}

#[cfg(test)]
mod tests {
    use index_core::{Span, date};

    use super::*;
    use crate::Index;
    use crate::attribution::Attribution;

    #[test]
    fn contributions_are_close_to_the_sum_of_each_days() {
        let market = Market::new(market_data::sample_facts()).unwrap();
        let span = Span::default().from(date(2024, 3, 1)).to(date(2025, 9, 30));
        for index in Index::all() {
            let run = index.calculator.backtest(&market, span).unwrap();
            let level = |close| unrounded(&run, close, Variant::Price).unwrap();
            let mut daily = FxHashMap::<String, f64>::default();
            for (before, close) in run.closes.iter().tuple_windows() {
                for it in Attribution::new(&market, &run, close.date).unwrap().moves {
                    *daily.entry(it.stock.to_string()).or_default() +=
                        it.contribution * level(before) / level(&run.closes[0]);
                }
            }
            let whole = &of(&market, &run)[0];
            for (code, ours) in whole.best[..5].iter().chain(&whole.worst[..5]) {
                let exact = daily[code];
                assert!(
                    (ours / exact - 1.0).abs() < 0.02,
                    "{} {code}: {ours} for {exact}",
                    index.id()
                );
            }
        }
    }
}

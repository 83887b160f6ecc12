//! Days whose prices are incomplete, told apart from days on which a few stocks did not trade.

use itertools::Itertools;
use rust_decimal::Decimal;

use super::concerns::{DAY_INCOMPLETE, LARGE_UNPRICED, STALE_DAYS};
use crate::calendar::DayNumber;
use crate::{Stock, View, Warning, show, text};

/// A stock usually trades if it had a price on [`USUAL_PERCENT`] of this many days to its last trade.
const USUAL_DAYS: u32 = 20;
const USUAL_PERCENT: usize = 80;
/// A day is incomplete if more than one in this many of the stocks that usually trade have no price.
const TOLERATED: usize = 20;
/// If under one in this many of an index's stocks have none, the rest of the market is not looked at.
const NEGLIGIBLE: usize = 50;
/// The fewest missing stocks that make a day incomplete. Among an index's few dozen members, chance
/// alone can leave several without a trade.
const FEWEST_IN_MARKET: usize = 2;
const FEWEST_IN_INDEX: usize = 5;
/// The weight from which a member without a price is named.
const LARGE_WEIGHT: f64 = 0.005;

/// A warning, if the view's day is incomplete for a result that reads the prices of `total` stocks.
/// `unpriced` are those of them that have none that day.
pub(super) fn incomplete_day(view: &View, total: usize, unpriced: &[Stock]) -> Option<Warning> {
    // A day with no price at all has a warning of its own.
    if !view.prices().is_priced(view.date()) || NEGLIGIBLE * unpriced.len() < total {
        return None;
    }
    let warning = DAY_INCOMPLETE.on(view.date());
    if unpriced.len() == total {
        return (total > 0).then(|| {
            warning.saying(text!("no member has a price", "株価のある構成銘柄がありません"))
        });
    }
    let missing = unpriced.iter().filter(|&&stock| is_missed(view, stock)).count();
    if missing == 0 {
        return None;
    }
    let (missing_in_market, expected) = count_market(view);
    let detail = if is_too_many(missing_in_market, expected, FEWEST_IN_MARKET) {
        text!(
            "{missing_in_market} of the {expected} stocks that usually trade have no price",
            "通常は売買のある{expected}銘柄のうち、{missing_in_market}銘柄に株価がありません"
        )
    } else if is_too_many(missing, total, FEWEST_IN_INDEX) {
        text!(
            "{missing} of the index's {total} stocks usually trade and have no price",
            "指数の{total}銘柄のうち、通常は売買のある{missing}銘柄に株価がありません"
        )
    } else {
        return None;
    };
    Some(warning.saying(detail))
}

/// A warning about a member that has no price on the view's day, if it is large and usually has one.
pub(super) fn large_member(view: &View, stock: Stock, weight: f64) -> Option<Warning> {
    if weight < LARGE_WEIGHT || !view.prices().is_priced(view.date()) || !is_missed(view, stock) {
        return None;
    }
    let weight = show::fixed(Decimal::from_f64_retain(weight * 100.0)?, 1);
    let detail = text!("{weight}% of the index", "ウエイト{weight}%");
    Some(LARGE_UNPRICED.on(view.date()).about(stock.code()).saying(detail))
}

/// The same test of the day, for the stocks that a review considered.
pub(super) fn of_review(view: &View, stocks: impl Iterator<Item = Stock>) -> Option<Warning> {
    let prices = view.prices().row(view.day());
    let stocks = stocks.collect_vec();
    let unpriced = stocks.iter().copied().filter(|stock| prices.get(stock.number) == 0);
    incomplete_day(view, stocks.len(), &unpriced.collect_vec())
}

fn is_too_many(missing: usize, of: usize, fewest: usize) -> bool {
    missing >= fewest && missing * TOLERATED > of
}

/// How many of the market's stocks are missed that day, and how many are missed or priced.
fn count_market(view: &View) -> (usize, usize) {
    let prices = view.prices().row(view.day());
    let mut missing = 0;
    let mut priced = 0;
    for stock in view.market().stocks_in_any_order() {
        if prices.get(stock.number) != 0 {
            priced += 1;
        } else if is_missed(view, stock) {
            missing += 1;
        }
    }
    (missing, missing + priced)
}

/// Whether a stock with no price on the view's day is listed, and traded regularly until lately.
fn is_missed(view: &View, stock: Stock) -> bool {
    let prices = view.prices();
    let calendar = view.calendar();
    let has_traded = |day: &DayNumber| prices.row(*day).get(stock.number) != 0;
    let lately = view.day().saturating_sub(STALE_DAYS)..view.day();
    let Some(last_trade) = lately.rev().find(has_traded) else { return false };

    let window = last_trade.saturating_sub(USUAL_DAYS - 1)..=last_trade;
    let days = window.filter(|&day| prices.is_priced(calendar.date(day)));
    let trades = days.clone().filter(has_traded).count();
    // A vendor may fill in a price for the delisting date itself.
    let is_delisted = view.delisted_since(stock, calendar.date(last_trade.saturating_sub(1)));
    100 * trades >= USUAL_PERCENT * days.count() && !is_delisted && !view.awaits_successor(stock)
}

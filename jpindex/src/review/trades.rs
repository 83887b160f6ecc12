//! What a tracking fund must buy and sell to follow a review.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use index_core::{Decimal, Market, Outlook, Stock, View, round};
use itertools::Itertools;
use rust_decimal::dec;
use serde::Serialize;

use crate::Company;
use crate::serialise::plain;

const LOT: Decimal = Decimal::ONE_HUNDRED;
/// The business days over which traded value is averaged.
const LIQUIDITY_DAYS: u32 = 60;

pub(crate) const FUND_SIZES: RangeInclusive<Decimal> = Decimal::ONE..=dec!(1_000_000_000_000_000);

/// What a tracking fund buys or sells of one stock.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Trade {
    /// The stock.
    #[serde(flatten)]
    pub company: Company,
    /// Its value, which is negative for a sale.
    #[serde(serialize_with = "plain")]
    pub yen: Decimal,
    /// The nearest number of 100-share lots.
    #[serde(serialize_with = "plain")]
    pub lots: Decimal,
    /// Its size in days of the stock's average traded value.
    #[serde(rename = "days", serialize_with = "plain")]
    pub days_of_traded_value: Option<Decimal>,
}

/// The review's one-way turnover, if the old weights are known.
pub(super) fn turnover(outlook: &Outlook) -> Option<Decimal> {
    if outlook.old_weights.is_empty() {
        return None;
    }
    let changes = weight_changes(outlook, &outlook.view());
    Some(changes.values().map(Decimal::abs).sum::<Decimal>() / Decimal::TWO)
}

/// Each stock's change in weight at the prices of `now`. If the old weights are not known, only the
/// additions are.
fn weight_changes(outlook: &Outlook, now: &View) -> BTreeMap<Stock, Decimal> {
    let then = outlook.view();
    let verdicts = &outlook.review.verdicts;
    let mut changes = drifted(
        &then,
        now,
        verdicts.iter().filter_map(|verdict| Some((verdict.stock, verdict.weight?))),
    );
    if outlook.old_weights.is_empty() {
        outlook
            .review
            .with(index_core::Decision::Keep)
            .for_each(|kept| _ = changes.remove(&kept.stock));
    }
    for (stock, old) in drifted(&then, now, outlook.old_weights.iter().copied()) {
        *changes.entry(stock).or_default() -= old;
    }
    changes
}

/// Weights at the prices of `then`, as the prices of `now` have left them.
pub(crate) fn drifted(
    then: &View,
    now: &View,
    weights: impl Iterator<Item = (Stock, Decimal)>,
) -> BTreeMap<Stock, Decimal> {
    let grown = |(stock, weight): (Stock, Decimal)| {
        let before =
            now.after_splits(stock, then.price(stock)?, then.calendar().after(then.date(), 1));
        Some((stock, weight * now.price(stock)?.checked_div(before)?))
    };
    let values = weights
        .filter(|(stock, _)| !now.delisted_since(*stock, then.date()))
        .filter_map(grown)
        .collect_vec();
    let total: Decimal = values.iter().map(|(_, value)| value).sum();
    values
        .into_iter()
        .filter_map(|(stock, value)| Some((stock, value.checked_div(total)?)))
        .collect()
}

/// What a trade's size is measured in: the stock's mean of late, or zero if it has no traded value.
pub(crate) fn daily_traded_value(now: &View, stock: Stock) -> Decimal {
    let since = now.calendar().before(now.date(), LIQUIDITY_DAYS - 1);
    now.mean_traded_value(stock, since.max(now.first_priced(stock).unwrap_or(since)))
}

/// The trades of a fund of the given size, largest first.
pub(super) fn of_fund(market: &Market, outlook: &Outlook, fund_size: Decimal) -> Vec<Trade> {
    let now = &market.view(outlook.as_of);
    let trade = |(stock, change): (Stock, Decimal)| {
        let yen = round(change * fund_size, 0);
        Some(Trade {
            company: Company::of(market, stock.code()),
            yen,
            lots: round(yen / now.price(stock)? / LOT, 0),
            days_of_traded_value: yen.abs().checked_div(daily_traded_value(now, stock)),
        })
    };
    let trades = weight_changes(outlook, now)
        .into_iter()
        .filter_map(trade)
        .filter(|trade| !trade.yen.is_zero());
    trades.sorted_by_key(|trade| -trade.yen.abs()).collect()
}

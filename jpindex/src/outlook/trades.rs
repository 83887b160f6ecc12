//! What a tracking fund must buy and sell to follow a review.

use std::collections::BTreeMap;

use index_core::{Decimal, Outlook, Stock, View, round};
use itertools::Itertools;

const LOT: Decimal = Decimal::ONE_HUNDRED;
/// The business days over which traded value is averaged.
pub(crate) const LIQUIDITY_DAYS: u32 = 60;

pub(crate) struct Trade {
    pub(crate) stock: Stock,
    /// Negative for a sale.
    pub(crate) yen: Decimal,
    /// The nearest number of 100-share lots.
    pub(crate) lots: Decimal,
    /// The trade's size in days of the stock's average traded value.
    pub(crate) days: Option<Decimal>,
}

/// Each stock's change in weight at the prices of `now`. If the old weights are not known, only the
/// additions are.
pub(crate) fn weight_changes(outlook: &Outlook, now: &View) -> BTreeMap<Stock, Decimal> {
    let (then, verdicts) = (outlook.view(), &outlook.review.verdicts);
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
fn drifted(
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

/// The trades of a fund of the given size, largest first.
pub(crate) fn of_fund(outlook: &Outlook, now: &View, fund_size: Decimal) -> Vec<Trade> {
    let since = now.calendar().before(now.date(), LIQUIDITY_DAYS - 1);
    let trade = |(stock, change): (Stock, Decimal)| {
        let yen = round(change * fund_size, 0);
        let average =
            now.mean_traded_value(stock, since.max(now.first_priced(stock).unwrap_or(since)));
        Some(Trade {
            stock,
            yen,
            lots: round(yen / now.price(stock)? / LOT, 0),
            days: yen.abs().checked_div(average),
        })
    };
    let trades = weight_changes(outlook, now)
        .into_iter()
        .filter_map(trade)
        .filter(|trade| !trade.yen.is_zero());
    trades.sorted_by_key(|trade| -trade.yen.abs()).collect()
}

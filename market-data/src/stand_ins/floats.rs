//! Stand-ins for the free float.

use std::collections::BTreeMap;

use index_core::facts::{Facts, ShareCount};
use index_core::{Decimal, Market, NaiveDate, Stock, View, round};
use itertools::Itertools;
use rust_decimal::dec;

use super::Filled;

/// TOPIX's worth where no share count gives the scale. No level or weight depends on it.
const NOTIONAL: Decimal = dec!(500_000_000_000_000);

/// Each stock's last estimate and its day.
type Estimates = BTreeMap<Stock, (NaiveDate, Decimal)>;

pub(super) fn add(rows: Vec<ShareCount>, market: Market) -> (Facts, Vec<Filled>) {
    let filled =
        rows.iter().map(|row| Filled { list: None, code: row.code, date: row.date }).collect();
    let mut facts = market.into_facts();
    facts.shares.extend(rows);
    (facts, filled)
}

/// A free float of 1 from a stock's first listed shares, if it has no float by then.
pub(super) fn all_afloat(market: &Market) -> Vec<ShareCount> {
    let listed = market.facts().shares.iter().filter(|row| row.listed_shares.is_some());
    let fill = |first: &ShareCount| {
        let view = market.view(market.calendar().roll_forward(first.date));
        let mut row = ShareCount::new(first.code, first.date);
        row.free_float = Some(Decimal::ONE);
        view.float_shares(market.stock(first.code)?).is_none().then_some(row)
    };
    listed.dedup_by(|a, b| a.code == b.code).filter_map(fill).collect()
}

/// One day's published weights.
pub(super) type Weights = BTreeMap<Stock, Decimal>;

/// TOPIX's weights on each day that has prices. Another day's prices would give the wrong shares.
pub(super) fn weights_by_day(market: &Market) -> BTreeMap<NaiveDate, Weights> {
    let mut days = BTreeMap::<_, Weights>::new();
    // A weight that was rounded to zero says nothing of the float.
    let published = market.facts().published_weights.iter();
    for row in published.filter(|row| row.index == "topix" && !row.weight.is_zero()) {
        let weights = days.entry(market.calendar().roll_back(row.date)).or_default();
        weights.extend(market.stock(row.code).map(|stock| (stock, row.weight)));
    }
    days.retain(|day, _| market.facts().prices.is_priced(*day));
    days
}

/// Weight × TOPIX's worth / price, on each day of published weights.
pub(super) fn from_weights(market: &Market) -> Vec<ShareCount> {
    let mut estimates = Estimates::new();
    let mut rows = Vec::new();
    for (day, weights) in weights_by_day(market) {
        let view = market.view(day);
        let Some(scale) = yen_per_weight(&view, &weights, &estimates) else { continue };
        for (stock, weight) in weights.into_iter().filter(|it| view.float_shares(it.0).is_none()) {
            let yen = weight.checked_mul(scale).zip(view.price(stock));
            let Some(shares) = yen.and_then(|(yen, price)| yen.checked_div(price)) else {
                continue;
            };
            let mut row = ShareCount::new(stock.code(), day);
            row.float_shares = Some(round(shares, 4));
            rows.push(row);
            estimates.insert(stock, (day, shares));
        }
    }
    rows
}

/// The float cap of one unit of weight. Estimates sit beside given counts, so the scales must agree.
fn yen_per_weight(view: &View, weights: &Weights, estimates: &Estimates) -> Option<Decimal> {
    let scales = |shares: &dyn Fn(Stock) -> Option<Decimal>| {
        let scale =
            |(&stock, &weight)| shares(stock)?.checked_mul(view.price(stock)?)?.checked_div(weight);
        weights.iter().filter_map(scale).filter(|it| !it.is_zero()).sorted().collect_vec()
    };
    let median = |sorted: Vec<Decimal>| sorted.get(sorted.len() / 2).copied();
    let carried = |stock| {
        let &(day, shares) = estimates.get(&stock)?;
        view.splits(stock, day.succ_opt()?).try_fold(shares, |shares, ratio| ratio.times(shares))
    };
    median(scales(&|stock| view.float_shares(stock)))
        .or_else(|| median(scales(&carried)))
        .or_else(|| scale_of_full_floats(&scales(&|stock| view.listed_shares(stock))))
        .or_else(|| NOTIONAL.checked_div(weights.values().sum()))
}

/// The scale at which the largest free floats are 1. `scales` has, in order, the scale at which each
/// stock's would be.
///
/// The lowest could come from a wrong share count. So the answer is the middle of the lowest group
/// that agree, and a scale that would make the typical free float under a quarter is passed over.
fn scale_of_full_floats(scales: &[Decimal]) -> Option<Decimal> {
    /// A group is one stock in this many.
    const GROUP: usize = 50;
    /// Its scales are within about one step of JPX's free floats (reading 37).
    const AGREEMENT: Decimal = dec!(1.06);
    let floor = scales.get(scales.len() / 2)? / dec!(4);
    let believable = &scales[scales.partition_point(|scale| *scale < floor)..];
    let mut groups = believable.windows(believable.len() / GROUP + 1);
    let group = groups.find(|group| group[group.len() - 1] / AGREEMENT <= group[0]);
    Some(group.map_or(believable[0], |group| group[group.len() / 2]))
}

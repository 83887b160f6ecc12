//! One index's coming changes of weight, in yen.

use std::collections::BTreeMap;

use index_core::{
    Cause, Decimal, Decision, NaiveDate, Outlook, Rebalance, Stock, WeightChange, round,
};

/// The cause of a trade that only makes room for another, or puts its proceeds to work.
pub(super) const REWEIGHTING: &str = "reweighting";

/// What one index's funds buy or sell of one stock on one day.
pub(super) struct IndexTrade {
    pub(super) index: &'static str,
    pub(super) date: NaiveDate,
    pub(super) stock: Stock,
    pub(super) yen: Decimal,
    pub(super) price: Option<Decimal>,
    pub(super) cause: &'static str,
    pub(super) is_final: bool,
    pub(super) chance: Option<f64>,
    pub(super) caveats: Vec<&'static str>,
}

/// `chances` has each stock's chance of being selected, or is empty.
pub(super) fn of_index(
    outlook: &Outlook,
    rebalances: &[Rebalance],
    assets: Decimal,
    chances: &BTreeMap<Stock, f64>,
) -> Vec<IndexTrade> {
    let mut caveats = BTreeMap::<_, Vec<_>>::new();
    for warning in &outlook.warnings {
        if let Some(code) = warning.code {
            caveats.entry(code).or_default().push(warning.concern.name());
        }
    }
    let mut trades = Vec::new();
    for Rebalance { date, is_decided, changes, .. } in rebalances {
        let mut day = Vec::new();
        for change in changes {
            let stock = change.stock;
            let decision = decision_behind(outlook, *date, change);
            let caveats = caveats
                .get(&stock.code())
                .filter(|_| decision.is_some())
                .cloned()
                .unwrap_or_default();
            let chance =
                decision.zip(chances.get(&stock)).map(|(decision, &chance)| match decision {
                    Decision::Add => chance,
                    _ => 1.0 - chance,
                });
            day.push(IndexTrade {
                index: outlook.profile.id,
                date: *date,
                stock,
                yen: round((change.after - change.before) * assets, 0),
                price: change.price,
                cause: cause(change),
                is_final: *is_decided && caveats.is_empty(),
                caveats,
                chance,
            });
        }
        balance(&mut day);
        trades.extend(day.into_iter().filter(|trade| !trade.yen.is_zero()));
    }
    trades
}

/// The coming review's decision to add or to delete the stock, if this change follows from it.
fn decision_behind(outlook: &Outlook, date: NaiveDate, change: &WeightChange) -> Option<Decision> {
    let decision = outlook.review.verdict(change.stock.code())?.decision;
    let is_by_rule = matches!(change.cause, Some(Cause::Review | Cause::Rule(_)));
    let follows = is_by_rule && date >= outlook.review.dates.effective;
    Some(decision).filter(|it| follows && matches!(it, Decision::Add | Decision::Delete))
}

fn cause(change: &WeightChange) -> &'static str {
    match change.cause {
        None => REWEIGHTING,
        Some(Cause::Review) if change.before.is_zero() => "addition",
        Some(Cause::Review) if change.after.is_zero() => "deletion",
        Some(cause) => cause.name(),
    }
}

/// Rounding each trade to a yen leaves a few over, which the largest takes up.
fn balance(day: &mut [IndexTrade]) {
    let excess: Decimal = day.iter().map(|trade| trade.yen).sum();
    if let Some(largest) = day.iter_mut().max_by_key(|trade| trade.yen.abs()) {
        largest.yen -= excess;
    }
}

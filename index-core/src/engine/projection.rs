//! The changes that an index's rules imply for the days to come, if no price moves.

use std::collections::BTreeMap;

use chrono::NaiveDate;
use rust_decimal::Decimal;

use super::{AnyIndex, Tracker};
use crate::basket::checked_sum;
use crate::facts::EventKind;
use crate::{Cause, Error, Market, NoticeKind, Stock, View, text};

/// One day on which a fund that tracks the index must trade.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rebalance {
    /// The day at whose open the new weights are in force.
    pub date: NaiveDate,
    /// Whether every review that takes effect by then has had its base date.
    pub is_decided: bool,
    /// Each member before or after, in order of code.
    pub changes: Vec<WeightChange>,
}

/// One stock's part in a [`Rebalance`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WeightChange {
    /// The stock.
    pub stock: Stock,
    /// Its weight in the fund if that did not trade.
    pub before: Decimal,
    /// Its weight in the index.
    pub after: Decimal,
    /// Its base price that day.
    pub price: Option<Decimal>,
    /// What changed its index shares. `None` if its weight only makes room for others.
    pub cause: Option<Cause>,
}

type Values = BTreeMap<Stock, Decimal>;

/// The days after the tracker's own, up to `last`. `undecided` is the first effective date of a
/// review whose base date is still to come.
pub(super) fn project(
    mut tracker: Tracker<AnyIndex>,
    known: &Market,
    as_of: NaiveDate,
    undecided: NaiveDate,
    last: NaiveDate,
) -> Result<Vec<Rebalance>, Error> {
    let mut rebalances = Vec::new();
    let mut held = values(&tracker, &known.view(as_of));
    for &date in known.calendar().days(as_of, last).iter().skip(1) {
        let view = known.view(date);
        tracker.advance(&view)?;
        if tracker.changes().is_empty() {
            continue;
        }
        let wanted = values(&tracker, &view);
        let mut causes = BTreeMap::new();
        for change in tracker.changes() {
            // The review outranks the day's other causes, as it alone may still turn out otherwise.
            let cause = causes.entry(change.stock).or_insert(change.cause);
            if *cause != Cause::Review && !needs_no_trade(change.cause) {
                *cause = change.cause;
            }
        }
        take_what_is_handed_out(&view, &wanted, &mut held, &mut causes);
        if held != wanted {
            let changes = weight_changes(&view, &held, &wanted, &causes)?;
            rebalances.push(Rebalance { date, is_decided: date < undecided, changes });
        }
        held = wanted;
    }
    Ok(rebalances)
}

fn values(tracker: &Tracker<AnyIndex>, view: &View) -> Values {
    let weighting = tracker.profile().weighting;
    let value = |(&stock, &holding)| Some((stock, weighting.value(view, stock, holding)?));
    tracker.members().iter().filter_map(value).collect()
}

fn needs_no_trade(cause: Cause) -> bool {
    matches!(cause, Cause::Event(EventKind::Split | EventKind::SpinOff))
}

/// A fund is given its split and spun-off shares, and those of a merged company's heir.
fn take_what_is_handed_out(
    view: &View,
    wanted: &Values,
    held: &mut Values,
    causes: &mut BTreeMap<Stock, Cause>,
) {
    for (stock, _) in causes.extract_if(.., |_, cause| needs_no_trade(*cause)) {
        held.extend(wanted.get(&stock).map(|&value| (stock, value)));
    }
    for notice in view.notices() {
        if let NoticeKind::Replaced { heir, by, .. } = notice.kind
            && wanted.contains_key(&heir)
            && let Some(value) = held.remove(&notice.stock)
        {
            let heirs = held.entry(heir).or_default();
            *heirs = heirs.saturating_add(value);
            causes.entry(heir).or_insert(Cause::Event(by));
        }
    }
}

fn weight_changes(
    view: &View,
    held: &Values,
    wanted: &Values,
    causes: &BTreeMap<Stock, Cause>,
) -> Result<Vec<WeightChange>, Error> {
    let held_total = checked_sum(held.values().copied())?;
    let wanted_total = checked_sum(wanted.values().copied())?;
    if held_total.is_zero() || wanted_total.is_zero() {
        let problem = text!(
            "the index would have no members with a price and a share count",
            "株価と株式数のそろった構成銘柄がなくなります"
        );
        return Err(Error::stated(
            problem,
            text!(
                "Check `memberships`, `shares` and `events`.",
                "`memberships`、`shares`、`events` を確認してください。"
            ),
        )
        .on(view.date()));
    }
    let mut stocks: Vec<_> = itertools::merge(held.keys(), wanted.keys()).copied().collect();
    stocks.dedup();
    let change = |stock| WeightChange {
        stock,
        before: held.get(&stock).map_or(Decimal::ZERO, |value| value / held_total),
        after: wanted.get(&stock).map_or(Decimal::ZERO, |value| value / wanted_total),
        price: view.price(stock),
        cause: causes.get(&stock).copied(),
    };
    Ok(stocks.into_iter().map(change).collect())
}

//! What a provider publishes after a close.

use super::{Adjustment, Carry, Cause, Close, Ledger, Payout, Position, Span};
use crate::{Error, Market, Methodology};

/// How many business days [`Upcoming`] looks ahead: about a year.
const HORIZON: u32 = 245;

/// An index between one day's close and the next day's open.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Evening {
    /// The closes after the [`Carry`] that it went on from, or all of them if there was none.
    pub closes: Vec<Close>,
    /// The members at the close, in order of code.
    pub closing: Vec<Position>,
    /// The next business day after its adjustments and dividends, as if it closed at base prices.
    pub open: Close,
    /// The members then, in order of code.
    pub opening: Vec<Position>,
    /// What is known of later days.
    pub upcoming: Upcoming,
    /// What the next evening goes on from.
    pub carry: Carry,
}

/// What the rules will do over the next year, if no more news comes and no price moves.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Upcoming {
    /// The adjustments, with those of reviews that are decided, in order of day.
    pub adjustments: Vec<Adjustment>,
    /// The dividends and true-ups, in order of day.
    pub payouts: Vec<Payout>,
}

impl Evening {
    /// The evening of the last day of `span`. `known` is `market` [as known on](Market::as_known_on)
    /// that day. With an earlier evening's `carry`, the levels go on from those that it published;
    /// if the data have not changed since, they are those of [`backtest`](crate::backtest).
    ///
    /// # Errors
    ///
    /// If the market lacks what the index needs, up to the next open.
    pub fn new<M: Methodology + Clone>(
        market: &Market,
        known: &Market,
        index: M,
        span: Span,
        carry: Option<&Carry>,
    ) -> Result<Self, Error> {
        let closed = Ledger::through(market, index, span, carry)?;
        let mut opened = closed.clone();
        let next = opened.open_next(market, carry)?;
        let mut at_base_prices = opened.levels.clone();
        at_base_prices.advance(opened.book.value())?;
        let is_new = |close: &&Close| carry.is_none_or(|carry| close.date > carry.close().date);
        Ok(Self {
            closes: closed.run.closes.iter().filter(is_new).cloned().collect(),
            closing: closed.book.positions(),
            open: at_base_prices.close(next, &opened.book),
            opening: opened.book.positions(),
            carry: Carry::new(&closed, &opened, &market.view(closed.run.to()))?,
            upcoming: Upcoming::new(closed, market, known)?,
        })
    }
}

impl Upcoming {
    fn new<M: Methodology>(
        mut ledger: Ledger<M>,
        market: &Market,
        known: &Market,
    ) -> Result<Self, Error> {
        let date = ledger.run.to();
        let undecided = ledger.tracker.stop_reviewing();
        let estimates = ledger.payouts.unsettled(&market.view(date));
        ledger.payouts.resume(&known.view(date), estimates)?;
        // An index that could not go on without more news has nothing known beyond that day.
        let _ = ledger.advance(known, known.calendar().after(date, HORIZON));
        let super::Run { mut adjustments, mut payouts, .. } = ledger.run;
        payouts.retain(|payout| payout.date > date);
        // The next review may change what the index's own rules do after it.
        adjustments.retain(|it| {
            let is_open = undecided.is_some_and(|base| it.date > base);
            it.date > date && !(is_open && matches!(it.cause, Cause::Rule(_)))
        });
        Ok(Self { adjustments, payouts })
    }
}

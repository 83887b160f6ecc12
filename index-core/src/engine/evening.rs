//! What a provider publishes after a close.

use super::{Adjustment, AnyIndex, Carry, Cause, Close, DayLoop, Payout, Position, Run, Span};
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
        let closed = DayLoop::through(market, AnyIndex::new(index), span, carry)?;
        Self::after(closed, market, known, carry)
    }

    /// The [`backtest`](crate::backtest) of `span` and the evening that [`new`](Self::new) gives,
    /// from one pass through the history.
    ///
    /// ```
    /// use index_core::{Evening, Span, date};
    ///
    /// let market = market_data::sample();
    /// let index = topix_hd40::Hd40::new(Default::default())?;
    /// let today = date(2025, 7, 31);
    /// let known = market.as_known_on(today)?;
    /// let span = Span::default().from(date(2025, 7, 1)).to(today);
    /// let (run, evening) = Evening::with_run(&market, &known, index, span, None)?;
    /// assert_eq!(evening.closes, run.closes);
    /// assert_eq!(evening.open.date, date(2025, 8, 1));
    /// # Ok::<(), index_core::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new).
    pub fn with_run<M: Methodology + Clone>(
        market: &Market,
        known: &Market,
        index: M,
        span: Span,
        carry: Option<&Carry>,
    ) -> Result<(Run, Self), Error> {
        let (run, closed) = DayLoop::with_run(market, &AnyIndex::new(index), span, carry)?;
        Ok((run, Self::after(closed, market, known, carry)?))
    }

    fn after(
        closed: DayLoop,
        market: &Market,
        known: &Market,
        carry: Option<&Carry>,
    ) -> Result<Self, Error> {
        let mut opened = closed.clone();
        let next = opened.open_next(market, carry)?;
        let mut at_base_prices = opened.levels.clone();
        let value = opened.valuation.value();
        at_base_prices.advance(value)?;
        let is_new = |close: &&Close| carry.is_none_or(|carry| close.date > carry.close().date);
        Ok(Self {
            closes: closed.run.closes.iter().filter(is_new).cloned().collect(),
            closing: closed.valuation.positions(),
            open: at_base_prices.close(next, value, opened.valuation.member_count()),
            opening: opened.valuation.positions(),
            carry: Carry::new(&closed, &opened, &market.view(closed.run.to()))?,
            upcoming: Upcoming::new(closed, market, known)?,
        })
    }
}

impl Upcoming {
    fn new(mut day_loop: DayLoop, market: &Market, known: &Market) -> Result<Self, Error> {
        let date = day_loop.run.to();
        let undecided = day_loop.tracker.stop_reviewing();
        let estimates = day_loop.payouts.unsettled(&market.view(date));
        day_loop.payouts.resume(&known.view(date), estimates)?;
        // An index that could not go on without more news has nothing known beyond that day.
        let _ = day_loop.advance(known, known.calendar().after(date, HORIZON));
        let Run { mut adjustments, mut payouts, .. } = day_loop.run;
        payouts.retain(|payout| payout.date > date);
        // The next review may change what the index's own rules do after it.
        adjustments.retain(|it| {
            let is_open = undecided.is_some_and(|base| it.date > base);
            it.date > date && !(is_open && matches!(it.cause, Cause::Rule(_)))
        });
        Ok(Self { adjustments, payouts })
    }
}

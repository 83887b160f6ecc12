//! The one day loop.
//!
//! A [`Tracker`] carries an index's baskets from day to day. The [`Ledger`] drives it: its book
//! values what the index holds, and that value and the day's payouts become levels.

mod book;
mod carry;
mod concerns;
mod evening;
mod incumbents;
mod ledger;
mod levels;
mod opening;
mod outlook;
mod payouts;
mod run;
mod span;
mod start;
mod ticker;
mod tracker;
mod unpriced;

pub use carry::Carry;
pub use concerns::closed_day_warnings;
pub use evening::{Evening, Upcoming};
pub use incumbents::Incumbents;
use ledger::Ledger;
pub use opening::{Inheritance, Opening};
pub use outlook::Outlook;
pub use run::{Adjustment, Cause, Close, FirstMembers, Payout, Position, Run};
pub use span::Span;
pub use ticker::Ticker;
pub use tracker::Tracker;

use crate::{Error, Market, Methodology};

/// Calculates an index over a span of days.
///
/// # Errors
///
/// If the market lacks what the index needs on those days. Where `span` leaves an end open, the
/// run takes the widest span that works, and fails only if there is none.
pub fn backtest<M: Methodology + Clone>(
    market: &Market,
    index: M,
    span: Span,
) -> Result<Run, Error> {
    span::widest(market, &index, span, |from, to| {
        let mut ledger = Ledger::starting(index.clone(), &market.view(from), span)?;
        ledger.advance(market, to)?;
        Ok(ledger.into_run(&market.view(to)))
    })
}

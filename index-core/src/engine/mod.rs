//! The one day loop.
//!
//! [`DayLoop`] takes an index through each business day. Before the open, its [`Tracker`] asks the
//! index which members change. At the close, `Valuation` sums shares × price. The `Ledger` follows
//! behind: `Payouts` counts the dividends, and `Levels` turns each sum into the levels.

mod any_index;
mod carry;
mod concerns;
mod day_loop;
mod evening;
mod incumbents;
mod ledger;
mod levels;
mod opening;
mod outlook;
mod payouts;
mod projection;
mod replay;
mod run;
mod span;
mod start;
mod terms;
mod ticker;
mod tracker;
mod unpriced;
mod valuation;

use any_index::AnyIndex;
pub use carry::Carry;
pub use concerns::closed_day_warnings;
use day_loop::DayLoop;
pub use evening::{Evening, Upcoming};
pub use incumbents::Incumbents;
pub use opening::{Inheritance, Opening};
pub use outlook::Outlook;
pub use projection::{Rebalance, WeightChange};
use replay::Replay;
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
    Ok(Replay::widest(market, &AnyIndex::new(index), span, None)?.into_run(market))
}

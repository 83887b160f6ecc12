//! The one day loop.
//!
//! A [`Tracker`] carries an index's baskets from day to day. The [`Book`] values what it holds, and
//! [`Levels`] turns that value and the day's [`Payouts`] into levels.

mod book;
mod concerns;
mod levels;
mod opening;
mod outlook;
mod payouts;
mod run;
mod span;
mod start;
mod tracker;

use book::Book;
use chrono::NaiveDate;
pub use concerns::closed_day_warnings;
use levels::Levels;
pub use opening::{Inheritance, Opening};
pub use outlook::{Incumbents, Outlook};
use payouts::Payouts;
pub use run::{Adjustment, Cause, Close, Payout, Position, Run};
pub use span::Span;
pub use tracker::Tracker;

use crate::{Error, Market, Methodology, View};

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
    span::widest(market, &index, span, |from, to| calculate(market, index.clone(), from, to))
}

fn calculate<M: Methodology>(
    market: &Market,
    index: M,
    from: NaiveDate,
    to: NaiveDate,
) -> Result<Run, Error> {
    let first = market.view(from);
    let mut tracker = Tracker::starting(index, &first)?;
    let mut ledger = Ledger::open(&tracker, &first).map_err(|error| error.on(from))?;
    for &date in market.calendar().days(from, to).iter().skip(1) {
        let view = market.view(date);
        tracker.advance(&view)?;
        ledger.post(&tracker, &view).map_err(|error| error.on(date))?;
    }
    Ok(ledger.close(tracker, &market.view(to)))
}

/// Everything that is calculated from the baskets.
struct Ledger {
    book: Book,
    payouts: Payouts,
    levels: Levels,
    run: Run,
}

impl Ledger {
    fn open<M: Methodology>(tracker: &Tracker<M>, view: &View) -> Result<Self, Error> {
        let profile = tracker.profile();
        let book = Book::new(view, profile, tracker.members())?;
        let levels = Levels::new(view, profile, book.value())?;
        let mut run = Run::new(profile.clone(), book.positions());
        run.closes.push(levels.close(view.date(), &book));
        Ok(Self { book, payouts: Payouts::new(profile), levels, run })
    }

    /// One day: the adjustments at yesterday's prices, the dividends, then the close (reading 2).
    fn post<M: Methodology>(&mut self, tracker: &Tracker<M>, view: &View) -> Result<(), Error> {
        let before = self.book.value();
        self.payouts.note_entitlements(view, &self.book);
        let section = |cause| tracker.index().section(cause);
        let adjusted = self.book.adjust(
            &view.at_open(),
            tracker.changes(),
            section,
            &mut self.run.adjustments,
        )?;
        self.levels.rebase(before, adjusted)?;
        let income =
            self.payouts.pay(view, &self.book, self.levels.base(), &mut self.run.payouts)?;
        self.book.revalue(view)?;
        self.levels.advance(before, adjusted, &income, self.book.value())?;
        self.run.closes.push(self.levels.close(view.date(), &self.book));
        Ok(())
    }

    fn close<M: Methodology>(self, tracker: Tracker<M>, view: &View) -> Run {
        let Self { book, mut run, .. } = self;
        run.holdings = book.positions();
        tracker.report(&mut run);
        run.warnings.extend(book.into_warnings(view));
        run.warnings.extend(concerns::of_span(view, run.closes[0].date));
        run.warnings.sort();
        run.warnings.dedup();
        run
    }
}

//! An index from day to day: its baskets, and everything that is calculated from them.

use chrono::NaiveDate;

use super::book::Book;
use super::levels::Levels;
use super::payouts::Payouts;
use super::{Run, Span, Tracker, concerns};
use crate::{Error, Market, Methodology, View};

#[derive(Clone)]
pub(super) struct Ledger<M> {
    pub(super) tracker: Tracker<M>,
    pub(super) book: Book,
    pub(super) payouts: Payouts,
    pub(super) levels: Levels,
    pub(super) run: Run,
}

impl<M: Methodology + Clone> Ledger<M> {
    /// The index at its first close.
    pub(super) fn starting(index: M, view: &View, span: Span) -> Result<Self, Error> {
        let first_basket = span.first_basket(&index.profile());
        let tracker = Tracker::of_run(index, view, first_basket)?;
        let profile = tracker.profile();
        let dated = |error: Error| error.on(view.date());
        let book = Book::new(view, profile, tracker.members()).map_err(dated)?;
        let levels = Levels::new(view, profile, book.value()).map_err(dated)?;
        let mut run = Run::new(profile.clone(), tracker.first_members(), book.positions());
        run.closes.push(levels.close(view.date(), &book));
        Ok(Self { payouts: Payouts::new(profile), tracker, book, levels, run })
    }
}

impl<M: Methodology> Ledger<M> {
    /// Goes through every business day after the last close, up to `last`.
    pub(super) fn advance(&mut self, market: &Market, last: NaiveDate) -> Result<(), Error> {
        for &date in market.calendar().days(self.run.to(), last).iter().skip(1) {
            let view = market.view(date);
            self.open(&view)?;
            self.close(&view)?;
        }
        Ok(())
    }

    /// The adjustments at yesterday's prices, then the dividends (reading 2). It reads none of the
    /// day's prices.
    pub(super) fn open(&mut self, view: &View) -> Result<(), Error> {
        let Self { tracker, book, payouts, levels, run } = self;
        let (view, before) = (&view.at_open(), book.value());
        tracker.advance(view)?;
        let mut post = || {
            payouts.note_entitlements(view, book);
            let section = |cause| tracker.index().section(cause);
            let adjusted = book.adjust(view, tracker.changes(), section, &mut run.adjustments)?;
            levels.rebase(before, adjusted)?;
            let income = payouts.pay(view, book, levels.base(), &mut run.payouts)?;
            levels.reinvest(before, adjusted, income)
        };
        post().map_err(|error| error.on(view.date()))
    }

    /// The day's prices and levels, and any review that has it as its base date.
    pub(super) fn close(&mut self, view: &View) -> Result<(), Error> {
        self.tracker.advance(view)?;
        let valued = self.book.revalue(view).and_then(|()| self.levels.advance(self.book.value()));
        valued.map_err(|error| error.on(view.date()))?;
        self.run.closes.push(self.levels.close(view.date(), &self.book));
        Ok(())
    }

    pub(super) fn into_run(self, view: &View) -> Run {
        let Self { tracker, book, mut run, .. } = self;
        run.holdings = book.positions();
        tracker.report(&mut run);
        run.warnings.extend(book.into_warnings(view));
        run.warnings.extend(concerns::of_span(view, run.closes[0].date));
        run.warnings.retain(|it| it.concern != &concerns::REVIEW_SKIPPED || it.date <= view.date());
        run.warnings.sort();
        run.warnings.dedup();
        run
    }
}

//! An index from day to day: its baskets, and everything that is calculated from them.

use chrono::NaiveDate;

use super::levels::Levels;
use super::payouts::Payouts;
use super::valuation::Valuation;
use super::{AnyIndex, Run, Span, Tracker, concerns};
use crate::{Error, Market, Methodology, View};

/// An index at one close or open, with its record so far in `run`.
#[derive(Clone)]
pub(super) struct DayLoop<'a> {
    pub(super) tracker: Tracker<AnyIndex<'a>>,
    pub(super) valuation: Valuation,
    pub(super) payouts: Payouts,
    pub(super) levels: Levels,
    pub(super) run: Run,
}

impl<'a> DayLoop<'a> {
    /// The index at its first close.
    pub(super) fn starting(index: AnyIndex<'a>, view: &View, span: Span) -> Result<Self, Error> {
        let first_basket = span.first_basket(&index.profile());
        let tracker = Tracker::of_run(index, view, first_basket)?;
        let profile = tracker.profile();
        let dated = |error: Error| error.on(view.date());
        let valuation = Valuation::new(view, profile, tracker.members()).map_err(dated)?;
        let levels = Levels::new(view, profile, valuation.value()).map_err(dated)?;
        let mut run = Run::new(profile.clone(), tracker.first_members(), valuation.positions());
        run.closes.push(levels.close(view.date(), &valuation));
        Ok(Self { payouts: Payouts::new(profile), tracker, valuation, levels, run })
    }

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
        let Self { tracker, valuation, payouts, levels, run } = self;
        let view = &view.at_open();
        let before = valuation.value();
        tracker.advance(view)?;
        let mut post = || {
            payouts.note_entitlements(view, valuation);
            let section = |cause| tracker.index().section(cause);
            let adjusted =
                valuation.adjust(view, tracker.changes(), section, &mut run.adjustments)?;
            levels.rebase(before, adjusted)?;
            let income = payouts.pay(view, valuation, levels.base(), &mut run.payouts)?;
            levels.reinvest(before, adjusted, income)
        };
        post().map_err(|error| error.on(view.date()))
    }

    /// The day's prices and levels, and any review that has it as its base date.
    pub(super) fn close(&mut self, view: &View) -> Result<(), Error> {
        self.tracker.advance(view)?;
        let valued =
            self.valuation.revalue(view).and_then(|()| self.levels.advance(self.valuation.value()));
        valued.map_err(|error| error.on(view.date()))?;
        self.run.closes.push(self.levels.close(view.date(), &self.valuation));
        Ok(())
    }

    pub(super) fn into_run(self, view: &View) -> Run {
        let Self { tracker, valuation, mut run, .. } = self;
        run.holdings = valuation.positions();
        tracker.report(&mut run);
        run.warnings.extend(valuation.into_warnings(view));
        run.warnings.extend(concerns::of_span(view, run.closes[0].date));
        // A skipped review matters only if the run reaches the day that it would take effect.
        run.warnings.retain(|it| it.concern != &concerns::REVIEW_SKIPPED || it.date <= view.date());
        run.warnings.sort();
        run.warnings.dedup();
        run
    }
}

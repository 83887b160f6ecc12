//! An index from day to day: its baskets, and everything that is calculated from them.

use chrono::NaiveDate;

use super::ledger::{Entry, Ledger};
use super::levels::Levels;
use super::payouts::{self, Payouts};
use super::valuation::Valuation;
use super::{Adjustment, AnyIndex, Run, Span, Tracker, concerns};
use crate::{Error, Market, Methodology, View};

/// The days that are valued while the days before them are posted.
const STRETCH: usize = 128;
/// After this many days, a run's pace is known.
const SAMPLE: usize = 4 * STRETCH;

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
        run.closes.push(levels.close(view.date(), valuation.value(), valuation.member_count()));
        Ok(Self { payouts: Payouts::new(profile), tracker, valuation, levels, run })
    }

    /// Goes through every business day after the last close, up to `last`.
    pub(super) fn advance(&mut self, market: &Market, last: NaiveDate) -> Result<(), Error> {
        let dates = market.calendar().days(self.run.to(), last).get(1..).unwrap_or_default();
        let (mut valuer, mut ledger) = self.halves(market);
        let mut entries = Vec::new();
        let mut valued = Ok(());
        for (done, stretch) in (0..).step_by(STRETCH).zip(dates.chunks(STRETCH)) {
            if done == SAMPLE {
                let days = ledger.closes.len();
                make_room(valuer.adjustments, days, dates.len());
                make_room(ledger.paid, days, dates.len());
            }
            let earlier = std::mem::take(&mut entries);
            let mut posted = Ok(());
            // The index stays on the caller's thread, with whatever is local to that.
            valued = rayon::in_place_scope(|scope| {
                if !earlier.is_empty() {
                    scope.spawn(|_| posted = ledger.post_all(earlier));
                }
                valuer.go_through(market, stretch, &mut entries)
            });
            posted?;
            if valued.is_err() {
                break;
            }
        }
        // The entries are from before any error in valuing, so an error of theirs comes first.
        ledger.post_all(entries).and(valued)
    }

    /// The day's adjustments and dividends. It reads none of the day's prices.
    pub(super) fn open(&mut self, view: &View) -> Result<(), Error> {
        let (mut valuer, mut ledger) = self.halves(view.market());
        ledger.post(valuer.open(view)?)
    }

    /// The day's prices and levels, and any review that has it as its base date.
    pub(super) fn close(&mut self, view: &View) -> Result<(), Error> {
        let (mut valuer, mut ledger) = self.halves(view.market());
        ledger.post(valuer.close(view)?)
    }

    fn halves<'b>(&'b mut self, market: &'b Market) -> (Valuer<'a, 'b>, Ledger<'b>) {
        let Self { tracker, valuation, payouts, levels, run } = self;
        let valuer = Valuer { tracker, valuation, adjustments: &mut run.adjustments };
        let paid = &mut run.payouts;
        (valuer, Ledger { market, payouts, levels, paid, closes: &mut run.closes })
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

/// Makes ample room in a log of `days` for `more_days`, so that it is not copied as it grows.
fn make_room<T>(log: &mut Vec<T>, days: usize, more_days: usize) {
    // Room that is never used costs no memory. If there is none, the log grows as usual.
    let _ = log.try_reserve(log.len().div_ceil(days) * more_days * 3 / 2);
}

/// The half of a day loop that keeps the basket, and says what it is worth.
struct Valuer<'a, 'b> {
    tracker: &'b mut Tracker<AnyIndex<'a>>,
    valuation: &'b mut Valuation,
    adjustments: &'b mut Vec<Adjustment>,
}

impl Valuer<'_, '_> {
    fn go_through(
        &mut self,
        market: &Market,
        dates: &[NaiveDate],
        entries: &mut Vec<Entry>,
    ) -> Result<(), Error> {
        for &date in dates {
            let view = market.view(date);
            entries.push(self.open(&view)?);
            entries.push(self.close(&view)?);
        }
        Ok(())
    }

    fn open(&mut self, view: &View) -> Result<Entry, Error> {
        let Self { tracker, valuation, adjustments } = self;
        let view = &view.at_open();
        let date = view.date();
        let before = valuation.value();
        tracker.advance(view)?;
        let held = payouts::held_before(view, valuation);
        let section = |cause| tracker.index().section(cause);
        let adjusted = valuation.adjust(view, tracker.changes(), section, adjustments);
        let adjusted = adjusted.map_err(|error| error.on(date))?;
        let entitled = payouts::entitled(view, tracker.profile().calculation, valuation, held);
        Ok(Entry::Open { date, before, adjusted, entitled })
    }

    fn close(&mut self, view: &View) -> Result<Entry, Error> {
        let Self { tracker, valuation, .. } = self;
        let date = view.date();
        tracker.advance(view)?;
        valuation.revalue(view).map_err(|error| error.on(date))?;
        Ok(Entry::Close {
            date,
            market_value: valuation.value(),
            members: valuation.member_count(),
        })
    }
}

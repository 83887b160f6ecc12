//! Carries an index's baskets through the days, without valuing them.

use std::collections::VecDeque;

use chrono::NaiveDate;

use super::concerns::OVERRIDE_IDLE;
use super::opening::{Baskets, Change};
use super::start::{self, Plan};
use super::{Opening, Run};
use crate::facts::{Action, Table};
use crate::{
    Basket, Cause, Error, Holding, Methodology, Profile, Review, ReviewDates, View, Weighting,
};

/// An index's members and factors, day by day. One index can keep a tracker of another.
#[derive(Clone, Debug)]
pub struct Tracker<M> {
    index: M,
    profile: Profile,
    /// The last day that has closed.
    date: NaiveDate,
    baskets: Baskets,
    /// The reviews still to be decided, in order of base date.
    schedule: VecDeque<ReviewDates>,
    reviews: Vec<Review>,
    /// The published weights that become the members at the close of their day.
    published: Option<(NaiveDate, Basket)>,
}

impl<M: Methodology> Tracker<M> {
    /// The index as it stands at the close of the view's date.
    ///
    /// # Errors
    ///
    /// If the market cannot give it any members on that day.
    pub fn starting(mut index: M, view: &View) -> Result<Self, Error> {
        let profile = index.profile();
        let Plan { first_day, mut members, schedule, published, warnings } =
            start::plan(&index, &profile, view)?;
        let first = view.on(first_day);
        index.begin(&first, &mut members).map_err(|error| error.on(first_day))?;
        let baskets = Baskets { live: members, warnings, ..Baskets::default() };
        let reviews = Vec::new();
        let mut tracker =
            Self { index, profile, date: first_day, baskets, schedule, reviews, published };
        tracker.close(&first).map_err(|error| error.on(first_day))?;
        tracker.advance(view)?;
        Ok(tracker)
    }

    /// Goes through every business day up to the view's date.
    ///
    /// A review is decided after its base date's close. If the view is before that day's open, the
    /// review waits for the next call.
    ///
    /// # Errors
    ///
    /// If a review fails, or a factor leaves the range that can be calculated with.
    pub fn advance(&mut self, view: &View) -> Result<(), Error> {
        for &date in view.calendar().days(self.date, view.date()) {
            let day = view.on(date);
            if date > self.date {
                self.date = date;
                self.open(&day).map_err(|error| error.on(date))?;
            }
            if day.has_closed() {
                self.close(&day).map_err(|error| error.on(date))?;
            }
        }
        Ok(())
    }

    /// The members.
    pub fn members(&self) -> &Basket {
        &self.baskets.live
    }

    /// The stocks that left before the latest day's open.
    pub fn removed_today(&self) -> impl Iterator<Item = crate::Stock> {
        let changed = self.baskets.changes.iter().map(|change| change.stock);
        changed.filter(|stock| !self.members().contains_key(stock))
    }

    pub(super) fn profile(&self) -> &Profile {
        &self.profile
    }

    pub(super) fn index(&self) -> &M {
        &self.index
    }

    pub(super) fn changes(&self) -> &[Change] {
        &self.baskets.changes
    }

    /// Drops the reviews that are still to be decided, and returns the first one's base date.
    pub(super) fn stop_reviewing(&mut self) -> Option<NaiveDate> {
        std::mem::take(&mut self.schedule).front().map(|dates| dates.base)
    }

    pub(super) fn report(self, run: &mut Run) {
        run.reviews = self.reviews;
        run.refills = self.baskets.refills;
        run.warnings = self.baskets.warnings;
    }

    /// The order of reading 4.
    fn open(&mut self, view: &View) -> Result<(), Error> {
        self.baskets.changes.clear();
        let (view, weighting) = (view.at_open(), self.profile.weighting);
        let mut day = Opening { view, weighting, baskets: &mut self.baskets };
        view.capital_changes().try_for_each(|change| day.apply(change))?;
        self.index.maintain(&mut day)?;
        while let Some(due) = day.baskets.waiting.iter().position(|w| w.0.effective <= view.date())
        {
            let (dates, basket) = day.baskets.waiting.remove(due);
            self.index.take_effect(&mut day, &dates, basket)?;
        }
        apply_overrides(&mut day, self.profile.id)?;
        if day.members().is_empty() && day.removed_today().next().is_none() {
            return Ok(()); // The first review has not taken effect yet.
        }
        self.index.refill(&mut day)
    }

    /// Does nothing if the day has closed already.
    fn close(&mut self, view: &View) -> Result<(), Error> {
        if let Some((_, basket)) = self.published.take_if(|(day, _)| *day <= view.date()) {
            self.baskets.live = basket;
        }
        while let Some(dates) = self.schedule.pop_front_if(|dates| dates.base <= view.date()) {
            let incumbents = self.incumbents(view);
            let mut selection = self.index.review(view, &dates, &incumbents)?;
            let review = selection.conclude(view, self.profile.weighting, dates, &incumbents)?;
            self.reviews.push(review);
            self.baskets.warnings.append(&mut selection.warnings);
            let mut basket = selection.basket;
            if self.profile.weighting == Weighting::Factor {
                start::scale_to(Weighting::NOTIONAL, view, &mut basket)?;
            }
            if dates.effective <= view.date() && self.members().is_empty() {
                self.baskets.live = basket;
            } else {
                self.baskets.waiting.push((dates, basket));
            }
        }
        Ok(())
    }

    /// The members; before there are any, the selection that waits; else `memberships`.
    fn incumbents(&self, view: &View) -> Basket {
        let waiting = self.baskets.waiting.iter().rev().map(|(_, basket)| basket);
        let own = std::iter::once(self.members()).chain(waiting).find(|basket| !basket.is_empty());
        own.cloned().unwrap_or_else(|| start::listed(view, self.profile.id))
    }
}

fn apply_overrides(day: &mut Opening, index: &str) -> Result<(), Error> {
    let view = day.view();
    for (stock, row) in view.overrides(index) {
        let held = day.members().get(&stock).copied();
        match (row.action, held, row.value) {
            (Action::Bar | Action::Dividend, ..) => {}
            (Action::Remove, ..) if day.members_and_picks().contains(&stock) => {
                day.remove(stock, Cause::Override);
            }
            // Before the first members there is no basket to add to or to change.
            _ if day.members().is_empty() => {}
            (Action::Add, None, None) if day.weighting.is_by_factor() => {
                let problem = format!("the override that adds {stock} has no factor");
                return Err(Error::lacking(Table::Overrides, problem, "Give it a `value`."));
            }
            (Action::Add, None, value)
            | (Action::Add | Action::Factor, Some(_), value @ Some(_)) => {
                let factor = day.weighting.rounded(value.unwrap_or(crate::Decimal::ONE));
                let holding = Holding { factor, ..held.unwrap_or(Holding::new(factor)) };
                day.hold(stock, holding, Cause::Override)?;
            }
            _ => day.warn(OVERRIDE_IDLE.on(row.date).about(row.code).with(row.action.name())),
        }
    }
    Ok(())
}

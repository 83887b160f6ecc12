//! Carries an index's baskets through the days, without valuing them.

use std::collections::VecDeque;

use chrono::NaiveDate;

use super::concerns::OVERRIDE_IDLE;
use super::incumbents::KnownMembers;
use super::opening::{Baskets, Change, Waiting};
use super::start::{self, FirstBasket, Plan};
use super::{FirstMembers, Incumbents, Opening, Run, unpriced};
use crate::facts::{Action, Table};
use crate::{
    Basket, Cause, Error, Holding, Methodology, Profile, Review, ReviewDates, Selection, View,
    Warning, Weighting, soundness, text,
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
    first_members: FirstMembers,
    /// The first review's incumbents, until it has used them.
    first_incumbents: Option<KnownMembers>,
}

impl<M: Methodology + Clone> Tracker<M> {
    /// The index as it stands at the close of the view's date, which is a run's first day.
    pub(super) fn of_run(index: M, view: &View, first_basket: FirstBasket) -> Result<Self, Error> {
        let plan = Plan::new(&index, view, first_basket)?;
        let incumbents = match plan.needs_incumbents_on() {
            Some(base) => Some(KnownMembers::find(&index, &view.on(base))?),
            None => None,
        };
        Self::following(plan, index, incumbents, view)
    }
}

impl<M: Methodology> Tracker<M> {
    /// The index as it stands at the close of the view's date. If its first review needs
    /// incumbents, they are its rows in `memberships`.
    ///
    /// # Errors
    ///
    /// If the market cannot give it any members on that day.
    pub fn starting(index: M, view: &View) -> Result<Self, Error> {
        let plan = Plan::new(&index, view, FirstBasket::of(&index.profile()))?;
        let base = plan.needs_incumbents_on();
        let incumbents = base.and_then(|base| KnownMembers::listed(&index, &view.on(base)));
        Self::following(plan, index, incumbents, view)
    }

    /// The index at the close of the view's date, having started as planned.
    pub(super) fn following(
        plan: Plan,
        mut index: M,
        first_incumbents: Option<KnownMembers>,
        view: &View,
    ) -> Result<Self, Error> {
        let Plan { first_day, first_members, mut members, schedule, published, warnings } = plan;
        let first = view.on(first_day);
        index.begin(&first, &mut members).map_err(|error| error.on(first_day))?;
        let mut tracker = Self {
            profile: index.profile(),
            index,
            date: first_day,
            baskets: Baskets { live: members, warnings, ..Baskets::default() },
            schedule,
            reviews: Vec::new(),
            published,
            first_members,
            first_incumbents,
        };
        tracker.close(&first).map_err(|error| error.on(first_day))?;
        tracker.advance(view)?;
        Ok(tracker)
    }

    /// An index that has these members at the close of the view's date, and this review to come.
    /// It decides no other. `earlier` are the reviews that were waiting to take effect before it.
    pub(super) fn awaiting(
        index: M,
        view: &View,
        members: Basket,
        mut earlier: Vec<Waiting>,
        review: Review,
        mut picks: Basket,
    ) -> Result<Self, Error> {
        let profile = index.profile();
        if profile.weighting == Weighting::Factor {
            start::scale_to(Weighting::NOTIONAL, view, &mut picks)?;
        }
        earlier.retain(|waiting| waiting.dates.base < review.dates.base);
        earlier.push(Waiting { dates: review.dates, basket: picks });
        Ok(Self {
            index,
            profile,
            date: view.date(),
            baskets: Baskets { live: members, waiting: earlier, ..Baskets::default() },
            schedule: VecDeque::new(),
            reviews: vec![review],
            published: None,
            first_members: FirstMembers::Review,
            first_incumbents: None,
        })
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

    pub(super) fn first_members(&self) -> FirstMembers {
        self.first_members
    }

    pub(super) fn warnings(&self) -> &[Warning] {
        &self.baskets.warnings
    }

    pub(super) fn waiting(&self) -> &[Waiting] {
        &self.baskets.waiting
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
        let view = view.at_open();
        let weighting = self.profile.weighting;
        let last_review = self.reviews.last();
        let mut day = Opening { view, weighting, baskets: &mut self.baskets, last_review };
        for change in view.capital_changes() {
            day.apply(change)?;
        }
        self.index.maintain(&mut day)?;
        let is_due = |waiting: &Waiting| waiting.dates.effective <= view.date();
        while let Some(due) = day.baskets.waiting.iter().position(is_due) {
            let Waiting { dates, basket } = day.baskets.waiting.remove(due);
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
            let mut incumbents = self.incumbents(view);
            let (review, mut selection) = decide(&self.index, view, dates, &incumbents)?;
            self.baskets.warnings.append(&mut incumbents.warnings);
            self.reviews.push(review);
            self.baskets.warnings.append(&mut selection.warnings);
            let mut basket = selection.basket;
            if self.profile.weighting == Weighting::Factor {
                start::scale_to(Weighting::NOTIONAL, view, &mut basket)?;
            }
            if dates.effective <= view.date() && self.members().is_empty() {
                self.baskets.live = basket;
            } else {
                self.baskets.waiting.push(Waiting { dates, basket });
            }
        }
        Ok(())
    }

    /// A review's incumbents are the members. Before there are any, they are the last selection
    /// that waits to take effect, or else the members that the market's tables give.
    fn incumbents(&mut self, view: &View) -> KnownMembers {
        let waiting = self.baskets.waiting.iter().rev().map(|waiting| &waiting.basket);
        let own = std::iter::once(self.members()).chain(waiting).find(|basket| !basket.is_empty());
        if let Some(own) = own {
            return KnownMembers::new(own.clone(), Incumbents::Own);
        }
        if matches!(self.first_members, FirstMembers::List(_)) {
            return KnownMembers::new(start::listed(view, self.profile.id), Incumbents::Own);
        }
        let known = self.first_incumbents.take();
        known.or_else(|| KnownMembers::listed(&self.index, view)).unwrap_or_else(KnownMembers::none)
    }
}

/// Runs one review. The selection comes back with every warning about it.
pub(super) fn decide(
    index: &impl Methodology,
    view: &View,
    dates: ReviewDates,
    incumbents: &KnownMembers,
) -> Result<(Review, Selection), Error> {
    let profile = index.profile();
    let is_launch = incumbents.basket.is_empty() && index.launch(view.calendar()) == Some(dates);
    let source = if is_launch { Incumbents::Launch } else { incumbents.source };
    let mut selection = index.review(view, &dates, &incumbents.basket)?;
    let review = selection.conclude(view, profile.weighting, dates, &incumbents.basket, source)?;
    let stocks = review.verdicts.iter().map(|verdict| verdict.stock);
    selection.warnings.extend(unpriced::of_review(view, stocks));
    selection.warnings.extend(soundness::warnings(view, &profile, &review, &selection.lacking));
    Ok((review, selection))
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
                let problem = text!(
                    "the override that adds {stock} has no factor",
                    "{stock}を追加する `overrides` の行に係数がありません"
                );
                return Err(Error::stated(
                    problem,
                    text!("Give it a `value`.", "その行の `value` を指定してください。"),
                )
                .for_lack_of(Table::Overrides));
            }
            (Action::Add, None, value)
            | (Action::Add | Action::Factor, Some(_), value @ Some(_)) => {
                let factor = day.weighting.rounded(value.unwrap_or(crate::Decimal::ONE));
                let holding = Holding { factor, ..held.unwrap_or(Holding::new(factor)) };
                day.hold(stock, holding, Cause::Override)?;
            }
            _ => day.warn(OVERRIDE_IDLE.on(row.date).about(row.code).saying(text!(
                "{action}",
                "`{action}`",
                action = row.action.name()
            ))),
        }
    }
    Ok(())
}

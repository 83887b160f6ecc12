//! Where a review's incumbents come from. Every run and every outlook looks in the same order.

use chrono::NaiveDate;

use super::Tracker;
use super::concerns::WEIGHTS_UNUSABLE;
use super::start::{self, FirstBasket, Plan};
use crate::{Basket, Decimal, Error, Holding, Methodology, Text, View, Warning, text};

/// Where a review's incumbents come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Incumbents {
    /// The index's own rows in `memberships`.
    Memberships,
    /// The published weights of this day, carried forward.
    PublishedWeights(NaiveDate),
    /// The index itself, replayed from this day.
    Replay(NaiveDate),
    /// Nowhere, so the review is an initial selection.
    Unknown,
    /// The run's own members, or its selection that is waiting to take effect.
    Own,
    /// The result of the pending review with this base date.
    Pending(NaiveDate),
    /// There are none, because this selection launched the index.
    Launch,
}

/// An index's members on some day, as far as the market tells them.
#[derive(Clone, Debug)]
pub(super) struct KnownMembers {
    pub(super) basket: Basket,
    pub(super) source: Incumbents,
    /// The doubts about them.
    pub(super) warnings: Vec<Warning>,
}

impl KnownMembers {
    pub(super) fn new(basket: Basket, source: Incumbents) -> Self {
        Self { basket, source, warnings: Vec::new() }
    }

    pub(super) fn none() -> Self {
        Self::new(Basket::new(), Incumbents::Unknown)
    }

    /// The index's rows in `memberships`, if it has any on the view's date.
    pub(super) fn listed(index: &impl Methodology, view: &View) -> Option<Self> {
        let profile = index.profile();
        let basket = start::listed(view, profile.id);
        if basket.is_empty() {
            return None;
        }
        let warnings = Vec::from_iter(start::wrong_count(view, &profile, &basket, "memberships"));
        Some(Self { basket, source: Incumbents::Memberships, warnings })
    }

    /// The index's rows in `memberships`, else its latest published weights, carried forward.
    pub(super) fn find<M: Methodology + Clone>(index: &M, view: &View) -> Result<Self, Error> {
        if let Some(listed) = Self::listed(index, view) {
            return Ok(listed);
        }
        Ok(match carry_weights(index, view)? {
            Carried::Weights(tracker, source) | Carried::Members(tracker, source) => {
                Self::of(&tracker, source)
            }
            Carried::Nothing(why) => Self { warnings: Vec::from_iter(why), ..Self::none() },
        })
    }

    pub(super) fn of<M: Methodology>(tracker: &Tracker<M>, source: Incumbents) -> Self {
        Self { basket: tracker.members().clone(), source, warnings: tracker.warnings().to_vec() }
    }
}

/// What an index's latest published weights tell of a later day.
pub(super) enum Carried<M> {
    Weights(Tracker<M>, Incumbents),
    /// Their own day has no prices, so they give the members but no factors.
    Members(Tracker<M>, Incumbents),
    /// There are none, or this warning says why they are of no use.
    Nothing(Option<Warning>),
}

/// Carries the index's latest published weights forward to the view's date.
pub(super) fn carry_weights<M: Methodology + Clone>(
    index: &M,
    view: &View,
) -> Result<Carried<M>, Error> {
    let market = view.market();
    let published = start::published_weights(market, index.profile().id);
    let Some(day) = published.iter().map(|row| row.date).rfind(|&day| day <= view.date()) else {
        return Ok(Carried::Nothing(None));
    };
    let unusable = |why: Text| Ok(Carried::Nothing(Some(WEIGHTS_UNUSABLE.on(day).saying(why))));
    let (first_priced, _) = start::priced_span(market)?;
    let mut schedule = start::schedule(index, view.calendar(), day);
    schedule.retain(|dates| dates.effective > day);
    if let Some(missed) = schedule.first().filter(|dates| dates.base < first_priced) {
        return unusable(text!(
            "the review of {base} comes after them, and before the `prices`",
            "その後の定期入替の基準日（{base}）が、`prices` の最初の日より前です",
            base = missed.base
        ));
    }

    let is_priced = market.facts().prices.is_priced(day);
    let carry = || -> Result<_, Error> {
        let mut tracker = if is_priced {
            Tracker::of_run(index.clone(), &view.on(day), FirstBasket::Published)?
        } else {
            let first = view.on(view.calendar().roll_back(day).max(first_priced));
            let stocks = published.iter().filter(|row| row.date == day);
            let stocks = stocks.filter_map(|row| market.stock(row.code));
            let members = stocks.filter(|&stock| !first.delisted_since(stock, day));
            let basket = members.map(|stock| (stock, Holding::new(Decimal::ONE))).collect();
            let plan = Plan {
                published: Some((first.date(), basket)),
                ..Plan::of_reviews(schedule, first.date())
            };
            Tracker::following(plan, index.clone(), None, &first)?
        };
        tracker.advance(view)?;
        Ok(tracker)
    };
    let source = Incumbents::PublishedWeights(day);
    match carry() {
        Ok(tracker) if tracker.members().is_empty() => {
            unusable(text!("none of their stocks is left", "残っている銘柄がありません"))
        }
        Ok(tracker) if is_priced => Ok(Carried::Weights(tracker, source)),
        Ok(tracker) => Ok(Carried::Members(tracker, source)),
        Err(error) if error.lacks().is_some() => unusable(Text::of(error)),
        Err(error) => Err(error),
    }
}

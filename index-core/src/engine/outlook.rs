//! The coming review, on what was known on one day.

use chrono::NaiveDate;
use rust_decimal::Decimal;

use super::incumbents::{Carried, KnownMembers, carry_weights};
use super::opening::Waiting;
use super::projection::{Rebalance, project};
use super::start::{self, Plan, priced_span};
use super::tracker::decide;
use super::{AnyIndex, Incumbents, Replay, Span, Tracker, concerns, span};
use crate::basket::checked_sum;
use crate::facts::Table;
use crate::market::{Measures, Scenario};
use crate::{
    Basket, Error, Market, Methodology, Month, Profile, Review, ReviewDates, Start, Stock, View,
    Warning, Weighting, text,
};

/// How far past a review its changes are followed. The longest phasing out takes under three years.
const MONTHS_AHEAD: i32 = 36;

/// The review that is pending or comes next, and a way to run it again on other prices.
#[non_exhaustive]
pub struct Outlook<'a> {
    index: AnyIndex<'a>,
    /// As of the base date, or earlier in a preview.
    view: View<'a>,
    /// The incumbents.
    basket: Basket,
    /// What the review would put in force.
    picks: Basket,
    /// The results that were waiting to take effect on the view's date.
    waiting: Vec<Waiting>,
    measures: Measures,
    /// The index.
    pub profile: Profile,
    /// The business day that it is as of.
    pub as_of: NaiveDate,
    /// The review. In a preview its weights are at the latest prices.
    pub review: Review,
    /// Where its incumbents come from.
    pub incumbents: Incumbents,
    /// The incumbents' weights at the same prices, where they are known, in order of code.
    pub old_weights: Vec<(Stock, Decimal)>,
    /// The gaps in the data that the review worked around.
    pub warnings: Vec<Warning>,
}

impl<'a> Outlook<'a> {
    /// Runs the review that is pending on `date`, or else previews the next one. With no date, it
    /// is the last priced day.
    ///
    /// # Errors
    ///
    /// If the market lacks what the review needs.
    pub fn new<M: Methodology + Clone + 'a>(
        market: &'a Market,
        index: M,
        date: Option<NaiveDate>,
    ) -> Result<Self, Error> {
        Self::coming(market, AnyIndex::new(index), date)
    }

    fn coming(
        market: &'a Market,
        index: AnyIndex<'a>,
        date: Option<NaiveDate>,
    ) -> Result<Self, Error> {
        let date = last_day(market, &index, date)?;
        let dates = coming(market, &index, date)?;
        let view = view_of(market, dates, date)?;
        let standing = Standing::on(index, &view)?;
        Self::decided(standing, view, dates, date)
    }

    /// Previews the first review whose base date is after `date`. If another is pending on that
    /// day, its result gives the incumbents.
    ///
    /// # Errors
    ///
    /// If the market lacks what either review needs.
    pub fn next<M: Methodology + Clone + 'a>(
        market: &'a Market,
        index: M,
        date: Option<NaiveDate>,
    ) -> Result<Self, Error> {
        Self::undecided(market, AnyIndex::new(index), date)
    }

    fn undecided(
        market: &'a Market,
        index: AnyIndex<'a>,
        date: Option<NaiveDate>,
    ) -> Result<Self, Error> {
        let date = last_day(market, &index, date)?;
        let pending = coming(market, &index, date)?;
        if pending.base > date {
            return Self::coming(market, index, Some(date));
        }
        let mut later = start::schedule(&index, market.calendar(), date).into_iter();
        let dates = later.find(|dates| dates.base > date).ok_or_else(|| no_review(date))?;
        let view = market.view(date);
        let standing = Standing::after(pending, index, &view)?;
        Self::decided(standing, view, dates, date)
    }

    fn decided(
        standing: Standing<'a>,
        view: View<'a>,
        dates: ReviewDates,
        as_of: NaiveDate,
    ) -> Result<Self, Error> {
        let Standing { index, incumbents, has_weights, waiting } = standing;
        let (review, selection) =
            decide(&index, &view, dates, &incumbents).map_err(|error| error.on(view.date()))?;
        let mut old_weights = Vec::new();
        if has_weights {
            old_weights = weights(&view, index.profile().weighting, &incumbents.basket)?;
        }
        let mut warnings = [incumbents.warnings, selection.warnings].concat();
        warnings.extend(concerns::unpriced_day(&view, view.date()));
        warnings.sort();
        warnings.dedup();
        Ok(Self {
            profile: index.profile(),
            index,
            view,
            basket: incumbents.basket,
            picks: selection.basket,
            waiting,
            measures: Measures::default(),
            as_of,
            incumbents: review.incumbents,
            review,
            old_weights,
            warnings,
        })
    }

    /// The market that the review saw: as of its base date, or earlier in a preview.
    pub fn view(&self) -> View<'a> {
        self.view
    }

    /// Who the same review would select if each of these stocks' prices were multiplied by its factor.
    ///
    /// # Errors
    ///
    /// If it could then select nobody.
    pub fn at_prices(
        &self,
        factors: impl IntoIterator<Item = (Stock, Decimal)>,
    ) -> Result<Vec<Stock>, Error> {
        self.under(Scenario::prices(self.view.market(), factors))
    }

    /// The same, with other free floats for some stocks too.
    ///
    /// # Errors
    ///
    /// If it could then select nobody.
    pub fn at_prices_and_floats(
        &self,
        factors: impl IntoIterator<Item = (Stock, Decimal)>,
        free_floats: impl IntoIterator<Item = (Stock, Decimal)>,
    ) -> Result<Vec<Stock>, Error> {
        self.under(Scenario::prices(self.view.market(), factors).with_free_floats(free_floats))
    }

    /// Each later day on which the weights change, if this review stands, no more news comes and no
    /// price moves. No later review is decided. `known` is the market
    /// [as known on](Market::as_known_on) `as_of`.
    ///
    /// # Errors
    ///
    /// If the incumbents' weights are not known.
    pub fn rebalances(&self, known: &Market) -> Result<Vec<Rebalance>, Error> {
        if self.old_weights.is_empty() {
            let problem = text!(
                "its members' weights are not known, so neither are its trades",
                "構成銘柄のウエイトが不明なため、売買を計算できません"
            );
            let remedy = text!(
                "Add its latest weights to `published_weights`.",
                "直近のウエイトを `published_weights` に追加してください。"
            );
            return Err(Error::stated(problem, remedy).for_lack_of(Table::PublishedWeights));
        }
        let mut tracker = Tracker::awaiting(
            self.index.clone(),
            &self.view,
            self.basket.clone(),
            self.waiting.clone(),
            self.review.clone(),
            self.picks.clone(),
        )?;
        tracker.advance(&self.view.market().view(self.as_of))?;
        let reviews = start::schedule(&self.index, known.calendar(), self.as_of);
        let undecided = reviews.iter().find(|dates| dates.base > self.as_of);
        let undecided = undecided.map_or(NaiveDate::MAX, |dates| dates.effective);
        let last = Month::of(self.review.dates.effective).plus(MONTHS_AHEAD).last_day();
        project(tracker, known, self.as_of, undecided, last)
    }

    /// Who it would select if the stock's annual dividend were this many yen a share.
    ///
    /// # Errors
    ///
    /// If it could then select nobody.
    pub fn with_dividend(&self, stock: Stock, per_share: Decimal) -> Result<Vec<Stock>, Error> {
        self.under(Scenario::dividend(stock, per_share))
    }

    fn under(&self, scenario: Scenario) -> Result<Vec<Stock>, Error> {
        let scenario = &scenario.sharing(&self.measures);
        Ok(self.index.review(&self.view.under(scenario), &self.review.dates, &self.basket)?.picks())
    }
}

/// The latest review that is decided but not in force on `date`, or else the next.
fn coming(
    market: &Market,
    index: &impl Methodology,
    date: NaiveDate,
) -> Result<ReviewDates, Error> {
    let mut reviews = start::schedule(index, market.calendar(), date);
    reviews.retain(|dates| dates.effective > date);
    let pending = reviews.iter().rfind(|dates| dates.base <= date);
    let launch = index.launch(market.calendar()).filter(|dates| dates.base == date);
    launch.or(pending.or(reviews.first()).copied()).ok_or_else(|| no_review(date))
}

fn no_review(date: NaiveDate) -> Error {
    let remedy = text!(
        "Choose an earlier day, or check the changed rules.",
        "より前の日を指定するか、変更したルールを確認してください。"
    );
    Error::stated(
        text!("there is no review after {date}", "{date}より後に定期入替がありません"),
        remedy,
    )
}

/// The business day that `date` stands for, or the last priced day.
fn last_day(
    market: &Market,
    index: &impl Methodology,
    date: Option<NaiveDate>,
) -> Result<NaiveDate, Error> {
    span::check_tables(market, &index.profile())?;
    let (_, last) = span::bounds(market, Span::default().to(date))?;
    Ok(last)
}

/// What a review sees on `date`: its base date's close, or in a preview that day's.
fn view_of(market: &Market, dates: ReviewDates, date: NaiveDate) -> Result<View<'_>, Error> {
    let (first_priced, _) = priced_span(market)?;
    if dates.base < first_priced {
        let problem = text!(
            "the pending review's base date, {base}, is before the first price",
            "実施待ちの定期入替の基準日（{base}）が、株価の最初の日より前です",
            base = dates.base
        );
        let remedy = text!(
            "Add earlier prices, or choose a later day.",
            "より古い株価を追加するか、より後の日を指定してください。"
        );
        return Err(Error::stated(problem, remedy).for_lack_of(Table::Prices));
    }
    Ok(market.view(date.min(dates.base)))
}

fn weights(
    view: &View,
    weighting: Weighting,
    basket: &Basket,
) -> Result<Vec<(Stock, Decimal)>, Error> {
    let value = |(&stock, &holding)| Some((stock, weighting.value(view, stock, holding)?));
    let values: Vec<_> = basket.iter().filter_map(value).collect();
    let total = checked_sum(values.iter().map(|(_, value)| *value))?;
    let weight = |(stock, value): (Stock, Decimal)| Some((stock, value.checked_div(total)?));
    Ok(values.into_iter().filter_map(weight).collect())
}

/// An index as a review finds it.
struct Standing<'a> {
    /// With all that it remembers of earlier days.
    index: AnyIndex<'a>,
    incumbents: KnownMembers,
    /// Whether the incumbents' factors are known too. A list of members has none.
    has_weights: bool,
    waiting: Vec<Waiting>,
}

impl<'a> Standing<'a> {
    /// The index on the view's date. Its incumbents are those that a run would find, and only if
    /// there are none, those of a replay of every earlier review.
    fn on(mut index: AnyIndex<'a>, view: &View) -> Result<Self, Error> {
        if let Start::List(_) = index.profile().start {
            return Ok(Self::of(&Tracker::starting(index, view)?, Incumbents::Memberships));
        }
        let listed = KnownMembers::listed(&index, view);
        let mut unusable = None;
        let tracked = match carry_weights(&index, view)? {
            Carried::Weights(tracker, source) => Some(Self::of(&tracker, source)),
            Carried::Members(tracker, source) => {
                Some(Self { has_weights: false, ..Self::of(&tracker, source) })
            }
            Carried::Nothing(why) => {
                unusable = why;
                Self::replayed(&index, view)?
            }
        };
        let mut standing = match tracked {
            Some(tracked) => tracked,
            None => {
                index.begin(view, &mut Basket::new())?;
                Self {
                    index,
                    incumbents: KnownMembers::none(),
                    has_weights: false,
                    waiting: Vec::new(),
                }
            }
        };
        standing.incumbents.warnings.extend(unusable);
        if let Some(mut listed) = listed {
            // The weights of another set of members would say nothing about these.
            standing.has_weights &= listed.basket.keys().eq(standing.incumbents.basket.keys());
            if standing.has_weights {
                listed.basket = standing.incumbents.basket;
            }
            standing.incumbents = listed;
        }
        Ok(standing)
    }

    /// The index once `pending` has taken effect, if no news comes after the view's date.
    fn after(pending: ReviewDates, index: AnyIndex<'a>, view: &View) -> Result<Self, Error> {
        let market = view.market();
        let base = view_of(market, pending, view.date())?;
        let mut tracker = if let Start::List(_) = index.profile().start {
            Tracker::starting(index, view)?
        } else {
            let incumbents = Self::on(index.clone(), &base)?.incumbents;
            let plan = Plan::of_reviews(vec![pending], pending.base);
            Tracker::following(plan, index, Some(incumbents), view)?
        };
        tracker.stop_reviewing();
        tracker.advance(&market.as_known_on(view.date())?.view(pending.effective))?;
        Ok(Self::of(&tracker, Incumbents::Pending(pending.base)))
    }

    /// The index as its widest run leaves it on the view's date, if there is such a run.
    fn replayed(index: &AnyIndex<'a>, view: &View) -> Result<Option<Self>, Error> {
        match Replay::widest(view.market(), index, Span::default().to(view.date()), None) {
            Ok(Replay { last, .. }) => {
                Ok(Some(Self::of(&last.tracker, Incumbents::Replay(last.run.from()))))
            }
            Err(error) if error.lacks().is_some() => Ok(None),
            Err(error) => Err(error),
        }
    }

    fn of(tracker: &Tracker<AnyIndex<'a>>, source: Incumbents) -> Self {
        let incumbents = KnownMembers::of(tracker, source);
        Self {
            index: tracker.index().clone(),
            incumbents,
            has_weights: true,
            waiting: tracker.waiting().to_vec(),
        }
    }
}

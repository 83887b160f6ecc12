//! The coming review, on what was known on one day.

use chrono::NaiveDate;
use rust_decimal::Decimal;

use super::start::{self, priced_span, published_weights};
use super::{Span, Tracker, backtest, span};
use crate::facts::Table;
use crate::market::{Memory, Scenario};
use crate::{Basket, Error, Market, Methodology, Review, ReviewDates, Start, Stock, View, Warning};

/// Where a coming review's incumbents come from.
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
}

/// The review that is pending or comes next, and a way to run it again on other prices.
#[non_exhaustive]
pub struct Outlook<'a> {
    index: Box<dyn Methodology + 'a>,
    /// As of the base date, or earlier in a preview.
    view: View<'a>,
    basket: Basket,
    memory: Memory,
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
        let profile = index.profile();
        span::check_tables(market, &profile)?;
        let date = span::bounds(market, Span::default().to(date))?.1;
        let dates = coming(market, &index, date)?;
        let view = market.view(date.min(dates.base));
        if view.date() < priced_span(market)?.0 {
            let problem = format!(
                "the pending review's base date, {}, is before the first price",
                dates.base
            );
            return Err(Error::lacking(
                Table::Prices,
                problem,
                "Add earlier prices, or choose a later day.",
            ));
        }

        let (tracker, mut incumbents) = track(market, &index, &view)?;
        let mut basket =
            tracker.as_ref().map(|tracker| tracker.members().clone()).unwrap_or_default();
        let value =
            |(&stock, &holding)| Some((stock, profile.weighting.value(&view, stock, holding)?));
        let mut values: Vec<_> = basket.iter().filter_map(value).collect();
        let listed = start::listed(&view, profile.id);
        if profile.start == Start::Review && !listed.is_empty() {
            // The weights of another set of members would say nothing about these.
            values.retain(|_| listed.keys().eq(basket.keys()));
            (basket, incumbents) = (listed, Incumbents::Memberships);
        }
        let total = crate::basket::checked_sum(values.iter().map(|(_, value)| *value))?;
        let old_weights = values
            .into_iter()
            .filter_map(|(stock, value)| Some((stock, value.checked_div(total)?)))
            .collect();

        let mut index = index;
        match tracker {
            Some(tracker) => index = tracker.index().clone(),
            None => index.begin(&view, &mut Basket::new())?,
        }
        let mut selection =
            index.review(&view, &dates, &basket).map_err(|error| error.on(view.date()))?;
        let review = selection.conclude(&view, profile.weighting, dates, &basket)?;
        Ok(Self {
            index: Box::new(index),
            view,
            basket,
            memory: Memory::default(),
            as_of: date,
            review,
            incumbents,
            old_weights,
            warnings: selection.warnings,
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

    /// Who it would select if the stock's annual dividend were this many yen a share.
    ///
    /// # Errors
    ///
    /// If it could then select nobody.
    pub fn with_dividend(&self, stock: Stock, per_share: Decimal) -> Result<Vec<Stock>, Error> {
        self.under(Scenario::dividend(stock, per_share))
    }

    fn under(&self, scenario: Scenario) -> Result<Vec<Stock>, Error> {
        let scenario = &scenario.remembering(&self.memory);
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
    launch.or(pending.or(reviews.first()).copied()).ok_or_else(|| {
        Error::new(
            format!("there is no review after {date}"),
            "Choose an earlier day, or check the changed rules.",
        )
    })
}

/// The index as it stood on the view's date, if the data allow.
fn track<M: Methodology + Clone>(
    market: &Market,
    index: &M,
    view: &View,
) -> Result<(Option<Tracker<M>>, Incumbents), Error> {
    let profile = index.profile();
    if let Start::List(_) = profile.start {
        return Ok((Some(Tracker::starting(index.clone(), view)?), Incumbents::Memberships));
    }
    let is_usable = |day: &NaiveDate| *day <= view.date() && market.facts().prices.is_priced(*day);
    let published =
        published_weights(market, profile.id).iter().map(|row| row.date).rfind(is_usable);
    let (from, source) = match published {
        Some(day) => (day, Incumbents::PublishedWeights(day)),
        None => match backtest(market, index.clone(), Span::default().to(view.date())) {
            Ok(run) => (run.from(), Incumbents::Replay(run.from())),
            Err(error) if error.lacks().is_some() => return Ok((None, Incumbents::Unknown)),
            Err(error) => return Err(error),
        },
    };
    let mut tracker = Tracker::starting(index.clone(), &market.view(from))?;
    tracker.advance(view)?;
    Ok((Some(tracker), source))
}

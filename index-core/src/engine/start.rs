//! How an index comes by its first members.

use std::collections::VecDeque;

use chrono::{Datelike, NaiveDate};
use rust_decimal::Decimal;

use super::concerns::WEIGHT_DROPPED;
use crate::basket::checked_sum;
use crate::error::InRange;
use crate::facts::{PublishedWeight, Table};
use crate::market::equal_range;
use crate::{
    Basket, Calendar, Error, Holding, Market, Methodology, Profile, ReviewDates, Start, View,
    Warning, Weighting,
};

/// What a tracker needs to reach the first day of a run.
pub(super) struct Plan {
    /// The first day to visit, which may be long before the run's.
    pub(super) first_day: NaiveDate,
    pub(super) members: Basket,
    pub(super) schedule: VecDeque<ReviewDates>,
    pub(super) published: Option<(NaiveDate, Basket)>,
    pub(super) warnings: Vec<Warning>,
}

pub(super) fn plan(
    index: &impl Methodology,
    profile: &Profile,
    view: &View,
) -> Result<Plan, Error> {
    let (from, (first_priced, _)) = (view.date(), priced_span(view.market())?);
    let mut schedule = schedule(index, view.calendar(), first_priced.min(from));
    let (mut members, mut published, mut warnings) = (Basket::new(), None, Vec::new());
    let mut first_day = from;
    if let Start::List(list) = profile.start {
        first_day = first_priced;
        members = listed(&view.on(first_day), list);
        schedule.retain(|dates| dates.base >= first_day);
    } else if let Some(basket) = from_weights(view, profile, &mut warnings)? {
        published = Some((from, basket));
        schedule.retain(|dates| dates.effective > from && dates.base >= first_priced);
    } else {
        let launch = index.launch(view.calendar());
        let in_force =
            schedule.iter().copied().chain(launch).filter(|dates| dates.effective <= from);
        let last = in_force.max_by_key(|dates| dates.effective);
        let last = last.filter(|dates| dates.base >= first_priced).ok_or_else(|| {
            let base = last.map_or("earlier".to_owned(), |dates| dates.base.to_string());
            let problem = format!(
                "the members on {from} come from a review on the prices of {base}, \
                 but the prices start on {first_priced}"
            );
            let remedy = "Start later, or add earlier prices, or that day's `published_weights`.";
            Error::lacking(Table::Prices, problem, remedy)
        })?;
        schedule.retain(|dates| dates.effective > from);
        schedule.push(last);
        schedule.sort();
    }
    first_day = schedule.first().map_or(first_day, |dates| dates.base.min(first_day));
    Ok(Plan { first_day, members, schedule: schedule.into(), published, warnings })
}

pub(super) fn priced_span(market: &Market) -> Result<(NaiveDate, NaiveDate), Error> {
    market.facts().prices.span().ok_or_else(|| {
        Error::lacking(Table::Prices, "there are no prices", "Add rows with a `close` to `prices`.")
    })
}

/// Every regular review from the year before `since`, in order.
pub(super) fn schedule(
    index: &impl Methodology,
    calendar: &Calendar,
    since: NaiveDate,
) -> Vec<ReviewDates> {
    let years = since.year() - 1..=Calendar::RANGE.end().year();
    let mut reviews: Vec<_> = years.flat_map(|year| index.schedule(calendar, year)).collect();
    reviews.sort();
    reviews
}

/// A `memberships` list as a basket with every factor 1.
pub(super) fn listed(view: &View, list: &str) -> Basket {
    view.members(list).into_iter().map(|stock| (stock, Holding::new(Decimal::ONE))).collect()
}

/// An index's rows of `published_weights`, in order of date.
pub(super) fn published_weights<'a>(market: &'a Market, index: &str) -> &'a [PublishedWeight] {
    let rows = &market.facts().published_weights;
    equal_range(rows, &std::cmp::Ordering::Equal, |row| row.index.as_str().cmp(index))
}

/// The basket that has the published weights at the view's prices, if there are any for that day.
fn from_weights(
    view: &View,
    profile: &Profile,
    warnings: &mut Vec<Warning>,
) -> Result<Option<Basket>, Error> {
    let rows = published_weights(view.market(), profile.id);
    let rows = equal_range(rows, &view.date(), |row| row.date);
    let total = checked_sum(rows.iter().map(|row| row.weight))?;
    if total.is_zero() {
        return Ok(None);
    }
    let weighting = profile.weighting;
    let worth = if let Weighting::WholeFactor(yen) = weighting { yen } else { Weighting::NOTIONAL };
    let mut basket = Basket::new();
    for row in rows {
        let stock = view.market().stock(row.code);
        let unit = stock.and_then(|stock| weighting.value(view, stock, Holding::new(Decimal::ONE)));
        if let Some((stock, unit)) = stock.zip(unit.filter(|unit| !unit.is_zero())) {
            let factor =
                (row.weight / total).checked_mul(worth).and_then(|yen| yen.checked_div(unit));
            basket.insert(stock, Holding::new(weighting.rounded(factor.in_range()?)));
        } else {
            warnings.push(WEIGHT_DROPPED.on(row.date).about(row.code));
        }
    }
    let largest = basket.values().map(|holding| holding.factor).max().unwrap_or_default();
    if !weighting.is_by_factor() && !largest.is_zero() {
        basket.values_mut().for_each(|holding| holding.factor /= largest);
    }
    Ok(Some(basket))
}

/// Scales unrounded factors so that the basket is worth `yen` at the view's prices.
pub(super) fn scale_to(yen: Decimal, view: &View, basket: &mut Basket) -> Result<(), Error> {
    let worth = Weighting::Factor.total(view, basket)?;
    if !worth.is_zero() {
        let scale = yen.checked_div(worth).in_range()?;
        for holding in basket.values_mut() {
            holding.factor = holding.factor.checked_mul(scale).in_range()?;
        }
    }
    Ok(())
}

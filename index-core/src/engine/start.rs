//! How an index comes by its first members.

use std::collections::VecDeque;

use chrono::{Datelike, NaiveDate};
use rust_decimal::Decimal;

use super::FirstMembers;
use super::concerns::{FEW_KNOWN, REVIEW_SKIPPED, WEIGHT_DROPPED, WEIGHT_TOO_LARGE};
use crate::basket::checked_sum;
use crate::error::InRange;
use crate::facts::{PublishedWeight, Table};
use crate::market::equal_range;
use crate::{
    Basket, Calendar, Error, Holding, Market, Methodology, Profile, ReviewDates, Start, Text, View,
    Warning, Weighting, show, text,
};

/// A basket of known members may be off the index's count by one in this many.
const COUNT_TOLERANCE: usize = 10;

/// What a dividend index holds on its first day.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FirstBasket {
    /// That day's published weights if there are any, else the last review's result.
    Published,
    /// The last review's result.
    Reviewed,
}

impl FirstBasket {
    pub(super) fn of(profile: &Profile) -> Self {
        if profile.has_changed_basket { Self::Reviewed } else { Self::Published }
    }

    /// What to do when the prices do not reach back to a review.
    pub(super) fn remedy(self) -> Text {
        match self {
            Self::Published => {
                text!(
                    "Add prices back to a review's base date, or `published_weights` to start from, or start later.",
                    "定期入替の基準日までさかのぼって株価を追加するか、起点となる `published_weights` を追加するか、開始日を遅らせてください。"
                )
            }
            Self::Reviewed => {
                text!(
                    "Add prices back to a review's base date, or start later. `published_weights` cannot start an index whose rules of selection or weighting are changed.",
                    "定期入替の基準日までさかのぼって株価を追加するか、開始日を遅らせてください。選定やウエイトのルールを変更した指数は、`published_weights` からは開始できません。"
                )
            }
        }
    }
}

/// What a tracker needs to reach the first day of a run.
pub(super) struct Plan {
    /// The first day to visit, which may be long before the run's.
    pub(super) first_day: NaiveDate,
    pub(super) first_members: FirstMembers,
    pub(super) members: Basket,
    pub(super) schedule: VecDeque<ReviewDates>,
    pub(super) published: Option<(NaiveDate, Basket)>,
    pub(super) warnings: Vec<Warning>,
}

impl Plan {
    pub(super) fn new(
        index: &impl Methodology,
        view: &View,
        first_basket: FirstBasket,
    ) -> Result<Self, Error> {
        let profile = index.profile();
        let from = view.date();
        let (first_priced, _) = priced_span(view.market())?;
        let mut schedule = schedule(index, view.calendar(), first_priced.min(from));
        let mut warnings = Vec::new();

        if let Start::List(list) = profile.start {
            schedule.retain(|dates| dates.base >= first_priced);
            return Ok(Self {
                first_members: FirstMembers::List(list),
                members: listed(&view.on(first_priced), list),
                ..Self::of_reviews(schedule, first_priced)
            });
        }
        if first_basket == FirstBasket::Published
            && let Some(basket) = from_weights(view, &profile, &mut warnings)?
        {
            warnings.extend(wrong_count(view, &profile, &basket, "published_weights"));
            schedule.retain(|dates| dates.effective > from);
            for skipped in schedule.extract_if(.., |dates| dates.base < first_priced) {
                let detail =
                    text!("its base date is {base}", "基準日は{base}", base = skipped.base);
                warnings.push(REVIEW_SKIPPED.on(skipped.effective).saying(detail));
            }
            return Ok(Self {
                first_members: FirstMembers::PublishedWeights,
                published: Some((from, basket)),
                warnings,
                ..Self::of_reviews(schedule, from)
            });
        }
        let launch = index.launch(view.calendar());
        let in_force =
            schedule.iter().copied().chain(launch).filter(|dates| dates.effective <= from);
        let last = in_force.max_by_key(|dates| dates.effective);
        let last = last.filter(|dates| dates.base >= first_priced).ok_or_else(|| {
            let base = last.map_or(text!("earlier", "それ以前"), |dates| Text::of(dates.base));
            let problem = text!(
                "the members on {from} come from a review on the prices of {base}, \
                 but the prices start on {first_priced}",
                "{from}の構成銘柄は{base}の株価による定期入替で決まりますが、株価は{first_priced}からしかありません",
            );
            Error::stated( problem, first_basket.remedy()).for_lack_of(Table::Prices)
        })?;
        schedule.retain(|dates| dates.effective > from);
        schedule.push(last);
        schedule.sort();
        Ok(Self::of_reviews(schedule, from))
    }

    /// A plan that starts with no members, on `from` or on the first base date if that is earlier.
    pub(super) fn of_reviews(schedule: Vec<ReviewDates>, from: NaiveDate) -> Self {
        Self {
            first_day: schedule.first().map_or(from, |dates| dates.base.min(from)),
            first_members: FirstMembers::Review,
            members: Basket::new(),
            schedule: schedule.into(),
            published: None,
            warnings: Vec::new(),
        }
    }

    /// The first review's base date, if the index has no members of its own by then.
    pub(super) fn needs_incumbents_on(&self) -> Option<NaiveDate> {
        let base = self.schedule.front()?.base;
        let has_own = match (self.first_members, &self.published) {
            (FirstMembers::List(_), _) => true,
            (_, Some((day, _))) => *day <= base,
            _ => false,
        };
        if has_own { None } else { Some(base) }
    }
}

/// A warning, if `table` gives far more or far fewer members than the provider's index holds.
pub(super) fn wrong_count(
    view: &View,
    profile: &Profile,
    basket: &Basket,
    table: &str,
) -> Option<Warning> {
    let count = profile.count.filter(|_| !profile.has_changed_basket)?;
    (basket.len().abs_diff(count) * COUNT_TOLERANCE > count).then(|| {
        FEW_KNOWN.on(view.date()).saying(text!(
            "`{table}` gives {given}, not {count}",
            "`{table}` では{given}銘柄（所定は{count}銘柄）",
            given = basket.len()
        ))
    })
}

pub(super) fn priced_span(market: &Market) -> Result<(NaiveDate, NaiveDate), Error> {
    market.facts().prices.span().ok_or_else(|| {
        Error::stated(
            text!("there are no prices", "株価がありません"),
            text!(
                "Add rows with a `close` to `prices`.",
                "`close` のある行を `prices` に追加してください。"
            ),
        )
        .for_lack_of(Table::Prices)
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
        let share = row.weight / total;
        if profile.count.is_some() && share * Decimal::from(rows.len()) > Decimal::TEN {
            warnings.push(
                WEIGHT_TOO_LARGE
                    .on(row.date)
                    .about(row.code)
                    .saying(Text::of(show::percent(share))),
            );
        }
        let stock = view.market().stock(row.code);
        let unit = stock.and_then(|stock| weighting.value(view, stock, Holding::new(Decimal::ONE)));
        if let Some((stock, unit)) = stock.zip(unit.filter(|unit| !unit.is_zero())) {
            let factor = share.checked_mul(worth).and_then(|yen| yen.checked_div(unit));
            basket.insert(stock, Holding::new(weighting.rounded(factor.in_range()?)));
        } else {
            warnings.push(WEIGHT_DROPPED.on(row.date).about(row.code));
        }
    }
    if basket.is_empty() {
        let has_price = |row: &PublishedWeight| {
            view.market().stock(row.code).is_some_and(|stock| view.price(stock).is_some())
        };
        let table = if rows.iter().any(has_price) { Table::Shares } else { Table::Prices };
        let problem = text!(
            "no stock in the `published_weights` of {date} has a row in `{name}` by then",
            "{date}の `published_weights` のどの銘柄にも、その日までの `{name}` の行がありません",
            date = view.date(),
            name = table.name()
        );
        return Err(Error::stated(
            problem,
            text!(
                "Add their rows, or start on another day.",
                "該当する行を追加するか、別の日から開始してください。"
            ),
        )
        .for_lack_of(table));
    }
    let largest = basket.values().map(|holding| holding.factor).max().unwrap_or_default();
    if !weighting.is_by_factor() && !largest.is_zero() {
        for holding in basket.values_mut() {
            holding.factor /= largest;
        }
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

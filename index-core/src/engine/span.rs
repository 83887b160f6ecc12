//! Which days a run covers.

use chrono::NaiveDate;
use itertools::Itertools;

use super::Run;
use super::book::has_share_counts;
use super::concerns::SPAN_CUT;
use super::start::{FirstBasket, priced_span, published_weights, schedule};
use crate::facts::Table;
use crate::{Error, Market, Methodology, Profile, Start};

/// A gap of this many business days without any price separates a stray date from the data.
const STRAY_GAP: u32 = 120;

/// The days to calculate. An open end goes as far as the data allow.
///
/// ```
/// use index_core::{Span, date};
///
/// let since_2020 = Span::default().from(date(2020, 1, 6));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    from: Option<NaiveDate>,
    to: Option<NaiveDate>,
    from_published_basket: bool,
}

impl Span {
    /// The first level is at this day's close. A closed day stands for the next business day.
    #[must_use]
    pub fn from(self, date: impl Into<Option<NaiveDate>>) -> Self {
        Self { from: date.into(), ..self }
    }

    /// The last level is at this day's close. A closed day stands for the business day before.
    #[must_use]
    pub fn to(self, date: impl Into<Option<NaiveDate>>) -> Self {
        Self { to: date.into(), ..self }
    }

    /// The run starts from the published weights of its first day even under
    /// [other rules](Profile::has_changed_basket). This is only for going on with a history that
    /// began so.
    #[doc(hidden)]
    #[must_use]
    pub fn on_published_basket(self) -> Self {
        Self { from_published_basket: true, ..self }
    }

    pub(super) fn first_basket(self, profile: &Profile) -> FirstBasket {
        if self.from_published_basket { FirstBasket::Published } else { FirstBasket::of(profile) }
    }

    /// Whether both ends are given.
    pub(super) fn is_closed(self) -> bool {
        self.from.is_some() && self.to.is_some()
    }
}

/// Calls `calculate` with the widest days within `span` on which it succeeds.
pub(super) fn widest(
    market: &Market,
    index: &impl Methodology,
    span: Span,
    calculate: impl Fn(NaiveDate, NaiveDate) -> Result<Run, Error>,
) -> Result<Run, Error> {
    check_tables(market, &index.profile())?;
    let (first, last) = bounds(market, span)?;
    let starts = if span.from.is_some() { vec![first] } else { starts(market, index, first, last) };
    let mut failure = None;
    let mut best: Option<Run> = None;
    for from in starts {
        if best.as_ref().is_some_and(|run| from <= run.to()) {
            continue;
        }
        let outcome = calculate(from, last).or_else(|error| match error.date() {
            Some(stopped) if span.to.is_none() && stopped > from && error.lacks().is_some() => {
                let mut run = calculate(from, market.calendar().before(stopped, 1))?;
                run.warnings.push(SPAN_CUT.on(stopped).with(error.to_string()));
                Ok(run)
            }
            _ => Err(error),
        });
        match outcome {
            Ok(run) if best.as_ref().is_none_or(|best| run.closes.len() > best.closes.len()) => {
                best = Some(run);
            }
            Ok(_) => {}
            // Only a lack of data is a reason to try other days.
            Err(error) if error.lacks().is_none() => return Err(error),
            Err(error) => failure = Some(error),
        }
    }
    let mut run = best.ok_or_else(|| {
        failure.unwrap_or_else(|| {
            let problem = format!("no review is decided and takes effect from {first} to {last}");
            let remedy = FirstBasket::of(&index.profile()).remedy();
            Error::lacking(Table::Prices, problem, remedy)
        })
    })?;
    let (first_priced, last_priced) = priced_span(market)?;
    let strays = [(span.from, first, first_priced), (span.to, last, last_priced)];
    for (_, _, stray) in
        strays.into_iter().filter(|(given, used, end)| given.is_none() && used != end)
    {
        run.warnings.push(SPAN_CUT.on(stray).with("this date is far from the other prices"));
    }
    Ok(run)
}

pub(super) fn check_tables(market: &Market, profile: &Profile) -> Result<(), Error> {
    let tables = profile.needs.iter().map(crate::Need::table);
    let Some(table) = tables.filter(|&table| !market.facts().has(table)).min() else {
        return Ok(());
    };
    let name = table.name();
    Err(Error::lacking(
        table,
        format!("there is no `{name}` table"),
        format!("Add {name}.csv to the market folder."),
    ))
}

/// The first and last business days that `span` and the prices allow.
pub(super) fn bounds(market: &Market, span: Span) -> Result<(NaiveDate, NaiveDate), Error> {
    let (calendar, (first_priced, last_priced)) = (market.calendar(), priced_span(market)?);
    let priced = calendar.days(first_priced, last_priced).iter().copied();
    let stretches = priced
        .filter(|&day| market.facts().prices.is_priced(day))
        .map(|day| (day, day, 1))
        .coalesce(|a, b| {
            if b.0 <= calendar.after(a.1, STRAY_GAP) {
                Ok((a.0, b.1, a.2 + 1))
            } else {
                Err((a, b))
            }
        })
        .collect_vec();
    // A stray date is a lone stretch at either end, with next to none of the priced days.
    let days: usize = stretches.iter().map(|stretch| stretch.2).sum();
    let body =
        stretches.iter().filter(|stretch| stretch.2 > 2 || stretch.2 * 2 >= days).collect_vec();
    let first = body.first().map_or(first_priced, |stretch| stretch.0);
    let last = body.last().map_or(last_priced, |stretch| stretch.1);

    let from = span.from.map_or(first, |date| calendar.roll_forward(date));
    let to = span.to.map_or(last.max(from.min(last_priced)), |date| calendar.roll_back(date));
    let is_outside = |day: &NaiveDate| *day < first_priced || !market.facts().prices.reach(*day);
    if let Some(outside) = [from, to].into_iter().find(is_outside) {
        let asked = if outside == from { span.from } else { span.to }.unwrap_or(outside);
        let problem = format!("{asked} is outside the prices, {first_priced} to {last_priced}");
        return Err(Error::lacking(Table::Prices, problem, "Choose days within them."));
    }
    if from > to {
        let problem = format!("there is no business day from {from} to {to}");
        return Err(Error::new(problem, "Give a first day that is not after the last."));
    }
    Ok((from, to))
}

/// The days on which the index might first have members, in order.
fn starts(
    market: &Market,
    index: &impl Methodology,
    first: NaiveDate,
    last: NaiveDate,
) -> Vec<NaiveDate> {
    let (calendar, facts, profile) = (market.calendar(), market.facts(), index.profile());
    let mut days = match profile.start {
        Start::List(list) => {
            let joined =
                facts.memberships.iter().filter(|row| row.index == list).map(|row| row.from);
            let since = joined.min().unwrap_or(first).max(first);
            let since = calendar.roll_forward(since);
            // Share counts may arrive stock by stock, as each first reports.
            let arrivals = facts.shares.iter().map(|row| calendar.roll_forward(row.date));
            let later = arrivals.filter(|&day| since < day && day <= last).sorted_unstable();
            let counted = std::iter::once(since).chain(later.dedup()).find(|&day| {
                let view = market.view(day);
                has_share_counts(&view, &view.members(list), profile.weighting)
            });
            vec![counted.unwrap_or(since)]
        }
        Start::Review => {
            let reviews =
                schedule(index, calendar, first).into_iter().chain(index.launch(calendar));
            let reviews = reviews.filter(|dates| dates.base >= first).map(|dates| dates.effective);
            let mut days = reviews.collect_vec();
            if FirstBasket::of(&profile) == FirstBasket::Published {
                days.extend(published_weights(market, profile.id).iter().map(|row| row.date));
            }
            days
        }
    };
    days.retain(|day| (first..=last).contains(day) && calendar.is_open(*day));
    days.sort_unstable();
    days.dedup();
    days
}

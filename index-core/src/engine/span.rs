//! Which days a run covers.

use chrono::NaiveDate;
use itertools::Itertools;

use super::start::{FirstBasket, priced_span, published_weights, schedule};
use super::valuation::has_share_counts;
use crate::facts::Table;
use crate::{Error, Market, Methodology, Profile, Start, text};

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
    pub(super) from: Option<NaiveDate>,
    pub(super) to: Option<NaiveDate>,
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

pub(super) fn check_tables(market: &Market, profile: &Profile) -> Result<(), Error> {
    let tables = profile.needs.iter().map(crate::Need::table);
    let Some(table) = tables.filter(|&table| !market.facts().has(table)).min() else {
        return Ok(());
    };
    let name = table.name();
    Err(Error::stated(
        text!("there is no `{name}` table", "`{name}` テーブルがありません"),
        text!(
            "Add it. In a market folder, it is {name}.csv.",
            "テーブルを追加してください（市場フォルダでは {name}.csv）。"
        ),
    )
    .for_lack_of(table))
}

/// The first and last business days that `span` and the prices allow.
pub(super) fn bounds(market: &Market, span: Span) -> Result<(NaiveDate, NaiveDate), Error> {
    let calendar = market.calendar();
    let (first_priced, last_priced) = priced_span(market)?;
    let mut stretches = priced_stretches(market, first_priced, last_priced);
    // A stray date, such as a mistyped year, is a stretch of a day or two far from the others.
    let priced_days: usize = stretches.iter().map(|stretch| stretch.days).sum();
    stretches.retain(|stretch| stretch.days > 2 || stretch.days * 2 >= priced_days);
    let first = stretches.first().map_or(first_priced, |stretch| stretch.first);
    let last = stretches.last().map_or(last_priced, |stretch| stretch.last);

    let from = span.from.map_or(first, |date| calendar.roll_forward(date));
    let to = span.to.map_or(last.max(from.min(last_priced)), |date| calendar.roll_back(date));
    let is_outside = |day: &NaiveDate| *day < first_priced || !market.facts().prices.reaches(*day);
    if let Some(outside) = [from, to].into_iter().find(is_outside) {
        let asked = if outside == from { span.from } else { span.to }.unwrap_or(outside);
        let problem = text!(
            "{asked} is outside the prices, {first_priced} to {last_priced}",
            "{asked}は、株価のある期間（{first_priced}〜{last_priced}）の外です"
        );
        return Err(Error::stated(
            problem,
            text!("Choose days within them.", "この期間内の日を指定してください。"),
        )
        .for_lack_of(Table::Prices));
    }
    if from > to {
        let problem = text!(
            "there is no business day from {from} to {to}",
            "{from}から{to}までに営業日がありません"
        );
        return Err(Error::stated(
            problem,
            text!(
                "Give a first day that is not after the last.",
                "開始日には、終了日以前の日を指定してください。"
            ),
        ));
    }
    Ok((from, to))
}

/// Priced days with no gap of more than [`STRAY_GAP`] between them.
struct Stretch {
    first: NaiveDate,
    last: NaiveDate,
    days: usize,
}

fn priced_stretches(market: &Market, first: NaiveDate, last: NaiveDate) -> Vec<Stretch> {
    let calendar = market.calendar();
    let mut stretches: Vec<Stretch> = Vec::new();
    for &day in calendar.days(first, last) {
        if !market.facts().prices.is_priced(day) {
            continue;
        }
        match stretches.last_mut() {
            Some(stretch) if day <= calendar.after(stretch.last, STRAY_GAP) => {
                stretch.last = day;
                stretch.days += 1;
            }
            _ => stretches.push(Stretch { first: day, last: day, days: 1 }),
        }
    }
    stretches
}

/// The days on which the index might first have members, in order.
pub(super) fn starts(
    market: &Market,
    index: &impl Methodology,
    first: NaiveDate,
    last: NaiveDate,
) -> Vec<NaiveDate> {
    let calendar = market.calendar();
    let facts = market.facts();
    let profile = index.profile();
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

//! The endpoints that the indices need, and how each is asked.

use chrono::NaiveDate;
use index_core::{Calendar, Month, date};

use super::client::Request;
use super::{Plan, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Cadence {
    /// One request for each business day.
    Daily,
    /// A snapshot on the first and last days, and at each month's end.
    Monthly,
    /// One request for any number of days. These are too small to need bulk files.
    Ranged,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Dataset {
    pub(super) path: &'static str,
    /// The column of its bulk files that `date=` goes by.
    pub(super) date_column: &'static str,
    cadence: Cadence,
    /// No plan has an earlier day of it.
    pub(super) first_day: NaiveDate,
}

const FIRST_PRICES: NaiveDate = date(2008, 5, 7);

const CALENDAR: Dataset =
    Dataset::new("/markets/calendar", "Date", Cadence::Ranged, NaiveDate::MIN);
const MASTER: Dataset = Dataset::new("/equities/master", "Date", Cadence::Monthly, FIRST_PRICES);
pub(super) const BARS: Dataset =
    Dataset::new("/equities/bars/daily", "Date", Cadence::Daily, FIRST_PRICES);
pub(super) const SUMMARY: Dataset =
    Dataset::new("/fins/summary", "DiscDate", Cadence::Daily, date(2008, 7, 7));
pub(super) const TOPIX: Dataset =
    Dataset::new("/indices/bars/daily/topix", "Date", Cadence::Ranged, FIRST_PRICES);
pub(super) const INDICES: Dataset =
    Dataset::new("/indices/bars/daily", "Date", Cadence::Daily, FIRST_PRICES);
pub(super) const DIVIDENDS: Dataset =
    Dataset::new("/fins/dividend", "PubDate", Cadence::Daily, date(2013, 2, 20));

impl Dataset {
    const fn new(
        path: &'static str,
        date_column: &'static str,
        cadence: Cadence,
        first_day: NaiveDate,
    ) -> Self {
        Self { path, date_column, cadence, first_day }
    }

    /// The part of `span` that the endpoint has, if any.
    pub(super) fn part_of(self, span: Span) -> Option<Span> {
        span.within(Some(self.first_day), None)
    }

    pub(super) fn of(plan: Plan) -> &'static [Self] {
        match plan {
            Plan::Free => &[CALENDAR, MASTER, BARS, SUMMARY],
            Plan::Light => &[CALENDAR, MASTER, BARS, SUMMARY, TOPIX],
            Plan::Standard => &[CALENDAR, MASTER, BARS, SUMMARY, INDICES],
            Plan::Premium => &[CALENDAR, MASTER, BARS, SUMMARY, INDICES, DIVIDENDS],
        }
    }

    pub(super) fn comes_in_bulk(self, plan: Plan) -> bool {
        plan != Plan::Free && self.cadence != Cadence::Ranged
    }

    /// Its folder in the archive.
    pub(super) fn folder(self) -> String {
        self.path.trim_start_matches('/').replace('/', "-")
    }

    /// The days of each request that it takes to have all of `span`.
    pub(super) fn missing(self, span: Span, is_held: impl Fn(NaiveDate) -> bool) -> Vec<Span> {
        let Some(span) = self.part_of(span) else { return Vec::new() };
        let calendar = Calendar::tokyo();
        let open = calendar.days(span.first, span.last);
        let is_snapshot = |day: &NaiveDate| {
            [open.first(), open.last()].contains(&Some(day))
                || *day == calendar.month_end(Month::of(*day))
        };
        let days: Vec<_> = match self.cadence {
            Cadence::Daily => open.to_vec(),
            Cadence::Monthly => open.iter().copied().filter(is_snapshot).collect(),
            Cadence::Ranged => span.days().collect(),
        };
        let missing = days.into_iter().filter(|day| !is_held(*day)).map(Span::day);
        match self.cadence {
            Cadence::Ranged => Vec::from_iter(missing.reduce(Span::hull)),
            Cadence::Daily | Cadence::Monthly => missing.collect(),
        }
    }

    pub(super) fn request(self, days: Span) -> Request {
        let request = Request::new(self.path);
        match self.cadence {
            Cadence::Ranged => request.with("from", days.first).with("to", days.last),
            Cadence::Daily | Cadence::Monthly => request.with("date", days.first),
        }
    }
}

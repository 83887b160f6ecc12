//! A market without its later news, on which an index can be run into the future.

use chrono::NaiveDate;

use super::Market;
use super::dividends::actual_by;
use crate::facts::EventKind::{RightsIssue, RightsOffering, SpinOff, Split};
use crate::{Error, text};

/// An ex-date with no `known` is taken to be announced this many business days ahead.
const NOTICE_DAYS: u32 = 10;

impl Market {
    /// This market with only what was known at the close of `date`, as `docs/daily.md` defines it.
    /// A [`Stock`](crate::Stock) of either market is one of the other too.
    ///
    /// # Errors
    ///
    /// If the known events are impossible without the later ones.
    pub fn as_known_on(&self, date: NaiveDate) -> Result<Self, Error> {
        let mut facts = self.facts.clone();
        let announced = self.calendar().after(date, NOTICE_DAYS);
        facts.prices.end_on(date);
        facts.events.retain(|event| match (event.known, event.kind) {
            (Some(known), _) => known <= date,
            (None, Split | RightsIssue | RightsOffering | SpinOff) => event.date <= announced,
            (None, _) => event.date <= date,
        });
        facts.shares.retain(|row| row.date <= date);
        facts.forecasts.retain(|row| row.date <= date);
        facts.financials.retain(|row| row.announced <= date);
        facts.scores.retain(|row| row.date <= date);
        facts.overrides.retain(|row| row.date <= date);
        facts.memberships.retain(|row| row.from <= date);
        for row in &mut facts.memberships {
            row.to.take_if(|to| *to > date);
        }
        for row in facts.dividends.iter_mut().filter(|row| actual_by(row, date).is_none()) {
            row.actual = None;
            row.announced = None;
            row.fixed = None;
        }
        Self::new(facts).map_err(|_| {
            Error::stated(
                text!(
                    "the events known on {date} leave an impossible price or share count",
                    "{date}時点で判明しているコーポレートアクションでは、株価または株式数がありえない値になります",
                ),
                text!(
                    "Check the `known` dates in `events`.",
                    "`events` の `known` の日付を確認してください。",
                ),
            )
        })
    }
}

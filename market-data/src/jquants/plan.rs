//! The plans, and how to tell from the service's answers which one a key has.

use std::fmt;

use chrono::{Days, Months, NaiveDate};
use index_core::Calendar;
use serde::de::IgnoredAny;

use super::dataset::{BARS, DIVIDENDS, Dataset, INDICES, TOPIX};
use super::{Client, Error, Span};

/// For each paid plan, an endpoint that the plans below it lack.
const MARKS: [(Plan, Dataset); 3] =
    [(Plan::Premium, DIVIDENDS), (Plan::Standard, INDICES), (Plan::Light, TOPIX)];

/// A J-Quants plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs, reason = "each is its own name")]
#[non_exhaustive]
pub enum Plan {
    Free,
    Light,
    Standard,
    Premium,
}

impl Plan {
    /// From the cheapest up.
    pub const ALL: &[Self] = &[Self::Free, Self::Light, Self::Standard, Self::Premium];

    /// Its name in `--plan`.
    pub fn name(self) -> &'static str {
        ["free", "light", "standard", "premium"][self as usize]
    }

    /// Its rate limit.
    pub fn requests_per_minute(self) -> u32 {
        [5, 60, 120, 500][self as usize]
    }

    fn window(self, today: NaiveDate) -> Span {
        let years = match self {
            Self::Free => 2,
            Self::Light => 5,
            Self::Standard => 10,
            Self::Premium => 20,
        };
        let weeks_late = if self == Self::Free { 12 } else { 0 };
        let last = today - Days::new(7 * weeks_late);
        Span { first: last - Months::new(12 * years), last }
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

/// What a key may fetch today.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Subscription {
    /// The key's plan.
    pub plan: Plan,
    /// The days that it covers.
    pub window: Span,
}

impl Client<'_> {
    /// Takes `plan` on trust, or else asks the service in at most four requests. From then on the
    /// client goes at that plan's rate.
    ///
    /// # Errors
    ///
    /// If the service refuses the key or does not answer.
    pub fn subscription(&mut self, plan: Option<Plan>) -> Result<Subscription, Error> {
        self.plan = match plan {
            Some(plan) => plan,
            None => self.find_plan()?,
        };
        let stated = if plan.is_none() { self.find_window()? } else { None };
        let window = stated.unwrap_or_else(|| self.plan.window(self.clock.today()));
        Ok(Subscription { plan: self.plan, window })
    }

    fn find_plan(&mut self) -> Result<Plan, Error> {
        // Every plan covers a year ago, so a refusal is of the endpoint.
        let day = Calendar::tokyo().roll_back(self.clock.today() - Months::new(12));
        for (plan, dataset) in MARKS {
            match self.probe(dataset, day) {
                Ok(()) | Err(Error::OutsidePlan { .. }) => return Ok(plan),
                Err(Error::Refused { .. }) => {}
                Err(error) => return Err(error),
            }
        }
        Ok(Plan::Free)
    }

    /// Where a plan does not reach back to the first bars, the service's answer says how far it does.
    /// Every plan has bars, so this also tells a bad key from a Free one.
    fn find_window(&mut self) -> Result<Option<Span>, Error> {
        match self.probe(BARS, BARS.first_day) {
            Err(Error::OutsidePlan { window, .. }) => Ok(Some(window)),
            Ok(()) | Err(Error::Unexpected { .. }) => Ok(None),
            Err(error) => Err(error),
        }
    }

    fn probe(&mut self, dataset: Dataset, day: NaiveDate) -> Result<(), Error> {
        let request = dataset.request(Span::day(day));
        self.persist(&request, |client| client.ask::<IgnoredAny>(&request)).map(drop)
    }
}

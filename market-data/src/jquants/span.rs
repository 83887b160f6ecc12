//! A run of calendar days.

use std::fmt;

use chrono::NaiveDate;
use index_core::text;
use serde::{Deserialize, Serialize};

/// The days from `first` to `last`, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Span {
    /// The first day.
    pub first: NaiveDate,
    /// The last day.
    pub last: NaiveDate,
}

impl Span {
    pub(super) fn new(first: NaiveDate, last: NaiveDate) -> Option<Self> {
        (first <= last).then_some(Self { first, last })
    }

    pub(super) fn day(day: NaiveDate) -> Self {
        Self { first: day, last: day }
    }

    /// The part that is between `from` and `to`, if there is any.
    pub fn within(self, from: Option<NaiveDate>, to: Option<NaiveDate>) -> Option<Self> {
        Self::new(
            self.first.max(from.unwrap_or(self.first)),
            self.last.min(to.unwrap_or(self.last)),
        )
    }

    pub(super) fn contains(self, day: NaiveDate) -> bool {
        (self.first..=self.last).contains(&day)
    }

    /// Both spans, and the days between them.
    pub(super) fn hull(self, other: Self) -> Self {
        Self { first: self.first.min(other.first), last: self.last.max(other.last) }
    }

    pub(super) fn days(self) -> impl Iterator<Item = NaiveDate> {
        self.first.iter_days().take_while(move |day| *day <= self.last)
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { first, last } = self;
        write!(f, "{}", text!("{first} to {last}", "{first}から{last}まで"))
    }
}

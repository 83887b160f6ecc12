use chrono::{Datelike, NaiveDate};

/// A calendar month. The rulebooks count in these: "the last business day of the next month".
///
/// ```
/// use index_core::{Month, date};
///
/// assert_eq!(Month::of(date(2023, 12, 5)).plus(2).last_day(), date(2024, 2, 29));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Month(i32);

impl Month {
    /// Month `number` of `year`, where 1 is January and 13 is the next January.
    pub fn new(year: i32, number: u32) -> Self {
        Self(year.clamp(1, 9999) * 12 - 1).plus(number.min(1 << 20) as i32)
    }

    /// The month that `date` is in.
    pub fn of(date: NaiveDate) -> Self {
        Self::new(date.year(), date.month())
    }

    /// The month `months` later, or earlier if that is negative.
    #[must_use]
    pub fn plus(self, months: i32) -> Self {
        Self(self.0.saturating_add(months).clamp(12, 9999 * 12))
    }

    /// The year.
    pub fn year(self) -> i32 {
        self.0 / 12
    }

    /// 1 for January, to 12.
    pub fn number(self) -> u32 {
        (self.0 % 12) as u32 + 1
    }

    /// The first day.
    pub fn first_day(self) -> NaiveDate {
        super::date(self.year(), self.number(), 1)
    }

    /// The last day.
    pub fn last_day(self) -> NaiveDate {
        self.day(31)
    }

    /// The given day, or the last one if the month is shorter.
    pub fn day(self, day: u32) -> NaiveDate {
        let length = self.first_day().num_days_in_month().into();
        super::date(self.year(), self.number(), day.clamp(1, length))
    }
}

//! The Tokyo Stock Exchange's business days (reading 1).

mod holidays;
mod month;
#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;
use std::sync::{Arc, LazyLock};

use chrono::{Datelike, NaiveDate, Weekday};
pub use month::Month;

/// A date that is written in the source.
///
/// # Panics
///
/// If there is no such date. In a constant, that is a compile error.
pub const fn date(year: i32, month: u32, day: u32) -> NaiveDate {
    NaiveDate::from_ymd_opt(year, month, day).expect("a real date")
}

/// A year beyond the supported ones at each end, so that counting days never runs off the table.
const TABLE: RangeInclusive<NaiveDate> = date(1989, 1, 1)..=date(2101, 12, 31);

/// The exchange's systems failed, and this business day had no trades (reading 1).
pub(crate) const OUTAGE: NaiveDate = date(2020, 10, 1);

/// A business day's place in the calendar, which is its row in the price columns.
pub(crate) type DayNumber = u32;

/// Which days Tokyo is open, from 1990 to 2099. Cloning one is cheap.
///
/// ```
/// use index_core::{Calendar, Month, date};
///
/// let tokyo = Calendar::tokyo();
/// assert!(!tokyo.is_open(date(2025, 12, 31)));
/// assert_eq!(tokyo.after(date(2025, 12, 30), 1), date(2026, 1, 5));
/// assert_eq!(tokyo.month_end(Month::new(2025, 8)), date(2025, 8, 29));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Calendar {
    days: Arc<[NaiveDate]>,
    /// For each [`slot`], how many business days come before it.
    before: Arc<[DayNumber]>,
}

/// A date's place in a table of 366-day years, which is quicker to find than a count of days.
#[inline]
fn slot(date: NaiveDate) -> usize {
    let date = date.max(*TABLE.start()).min(*TABLE.end());
    (date.year() - TABLE.start().year()) as usize * 366 + date.ordinal0() as usize
}

impl Calendar {
    /// The dates that the calendar's rules cover.
    pub const RANGE: RangeInclusive<NaiveDate> = date(1990, 1, 1)..=date(2099, 12, 31);

    /// The business days of a usual year, by which daily statistics are annualised.
    pub const BUSINESS_DAYS_A_YEAR: f64 = 245.0;

    /// Closed on weekends, on national holidays, and from 31 December to 3 January.
    pub fn tokyo() -> Self {
        static TOKYO: LazyLock<Calendar> = LazyLock::new(Calendar::from_rules);
        TOKYO.clone()
    }

    fn from_rules() -> Self {
        let mut days = Vec::new();
        for year in TABLE.start().year()..=TABLE.end().year() {
            let holidays = holidays::national_holidays(year);
            let trading = date(year, 1, 4).iter_days().take_while(|&d| d < date(year, 12, 31));
            days.extend(trading.filter(|day| {
                !matches!(day.weekday(), Weekday::Sat | Weekday::Sun) && !holidays.contains(day)
            }));
        }
        Self::from_days(days)
    }

    /// This calendar with each of the dates open or closed, as given.
    #[must_use]
    pub fn corrected(&self, corrections: impl IntoIterator<Item = (NaiveDate, bool)>) -> Self {
        let mut days = self.days.to_vec();
        for (date, open) in corrections.into_iter().filter(|(d, _)| Self::RANGE.contains(d)) {
            match days.binary_search(&date) {
                Ok(at) if !open => drop(days.remove(at)),
                Err(at) if open => days.insert(at, date),
                _ => {}
            }
        }
        Self::from_days(days)
    }

    fn from_days(days: Vec<NaiveDate>) -> Self {
        let mut before = Vec::new();
        for (count, &day) in days.iter().enumerate() {
            before.resize(slot(day) + 1, count as DayNumber);
        }
        before.resize(slot(*TABLE.end()) + 2, days.len() as DayNumber);
        Self { days: days.into(), before: before.into() }
    }

    /// Whether `date` is a business day.
    pub fn is_open(&self, date: NaiveDate) -> bool {
        self.day(date).is_some()
    }

    /// `date`, or the next business day if it is closed.
    pub fn roll_forward(&self, date: NaiveDate) -> NaiveDate {
        self.date(self.count_before(date))
    }

    /// `date`, or the last business day before it if it is closed.
    pub fn roll_back(&self, date: NaiveDate) -> NaiveDate {
        self.date(self.day_by(date))
    }

    /// The `n`th business day after `date`.
    pub fn after(&self, date: NaiveDate, n: u32) -> NaiveDate {
        self.date(self.day_by(date).saturating_add(n))
    }

    /// The `n`th business day before `date`.
    pub fn before(&self, date: NaiveDate, n: u32) -> NaiveDate {
        self.date(self.count_before(date).saturating_sub(n))
    }

    /// The last business day of `month`.
    pub fn month_end(&self, month: Month) -> NaiveDate {
        self.roll_back(month.last_day())
    }

    /// The `n`th business day of `month`, counting from 1.
    pub fn nth_of(&self, month: Month, n: u32) -> NaiveDate {
        self.after(month.plus(-1).last_day(), n)
    }

    /// The business days from `first` to `last`, both included.
    pub fn days(&self, first: NaiveDate, last: NaiveDate) -> &[NaiveDate] {
        let days = self.span(first, last);
        &self.days[days.start as usize..days.end as usize]
    }

    /// The ex-date for a record date: one business day before it. It was two until July 2019, and
    /// three for record dates before 2009-11-19 (reading 1).
    pub fn ex_date(&self, record_date: NaiveDate) -> NaiveDate {
        let record_date = self.roll_back(record_date);
        let days = if record_date < date(2009, 11, 19) {
            3
        } else if self.before(record_date, 1) <= date(2019, 7, 16) {
            2
        } else {
            1
        };
        self.before(record_date, days)
    }

    #[inline(always)]
    pub(crate) fn day(&self, date: NaiveDate) -> Option<DayNumber> {
        let slot = slot(date);
        (self.before[slot + 1] > self.before[slot]).then_some(self.before[slot])
    }

    /// As [`day`](Self::day), for a date in [`RANGE`](Self::RANGE) only.
    #[inline(always)]
    pub(crate) fn day_in_range(&self, date: NaiveDate) -> Option<DayNumber> {
        Self::RANGE.contains(&date).then(|| self.day(date))?
    }

    /// The last business day that is not after `date`.
    pub(crate) fn day_by(&self, date: NaiveDate) -> DayNumber {
        self.before[slot(date) + 1].saturating_sub(1)
    }

    pub(crate) fn span(&self, first: NaiveDate, last: NaiveDate) -> std::ops::Range<DayNumber> {
        let start = self.count_before(first);
        start..self.before[slot(last) + 1].max(start)
    }

    pub(crate) fn date(&self, day: DayNumber) -> NaiveDate {
        self.days[(day as usize).min(self.days.len() - 1)]
    }

    fn count_before(&self, date: NaiveDate) -> DayNumber {
        self.before[slot(date)]
    }
}

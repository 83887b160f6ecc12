//! When reviews are decided, published and put into effect.

use crate::{Calendar, Month, ReviewDates};

/// Reviews that are decided at some months' ends, and take effect at a later month's end.
///
/// ```
/// use index_core::steps::Schedule;
/// use index_core::{Calendar, date};
///
/// let reviews = Schedule::month_ends(&[5, 11], 1).in_year(&Calendar::tokyo(), 2025);
/// assert_eq!(reviews[1].base, date(2025, 11, 28));
/// assert_eq!(reviews[1].effective, date(2025, 12, 30));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Schedule {
    base_months: Vec<u32>,
    months_to_effect: u32,
    publication: Option<Publication>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Publication {
    DaysBefore(u32),
    DayOfMonth(u32),
}

impl Schedule {
    /// A base date on the last business day of each of `base_months`, which are from 1 to 12.
    pub fn month_ends(base_months: &[u32], months_to_effect: u32) -> Self {
        Self { base_months: base_months.to_vec(), months_to_effect, publication: None }
    }

    /// This schedule, with each result published so many business days before it takes effect.
    #[must_use]
    pub fn published_before(self, business_days: u32) -> Self {
        Self { publication: Some(Publication::DaysBefore(business_days)), ..self }
    }

    /// This schedule, with each result published on that business day of the month of its effect.
    #[must_use]
    pub fn published_on(self, business_day: u32) -> Self {
        Self { publication: Some(Publication::DayOfMonth(business_day)), ..self }
    }

    /// The reviews whose base date is in `year`.
    pub fn in_year(&self, calendar: &Calendar, year: i32) -> Vec<ReviewDates> {
        let mut reviews = Vec::new();
        for &number in &self.base_months {
            let base_month = Month::new(year, number);
            let effective_month = base_month.plus(self.months_to_effect as i32);
            let effective = calendar.month_end(effective_month);
            let publication = self.publication.map(|publication| match publication {
                Publication::DaysBefore(days) => calendar.before(effective, days),
                Publication::DayOfMonth(day) => calendar.nth_of(effective_month, day),
            });
            reviews.push(ReviewDates {
                base: calendar.month_end(base_month),
                effective,
                publication,
            });
        }
        reviews
    }
}

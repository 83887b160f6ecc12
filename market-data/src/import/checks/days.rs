//! Bars are daily, and one series has one close a day.

use std::collections::BTreeSet;

use chrono::{Datelike, Weekday};
use index_core::{Calendar, Month, NaiveDate, Text};
use itertools::Itertools;

/// The fewest dates that show a spacing.
const TELLING: usize = 3;
const WEEK: Text = Text::fixed("week", "週間");
const MONTH: Text = Text::fixed("month", "か月");

/// Bars that are longer than a day.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::import) struct LongBars {
    /// [`WEEK`] or [`MONTH`].
    pub(in crate::import) period: Text,
    /// Whether each is dated at its period's start, so that its close is that of a later day.
    pub(in crate::import) look_ahead: bool,
}

/// What a sheet's dates show, if they are not daily. `is_named` says that its name says so too.
pub(in crate::import) fn long_bars(
    dates: &BTreeSet<NaiveDate>,
    is_named: bool,
) -> Option<LongBars> {
    let calendar = Calendar::tokyo();
    let mut dates = dates.iter().copied().collect_vec();
    // A download may end with the current day, inside the last period.
    if dates.len() > TELLING {
        dates.pop();
    }
    if dates.len() < if is_named { 2 } else { TELLING } {
        return None;
    }
    let starts =
        |start: NaiveDate, day: NaiveDate| start <= day && day <= calendar.roll_forward(start);
    let monday = |day: NaiveDate| day.week(Weekday::Mon).first_day();
    let gaps = || dates.iter().tuple_windows().map(|(a, b)| (*b - *a).num_days());

    let months = dates.iter().map(|&day| Month::of(day)).tuple_windows();
    if months.clone().all(|(a, b)| a < b) && gaps().all(|days| (20..=100).contains(&days)) {
        let look_ahead = dates.iter().all(|&day| starts(Month::of(day).first_day(), day));
        return Some(LongBars { period: MONTH, look_ahead });
    }
    let weeks = dates.iter().map(|&day| monday(day)).tuple_windows();
    if weeks.clone().all(|(a, b)| a < b) && gaps().all(|days| (3..=14).contains(&days)) {
        let look_ahead =
            dates.iter().all(|&day| day.weekday() == Weekday::Sun || starts(monday(day), day));
        return Some(LongBars { period: WEEK, look_ahead });
    }
    None
}

/// Whether daily bars run from Sunday to Thursday, as Tokyo's midnights do in UTC.
pub(in crate::import) fn is_a_day_early(dates: &BTreeSet<NaiveDate>) -> bool {
    let is_weekend =
        |(a, b): (&NaiveDate, &NaiveDate)| a.weekday() == Weekday::Thu && (*b - *a).num_days() == 3;
    dates.iter().tuple_windows().any(is_weekend)
        && dates.iter().all(|day| day.weekday() != Weekday::Fri)
}

/// A day that shows the rows to be minutes, hours or several stocks, and not one series of days.
/// `dates` are those of a series' distinct rows, in order.
///
/// A file that a script adds to may have a day twice, as it stood in the morning and at the close.
pub(in crate::import) fn crowded_day(dates: &[NaiveDate]) -> Option<NaiveDate> {
    let days = dates.chunk_by(|a, b| a == b).collect_vec();
    let repeated = days.iter().filter(|rows| rows.len() > 1).collect_vec();
    let is_usual = 2 * repeated.len() > days.len();
    repeated.iter().find(|rows| is_usual || rows.len() > 2).map(|rows| rows[0])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of(dates: &str) -> Option<(Text, bool)> {
        let dates = dates.split(' ').map(|day| format!("2025-{day}").parse().unwrap()).collect();
        long_bars(&dates, false).map(|bars| (bars.period, bars.look_ahead))
    }

    #[test]
    fn weeks_and_months_are_told_from_days() {
        // Monday 5 May was a holiday, and so was the 6th.
        assert_eq!(of("04-21 04-28 05-07 05-12 05-14"), Some((WEEK, true)));
        assert_eq!(of("03-07 03-14 03-21"), Some((WEEK, false)));
        assert_eq!(of("04-01 05-01 06-02"), Some((MONTH, true)));
        assert_eq!(of("04-30 05-30 06-30"), Some((MONTH, false)));
        assert_eq!(of("05-01 05-02 05-07 05-08"), None);
        assert_eq!(of("03-03 03-10"), None);
    }
}

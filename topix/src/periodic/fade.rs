//! The steps in which the members that the first periodic review drops leave.

use index_core::{Calendar, Decimal, Month, NaiveDate, Text, text};

use crate::Rules;

/// The steps that a fading stock has ahead of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PeriodicFade {
    /// How many there are. In the listed-cap index there is only the last.
    pub steps: usize,
    /// The day of the next one.
    pub first: NaiveDate,
    /// The day that it leaves.
    pub last: NaiveDate,
}

impl PeriodicFade {
    /// The steps on or after `date`, if there are any.
    pub(super) fn since(
        rules: &Rules,
        calendar: &Calendar,
        date: NaiveDate,
        only_last: bool,
    ) -> Option<Self> {
        let ahead: Vec<_> = days(rules, calendar).filter(|&day| day >= date).collect();
        let last = *ahead.last()?;
        let (steps, first) = if only_last { (1, last) } else { (ahead.len(), ahead[0]) };
        Some(Self { steps, first, last })
    }

    pub(super) fn text(self) -> Text {
        let Self { steps, first, last } = self;
        if steps == 1 {
            return text!("leaves on {last}", "{last} に除外");
        }
        text!(
            "fades in {steps} steps from {first}, and leaves on {last}",
            "{first} から{steps}段階でウエイトを低減し、{last} に除外",
        )
    }
}

/// The day of each step. The first is the first periodic review's effective date.
pub(super) fn days(rules: &Rules, calendar: &Calendar) -> impl Iterator<Item = NaiveDate> {
    let first = Month::new(rules.first_periodic_year, rules.base_month + rules.months_to_effect);
    let months = (0..rules.periodic_fade_steps).map(|step| step * rules.periodic_fade_step_months);
    months.map(move |months| calendar.month_end(first.plus(months as i32)))
}

/// The part of a fading stock's weight that is left on `date`.
pub(super) fn remaining(rules: &Rules, calendar: &Calendar, date: NaiveDate) -> Decimal {
    let ahead = days(rules, calendar).filter(|&day| day > date).count();
    Decimal::from(ahead) / Decimal::from(rules.periodic_fade_steps)
}

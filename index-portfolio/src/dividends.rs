//! The dividends that a share can be expected to earn in the next twelve months.

use std::collections::BTreeMap;

use chrono::Months;
use index_core::measures::{forecast_dividend, forecast_in_force};
use index_core::{Decimal, Month, Stock, View};

/// Yen a share before tax, by month of ex-date.
///
/// A coming dividend counts at its stated amount. Each other one of the last twelve months is taken
/// to repeat, and those are scaled so that the year comes to the company's forecast, if it has one.
pub fn expected_dividends(view: &View, stock: Stock) -> BTreeMap<Month, Decimal> {
    let today = view.date();
    let year = Months::new(12);
    let mut stated = BTreeMap::<Month, Decimal>::new();
    let mut repeated = BTreeMap::<Month, Decimal>::new();
    for dividend in view.dividends(stock) {
        let Some(amount) = dividend.actual.or(dividend.forecast) else { continue };
        let ex_date = dividend.ex_date;
        if today < ex_date && ex_date <= today + year {
            *stated.entry(Month::of(ex_date)).or_default() += amount;
        } else if today - year < ex_date && ex_date <= today {
            let amount = view.after_splits(stock, amount, ex_date);
            *repeated.entry(Month::of(ex_date).plus(12)).or_default() += amount;
        }
    }
    // An ex-date moves by a day or two each year, so one can be both just past and just to come.
    repeated.retain(|month, _| !stated.contains_key(month));

    if let Some(forecast) = forecast_dividend(view, "", stock) {
        let rest = (forecast - stated.values().sum::<Decimal>()).max(Decimal::ZERO);
        let last_year: Decimal = repeated.values().sum();
        if !last_year.is_zero() {
            for amount in repeated.values_mut() {
                *amount = *amount / last_year * rest;
            }
        } else if let Some(forecast) = forecast_in_force(view, stock).filter(|_| stated.is_empty())
        {
            // A company with no dividend to repeat is taken to pay at its year's end.
            let months = (1..=12).map(|ahead| Month::of(today).plus(ahead));
            let year_end = Month::of(forecast.period_end);
            let mut months = months.filter(|month| month.number() == year_end.number());
            repeated = months.next().map(|month| (month, rest)).into_iter().collect();
        }
    }
    stated.extend(repeated);
    stated.retain(|_, amount| !amount.is_zero());
    stated
}

//! Figures that several indices rank or weight by. Each is as known on the view's date.

mod forecast;
mod statistics;
mod trailing;

use chrono::NaiveDate;
pub use forecast::{forecast_dividend, forecast_in_force};
use rust_decimal::Decimal;
pub use statistics::{Trend, ZScores};
pub use trailing::{dividend_year, trailing_dividends};

use crate::{Month, Stock, View, settle};

const MONTHS: u32 = 12;

/// The same date a year before, or the month's last day if it has no such date.
pub fn a_year_before(date: NaiveDate) -> NaiveDate {
    date.checked_sub_months(chrono::Months::new(MONTHS)).unwrap_or(NaiveDate::MIN)
}

/// The mean value traded on the business days of the year to `base`, from the stock's first price
/// (reading 31).
pub fn yearly_traded_value(view: &View, stock: Stock, base: NaiveDate) -> Decimal {
    let Some(first_priced) = view.first_priced(stock) else { return Decimal::ZERO };
    let first = view.calendar().after(a_year_before(base), 1).max(first_priced);
    settle(view.mean_traded_value(stock, first))
}

/// A figure of a fiscal year of so many months, scaled to twelve.
pub fn annualised(figure: Decimal, months: Option<u32>) -> Decimal {
    match months {
        None | Some(0 | MONTHS) => figure,
        Some(months) => figure.saturating_mul(MONTHS.into()) / Decimal::from(months),
    }
}

/// The first month of a fiscal year.
fn first_month(period_end: NaiveDate, months: Option<u32>) -> Month {
    Month::of(period_end).plus(1 - months.unwrap_or(MONTHS) as i32)
}

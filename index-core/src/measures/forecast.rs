//! The company's dividend forecast (reading 30).

use std::cmp::Reverse;

use rust_decimal::Decimal;

use super::{annualised, first_month};
use crate::facts::Forecast;
use crate::{Month, Stock, View};

/// The newest forecast for the earliest fiscal year whose results are not out.
pub fn forecast_in_force<'a>(view: &View<'a>, stock: Stock) -> Option<&'a Forecast> {
    let reported = view.results(stock).next().map(|results| results.period_end);
    let open = view.forecasts(stock).filter(|forecast| Some(forecast.period_end) > reported);
    // A company that has moved its year-end will never report the year that it first forecast.
    let overlaps_reported =
        |it: &Forecast| Some(first_month(it.period_end, it.months)) <= reported.map(Month::of);
    open.min_by_key(|it| (overlaps_reported(it), it.period_end, Reverse(it.date)))
}

/// That forecast for twelve months, per share of the view's date. A `dividend` in the `overrides` of
/// `index` replaces it.
pub fn forecast_dividend(view: &View, index: &str, stock: Stock) -> Option<Decimal> {
    if let Some(per_share) = view.dividend_override(index, stock) {
        return Some(per_share);
    }
    let forecast = forecast_in_force(view, stock)?;
    let annual = annualised(forecast.annual, forecast.months);
    Some(view.after_splits(stock, annual, forecast.date.succ_opt()?))
}

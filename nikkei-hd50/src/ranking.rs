//! 3(3): the ranking by forecast yield, which reviews and refills share.

use std::cmp::Reverse;

use index_core::facts::Forecast;
use index_core::{Decimal, Month, NaiveDate, Stock, View, settle};

use crate::{Candidate, ID, Reason, Rules, liquidity};

const MONTHS: u32 = 12;
/// Results are due by the end of this many months after the fiscal year.
const MONTHS_TO_REPORT: i32 = 2;

/// The universe in order of rank, with the unranked stocks last. A stock that may not be selected
/// has its reason, and the others have [`Reason::NoPlaceLeft`] until they are chosen.
pub(crate) fn rank(
    rules: &Rules,
    view: &View,
    base: NaiveDate,
    universe: Vec<Stock>,
) -> Vec<Candidate> {
    let mut ranking = liquidity::rank_by_liquidity(rules, view, base, universe);
    for Candidate { stock, grounds } in &mut ranking {
        grounds.price = view.price(*stock);
        grounds.dividend =
            view.dividend_override(ID, *stock).or_else(|| annual_dividend(view, *stock));
        grounds.reason = match grounds.dividend.zip(grounds.price) {
            None if grounds.price.is_none() => Reason::NoPrice,
            None => Reason::NoForecast,
            Some(_) if !has_reported(rules, view, base, *stock) => Reason::ResultsOverdue,
            Some((dividend, price)) => {
                grounds.dividend_yield = Some(settle(dividend / price));
                exclusion(rules, view, *stock).unwrap_or(Reason::NoPlaceLeft { count: rules.count })
            }
        };
    }
    // The sort is stable, so a tie goes to the more liquid stock.
    ranking.sort_by_key(|candidate| Reverse(candidate.grounds.dividend_yield));
    for (at, Candidate { grounds, .. }) in ranking.iter_mut().enumerate() {
        if grounds.dividend_yield.is_some() {
            grounds.rank = Some(at + 1);
        }
    }
    ranking
}

/// The newest forecast for the earliest fiscal year whose results are not out (reading 30).
fn forecast_in_force<'a>(view: &View<'a>, stock: Stock) -> Option<&'a Forecast> {
    let reported = view.results(stock).next().map(|results| results.period_end);
    let open = view.forecasts(stock).filter(|forecast| Some(forecast.period_end) > reported);
    // A company that has moved its year-end will never report the year that it first forecast.
    let overlaps_reported = |forecast: &Forecast| {
        let months = forecast.months.unwrap_or(MONTHS) as i32;
        Some(Month::of(forecast.period_end).plus(-months)) < reported.map(Month::of)
    };
    open.min_by_key(|it| (overlaps_reported(it), it.period_end, Reverse(it.date)))
}

/// That forecast, scaled to twelve months and to today's share basis.
fn annual_dividend(view: &View, stock: Stock) -> Option<Decimal> {
    let forecast = forecast_in_force(view, stock)?;
    let annual =
        forecast.annual * Decimal::from(MONTHS) / Decimal::from(forecast.months.unwrap_or(MONTHS));
    Some(view.after_splits(stock, annual, forecast.date.succ_opt()?))
}

/// Whether the forecast for the year's end is zero. No forecast is not a zero one (reading 30).
pub(crate) fn forecasts_zero(view: &View, stock: Stock) -> bool {
    forecast_in_force(view, stock).is_some_and(|f| f.year_end.unwrap_or(f.annual).is_zero())
}

/// Whether its results are up to date (readings 28 and 29). In May 2024 it needs a year that ended
/// after March 2023. From January to April 2024, one that ended after March 2022 will do.
fn has_reported(rules: &Rules, view: &View, base: NaiveDate, stock: Stock) -> bool {
    // A preview asks only for the results that are due by its own date.
    let month = if view.date() < base { Month::of(view.date()).plus(-1) } else { Month::of(base) };
    let year_end = Month::new(month.year(), rules.results_month);
    let years_back = if month >= year_end.plus(MONTHS_TO_REPORT) { 1 } else { 2 };
    let since = Month::new(month.year() - years_back, rules.results_month);
    view.results(stock).next().is_some_and(|results| results.period_end > since.last_day())
}

/// What keeps a stock out though it keeps its rank (reading 28).
fn exclusion(rules: &Rules, view: &View, stock: Stock) -> Option<Reason> {
    let years = rules.loss_years;
    let is_loss = |income: Option<Decimal>| income.is_some_and(|income| income < Decimal::ZERO);
    let losses = view.results(stock).take(years).filter(|results| is_loss(results.net_income));
    // An override replaces the annual dividend alone, so a zero `year_end` still counts.
    let zero = match view.dividend_override(ID, stock) {
        Some(annual) => {
            let year_end = forecast_in_force(view, stock).and_then(|forecast| forecast.year_end);
            annual.is_zero() || year_end.is_some_and(|amount| amount.is_zero())
        }
        None => forecasts_zero(view, stock),
    };
    if losses.count() == years {
        Some(Reason::Losses { years })
    } else if view.is_barred(ID, stock) {
        Some(Reason::Barred)
    } else if zero {
        Some(Reason::ZeroDividend)
    } else {
        None
    }
}

/// Whether the stock would be kept out for its losses, if each empty `net_income` were one.
pub(crate) fn may_hide_losses(rules: &Rules, view: &View, stock: Stock) -> bool {
    let incomes: Vec<_> =
        view.results(stock).take(rules.loss_years).map(|it| it.net_income).collect();
    incomes.len() == rules.loss_years
        && incomes.contains(&None)
        && incomes.iter().flatten().all(|income| *income < Decimal::ZERO)
}

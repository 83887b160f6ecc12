//! 3(3): the ranking by forecast yield, which reviews and refills share.

use index_core::measures::{forecast_dividend, forecast_in_force};
use index_core::{Decimal, Month, NaiveDate, Stock, View, settle};

use crate::{ID, List, Reason, Rules, liquidity};

/// Results are due by the end of this many months after the fiscal year.
const MONTHS_TO_REPORT: i32 = 2;

/// Ranks the universe by yield. A tie goes to the more liquid stock. Those with straight losses or
/// a `bar` keep their rank and are out (reading 28).
pub(crate) fn rank(rules: &Rules, view: &View, base: NaiveDate, list: &mut List) {
    liquidity::rank_by_liquidity(rules, view, base, list);
    list.exclude(|stock, figures| {
        figures.price = view.price(stock);
        figures.dividend = forecast_dividend(view, ID, stock);
        let Some(price) = figures.price else { return Some(Reason::NoPrice) };
        let Some(dividend) = figures.dividend else { return Some(Reason::NoForecast) };
        if !has_reported(rules, view, base, stock) {
            return Some(Reason::ResultsOverdue);
        }
        figures.dividend_yield = Some(settle(dividend / price));
        None
    });
    list.rank_by(|figures| figures.dividend_yield);

    let years = rules.loss_years;
    list.exclude(|stock, _| has_losses(view, stock, years).then_some(Reason::Losses { years }));
    list.exclude_barred(|| Reason::Barred);
}

/// A stock whose year-end forecast is zero keeps its rank and is out (reading 28).
pub(crate) fn exclude_zero_dividends(view: &View, list: &mut List) {
    list.exclude(|stock, _| {
        // An override replaces the annual dividend alone, so a zero `year_end` still counts.
        let is_zero = match view.dividend_override(ID, stock) {
            Some(annual) => {
                let year_end = forecast_in_force(view, stock).and_then(|it| it.year_end);
                annual.is_zero() || year_end.is_some_and(|amount| amount.is_zero())
            }
            None => forecasts_zero(view, stock),
        };
        is_zero.then_some(Reason::ZeroDividend)
    });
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

/// Whether it made a net loss in each of its last so many years.
fn has_losses(view: &View, stock: Stock, years: usize) -> bool {
    let is_loss = |income: Option<Decimal>| income.is_some_and(|income| income < Decimal::ZERO);
    view.results(stock).take(years).filter(|results| is_loss(results.net_income)).count() == years
}

/// Whether the stock would be kept out for its losses, if each empty `net_income` were one.
pub(crate) fn may_hide_losses(rules: &Rules, view: &View, stock: Stock) -> bool {
    let incomes: Vec<_> =
        view.results(stock).take(rules.loss_years).map(|it| it.net_income).collect();
    incomes.len() == rules.loss_years
        && incomes.contains(&None)
        && incomes.iter().flatten().all(|income| *income < Decimal::ZERO)
}

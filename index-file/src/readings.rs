//! Works out the measures.
//!
//! A [`Reading`] is all of a measure that does not depend on today's price. The odds run a review on
//! thousands of made-up prices, and take the readings only once.

use index_core::facts::{Financials, Table};
use index_core::measures::{self, Trend};
use index_core::{Calendar, Decimal, Error, NaiveDate, Selection, Stock, View, round, settle};
use itertools::Itertools;
use statrs::statistics::Statistics;

use crate::measure::Measure;
use crate::streaks::{self, Streak};

/// The year of `trailing_yield` ends this many months before the base month.
const DIVIDEND_LAG_MONTHS: u32 = 2;
const MIN_GROWTH_YEARS: usize = 3;
const MAX_GROWTH_YEARS: usize = 5;
/// The decimals that a statistic keeps.
pub(crate) const PLACES: u32 = 12;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Reading {
    Fixed(Decimal),
    /// `amount / (price × shares)`.
    OverPrice {
        amount: Decimal,
        shares: Decimal,
    },
    /// `price × shares / amount`.
    TimesPrice {
        shares: Decimal,
        amount: Decimal,
    },
    /// The change from this earlier price.
    Since(Decimal),
}

/// Why a stock lacks a measure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Gap {
    /// That table does not have what it takes.
    Data(Table),
    /// Its denominator is not above zero.
    Undefined,
}

pub(crate) type Taken = Result<Reading, Gap>;

impl Reading {
    pub(crate) fn at(self, price: Decimal) -> Result<Decimal, Gap> {
        let worth = |shares: Decimal| price.checked_mul(shares).ok_or(Gap::Undefined);
        match self {
            Self::Fixed(value) => Ok(value),
            Self::OverPrice { amount, shares } => ratio(amount, worth(shares)?),
            Self::TimesPrice { shares, amount } => ratio(worth(shares)?, amount),
            Self::Since(earlier) => Ok(ratio(price, earlier)? - Decimal::ONE),
        }
    }
}

/// One measure of each stock, in the same order. `index` is the id in `overrides`.
pub(crate) fn take(
    view: &View,
    index: &str,
    base: NaiveDate,
    measure: Measure,
    stocks: &[Stock],
    selection: &mut Selection,
) -> Result<Vec<Taken>, Error> {
    let per_share = |amount| Reading::OverPrice { amount, shares: Decimal::ONE };
    // The two yields heed `overrides`, and so a made-up dividend.
    Ok(match measure {
        Measure::TrailingYield => {
            let year = measures::dividend_year(base, DIVIDEND_LAG_MONTHS);
            let paid = measures::trailing_dividends(view, index, base, &year, stocks, selection)?;
            paid.into_iter().map(per_share).map(Ok).collect()
        }
        Measure::ForecastYield => {
            let forecasts =
                stocks.iter().map(|&stock| measures::forecast_dividend(view, index, stock));
            forecasts.map(|it| it.map(per_share).ok_or(Gap::Data(Table::Forecasts))).collect()
        }
        _ => {
            let of_each =
                |view: &View| stocks.iter().map(|&it| read(view, base, measure, it)).collect_vec();
            view.measured_once(of_each).to_vec()
        }
    })
}

fn read(view: &View, base: NaiveDate, measure: Measure, stock: Stock) -> Taken {
    let newest = view.results(stock).next();
    let result = |figure: fn(&Financials) -> Option<Decimal>| {
        newest.and_then(figure).ok_or(Gap::Data(Table::Financials))
    };
    let listed = view.listed_shares(stock).ok_or(Gap::Data(Table::Shares));
    let value = match measure {
        Measure::FloatCap => {
            let shares = view.float_shares(stock).ok_or(Gap::Data(Table::Shares))?;
            return Ok(Reading::TimesPrice { shares, amount: Decimal::ONE });
        }
        Measure::MarketCap => {
            return Ok(Reading::TimesPrice { shares: listed?, amount: Decimal::ONE });
        }
        Measure::Pbr => {
            return Ok(Reading::TimesPrice {
                shares: listed?,
                amount: result(|it| it.net_assets)?,
            });
        }
        Measure::EarningsYield => {
            return Ok(Reading::OverPrice { amount: result(|it| it.net_income)?, shares: listed? });
        }
        Measure::Momentum => return price_a_year_before(view, stock, base).map(Reading::Since),
        Measure::PayoutRatio => {
            let income = result(|it| it.net_income)?;
            if income <= Decimal::ZERO {
                return Err(Gap::Undefined);
            }
            ratio(result(|it| it.total_dividends)?, income)?
        }
        Measure::EquityRatio => ratio(result(|it| it.equity)?, result(|it| it.total_assets)?)?,
        Measure::Roe => ratio(result(|it| it.net_income)?, result(|it| it.equity)?)?,
        Measure::SalesGrowth => growth(view, stock, |it| it.sales)?,
        Measure::IncomeGrowth => growth(view, stock, |it| it.net_income)?,
        Measure::TradedValue => {
            let mean = measures::yearly_traded_value(view, stock, base);
            // A priced stock has traded, so a zero means that the column is empty.
            Some(mean).filter(|mean| !mean.is_zero()).ok_or(Gap::Data(Table::Prices))?
        }
        Measure::YearsWithoutCut => streaks::years(view, stock, Streak::WithoutCut).into(),
        Measure::YearsOfRises => streaks::years(view, stock, Streak::Rising).into(),
        Measure::Volatility => volatility(view, stock, base)?,
        Measure::Score(_) | Measure::TrailingYield | Measure::ForecastYield => {
            let score = measure.score().and_then(|name| view.score(stock, name));
            score.ok_or(Gap::Data(Table::Scores))?
        }
    };
    Ok(Reading::Fixed(value))
}

/// Equal fractions give the same number, so that they tie.
fn ratio(numerator: Decimal, denominator: Decimal) -> Result<Decimal, Gap> {
    if denominator <= Decimal::ZERO {
        return Err(Gap::Undefined);
    }
    numerator.checked_div(denominator).map(settle).ok_or(Gap::Undefined)
}

/// Readings 22 and 24.
fn growth(
    view: &View,
    stock: Stock,
    figure: fn(&Financials) -> Option<Decimal>,
) -> Result<Decimal, Gap> {
    let annual = |year: &Financials| Some(measures::annualised(figure(year)?, year.months));
    let years: Option<Vec<_>> = view.results(stock).take(MAX_GROWTH_YEARS).map(annual).collect();
    let mut years =
        years.filter(|it| it.len() >= MIN_GROWTH_YEARS).ok_or(Gap::Data(Table::Financials))?;
    years.reverse();
    let Trend { slope, mean, .. } = Trend::of(&years);
    Ok(slope.checked_div(mean).map(settle).unwrap_or_default())
}

/// The business day on or before the same date a year before `base`, if the stock had a price then.
fn start_of_year(view: &View, stock: Stock, base: NaiveDate) -> Result<NaiveDate, Gap> {
    let start = view.calendar().roll_back(measures::a_year_before(base));
    let was_priced = view.first_priced(stock).is_some_and(|first| first <= start);
    if was_priced { Ok(start) } else { Err(Gap::Data(Table::Prices)) }
}

/// Moved as its base prices have been since, for splits, rights and spin-offs.
fn price_a_year_before(view: &View, stock: Stock, base: NaiveDate) -> Result<Decimal, Gap> {
    let start = start_of_year(view, stock, base)?;
    let price_on = |view: View| view.price(stock).ok_or(Gap::Data(Table::Prices));
    let mut price = price_on(view.on(start))?;
    for (&eve, &day) in view.calendar().days(start, view.date()).iter().tuple_windows() {
        let last = price_on(view.on(eve))?;
        let base_price = price_on(view.on(day).at_open())?;
        if base_price != last {
            price = price
                .checked_mul(base_price)
                .and_then(|it| it.checked_div(last))
                .ok_or(Gap::Undefined)?;
        }
    }
    Ok(price)
}

/// Each day's return is from its base price, which allows for splits, rights and spin-offs.
fn volatility(view: &View, stock: Stock, base: NaiveDate) -> Result<Decimal, Gap> {
    // A preview of a distant review still measures a whole year.
    let start = start_of_year(view, stock, base.min(view.date()))?;
    let daily_return = |&date: &NaiveDate| {
        let day = view.on(date);
        Some(day.price(stock)?.as_f64() / day.at_open().price(stock)?.as_f64() - 1.0)
    };
    let returns = view.calendar().days(start, view.date()).iter().skip(1).filter_map(daily_return);
    let annual = returns.std_dev() * Calendar::BUSINESS_DAYS_A_YEAR.sqrt();
    Decimal::from_f64_retain(annual).map(|it| round(it, PLACES)).ok_or(Gap::Data(Table::Prices))
}

//! II.3(1)b(b): who in the universe is eligible.

use index_core::facts::Financials;
use index_core::{Decimal, Month, NaiveDate, Stock, View, measures};
use itertools::Itertools;

use crate::statistics::{long_term_growth, quotient};
use crate::{ID, Measures, Reason, Rules};

const MONTHS: u32 = 12;
/// Results should be out by the end of this many months after the fiscal year.
const MONTHS_TO_REPORT: i32 = 2;

/// What a candidate's results show. No price changes it.
#[derive(Clone)]
pub(crate) struct Accounts {
    years: usize,
    /// The end of its newest year, if the next one's results are overdue and would have counted.
    pub(crate) outdated: Option<NaiveDate>,
    sales_growth: f64,
    income_growth: f64,
    income: Decimal,
    total_dividends: Option<Decimal>,
    net_assets: Option<Decimal>,
    equity_ratio: Result<f64, Reason>,
}

/// (b) 1: the accounts of a stock that has enough years of them.
pub(crate) fn accounts(
    rules: &Rules,
    view: &View,
    base: NaiveDate,
    stock: Stock,
) -> Result<Accounts, Reason> {
    let years = usable_results(rules, view, base, stock)?;
    let latest = years[0];
    let sales = annualised(&years, |year| year.sales).ok_or(Reason::Lacks("sales"))?;
    let incomes = annualised(&years, |year| year.net_income).ok_or(Reason::Lacks("net_income"))?;
    let equity_ratio = match (latest.equity, nonzero(latest.total_assets)) {
        (None, _) => Err(Reason::Lacks("equity")),
        (_, None) => Err(Reason::Lacks("total_assets")),
        (Some(equity), Some(assets)) => Ok(quotient(equity, assets)),
    };
    let next_year_end = Month::of(latest.period_end).plus(MONTHS as i32);
    let is_outdated = next_year_end <= last_usable_month(rules, base)
        && next_year_end.plus(MONTHS_TO_REPORT) < Month::of(view.date());
    Ok(Accounts {
        years: years.len(),
        outdated: is_outdated.then_some(latest.period_end),
        sales_growth: long_term_growth(rules, &sales),
        income_growth: long_term_growth(rules, &incomes),
        income: latest.net_income.ok_or(Reason::Lacks("net_income"))?,
        total_dividends: latest.total_dividends,
        net_assets: nonzero(latest.net_assets),
        equity_ratio,
    })
}

/// (b) 2 to 4: the stock's measures, or the first reason that it is not eligible.
pub(crate) fn measure(
    rules: &Rules,
    view: &View,
    stock: Stock,
    accounts: Accounts,
) -> Result<Measures, Reason> {
    let Accounts { years, sales_growth, income_growth, income, .. } = accounts;
    let dividends =
        total_dividends(view, stock, &accounts).ok_or(Reason::Lacks("total_dividends"))?;
    check_profit_and_payout(rules, income, dividends)?;

    let market_cap = nonzero(view.market_cap(stock)).ok_or(Reason::NoData)?;
    Ok(Measures {
        years,
        payout_ratio: quotient(dividends, income),
        sales_growth,
        income_growth,
        // Negative net assets give a negative PBR, which is the lowest (reading 22).
        pbr: quotient(market_cap, accounts.net_assets.ok_or(Reason::Lacks("net_assets"))?),
        equity_ratio: accounts.equity_ratio?,
        dividend_yield: quotient(dividends, market_cap),
    })
}

/// A figure that is divided by. Zero is as good as none (reading 22).
fn nonzero(figure: Option<Decimal>) -> Option<Decimal> {
    figure.filter(|figure| !figure.is_zero())
}

/// (b) 1: the newest five fiscal years, and at least three, newest first (reading 22).
fn usable_results<'a>(
    rules: &Rules,
    view: &View<'a>,
    base: NaiveDate,
    stock: Stock,
) -> Result<Vec<&'a Financials>, Reason> {
    let years = results(rules, view, base, stock).take(rules.max_years).collect_vec();
    if years.len() < rules.min_years {
        return Err(Reason::TooFewYears { years: years.len(), min_years: rules.min_years });
    }
    Ok(years)
}

/// The fiscal years that ended by the third month before the base month, newest first.
pub(crate) fn results<'a>(
    rules: &Rules,
    view: &View<'a>,
    base: NaiveDate,
    stock: Stock,
) -> impl Iterator<Item = &'a Financials> + use<'a> {
    let cut_off = last_usable_month(rules, base).last_day();
    view.results(stock).filter(move |year| year.period_end <= cut_off)
}

fn last_usable_month(rules: &Rules, base: NaiveDate) -> Month {
    Month::of(base).plus(-(rules.results_lag_months as i32))
}

/// (b) 3, a profit; 4, a dividend; and then 2, a payout ratio within the limit, which needs both.
fn check_profit_and_payout(
    rules: &Rules,
    income: Decimal,
    dividends: Decimal,
) -> Result<(), Reason> {
    if income <= Decimal::ZERO {
        Err(Reason::NoProfit { income })
    } else if dividends <= Decimal::ZERO {
        Err(Reason::NoDividend)
    } else if dividends > rules.max_payout * income {
        Err(Reason::PayoutTooHigh { dividends, income, max_payout: rules.max_payout })
    } else {
        Ok(())
    }
}

/// The year's dividends in total. An override gives them per share.
fn total_dividends(view: &View, stock: Stock, accounts: &Accounts) -> Option<Decimal> {
    match view.dividend_override(ID, stock) {
        Some(per_share) => Some(per_share * view.listed_shares(stock)?),
        None => accounts.total_dividends,
    }
}

/// II.3(4)③: one figure of each year, scaled to twelve months, oldest first.
fn annualised(
    years: &[&Financials],
    figure: fn(&Financials) -> Option<Decimal>,
) -> Option<Vec<Decimal>> {
    let scaled = |year: &&Financials| Some(measures::annualised(figure(year)?, year.months));
    years.iter().rev().map(scaled).collect()
}

//! A stock's dividends over a review's year, on the base date's share basis
//! (reading 21).
//!
//! The review itself counts only announced amounts. A preview must estimate the rest: from the
//! row's own forecast, else from the company's forecast for the fiscal year, else from last year.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use chrono::NaiveDate;
use rust_decimal::Decimal;

use super::first_month;
use crate::facts::{Forecast, Table};
use crate::{Category, Concern, Error, Month, Selection, Stock, View, text};

static ESTIMATED: Concern = Concern::new(
    "dividends-estimated",
    [
        "dividends that have no amount in `dividends` yet were estimated for the preview",
        "`dividends` に金額のない配当は、試算のため推定しました",
    ],
    [
        "Add the companies' latest forecasts to `forecasts`, or each coming dividend to `dividends`.",
        "最新の会社予想を `forecasts` に、または今後の配当を `dividends` に追加してください。",
    ],
)
.of(Category::Assumption);

static MISSING: Concern = Concern::new(
    "dividend-counted-as-zero",
    [
        "candidates have no announced amount for a dividend that was due, and it counted as zero",
        "見込まれていた配当の実績がなく、ゼロとして扱った銘柄があります",
    ],
    [
        "If it was announced by the base date, add its `actual` to `dividends`: 0 if it was omitted.",
        "基準日までに公表されていれば、`dividends` に `actual` を追加してください。無配なら0です。",
    ],
)
.of(Category::Assumption);

static HALF_YEAR: Concern = Concern::new(
    "dividends-for-half-a-year",
    [
        "no candidate has a dividend in one half of the review's year, so the yields may be too low",
        "対象期間の半分に配当のある銘柄がなく、配当利回りが過小のおそれがあります",
    ],
    [
        "Add the whole year to `dividends`.",
        "対象期間すべての配当を `dividends` に追加してください。",
    ],
)
.of(Category::Assumption);

const MONTHS: i32 = 12;

/// The twelve months that end `lag_months` before the month of `base`.
pub fn dividend_year(base: NaiveDate, lag_months: u32) -> RangeInclusive<NaiveDate> {
    let last = Month::of(base).plus(-(lag_months as i32));
    last.plus(1 - MONTHS).first_day()..=last.last_day()
}

/// Each stock's dividends that went ex in `year`, per share of the view's date, in the order of
/// `stocks`. A `dividend` in the `overrides` of `index` replaces them. Before `base` they are partly
/// estimated. `selection` is told what was estimated and what is missing.
///
/// # Errors
///
/// If none of the stocks has a dividend.
pub fn trailing_dividends(
    view: &View,
    index: &str,
    base: NaiveDate,
    year: &RangeInclusive<NaiveDate>,
    stocks: &[Stock],
    selection: &mut Selection,
) -> Result<Vec<Decimal>, Error> {
    let annual = view.measured_once(|view| of_year(view, base, year, stocks));
    let mut dividends = Vec::with_capacity(stocks.len());
    let mut counted = Vec::new();
    for dividend in annual.iter() {
        let replacement = view.dividend_override(index, dividend.stock);
        if replacement.is_none() {
            counted.push(dividend);
        }
        dividends.push(replacement.unwrap_or(dividend.per_share));
    }
    if !dividends.is_empty() && dividends.iter().all(Decimal::is_zero) {
        let first = year.start();
        let last = year.end();
        let problem = text!(
            "no stock has an `actual` dividend that went ex from {first} to {last}",
            "{first}から{last}までに権利落ちした配当の実績（`actual`）が、どの銘柄にもありません"
        );
        return Err(Error::stated(
            problem,
            text!("Add that year to `dividends`.", "その1年分を `dividends` に追加してください。"),
        )
        .for_lack_of(Table::Dividends));
    }
    if !view.is_made_up() {
        warn(view, year, &counted, selection);
    }
    Ok(dividends)
}

/// One stock's year.
#[derive(Debug)]
struct AnnualDividend {
    stock: Stock,
    per_share: Decimal,
    /// The months whose amount is known or estimated. A stock with none may simply pay nothing.
    counted: Vec<Month>,
    /// The months that paid a year before, and now have no row.
    missing: Vec<Month>,
    /// The months whose row has no amount yet.
    unannounced: Vec<Month>,
    uses_forecast: bool,
    uses_last_year: bool,
}

impl AnnualDividend {
    fn count(&mut self, month: Month, estimate: Decimal) {
        self.per_share += estimate;
        self.counted.push(month);
    }
}

/// A stock's amounts by the month of their ex-dates, on today's share basis.
type Payments = BTreeMap<Month, Decimal>;

/// Each stock's dividends whose ex-dates are in `year`, in the order of `stocks`.
fn of_year(
    view: &View,
    base: NaiveDate,
    year: &RangeInclusive<NaiveDate>,
    stocks: &[Stock],
) -> Vec<AnnualDividend> {
    let is_preview = view.date() < base;
    let months = Month::of(*year.start())..=Month::of(*year.end());
    let known: Vec<_> = stocks.iter().map(|&stock| payments(view, stock, is_preview)).collect();
    let awaited = awaited_months(view, &months, &known);

    let mut annual = Vec::new();
    for (&stock, known) in stocks.iter().zip(&known) {
        let mut dividend = AnnualDividend {
            stock,
            per_share: known.range(months.clone()).map(|(_, amount)| amount).sum(),
            counted: known.range(months.clone()).map(|(month, _)| *month).collect(),
            missing: Vec::new(),
            unannounced: Vec::new(),
            uses_forecast: false,
            uses_last_year: false,
        };
        for month in each(&months).filter(|month| !known.contains_key(month)) {
            let last_year = a_year_before(known, month);
            let forecast = from_forecast(view, stock, known, month);
            let has_row = view.dividends(stock).any(|row| Month::of(row.ex_date) == month);
            if let Some(amount) = forecast.filter(|_| is_preview) {
                dividend.count(month, amount);
                dividend.uses_forecast = true;
            } else if let Some(amount) = last_year
                && is_preview
                && (has_row || awaited.contains(&month))
            {
                dividend.count(month, amount);
                dividend.uses_last_year = true;
            } else if has_row {
                dividend.unannounced.push(month);
            } else if last_year.is_some() && forecast != Some(Decimal::ZERO) {
                dividend.missing.push(month);
            }
        }
        annual.push(dividend);
    }
    annual
}

/// The announced amounts, and in a preview each other row's `forecast`.
fn payments(view: &View, stock: Stock, is_preview: bool) -> Payments {
    let mut payments = Payments::new();
    for row in view.dividends(stock) {
        if let Some(amount) = row.actual.or(row.forecast.filter(|_| is_preview)) {
            *payments.entry(Month::of(row.ex_date)).or_default() +=
                view.after_splits(stock, amount, row.ex_date);
        }
    }
    payments
}

fn each(months: &RangeInclusive<Month>) -> impl Iterator<Item = Month> {
    (0..).map(|offset| months.start().plus(offset)).take_while(|month| month <= months.end())
}

fn a_year_before(known: &Payments, month: Month) -> Option<Decimal> {
    known.get(&month.plus(-MONTHS)).copied().filter(|amount| !amount.is_zero())
}

/// The months whose dividends the table cannot be expected to have: those that are not over or not
/// yet reported on, and those in which most of last year's payers have no amount. In any other
/// month, a stock with no amount has probably omitted its dividend.
fn awaited_months(
    view: &View,
    months: &RangeInclusive<Month>,
    known: &[Payments],
) -> BTreeSet<Month> {
    const MONTHS_TO_REPORT: i32 = 2;
    let is_awaited = |month: &Month| {
        let payers = known.iter().filter(|known| a_year_before(known, *month).is_some());
        let with_amount = payers.clone().filter(|known| known.contains_key(month));
        Month::of(view.date()) <= month.plus(MONTHS_TO_REPORT)
            || 2 * with_amount.count() < payers.count()
    };
    each(months).filter(is_awaited).collect()
}

/// The part of the company's forecast that goes ex in `month`, if a dividend is due then.
///
/// What the fiscal year has not paid yet is shared among its months that paid a year before, in the
/// same proportions. The year's end gets its own forecast if there is one, and all of it if no month
/// paid a year before.
fn from_forecast(view: &View, stock: Stock, known: &Payments, month: Month) -> Option<Decimal> {
    let forecast = view.forecasts(stock).filter(|it| fiscal_year(it).contains(&month)).last()?;
    let since = forecast.date.succ_opt()?;
    let year = fiscal_year(forecast);
    let year_end = *year.end();
    let paid: Decimal = known.range(year.clone()).map(|(_, amount)| amount).sum();
    let mut unpaid = view.after_splits(stock, forecast.annual, since) - paid;
    let mut open: Vec<_> = each(&year).filter(|month| !known.contains_key(month)).collect();

    if let Some(amount) = forecast.year_end.filter(|_| open.contains(&year_end)) {
        let amount = view.after_splits(stock, amount, since);
        if month == year_end {
            return Some(amount);
        }
        unpaid -= amount;
        open.pop();
    }
    let unpaid = unpaid.max(Decimal::ZERO);
    let last_year: Decimal = open.iter().filter_map(|&month| a_year_before(known, month)).sum();
    if last_year.is_zero() {
        // With no pattern to follow, the rest is paid at the year's end. If that has its amount
        // already, any rest is the interim dividend, six months earlier.
        let due = if open.contains(&year_end) { year_end } else { year_end.plus(-MONTHS / 2) };
        if month != due || (month != year_end && unpaid.is_zero()) {
            return None;
        }
        return Some(unpaid);
    }
    unpaid.checked_mul(a_year_before(known, month)? / last_year)
}

fn fiscal_year(forecast: &Forecast) -> RangeInclusive<Month> {
    first_month(forecast.period_end, forecast.months)..=Month::of(forecast.period_end)
}

/// Tells the selection what was estimated and what is missing.
fn warn(
    view: &View,
    year: &RangeInclusive<NaiveDate>,
    annual: &[&AnnualDividend],
    selection: &mut Selection,
) {
    for first in [0, MONTHS / 2].map(|offset| Month::of(*year.start()).plus(offset)) {
        let half = first..=first.plus(MONTHS / 2 - 1);
        if !annual.iter().flat_map(|it| &it.counted).any(|month| half.contains(month)) {
            let detail = text!(
                "none from {from} to {to}",
                "{from}から{to}までの配当がありません",
                from = first.first_day(),
                to = half.end().last_day()
            );
            selection.warn(HALF_YEAR.on(view.date()).saying(detail));
        }
    }
    // A review leaves out an amount that is announced late. If most are, the table is out of date.
    let is_outdated =
        2 * annual.iter().filter(|it| !it.unannounced.is_empty()).count() > annual.len();
    for dividend in annual {
        let lacks_amount =
            if dividend.unannounced.is_empty() { dividend.counted.is_empty() } else { is_outdated };
        if lacks_amount || !dividend.missing.is_empty() {
            selection.lacks(dividend.stock, Table::Dividends);
        }
        for month in dividend.missing.iter().chain(&dividend.unannounced) {
            let detail = text!(
                "none in {year}-{number:02}",
                "{year}年{number}月の配当がありません",
                year = month.year(),
                number = month.number()
            );
            selection.warn(MISSING.on(view.date()).about(dividend.stock.code()).saying(detail));
        }
    }
    let by_forecast = annual.iter().filter(|it| it.uses_forecast).count();
    let by_last_year = annual.iter().filter(|it| it.uses_last_year).count();
    if by_forecast + by_last_year > 0 {
        let detail = text!(
            "of {count} stocks, {by_forecast} from `forecasts` and {by_last_year} from last year's amounts",
            "{count}銘柄のうち、{by_forecast}銘柄は `forecasts`、{by_last_year}銘柄は前年の金額を使用",
            count = annual.len(),
        );
        selection.warn(ESTIMATED.on(view.date()).saying(detail));
    }
}

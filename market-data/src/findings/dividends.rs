//! Dividends and forecasts that do not fit the stock's price or its results.

use index_core::facts::{Dividend, Financials, Forecast, Table};
use index_core::{Concern, Decimal, Market, Month, NaiveDate, Need, Warning, show, text};
use itertools::Itertools;
use rust_decimal::dec;

static TOO_LARGE: Concern = Concern::new(
    "dividend-too-large",
    ["dividends are too large for the stock's price", "株価に比べて大きすぎる配当があります"],
    [
        "In `dividends`, give yen for one share, on the same share basis as that day's price.",
        "`dividends` には、その日の株価と同じ株数基準で、1株当たりの円額を指定してください。",
    ],
);

/// To users it is the same finding. But an index may read one table and not the other.
static FORECAST_TOO_LARGE: Concern = Concern::new(
    "dividend-too-large",
    ["forecasts are too large for the stock's price", "株価に比べて大きすぎる予想配当があります"],
    [
        "In `forecasts`, give yen for one share, on the same share basis as that day's price.",
        "`forecasts` には、その日の株価と同じ株数基準で、1株当たりの円額を指定してください。",
    ],
);

static TOTAL_TOO_LARGE: Concern = Concern::new(
    "dividend-too-large",
    [
        "total dividends are too large for the company's market cap",
        "時価総額に比べて大きすぎる配当金総額があります",
    ],
    [
        "In `financials`, give `total_dividends` in yen, and check the company's `listed_shares`.",
        "`financials` の `total_dividends` を円単位で指定し、`listed_shares` も確認してください。",
    ],
);

static STALE: Concern = Concern::new(
    "stale-forecast",
    [
        "forecasts are still in force six months after their fiscal year ended",
        "決算期末から6か月を過ぎても使われている予想配当があります",
    ],
    [
        "Add that year's results to `financials`, and the next year's forecast to `forecasts`.",
        "その期の決算を `financials` に、翌期の予想を `forecasts` に追加してください。",
    ],
);

static REPEATED: Concern = Concern::new(
    "duplicate-dividend",
    [
        "two rows of `dividends` seem to be the same dividend, and both were counted",
        "`dividends` に同じ配当と思われる行が2つあり、両方を計上しています",
    ],
    [
        "Keep the row with the right ex-date, and remove the other.",
        "権利落ち日が正しい行だけを残してください。",
    ],
);

/// No company pays one amount twice within this many days.
const SAME_DIVIDEND_DAYS: i64 = 14;
/// The largest believable share of the price, for one dividend and for a year's.
const ONE_DIVIDEND: Decimal = dec!(0.2);
const ONE_YEAR: Decimal = dec!(0.3);
/// Results are long overdue this many months after the year's end.
const OVERDUE_MONTHS: i32 = 6;

/// What an index must read for the finding to matter, if it is one of these.
pub(super) fn subject(finding: &Warning) -> Option<Need> {
    if [&TOO_LARGE, &REPEATED].contains(&finding.concern) {
        Some(Need::Dividends)
    } else if finding.concern == &TOTAL_TOO_LARGE {
        Some(Need::TotalDividends)
    } else {
        [&FORECAST_TOO_LARGE, &STALE].contains(&finding.concern).then_some(Need::Forecasts)
    }
}

pub(super) fn repeated(market: &Market) -> Vec<Warning> {
    let amount = |row: &Dividend| row.actual.or(row.forecast).filter(|yen| !yen.is_zero());
    let mut found = Vec::new();
    for (first, second) in market.facts().dividends.iter().tuple_windows() {
        if first.code == second.code
            && (1..=SAME_DIVIDEND_DAYS).contains(&(second.ex_date - first.ex_date).num_days())
            && let Some(yen) = amount(first).filter(|&yen| amount(second) == Some(yen))
        {
            let detail = text!(
                "{amount}, again on {again}",
                "{amount}の配当が{again}にもあります",
                amount = show::yen_text(yen),
                again = second.ex_date
            );
            found.push(REPEATED.on(first.ex_date).about(first.code).saying(detail));
        }
    }
    found
}

pub(super) fn too_large(
    market: &Market,
    first: NaiveDate,
    last: NaiveDate,
) -> impl Iterator<Item = Warning> {
    let facts = market.facts();
    let is_priced = move |date| (first..=last).contains(&date);
    let dividends = facts.dividends.iter().filter(move |row| is_priced(row.ex_date));
    let forecasts = facts.forecasts.iter().filter(move |row| is_priced(row.date));
    let years = facts.financials.iter().filter(move |row| is_priced(row.announced));
    (dividends.filter_map(|row| large_dividend(market, row)))
        .chain(forecasts.filter_map(|row| large_forecast(market, row)))
        .chain(years.filter_map(|row| large_total(market, row)))
}

fn large_total(market: &Market, row: &Financials) -> Option<Warning> {
    let total = row.total_dividends?;
    let cap = market.view(row.announced).market_cap(market.stock(row.code)?)?;
    (total > cap * ONE_YEAR).then(|| {
        let detail = text!(
            "{total} on a market cap of {cap}",
            "時価総額{cap}に対して{total}",
            total = show::yen_text(total),
            cap = show::yen_text(cap.round())
        );
        TOTAL_TOO_LARGE.on(row.announced).about(row.code).saying(detail)
    })
}

fn large_dividend(market: &Market, row: &Dividend) -> Option<Warning> {
    let stock = market.stock(row.code)?;
    let amount = row.actual.max(row.forecast)?;
    let price = market.view(row.ex_date.pred_opt()?).price(stock)?;
    (amount > price * ONE_DIVIDEND).then_some(())?;
    // A real special dividend shows in the price.
    let ex = market.view(market.calendar().roll_forward(row.ex_date));
    let fall = Decimal::ONE - ex.price(stock)? / ex.at_open().price(stock)?;
    (fall * Decimal::TWO < amount / price).then(|| {
        let detail = text!(
            "{amount} on a price of {price}",
            "株価{price}に対して{amount}",
            amount = show::yen_text(amount),
            price = show::yen_text(price)
        );
        TOO_LARGE.on(ex.date()).about(row.code).saying(detail)
    })
}

fn large_forecast(market: &Market, row: &Forecast) -> Option<Warning> {
    let price = market.view(row.date).price(market.stock(row.code)?)?;
    (row.annual > price * ONE_YEAR).then(|| {
        let annual = show::yen_text(row.annual);
        let price = show::yen_text(price);
        let detail = text!(
            "a forecast of {annual} on a price of {price}",
            "株価{price}に対して予想配当{annual}"
        );
        FORECAST_TOO_LARGE.on(row.date).about(row.code).saying(detail)
    })
}

/// A forecast stays in force until its year's results are out (reading 30). One finding a stock.
pub(super) fn stale_forecasts(
    market: &Market,
    first: NaiveDate,
    last: NaiveDate,
) -> impl Iterator<Item = Warning> {
    let facts = market.facts();
    let stale = move |row: &Forecast| {
        let due = Month::of(row.period_end).plus(OVERDUE_MONTHS).last_day();
        let day = Some(due.max(first).max(row.date)).filter(|&day| day <= last)?;
        let view = market.view(day);
        let stock = market.stock(row.code)?;
        view.results(stock)
            .next()
            .is_none_or(|year| year.period_end < row.period_end)
            .then_some(())?;
        let (last_trade, _) = facts.prices.history(row.code, last).next_back()?;
        (last_trade >= day && !view.delisted_since(stock, row.date)).then(|| {
            let detail = text!(
                "made on {made} for the year to {end}",
                "{end}に終わる決算期について、{made}に出された予想",
                made = row.date,
                end = row.period_end
            );
            STALE.on(day).about(row.code).saying(detail)
        })
    };
    // With no results at all, the trouble is the missing table.
    let years = facts.forecasts.chunk_by(|a, b| (a.code, a.period_end) == (b.code, b.period_end));
    let years = years.take_while(|_| facts.has(Table::Financials));
    years.filter_map(move |rows| stale(rows.last()?)).dedup_by(|a, b| a.code == b.code)
}

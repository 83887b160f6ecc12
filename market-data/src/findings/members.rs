//! Gaps that show only across many of an index's stocks at once.

use std::collections::BTreeMap;

use chrono::{Days, Months};
use index_core::{
    Category, Concern, Decimal, Market, Month, NaiveDate, Review, Run, Stock, Warning, text,
};
use index_core::{date, show};
use itertools::Itertools;
use rust_decimal::dec;

static PRICES_STOP: Concern = Concern::new(
    "prices-stop",
    [
        "many listed stocks have had no price for a month or more, and were kept at their last one",
        "1か月以上株価のない上場銘柄が多く、最後の株価のまま計算しています",
    ],
    [
        "Add their rows to `prices`. If they were delisted, add that to `events`.",
        "該当銘柄の行を `prices` に追加してください。上場廃止なら `events` に追加してください。",
    ],
)
.of(Category::IncompleteDay);

static DAY_COPIED: Concern = Concern::new(
    "day-copied",
    [
        "no member's price moved, so the day's prices are probably those of the day before",
        "全構成銘柄の株価が前日と同じで、前日の値の複写と思われます",
    ],
    ["Download that day's `prices` again.", "その日の `prices` を取得し直してください。"],
)
.of(Category::IncompleteDay);

static DIVIDENDS_STOP: Concern = Concern::new(
    "dividends-missing",
    [
        "many members that paid a dividend a year before have none, so the total and net returns may be too low",
        "前年同期に配当のあった多くの構成銘柄に配当がなく、配当込み指数が過小のおそれがあります",
    ],
    [
        "Add their rows to `dividends`, with an amount of 0 for those that paid nothing.",
        "該当銘柄の行を `dividends` に追加してください。無配の場合は金額を 0 とします。",
    ],
);

static NO_RESULTS: Concern = Concern::new(
    "candidates-without-results",
    [
        "stocks that have long been listed have no results at all, which counted against them",
        "上場から1年以上たっても決算のない銘柄があり、選定で不利になっています",
    ],
    ["Add their rows to `financials`.", "該当銘柄の行を `financials` に追加してください。"],
);

/// Fewer stocks than this can lack something by chance, and so can one in [`TOLERATED`].
const FEWEST: usize = 5;
const TOLERATED: usize = 20;
/// A price of more business days ago is stale. A shorter gap makes its own days incomplete.
const STALE_DAYS: u32 = 20;
/// A day without a move is odd after this many with one, among at least [`MANY_MEMBERS`].
const MOVING_DAYS: usize = 5;
const MANY_MEMBERS: usize = 20;
/// A smaller part of the members' value is no move.
const ROUNDING: Decimal = dec!(0.000_000_000_001);
/// The exchange's systems failed, and vendors repeat the closes of the day before.
const OUTAGE: NaiveDate = date(2020, 10, 1);
/// A yearly dividend's ex-date moves by up to this much.
const DRIFT: Days = Days::new(45);
const YEAR: Months = Months::new(12);
/// The most weight that may skip a dividend in one month.
const SKIPPING: Decimal = dec!(0.15);

fn is_many(count: usize, of: usize) -> bool {
    count >= FEWEST && count * TOLERATED > of
}

/// A warning, if the prices of many of `stocks` have stopped long before `day`.
pub(super) fn stopped_prices(market: &Market, stocks: &[Stock], day: NaiveDate) -> Option<Warning> {
    let view = market.view(day);
    let recently = market.calendar().before(day, STALE_DAYS);
    let mut last_trades = Vec::new();
    for &stock in stocks {
        if let Some((last, _)) = market.facts().prices.history(stock.code(), day).next_back()
            && last < recently
            && !view.delisted_since(stock, market.calendar().before(last, 1))
            && !view.awaits_successor(stock)
        {
            last_trades.push(last);
        }
    }
    let count = last_trades.len();
    let latest = last_trades.into_iter().max().filter(|_| is_many(count, stocks.len()))?;
    let detail = text!(
        "{count} of {total} stocks have none after {latest}",
        "{total}銘柄中{count}銘柄に、{latest}より後の株価がありません",
        total = stocks.len()
    );
    Some(PRICES_STOP.on(day).saying(detail))
}

/// The days on which the members' value stood exactly still, after a week in which it moved.
pub(super) fn copied_days(market: &Market, run: &Run) -> Vec<Warning> {
    let mut found = Vec::new();
    let mut moving_days = 0;
    for (before, close) in run.closes.iter().tuple_windows() {
        let adjusted: Decimal = run.adjustments_on(close.date).iter().map(|it| it.amount).sum();
        let moved = close.market_value - before.market_value - adjusted;
        if moved.abs() > close.market_value * ROUNDING {
            moving_days += 1;
            continue;
        }
        let is_odd = moving_days >= MOVING_DAYS && close.members >= MANY_MEMBERS;
        if is_odd && close.date != OUTAGE && market.facts().prices.is_priced(close.date) {
            found.push(DAY_COPIED.on(close.date));
        }
        moving_days = 0;
    }
    found
}

/// The months in which much of the run's last basket lacks the dividend of a year before.
pub(super) fn missed_dividends(market: &Market, run: &Run) -> Vec<Warning> {
    let view = market.view(run.to());
    let mut weights_by_month = BTreeMap::<Month, Vec<Decimal>>::new();
    for held in &run.holdings {
        let rows = view.dividends(held.stock).sorted_by_key(|row| row.ex_date).collect_vec();
        for (at, row) in rows.iter().enumerate() {
            let due = row.ex_date + YEAR;
            let earliest = due - DRIFT;
            let latest = due + DRIFT;
            let was_paid = row.actual.or(row.forecast).is_some_and(|yen| !yen.is_zero());
            if !was_paid || due <= run.from() || latest > run.to() {
                continue;
            }
            let mut later = rows[at..].iter().map(|row| row.ex_date);
            if later.find(|&date| date >= earliest).is_none_or(|next| next > latest) {
                weights_by_month.entry(Month::of(due)).or_default().push(held.weight);
            }
        }
    }
    let mut found = Vec::new();
    for (month, weights) in weights_by_month {
        let weight: Decimal = weights.iter().sum();
        if weights.len() >= FEWEST && weight > SKIPPING {
            let percent = show::number(weight * Decimal::ONE_HUNDRED, 0);
            let detail = text!(
                "{count} members that month, {percent}% of the index",
                "その月に{count}銘柄、ウエイト計{percent}%",
                count = weights.len()
            );
            found.push(DIVIDENDS_STOP.on(month.last_day()).saying(detail));
        }
    }
    found
}

/// A warning, if many of a review's stocks have had prices for over a year and no results.
pub(super) fn without_results(market: &Market, review: &Review, day: NaiveDate) -> Option<Warning> {
    let view = market.view(day);
    let is_lacking = |&stock: &Stock| {
        view.results(stock).next().is_none()
            && view.first_priced(stock).is_some_and(|first| first + YEAR + DRIFT < day)
    };
    let stocks = review.verdicts.iter().map(|verdict| verdict.stock);
    let count = stocks.filter(is_lacking).count();
    let total = review.verdicts.len();
    is_many(count, total).then(|| {
        NO_RESULTS.on(day).saying(text!("{count} of {total} stocks", "{total}銘柄中{count}銘柄"))
    })
}

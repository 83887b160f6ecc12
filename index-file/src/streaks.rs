//! Runs of fiscal years in which a dividend was never cut (累進配当), or always rose (連続増配).

use index_core::facts::Dividend;
use index_core::measures::annualised;
use index_core::{Decimal, Month, Stock, View, settle};
use itertools::Itertools;

const MONTHS: u32 = 12;
/// The last month of the fiscal year of a company that has no results.
const USUAL_YEAR_END: u32 = 3;
/// Results are out by the end of this many months after the fiscal year.
const MONTHS_TO_REPORT: i32 = 2;

#[derive(Clone, Copy)]
pub(crate) enum Streak {
    WithoutCut,
    Rising,
}

#[derive(Clone, Copy)]
struct FiscalYear {
    last: Month,
    months: u32,
}

/// The dividends that went ex in one fiscal year.
struct Paid {
    /// For twelve months, on today's share basis. `None` if an amount is not known.
    per_share: Option<Decimal>,
    payments: usize,
    /// Whether the table has nothing earlier, and so may have only a part of this year.
    is_first: bool,
}

/// How many years in a row, back from the newest, keep up the streak against the year before.
/// Both years of a pair must have paid something.
pub(crate) fn years(view: &View, stock: Stock, streak: Streak) -> usize {
    let dividends = view.dividends(stock).collect_vec();
    let paid_in = |year| paid(view, stock, &dividends, year);
    let mut year = newest_year(view, stock);
    // The newest year's last dividend may be announced a little late.
    if paid_in(year).per_share.is_none() {
        year = year_before(view, stock, year);
    }
    let mut count = 0;
    let mut later = paid_in(year);
    loop {
        year = year_before(view, stock, year);
        let earlier = paid_in(year);
        let (Some(now), Some(before)) = (later.per_share, earlier.per_share) else { return count };
        let is_partial = earlier.is_first && earlier.payments < later.payments;
        let holds = match streak {
            Streak::WithoutCut => now >= before,
            Streak::Rising => now > before,
        };
        if before.is_zero() || is_partial || !holds {
            return count;
        }
        count += 1;
        later = earlier;
    }
}

/// The newest year with results, or any later one whose results should be out by now.
fn newest_year(view: &View, stock: Stock) -> FiscalYear {
    let today = Month::of(view.date());
    let mut year = match view.results(stock).next() {
        Some(results) => ending(view, stock, Month::of(results.period_end)),
        None => FiscalYear { last: Month::new(today.year() - 2, USUAL_YEAR_END), months: MONTHS },
    };
    // A month counts as over at the close of its last business day.
    let is_month_end = view.date() >= view.calendar().month_end(today);
    let last_whole_month = if is_month_end { today } else { today.plus(-1) };
    while year.last.plus(MONTHS as i32 + MONTHS_TO_REPORT) <= last_whole_month {
        year = FiscalYear { last: year.last.plus(MONTHS as i32), months: MONTHS };
    }
    year
}

fn year_before(view: &View, stock: Stock, year: FiscalYear) -> FiscalYear {
    ending(view, stock, year.last.plus(-(year.months as i32)))
}

/// The year that ends in that month. It has twelve months unless its results say otherwise.
fn ending(view: &View, stock: Stock, last: Month) -> FiscalYear {
    let results = view.results(stock).find(|results| Month::of(results.period_end) == last);
    FiscalYear { last, months: results.and_then(|results| results.months).unwrap_or(MONTHS) }
}

fn paid(view: &View, stock: Stock, dividends: &[Dividend], year: FiscalYear) -> Paid {
    let first = year.last.plus(1 - year.months as i32);
    let rows = dividends.iter().filter(|row| (first..=year.last).contains(&Month::of(row.ex_date)));
    let amount = |row: &Dividend| Some(view.after_splits(stock, row.actual?, row.ex_date));
    let total: Option<Decimal> = rows.clone().map(amount).sum();
    Paid {
        per_share: total.map(|total| settle(annualised(total, Some(year.months)))),
        payments: rows.count(),
        is_first: dividends.first().is_none_or(|row| Month::of(row.ex_date) >= first),
    }
}

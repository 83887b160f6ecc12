//! Cells at the ends of their allowed ranges give a result or an error, and never a panic.

use std::ops::Range;

use index_core::facts::{Action, Facts, Override, PublishedLevel, PublishedWeight};
use index_core::{Decimal, Market, NaiveDate, Price, Ratio, Span, TradedValue, Variant, date};
use itertools::Itertools;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use rust_decimal::dec;

use crate::indices::{FROM, outcomes};
use crate::plot::{COMPANIES, FIRST_STAYER, code, day, plots, with_prices};
use crate::seeded;

const TINY: Decimal = dec!(1e-28);
const SHARES: [Decimal; 4] = [dec!(0), TINY, dec!(1), dec!(1e14)];
const PER_SHARE: [Decimal; 4] = [dec!(0), TINY, dec!(0.0001), dec!(1e9)];
const YEN: [Decimal; 4] = [dec!(0), TINY, dec!(1), dec!(1e18)];
const SIGNED_YEN: [Decimal; 4] = [dec!(-1e18), dec!(0), TINY, dec!(1e18)];
const PRICES: [Decimal; 4] = [dec!(0.0001), dec!(0.0001), dec!(1e9), dec!(1e9)];
const RATIOS: [Decimal; 4] = [dec!(1e-9), dec!(0.001), dec!(1000), dec!(1e9)];
const DATES: [NaiveDate; 4] = [date(1900, 1, 1), date(1990, 1, 1), FROM, date(2099, 12, 31)];
const INDICES: [&str; 5] =
    ["topix", "topix-listed-cap", "topix-hd40", "topix-hd-growth", "nikkei-hd50"];

/// Puts the extreme of the given number, 0 to 3, in one column for the chosen company or row.
type Edit = fn(&mut Facts, usize, usize);

/// An [`Edit`] of each row of one company.
macro_rules! column {
    ($table:ident.$column:ident = $values:expr) => {
        |facts, company, end| {
            let code = code(company);
            for row in facts.$table.iter_mut().filter(|row| row.code == code) {
                row.$column = $values[end].into();
            }
        }
    };
}

const EDITS: &[Edit] = &[
    column!(shares.listed_shares = SHARES),
    column!(shares.float_shares = SHARES),
    column!(shares.free_float = [dec!(0), TINY, dec!(1e-12), dec!(1)]),
    column!(shares.date = DATES),
    column!(memberships.from = DATES),
    column!(dividends.forecast = PER_SHARE),
    column!(dividends.actual = PER_SHARE),
    column!(dividends.announced = DATES),
    column!(dividends.fixed = DATES),
    column!(forecasts.annual = PER_SHARE),
    column!(forecasts.months = [1u32, 1, 24, 24]),
    column!(financials.months = [1u32, 1, 24, 24]),
    column!(financials.sales = SIGNED_YEN),
    column!(financials.net_income = SIGNED_YEN),
    column!(financials.total_dividends = YEN),
    column!(financials.net_assets = SIGNED_YEN),
    column!(financials.equity = SIGNED_YEN),
    column!(financials.total_assets = YEN),
    column!(events.shares = SHARES),
    column!(events.price = PRICES),
    column!(events.known = DATES),
    column!(events.ratio = RATIOS.map(|ratio| Ratio::new(ratio, dec!(1)))),
    |facts, row, end| facts.events[row].date = DATES[end],
    extreme_prices,
    |facts, choice, end| {
        let company = code(choice);
        let action = Action::ALL[choice % Action::ALL.len()];
        let (date, value) = match action {
            Action::Bar | Action::Dividend => (date(2025, 5, 30), PER_SHARE[end]),
            _ => (day(100 + end), SHARES[end]),
        };
        for index in INDICES {
            let mut row = Override::new(index.into(), date, company, action);
            row.value = Some(value);
            facts.overrides.push(row);
        }
    },
    |facts, variant, end| {
        let variant = Variant::ALL[variant % 3];
        let level = [dec!(0.01), dec!(1e9)][end % 2];
        let rows = INDICES.map(|index| PublishedLevel::new(index.into(), variant, FROM, level));
        facts.published_levels = rows.into();
    },
    |facts, company, end| {
        let code = code(company);
        let rows = INDICES.map(|index| PublishedWeight::new(index.into(), FROM, code, YEN[end]));
        facts.published_weights.extend(rows);
    },
];

/// From the first day, or with a jump after the run has started.
fn extreme_prices(facts: &mut Facts, company: usize, end: usize) {
    let code = code(company);
    let since = day(end % 2 * 100);
    let mut prices = facts.prices.rows().collect_vec();
    for row in prices.iter_mut().filter(|row| row.code == code && row.date >= since) {
        (row.price, row.traded_value) =
            (Price::new(PRICES[end]), TradedValue::new(dec!(1e15)).unwrap());
    }
    *facts = with_prices(facts.clone(), prices);
}

fn companies() -> impl Strategy<Value = Range<usize>> {
    let one = |company| company..company + 1;
    prop_oneof![(0..COMPANIES).prop_map(one), Just(one(FIRST_STAYER)), Just(0..COMPANIES)]
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn extreme_cells_give_a_result_or_an_error(
        plot in plots(),
        // Often about one company or all of them, so that extremes multiply.
        edits in vec((0..EDITS.len(), companies(), 0..4usize), 1..8),
        from in select(vec![Some(FROM), None]),
    ) {
        let mut facts = plot.facts();
        for (edit, companies, end) in edits {
            companies.for_each(|company| EDITS[edit](&mut facts, company, end));
        }
        match Market::new(facts) {
            Err(faults) => prop_assert!(faults.iter().all(|fault| !fault.remedy.is_empty())),
            Ok(market) => for outcome in outcomes(&market, Span::default().from(from)) {
                match outcome {
                    Ok(run) => prop_assert!(run.closes.iter().all(|close| close.market_value >= dec!(0))),
                    Err(error) => prop_assert!(!error.remedy().is_empty(), "{error}"),
                }
            },
        }
    }
}

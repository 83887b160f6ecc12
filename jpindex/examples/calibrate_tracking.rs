//! Sets the tracking error that `rebalance` expected beside the one that the account then had.
//!
//! `cargo xtask calibrate --tracking` runs it. Its one argument, if any, is a market folder.

use itertools::Itertools;
use jpindex::index_core::{Close, Market, Span, Variant};
use jpindex::{Dataset, Index, Orders, RebalanceOptions, Result};
use statrs::statistics::Statistics;

const ACCOUNTS: [(&str, i64); 4] = [
    ("topix", 30_000_000),
    ("topix", 1_000_000_000),
    ("topix-hd40", 10_000_000),
    ("nikkei-hd50", 5_000_000),
];
/// The business days for which an account is held, and the fewest between two purchases.
const HELD: usize = 60;
const APART: usize = 10;
const MOST_DATES: usize = 40;

fn main() -> anyhow::Result<()> {
    let data = match std::env::args_os().nth(1) {
        Some(folder) => Dataset::open(folder)?,
        None => Dataset::sample(),
    };
    println!("Each account is bought with cash, and held for {HELD} business days.");
    for (id, yen) in ACCOUNTS {
        match errors(&data, &Index::named(id)?, yen) {
            Ok(errors) if errors.is_empty() => println!("{id}, ¥{yen}: too few days"),
            Ok(errors) => report(id, yen, &errors),
            Err(error) => println!("{error}"),
        }
    }
    Ok(())
}

struct TrackingError {
    expected: f64,
    realised: f64,
}

fn errors(data: &Dataset, index: &Index, yen: i64) -> Result<Vec<TrackingError>> {
    let backtest = data.backtest(std::slice::from_ref(index), Span::default())?;
    let run = &backtest.indices[0].run;
    let closes = &run.closes;
    let mut errors = Vec::new();
    for days in closes.windows(HELD + 1).step_by(APART.max(closes.len() / MOST_DATES)) {
        // An account would follow a review, and this one does not trade.
        let held = days[1].date..=days[HELD].date;
        if run.reviews.iter().any(|review| held.contains(&review.dates.effective)) {
            continue;
        }
        let mut options = RebalanceOptions::default();
        options.as_of = Some(days[0].date);
        options.cash = yen.into();
        let orders = data.rebalance(index, &options)?;
        if let Some(expected) = orders.tracking_error_after {
            errors
                .push(TrackingError { expected, realised: realised(data.market(), &orders, days) });
        }
    }
    Ok(errors)
}

/// Against the index's price return, with no further trade.
fn realised(market: &Market, orders: &Orders, days: &[Close]) -> f64 {
    let mut values = Vec::new();
    for order in &orders.stocks {
        values.extend(market.stock(order.company.code).map(|stock| (stock, order.yen.as_f64())));
    }
    let level =
        |close: &Close| close.level(Variant::Price).map_or(f64::NAN, |it| it.points().as_f64());
    let mut differences = Vec::new();
    for (before, close) in days.iter().tuple_windows() {
        let view = market.view(close.date);
        let total = orders.cash_left.as_f64() + values.iter().map(|(_, yen)| yen).sum::<f64>();
        let mut gain = 0.0;
        for (stock, yen) in &mut values {
            if let Some((price, base)) = view.price(*stock).zip(view.at_open().price(*stock)) {
                let change = *yen * (price.as_f64() / base.as_f64() - 1.0);
                *yen += change;
                gain += change;
            }
        }
        differences.push(gain / total - (level(close) / level(before) - 1.0));
    }
    differences.std_dev() * 245_f64.sqrt()
}

fn report(id: &str, yen: i64, errors: &[TrackingError]) {
    let expected = errors.iter().map(|it| it.expected).mean();
    let realised = errors.iter().map(|it| it.realised).mean();
    let ratios = || errors.iter().map(|it| it.realised / it.expected);
    println!(
        "{id}, ¥{yen}, {} dates: expected {:.2}%, realised {:.2}%, ratio {:.2} (from {:.2} to {:.2})",
        errors.len(),
        100.0 * expected,
        100.0 * realised,
        realised / expected,
        Statistics::min(ratios()),
        Statistics::max(ratios()),
    );
}

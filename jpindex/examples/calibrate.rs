//! Sets the odds that a preview gave before each past review beside what that review then did.
//!
//! `cargo xtask calibrate` runs it. Its one argument, if any, is a market folder.

use chrono::Days;
use jpindex::index_core::{Decision, Span};
use jpindex::{Dataset, Index, Result, ReviewOptions};

const INDICES: [&str; 3] = ["topix-hd40", "topix-hd-growth", "nikkei-hd50"];
const DAYS_AHEAD: u64 = 60;
const PATHS: u32 = 200;
const BANDS: [f64; 6] = [0.0, 0.05, 0.35, 0.65, 0.95, 1.01];

/// One stock at one review: its chance, whether the preview had it in, and whether it was.
struct Forecast {
    chance: f64,
    previewed: bool,
    selected: bool,
}

fn main() -> anyhow::Result<()> {
    let data = match std::env::args_os().nth(1) {
        Some(folder) => Dataset::open(folder)?,
        None => Dataset::sample(),
    };
    println!(
        "Odds from {DAYS_AHEAD} days before each base date, on {PATHS} paths. Each band: mean chance → share selected."
    );
    for id in INDICES {
        let by_review = forecasts(&data, &Index::named(id)?)?;
        report(id, by_review.len(), &by_review.into_iter().flatten().collect::<Vec<_>>());
    }
    Ok(())
}

/// The forecasts for each past review.
fn forecasts(data: &Dataset, index: &Index) -> Result<Vec<Vec<Forecast>>> {
    let backtest = data.backtest(std::slice::from_ref(index), Span::default())?;
    let mut by_review = Vec::new();
    // The first review has too few prices before it.
    for review in backtest.indices[0].run.reviews.iter().skip(1) {
        let mut options = ReviewOptions::default();
        options.as_of = Some(review.dates.base - Days::new(DAYS_AHEAD));
        options.paths = Some(PATHS);
        let preview = data.review(index, &options)?;
        if preview.base_date != review.dates.base {
            continue;
        }
        let mut forecasts = Vec::new();
        for stock in preview.stocks {
            forecasts.push(Forecast {
                chance: stock.chance.unwrap_or(f64::NAN),
                previewed: matches!(stock.decision, Decision::Add | Decision::Keep),
                selected: review.verdict(stock.company.code).is_some_and(|it| it.is_selected()),
            });
        }
        by_review.push(forecasts);
    }
    Ok(by_review)
}

fn report(index: &str, reviews: usize, forecasts: &[Forecast]) {
    let mean = |values: Vec<f64>| values.iter().sum::<f64>() / values.len() as f64;
    let brier = |said: fn(&Forecast) -> f64| {
        mean(forecasts.iter().map(|it| (said(it) - f64::from(it.selected)).powi(2)).collect())
    };
    let odds = brier(|it| it.chance);
    let preview = brier(|it| it.previewed.into());
    println!("{index}: {reviews} reviews, Brier score {odds:.4}; the preview alone {preview:.4}");
    for band in BANDS.windows(2) {
        let within = || forecasts.iter().filter(|it| (band[0]..band[1]).contains(&it.chance));
        let said = mean(within().map(|it| it.chance).collect());
        let was = mean(within().map(|it| it.selected.into()).collect());
        println!("  {:>5.1}% → {:>5.1}% of {}", 100.0 * said, 100.0 * was, within().count());
    }
}

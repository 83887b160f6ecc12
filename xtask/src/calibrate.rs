//! Sets the odds that `review` gave before each past review beside what that review then did.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use anstream::println;
use anyhow::{Context, Result};
use chrono::{Days, NaiveDate};
use serde_json::Value;
use xshell::{Shell, cmd};

const INDICES: [&str; 3] = ["topix-hd40", "topix-hd-growth", "nikkei-hd50"];
const DAYS_AHEAD: u64 = 60;
const PATHS: &str = "200";
const BANDS: [f64; 6] = [0.0, 0.05, 0.35, 0.65, 0.95, 1.01];

/// One stock at one review: its chance, whether the preview had it in, and whether it was.
struct Forecast {
    chance: f64,
    previewed: bool,
    selected: bool,
}

pub(crate) fn run(data: Option<PathBuf>) -> Result<()> {
    let (shell, jpindex, out) =
        (Shell::new()?, crate::workspace::build_jpindex()?, tempfile::tempdir()?);
    let (data, out) =
        (&Vec::from_iter(data.map(|data| format!("--data={}", data.display()))), out.path());
    let is_in = |row: &Value| row["decision"] == "add" || row["decision"] == "keep";
    println!(
        "Odds from {DAYS_AHEAD} days before each base date, on {PATHS} paths. Each band: mean chance → share selected."
    );
    for index in INDICES {
        cmd!(shell, "{jpindex} backtest {index} {data...} --format json --out {out}")
            .ignore_stderr()
            .read()?;
        let rows: Vec<Value> =
            serde_json::from_str(&shell.read_file(out.join(index).join("reviews.json"))?)?;
        let mut selected = BTreeMap::<NaiveDate, BTreeSet<String>>::new();
        for row in rows.iter().filter(|row| is_in(row)) {
            selected
                .entry(serde_json::from_value(row["base_date"].clone())?)
                .or_default()
                .insert(row["code"].to_string());
        }
        let (mut forecasts, mut reviews) = (Vec::new(), 0);
        // The first review has too few prices before it.
        for (base, selected) in selected.iter().skip(1) {
            let as_of = (*base - Days::new(DAYS_AHEAD)).to_string();
            let command = cmd!(
                shell,
                "{jpindex} review {index} {data...} --as-of {as_of} --odds --paths {PATHS} --json"
            );
            let preview: Value = serde_json::from_str(&command.ignore_stderr().read()?)?;
            if preview["base_date"] == base.to_string() {
                reviews += 1;
                forecasts.extend(preview["stocks"].as_array().context("no stocks")?.iter().map(
                    |stock| Forecast {
                        chance: stock["chance"].as_f64().unwrap_or(f64::NAN),
                        previewed: is_in(stock),
                        selected: selected.contains(&stock["code"].to_string()),
                    },
                ));
            }
        }
        report(index, reviews, &forecasts);
    }
    Ok(())
}

fn report(index: &str, reviews: usize, forecasts: &[Forecast]) {
    let mean = |values: Vec<f64>| values.iter().sum::<f64>() / values.len() as f64;
    let brier = |said: fn(&Forecast) -> f64| {
        mean(forecasts.iter().map(|it| (said(it) - f64::from(it.selected)).powi(2)).collect())
    };
    let (odds, preview) = (brier(|it| it.chance), brier(|it| it.previewed.into()));
    println!("{index}: {reviews} reviews, Brier score {odds:.4}; the preview alone {preview:.4}");
    for band in BANDS.windows(2) {
        let within = || forecasts.iter().filter(|it| (band[0]..band[1]).contains(&it.chance));
        let (said, was) = (
            mean(within().map(|it| it.chance).collect()),
            mean(within().map(|it| it.selected.into()).collect()),
        );
        println!("  {:>5.1}% → {:>5.1}% of {}", 100.0 * said, 100.0 * was, within().count());
    }
}

//! `cargo xtask bench`: time and peak memory on made-up markets. `docs/speed.md` has the figures.
//!
//! Each figure is from a process of its own, so that no step's memory counts against another.

mod live;
mod markets;

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use clap::Parser;
use wait4::Wait4;

const INDICES: [&str; 5] =
    ["topix", "topix-listed-cap", "topix-hd40", "topix-hd-growth", "nikkei-hd50"];
const STOCKS: usize = 2000;
const DAYS: usize = 6100;

#[derive(Parser)]
#[command(bin_name = "cargo xtask bench")]
struct Arguments {
    /// Only the parts whose name contains this: usual, tenfold, sparse, import, small-files or live
    #[arg(default_value = "")]
    only: String,

    /// Loads a market folder and exits
    #[arg(long, hide = true)]
    load: Option<String>,

    /// Cargo passes this to every benchmark
    #[arg(long, hide = true)]
    bench: bool,
}

type Part = fn(&Path) -> Result<()>;

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    if let Some(folder) = arguments.load {
        market_data::load(folder)?;
        return Ok(());
    }
    let parts: &[(&str, Part)] = &[
        ("usual", |folder| indices(folder, STOCKS)),
        ("tenfold", |folder| indices(folder, 10 * STOCKS)),
        ("sparse", sparse),
        ("import", import),
        ("small-files", small_files),
        ("live", live::ticks),
    ];
    for (_, part) in parts.iter().filter(|(name, _)| name.contains(&arguments.only)) {
        part(tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR"))?.path())?;
    }
    Ok(())
}

fn indices(folder: &Path, stocks: usize) -> Result<()> {
    markets::whole(folder, stocks, DAYS)?;
    println!("{stocks} stocks × {DAYS} days. Each index includes loading and writing.");
    measure("loading every column", load(folder)?)?;
    for index in INDICES {
        measure(index, backtest(folder, &[index]))?;
    }
    let example = jpindex::index_file::EXAMPLES.iter().find(|it| it.name == "topix-hd40");
    let file = tempfile::Builder::new().suffix(".toml").tempfile()?;
    std::fs::write(&file, example.context("there is no example of HD40")?.text.english())?;
    measure("HD40 as an index file", backtest(folder, &[&file.path().to_string_lossy()]))?;
    measure("all five", backtest(folder, &INDICES))?;
    if stocks == STOCKS {
        let orders = ["rebalance", "topix", "--data", ".", "--cash", "1e9", "--out", "out"];
        measure("orders for 1e9 yen", jpindex(folder, &orders))?;
    }
    Ok(())
}

fn sparse(folder: &Path) -> Result<()> {
    println!("Markets that would blow up plain dense columns.");
    markets::whole(folder, STOCKS, 250)?;
    measure("one year", load(folder)?)?;
    markets::add_stray_dates(folder)?;
    measure("with 1990 and 2099", load(folder)?)?;
    markets::scattered(folder, 50_000, 4, DAYS)?;
    measure("50,000 codes × 4 rows", load(folder)?)
}

/// Each step runs once, because a second run would find nothing new.
fn import(folder: &Path) -> Result<()> {
    let days = markets::business_days(2451);
    println!("Importing J-Quants' bulk bars of 4400 stocks, with the closing check.");
    for (label, name, days) in
        [("ten years", "years", &days[..2450]), ("one more day", "day", &days[2450..])]
    {
        markets::bulk_bars(&folder.join(name), 4400, days)?;
        // The made-up closes are off Tokyo's ticks, so they would be taken for adjusted ones.
        let arguments = ["import", name, "--data", "market", "--closes", "traded"];
        let (seconds, mib) = run(&mut jpindex(folder, &arguments))?;
        println!("  {label:<24}{seconds:>7.2} s{mib:>7} MiB");
    }
    Ok(())
}

/// The same files are a market folder to load, and downloads to import.
fn small_files(folder: &Path) -> Result<()> {
    println!("3000 files of one stock's prices, 250 days each. The import has its closing check.");
    markets::one_file_a_stock(&folder.join("files/prices"), 3000, 250)?;
    let (loading, mib) = run(&mut load(&folder.join("files"))?)?;
    println!("  {:<24}{loading:>7.2} s{mib:>7} MiB", "loading");
    let (importing, mib) = run(&mut jpindex(folder, &["import", "files", "--data", "market"]))?;
    let times = importing / loading;
    println!("  {:<24}{importing:>7.2} s{mib:>7} MiB, {times:.1} times the load", "importing");
    Ok(())
}

fn load(folder: &Path) -> Result<Command> {
    let mut command = Command::new(std::env::current_exe()?);
    command.arg("--load").arg(folder);
    Ok(command)
}

fn jpindex(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_jpindex"));
    command.args(arguments).current_dir(folder);
    command
}

fn backtest(folder: &Path, indices: &[&str]) -> Command {
    jpindex(folder, &[&["backtest", "--data", "."], indices].concat())
}

/// Prints the best of three runs.
fn measure(label: &str, mut command: Command) -> Result<()> {
    let runs = (0..3).map(|_| run(&mut command)).collect::<Result<Vec<_>>>()?;
    let (seconds, mib) = runs.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
    println!("  {label:<24}{seconds:>7.2} s{mib:>7} MiB");
    Ok(())
}

/// The seconds that a process takes, and its peak memory in MiB.
fn run(command: &mut Command) -> Result<(f64, u64)> {
    let start = Instant::now();
    let outcome = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn()?.wait4()?;
    ensure!(outcome.status.success(), "{command:?} failed");
    Ok((start.elapsed().as_secs_f64(), outcome.rusage.maxrss >> 20))
}

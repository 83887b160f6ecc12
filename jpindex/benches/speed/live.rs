//! `jpindex live` on a day of made-up ticks.

use std::fs::File;
use std::io::Write;
use std::path::Path;

use anyhow::Result;
use itertools::Itertools;

use crate::markets::{self, Dice};
use crate::{STOCKS, jpindex, run};

const TICKS: u64 = 10_000_000;
/// From 09:00 to 15:30.
const MILLISECONDS: u64 = 23_400_000;

pub(crate) fn ticks(folder: &Path) -> Result<()> {
    println!("TOPIX live on {TICKS} ticks. Each figure includes loading the market.");
    for stocks in [STOCKS / 10, STOCKS, 10 * STOCKS] {
        let market = folder.join(stocks.to_string());
        std::fs::create_dir(&market)?;
        markets::whole(&market, stocks, 2)?;
        write_ticks(folder, stocks)?;
        let date = markets::business_days(3)[2].to_string();
        let mut live = jpindex(&market, &["live", "topix", "--data", ".", "--date", &date]);
        let runs = (0..3).map(|_| run(live.stdin(File::open(folder.join("ticks.csv"))?)));
        let runs = runs.collect::<Result<Vec<_>>>()?.into_iter();
        let (seconds, mib) = runs.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
        let label = format!("{stocks} members");
        let rate = TICKS as f64 / seconds / 1e6;
        println!("  {label:<24}{seconds:>7.2} s{mib:>7} MiB{rate:>7.1} million ticks a second");
    }
    Ok(())
}

fn write_ticks(folder: &Path, stocks: usize) -> Result<()> {
    let codes = (0..stocks).map(markets::code).collect_vec();
    let mut dice = Dice(7);
    let mut ticks = markets::table(folder, "ticks", "time,code,price,kind")?;
    for tick in 0..TICKS {
        let at = 9 * 3_600_000 + tick * MILLISECONDS / TICKS;
        let h = at / 3_600_000;
        let m = at / 60_000 % 60;
        let s = at / 1000 % 60;
        let ms = at % 1000;
        let code = &codes[dice.roll(stocks as u64) as usize];
        let tenths = 5000 + dice.roll(85_000);
        let kind = if dice.roll(100) == 0 { "quote" } else { "trade" };
        let yen = tenths / 10;
        let tenth = tenths % 10;
        writeln!(ticks, "{h:02}:{m:02}:{s:02}.{ms:03},{code},{yen}.{tenth},{kind}")?;
    }
    Ok(ticks.flush()?)
}

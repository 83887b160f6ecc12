//! Made-up markets of any size, written as they are made.

use std::fs::File;
use std::io::{BufWriter, Result, Write};
use std::path::Path;

use chrono::{Datelike, Days, NaiveDate};
use flate2::Compression;
use flate2::write::GzEncoder;
use index_core::{Calendar, date};

/// A linear congruential generator: quick, and the same on every run.
pub(crate) struct Dice(pub(crate) u64);

impl Dice {
    /// A number from 0 to just under `sides`.
    pub(crate) fn roll(&mut self, sides: u64) -> u64 {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        ((self.0 >> 32) * sides) >> 32
    }

    /// A price in tenths of a yen, one day on.
    pub(crate) fn walk(&mut self, tenths: u64) -> u64 {
        (tenths * (9800 + self.roll(405)) / 10_000).clamp(1000, 900_000)
    }
}

/// The `n`th of up to 116,640 four-character codes.
pub(crate) fn code(n: usize) -> String {
    let symbol =
        |n: usize| char::from_digit((n % 36) as u32, 36).unwrap_or('0').to_ascii_uppercase();
    format!("{}{}{}{}", 1 + n % 9, symbol(n / 3240), n / 9 % 10, symbol(n / 90))
}

pub(crate) fn business_days(count: usize) -> Vec<NaiveDate> {
    Calendar::tokyo().days(date(2001, 1, 4), date(2099, 1, 1))[..count].to_vec()
}

pub(crate) fn table(folder: &Path, name: &str, header: &str) -> Result<BufWriter<File>> {
    let mut file =
        BufWriter::with_capacity(1 << 20, File::create(folder.join(format!("{name}.csv")))?);
    writeln!(file, "{header}")?;
    Ok(file)
}

/// A table of prices for each stock.
pub(crate) fn one_file_a_stock(folder: &Path, stocks: usize, days: usize) -> Result<()> {
    std::fs::create_dir_all(folder)?;
    let days = business_days(days);
    let mut dice = Dice(7);
    for code in (0..stocks).map(code) {
        let mut file = table(folder, &code, "date,code,close")?;
        let mut tenths = 10_000;
        for day in &days {
            tenths = dice.walk(tenths);
            writeln!(file, "{day},{code},{}", tenths / 10)?;
        }
        file.flush()?;
    }
    Ok(())
}

/// A market on which all five indices run. The universes grow with the number of stocks.
pub(crate) fn whole(folder: &Path, stocks: usize, days: usize) -> Result<()> {
    let days = business_days(days);
    let codes = (0..stocks).map(code).collect::<Vec<_>>();
    let mut dice = Dice(7);
    let mut lists = table(folder, "memberships", "index,code,from")?;
    for (list, share) in [("topix", 2000), ("topix500", 500), ("nikkei225", 225), ("topix100", 100)]
    {
        codes[..stocks * share / 2000]
            .iter()
            .try_for_each(|code| writeln!(lists, "{list},{code},{}", days[0]))?;
    }
    lists.flush()?;
    accounts(folder, &codes, &days, &mut dice)?;

    let mut prices = table(folder, "prices", "date,code,close,traded_value")?;
    let mut shares = table(folder, "shares", "date,code,listed_shares,free_float")?;
    let mut events = table(folder, "events", "date,code,kind,ratio")?;
    let mut state: Vec<_> = codes
        .iter()
        .map(|_| (5000 + dice.roll(85_000), 20_000_000 + dice.roll(900_000_000)))
        .collect();
    for (at, day) in days.iter().map(NaiveDate::to_string).enumerate() {
        for (code, (tenths, listed)) in codes.iter().zip(&mut state) {
            *tenths = dice.walk(*tenths);
            if at > 0 && dice.roll(6000) == 0 {
                (*tenths, *listed) = (*tenths / 2, *listed * 2);
                writeln!(events, "{day},{code},split,2")?;
            }
            if at == 0 || dice.roll(250) == 0 {
                *listed = *listed * (990 + dice.roll(21)) / 1000;
                writeln!(shares, "{day},{code},{listed},0.{}", 30 + 5 * dice.roll(14))?;
            }
            let traded_value = *listed * *tenths / (3000 + dice.roll(30_000));
            writeln!(prices, "{day},{code},{}.{},{traded_value}", *tenths / 10, *tenths % 10)?;
        }
    }
    [prices, shares, events].iter_mut().try_for_each(Write::flush)
}

/// Each year's results, forecast and two dividends.
fn accounts(folder: &Path, codes: &[String], days: &[NaiveDate], dice: &mut Dice) -> Result<()> {
    let header =
        "code,period_end,announced,sales,net_income,total_dividends,net_assets,equity,total_assets";
    let mut results = table(folder, "financials", header)?;
    let mut forecasts = table(folder, "forecasts", "date,code,period_end,annual")?;
    let mut dividends = table(folder, "dividends", "code,ex_date,forecast,actual,announced")?;
    let calendar = Calendar::tokyo();
    for (code, year) in
        itertools::iproduct!(codes, days[0].year() - 4..=days[days.len() - 1].year())
    {
        let [sales, income, paid, equity, half] =
            [900, 50, 10, 400, 30].map(|size| size + dice.roll(size));
        writeln!(
            results,
            "{code},{year}-03-31,{year}-05-12,{sales}e9,{income}e9,{paid}e9,{equity}e9,{equity}e9,1e12"
        )?;
        writeln!(forecasts, "{year}-05-12,{code},{}-03-31,{}", year + 1, 2 * half)?;
        for ex_date in [date(year, 3, 31), date(year, 9, 30)].map(|record| calendar.ex_date(record))
        {
            writeln!(
                dividends,
                "{code},{ex_date},{half},{},{}",
                half + dice.roll(3),
                ex_date + Days::new(42)
            )?;
        }
    }
    [results, forecasts, dividends].iter_mut().try_for_each(Write::flush)
}

pub(crate) fn add_stray_dates(folder: &Path) -> Result<()> {
    let mut prices = File::options().append(true).open(folder.join("prices.csv"))?;
    writeln!(prices, "1990-01-04,{0},100,1\n2099-12-30,{0},100,1", code(0))
}

/// Replaces the prices with a few rows for each of many codes, on days far apart.
pub(crate) fn scattered(folder: &Path, codes: usize, rows_each: usize, days: usize) -> Result<()> {
    let days = business_days(days);
    let mut dice = Dice(7);
    let mut prices = table(folder, "prices", "date,code,close")?;
    for (stock, _) in itertools::iproduct!(0..codes, 0..rows_each) {
        writeln!(prices, "{},{},100", days[dice.roll(days.len() as u64) as usize], code(stock))?;
    }
    prices.flush()
}

/// Daily bars as J-Quants' bulk files have them: one gzipped file a month.
pub(crate) fn bulk_bars(folder: &Path, stocks: usize, days: &[NaiveDate]) -> Result<()> {
    std::fs::create_dir_all(folder)?;
    let mut dice = Dice(7);
    let mut state: Vec<_> = (0..stocks).map(|n| (code(n), 5000 + dice.roll(85_000))).collect();
    for month in days.chunk_by(|a, b| a.month() == b.month()) {
        let file = File::create(folder.join(format!("equities_bars_daily_{}.csv.gz", month[0])))?;
        let mut bars = BufWriter::new(GzEncoder::new(file, Compression::fast()));
        writeln!(bars, "Date,Code,O,H,L,C,UL,LL,Vo,Va,AdjFactor")?;
        for day in month.iter().map(NaiveDate::to_string) {
            for (code, tenths) in &mut state {
                let (parts, factor) = if dice.roll(6000) == 0 { (2, "0.5") } else { (1, "1.0") };
                *tenths = dice.walk(*tenths) / parts;
                let yen = format!("{}.{}", *tenths / 10, *tenths % 10);
                let volume = 100 * dice.roll(9000);
                let value = volume * *tenths / 10;
                writeln!(
                    bars,
                    "{day},{code}0,{yen},{yen},{yen},{yen},0,0,{volume}.0,{value}.0,{factor}"
                )?;
            }
        }
        bars.into_inner()?.finish()?;
    }
    Ok(())
}

//! Compares the built-in calendar, day by day, with a list of national holidays.
//!
//!     cargo run -p index-core --example compare_holidays -- FILE
//!
//! The file has a header, then one `YYYY-MM-DD` a line, and covers whole years.

use std::collections::BTreeSet;
use std::error::Error;

use chrono::Datelike;
use index_core::{Calendar, NaiveDate, date};

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args().nth(1).ok_or("name a file of holidays")?;
    let text = std::fs::read_to_string(path)?;
    let holidays: BTreeSet<NaiveDate> =
        text.lines().skip(1).map(str::parse).collect::<Result<_, _>>()?;
    let (first, last) = holidays.first().zip(holidays.last()).ok_or("the file has no dates")?;

    let tokyo = Calendar::tokyo();
    let days = date(first.year(), 1, 1).iter_days().take_while(|day| day.year() <= last.year());
    let (same, different): (Vec<_>, Vec<_>) = days.partition(|day| {
        let year_end = matches!((day.month(), day.day()), (12, 31) | (1, 1..=3));
        let weekend = day.weekday().number_from_monday() > 5;
        tokyo.is_open(*day) != (weekend || year_end || holidays.contains(day))
    });
    if !different.is_empty() {
        return Err(format!("the calendars differ on {different:?}").into());
    }
    println!("The calendars agree on all {} days.", same.len());
    Ok(())
}

//! Dates, codes and amounts, in the spellings that the command's arguments take.
//!
//! ```
//! use jpindex::parse;
//!
//! assert_eq!(parse::date("2025/6/30")?, parse::date("20250630")?);
//! assert_eq!(parse::code("7203.T")?.to_string(), "7203");
//! assert_eq!(parse::yen("500万")?, parse::yen("5e6")?);
//! # Ok::<(), jpindex::Error>(())
//! ```

use index_core::{Calendar, Code, Decimal, NaiveDate, parse_yen};
use rust_decimal::dec;

use crate::Result;
use crate::error::{error, fail};

/// A day.
///
/// # Errors
///
/// If its year does not come first, or is not from 1990 to 2099.
pub fn date(text: &str) -> Result<NaiveDate> {
    let year_first = text.bytes().take(4).filter(u8::is_ascii_digit).count() == 4;
    let parsed = ["%Y-%m-%d", "%Y/%m/%d", "%Y%m%d"]
        .iter()
        .find_map(|format| NaiveDate::parse_from_str(text, format).ok());
    match parsed.filter(|_| year_first) {
        Some(date) if Calendar::RANGE.contains(&date) => Ok(date),
        Some(_) => fail!(Usage, "dates run from 1990 to 2099", "日付は1990年から2099年までです"),
        None => fail!(
            Usage,
            "write a real date as 2025-06-30",
            "実在する日付を 2025-06-30 の形で指定してください"
        ),
    }
}

/// A securities code.
///
/// # Errors
///
/// If no table would take it for one.
pub fn code(text: &str) -> Result<Code> {
    market_data::parse_code(text).ok_or_else(|| {
        error!(
            Usage,
            "write a code as 7203 or 285A", "銘柄コードは 7203 や 285A の形で指定してください"
        )
    })
}

/// An amount of money, which may be 0 or less.
///
/// # Errors
///
/// If it is no number, or is past 1000 trillion yen.
pub fn yen(text: &str) -> Result<Decimal> {
    parse_yen(text).filter(|yen| yen.abs() <= dec!(1e15)).ok_or_else(|| {
        error!(
            Usage,
            "write yen as 500万, 5e6 or 5,000,000, up to 1000兆",
            "金額は 500万、5e6、5,000,000 などの形で、1000兆円までを指定してください"
        )
    })
}

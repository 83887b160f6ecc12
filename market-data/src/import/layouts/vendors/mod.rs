//! Files from data vendors. `docs/layouts.md` lists them.

mod adjusted_closes;
mod kabuplus_data;
mod kabuplus_prices;
mod kabuplus_results;
mod series;
mod stooq;
mod traded_closes;
mod wide;
mod wide_closes;
mod yfinance;
mod yfinance_wide;

use super::{Layout, has_headers};
use crate::column::{CODE, Column, Kind};
use crate::sheet::Sheet;

pub(super) const LAYOUTS: &[Layout] = &[
    kabuplus_prices::LAYOUT,
    kabuplus_results::LAYOUT,
    kabuplus_data::LAYOUT,
    stooq::LAYOUT,
    yfinance_wide::LAYOUT,
    yfinance::LAYOUT,
    traded_closes::LAYOUT,
    adjusted_closes::LAYOUT,
    wide_closes::LAYOUT,
];

/// The stock of a row in any of KABU+'s files.
const KABUPLUS_CODE: Column = Column::required("SC", Kind::Code, "");

/// Whether its rows name their stocks or indices, as those of our own tables do.
fn has_codes(sheet: &Sheet) -> bool {
    [CODE.name, CODE.aliases, "index|指数"].iter().any(|names| has_headers(sheet, &[names]))
}

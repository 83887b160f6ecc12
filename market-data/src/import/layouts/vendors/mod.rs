//! Files from data vendors. `docs/layouts.md` lists them.

mod bars;
mod fields;
mod kabuplus_data;
mod kabuplus_prices;
mod kabuplus_results;
mod wide;

use super::Layout;
use crate::column::{Column, Kind};

pub(super) const LAYOUTS: &[Layout] = &[
    kabuplus_prices::LAYOUT,
    kabuplus_results::LAYOUT,
    kabuplus_data::LAYOUT,
    bars::STOOQ,
    wide::YFINANCE,
    bars::INVESTING,
    bars::YAHOO,
    bars::TRADED,
    bars::SPLIT_ADJUSTED,
    wide::CLOSES,
];

/// The stock of a row in any of KABU+'s files.
const KABUPLUS_CODE: Column = Column::required("SC", Kind::Code, "");

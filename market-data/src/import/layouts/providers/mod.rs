//! Files from index providers, funds and public bodies. `docs/layouts.md` lists them.

mod etf_portfolio;
mod holidays;
mod listed_issues;
mod nikkei_factors;
mod nikkei_levels;
mod nikkei_weights;
mod topix_weights;

use super::Layout;
use crate::column::{Column, DATE, Kind};

pub(super) const LAYOUTS: &[Layout] = &[
    topix_weights::LAYOUT,
    listed_issues::LAYOUT,
    nikkei_factors::LAYOUT,
    nikkei_weights::LAYOUT,
    nikkei_levels::LAYOUT,
    etf_portfolio::LAYOUT,
    holidays::LAYOUT,
];

/// The day of a row in any of Nikkei's files.
const NIKKEI_DATE: Column =
    Column::required(DATE.name, Kind::Date, "Date of Data|データ日付|対象日付|日付");
